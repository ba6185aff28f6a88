//! Checks the syntax of JSON or JSON Lines as it arrives in chunks, and decodes its strings.
//!
//! JSON libraries give values, and lose how they were written. `trawl replace` must copy everything
//! but the matches byte for byte, in strings of any length, so it has this reader. It accepts any
//! number of values, each as RFC 8259 defines it. It is a state machine with a stack of the open
//! arrays and objects, and passes every byte of its input on in exactly one `Token`.

use std::fmt;

/// A part of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// Bytes outside the contents of strings: punctuation, quotes, numbers, literals and white
    /// space.
    Syntax(&'a [u8]),
    /// Whole characters within a string that stand for themselves.
    Text(&'a str),
    /// An escape within a string, and its character. Half of a surrogate pair has none.
    Escape(&'a [u8], Option<char>),
    /// The contents of a string have ended. Its closing quote follows as `Syntax`.
    StringEnd,
    /// The tokens so far are complete values, and so are valid JSON by themselves.
    Complete,
}

/// A place at which the input is not JSON.
#[derive(Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: u64,
    reason: &'static str,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: this is not JSON, since {}", self.line, self.reason)
    }
}

impl std::error::Error for SyntaxError {}

/// What may come next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    /// A value; outside any array or object, also the end of the input.
    #[default]
    Value,
    /// A value or `]`, just after `[`.
    FirstItem,
    /// A key or `}`, just after `{`.
    FirstKey,
    Key,
    Colon,
    /// A comma or the closing bracket, after a value in an array or object.
    Comma,
    /// The rest of a string. `is_key` says whether a colon follows it.
    InString {
        is_key: bool,
    },
    /// These remaining letters of `true`, `false` or `null`. After them, no letter or digit may
    /// follow.
    InLiteral(&'static [u8]),
    InNumber(NumberPart),
}

/// The part of a number that was read last, in the grammar `-? (0 | [1-9][0-9]*) (.[0-9]+)?
/// ([eE][+-]?[0-9]+)?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NumberPart {
    Minus,
    Zero,
    Integer,
    Point,
    Fraction,
    E,
    ExponentSign,
    Exponent,
}

impl NumberPart {
    /// The part that `byte` continues the number with, if it does.
    fn next(self, byte: u8) -> Option<Self> {
        use NumberPart::*;
        Some(match (self, byte) {
            (Minus, b'0') => Zero,
            (Minus | Integer, b'0'..=b'9') => Integer,
            (Zero | Integer, b'.') => Point,
            (Point | Fraction, b'0'..=b'9') => Fraction,
            (Zero | Integer | Fraction, b'e' | b'E') => E,
            (E, b'+' | b'-') => ExponentSign,
            (E | ExponentSign | Exponent, b'0'..=b'9') => Exponent,
            _ => return None,
        })
    }

    fn can_end(self) -> bool {
        matches!(self, Self::Zero | Self::Integer | Self::Fraction | Self::Exponent)
    }
}

/// Reads one JSON text in chunks.
#[derive(Debug, Default)]
pub struct JsonReader {
    state: State,
    /// The closing bracket of each open array and object, the innermost last.
    open: Vec<u8>,
    /// The number of line feeds so far.
    lines: u64,
    /// The start of an escape or a character that the previous chunk cut off.
    incomplete: Vec<u8>,
}

impl JsonReader {
    /// Passes the tokens of the next chunk to `visit`. `is_last` ends the input.
    pub fn read<E: From<SyntaxError>>(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        mut visit: impl FnMut(Token) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut joined = std::mem::take(&mut self.incomplete);
        let mut rest = chunk;
        if !joined.is_empty() {
            joined.extend_from_slice(chunk);
            rest = &joined;
        }
        while !rest.is_empty() {
            let len = match self.state {
                State::InString { is_key } => self.read_string(rest, is_key, &mut visit)?,
                _ => self.read_syntax(rest, &mut visit)?,
            };
            if len == 0 {
                self.incomplete = rest.to_vec();
                break;
            }
            rest = &rest[len..];
        }
        if is_last {
            // White space ends a number or a literal, and changes nothing else.
            if matches!(self.state, State::InNumber(_) | State::InLiteral(_)) {
                self.advance(b' ').map_err(|reason| self.error(reason))?;
            }
            if !self.is_between_values() {
                return Err(self.error("it ends in the middle of a value").into());
            }
            visit(Token::Complete)?;
        }
        Ok(())
    }

    fn error(&self, reason: &'static str) -> SyntaxError {
        SyntaxError { line: self.lines + 1, reason }
    }

    fn is_between_values(&self) -> bool {
        self.state == State::Value && self.open.is_empty()
    }

    /// Reads up to the start of a string or the end of a value, and returns the number of bytes.
    fn read_syntax<E: From<SyntaxError>>(
        &mut self,
        bytes: &[u8],
        visit: &mut impl FnMut(Token) -> Result<(), E>,
    ) -> Result<usize, E> {
        let mut len = 0;
        for &byte in bytes {
            self.advance(byte).map_err(|reason| self.error(reason))?;
            self.lines += u64::from(byte == b'\n');
            len += 1;
            if matches!(self.state, State::InString { .. }) || self.is_between_values() {
                break;
            }
        }
        self.visit_syntax(&bytes[..len], visit)?;
        Ok(len)
    }

    fn visit_syntax<E>(
        &self,
        bytes: &[u8],
        visit: &mut impl FnMut(Token) -> Result<(), E>,
    ) -> Result<(), E> {
        visit(Token::Syntax(bytes))?;
        if self.is_between_values() { visit(Token::Complete) } else { Ok(()) }
    }

    /// Changes the state for one byte outside a string.
    fn advance(&mut self, byte: u8) -> Result<(), &'static str> {
        self.state = match (self.state, byte) {
            (State::InLiteral([expected, rest @ ..]), _) if byte == *expected => {
                State::InLiteral(rest)
            }
            (State::InNumber(part), _) if part.next(byte).is_some() => {
                part.next(byte).map_or(self.state, State::InNumber)
            }
            (State::InLiteral(rest), _) if !rest.is_empty() || !is_delimiter(byte) => {
                return Err("a word is not true, false or null");
            }
            (State::InNumber(part), _) if !part.can_end() || !is_delimiter(byte) => {
                return Err("a number is malformed");
            }
            (State::InLiteral(_) | State::InNumber(_), _) => {
                self.state = self.after_value();
                return self.advance(byte);
            }
            (state, b' ' | b'\t' | b'\r' | b'\n') => state,
            (State::FirstItem | State::FirstKey | State::Comma, _)
                if self.open.last() == Some(&byte) =>
            {
                self.open.pop();
                self.after_value()
            }
            (State::Value | State::FirstItem, _) => self.begin_value(byte)?,
            (State::Key | State::FirstKey, b'"') => State::InString { is_key: true },
            (State::Key | State::FirstKey, _) => return Err("a key in double quotes is expected"),
            (State::Colon, b':') => State::Value,
            (State::Colon, _) => return Err("a colon is expected after a key"),
            (State::Comma, b',') if self.open.last() == Some(&b'}') => State::Key,
            (State::Comma, b',') => State::Value,
            _ => return Err("a comma or the closing bracket is expected"),
        };
        Ok(())
    }

    fn begin_value(&mut self, byte: u8) -> Result<State, &'static str> {
        Ok(match byte {
            b'"' => State::InString { is_key: false },
            b'[' => {
                self.open.push(b']');
                State::FirstItem
            }
            b'{' => {
                self.open.push(b'}');
                State::FirstKey
            }
            b't' => State::InLiteral(b"rue"),
            b'f' => State::InLiteral(b"alse"),
            b'n' => State::InLiteral(b"ull"),
            b'-' => State::InNumber(NumberPart::Minus),
            _ => State::InNumber(NumberPart::Minus.next(byte).ok_or("a value is expected")?),
        })
    }

    fn after_value(&self) -> State {
        if self.open.is_empty() { State::Value } else { State::Comma }
    }

    /// Reads one token of a string, and returns its number of bytes: 0 if it has not arrived whole.
    fn read_string<E: From<SyntaxError>>(
        &mut self,
        bytes: &[u8],
        is_key: bool,
        visit: &mut impl FnMut(Token) -> Result<(), E>,
    ) -> Result<usize, E> {
        match bytes[0] {
            b'"' => {
                self.state = if is_key { State::Colon } else { self.after_value() };
                visit(Token::StringEnd)?;
                self.visit_syntax(b"\"", visit).map(|()| 1)
            }
            b'\\' => match decode_escape(bytes).map_err(|reason| self.error(reason))? {
                Some((len, character)) => {
                    visit(Token::Escape(&bytes[..len], character)).map(|()| len)
                }
                None => Ok(0),
            },
            b'\n' | b'\r' => Err(self.error("a string is not closed on its line").into()),
            ..b' ' => Err(self.error("a string has a control character").into()),
            _ => {
                let is_special = |&byte: &u8| matches!(byte, b'"' | b'\\' | ..b' ');
                let plain = &bytes[..bytes.iter().position(is_special).unwrap_or(bytes.len())];
                let valid_start = |_| plain.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                let text = str::from_utf8(plain).unwrap_or_else(valid_start);
                if !text.is_empty() {
                    return visit(Token::Text(text)).map(|()| text.len());
                }
                match str::from_utf8(bytes).map_err(|error| error.error_len()) {
                    Err(None) => Ok(0),
                    _ => Err(self.error("a string is not valid UTF-8").into()),
                }
            }
        }
    }
}

/// The `Text` and `Escape` tokens of a string's contents that a reader has already passed on.
pub fn string_tokens(mut contents: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let bytes = contents.as_bytes();
        let (len, token) = match memchr::memchr(b'\\', bytes).unwrap_or(bytes.len()) {
            _ if bytes.is_empty() => return None,
            0 => {
                // An escape that seems to need more bytes is half a surrogate pair at the end.
                let (len, character) = decode_escape(bytes).ok()?.unwrap_or((bytes.len(), None));
                (len, Token::Escape(&bytes[..len], character))
            }
            len => (len, Token::Text(&contents[..len])),
        };
        contents = &contents[len..];
        Some(token)
    })
}

/// Whether a text begins with an array or object that is valid JSON, as far as `head` shows it.
pub fn begins_with_json(head: &[u8]) -> bool {
    let head = head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(head).trim_ascii_start();
    let (mut has_string, mut is_complete) = (false, false);
    let read = JsonReader::default().read(head, false, |token| {
        has_string |= token == Token::StringEnd && !is_complete;
        is_complete |= token == Token::Complete;
        Ok::<(), SyntaxError>(())
    });
    // A string is required, since a log line may begin with a number in brackets.
    matches!(head, [b'[' | b'{', ..]) && has_string && (is_complete || read.is_ok())
}

/// Whether a number or a literal may end before this byte.
fn is_delimiter(byte: u8) -> bool {
    b" \t\r\n,]}".contains(&byte)
}

/// The length and the character of the escape that `bytes` begin with, or `None` if more bytes are
/// needed. A surrogate pair, such as `\ud83d\ude00`, is one escape.
fn decode_escape(bytes: &[u8]) -> Result<Option<(usize, Option<char>)>, &'static str> {
    const UNIT_LEN: usize = br"\u0000".len();
    let character = match bytes.get(1) {
        None => return Ok(None),
        Some(&same @ (b'"' | b'\\' | b'/')) => same as char,
        Some(b'b') => '\x08',
        Some(b'f') => '\x0C',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        Some(b'u') => {
            let Some(first) = code_unit(bytes)? else { return Ok(None) };
            let next = &bytes[UNIT_LEN..];
            let may_be_paired =
                (0xD800..0xDC00).contains(&first) && next.iter().zip(br"\u").all(|(a, b)| a == b);
            let second = if may_be_paired { code_unit(next)? } else { Some(0) };
            return Ok(second.map(|second| {
                let character = char::decode_utf16([first, second]).next().and_then(Result::ok);
                (UNIT_LEN * character.map_or(1, char::len_utf16), character)
            }));
        }
        Some(_) => return Err("a string has an unknown escape"),
    };
    Ok(Some((2, Some(character))))
}

/// The UTF-16 code unit of the `\uXXXX` that `bytes` begin with, or `None` if more bytes are
/// needed.
fn code_unit(bytes: &[u8]) -> Result<Option<u16>, &'static str> {
    let mut digits = bytes.iter().skip(2).take(4).map(|&digit| char::from(digit).to_digit(16));
    let is_whole = digits.len() == 4;
    let unit = digits.try_fold(0, |unit, digit| Some(unit << 4 | digit? as u16));
    Ok(is_whole.then_some(unit.ok_or(r"\u is not followed by four hexadecimal digits")?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The decoded strings of `json`, or the line of its error. Any chunking must give the same.
    fn strings(json: &[u8]) -> Result<Vec<String>, u64> {
        let read = |chunk_len: usize| {
            let (mut reader, mut copy, mut strings) =
                (JsonReader::default(), Vec::new(), Vec::new());
            let mut string = String::new();
            for chunk in json.chunks(chunk_len).chain([&[][..]]) {
                let visit = |token: Token| {
                    match token {
                        Token::Syntax(bytes) => copy.extend_from_slice(bytes),
                        Token::Text(text) => {
                            copy.extend_from_slice(text.as_bytes());
                            string += text;
                        }
                        Token::Escape(written, character) => {
                            copy.extend_from_slice(written);
                            string.push(character.unwrap_or('?'));
                        }
                        Token::StringEnd => strings.push(std::mem::take(&mut string)),
                        Token::Complete => {}
                    }
                    Ok::<(), SyntaxError>(())
                };
                reader.read(chunk, chunk.is_empty(), visit).map_err(|error| error.line)?;
            }
            assert_eq!(copy, json);
            Ok(strings)
        };
        let whole = read(usize::MAX);
        (1..14).for_each(|chunk_len| assert_eq!(read(chunk_len), whole, "{chunk_len}"));
        whole
    }

    #[test]
    fn keys_and_values_are_decoded() {
        let json = r#"{"k\u00e9y": ["a\n\"\\\/", -0.5e+3, true, null, {}, [], "é😀\ud83d\ude00"]}"#;
        assert_eq!(strings(json.as_bytes()).unwrap(), ["kéy", "a\n\"\\/", "é😀😀"]);
    }

    #[test]
    fn half_a_surrogate_pair_has_no_character() {
        let json = br#"["\ud83d", "\ude00x", "\ud83d\u0041", "\ud83d\n"]"#;
        assert_eq!(strings(json).unwrap(), ["?", "?x", "?A", "?\n"]);
    }

    #[test]
    fn any_number_of_values_may_follow_each_other() {
        for json in ["", " \r\n", "1", "null", "{}\r\n[1]\n\n2 false\n", "{}{}"] {
            assert_eq!(strings(json.as_bytes()), Ok(vec![]), "{json}");
        }
    }

    #[test]
    fn json_is_recognised_by_its_first_value() {
        for head in [r#"{"a": 1}"#, "\u{FEFF}\n[\n \"a\", \"b", "{\"a\":1}\npanic: not JSON"] {
            assert!(begins_with_json(head.as_bytes()), "{head}");
        }
        for head in ["", "[1] \"a\"", "[INFO] \"a\"", "{a: \"b\"}", "\"a\"", "[\"a\" b]"] {
            assert!(!begins_with_json(head.as_bytes()), "{head}");
        }
    }

    #[test]
    fn malformed_input_is_refused_with_its_line() {
        let malformed: [&[u8]; 24] = [
            b"[1,]",
            b"{\"a\":1,}",
            b"{a:1}",
            b"{\"a\" 1}",
            b"[1 2]",
            b"[1}",
            b"]",
            b"[",
            b"01",
            b"1.",
            b"-",
            b"1e",
            b"1-2",
            b"tru",
            b"truefalse",
            b"NaN",
            b"1,2",
            b"\"a",
            b"\"a\nb\"",
            b"\"\t\"",
            br#""\x""#,
            br#""\u12""#,
            b"\"\xFF\"",
            b"\"\xC3\"",
        ];
        for json in malformed {
            assert_eq!(strings(&[b"{}\n[\n]\n", json].concat()), Err(4), "{}", json.escape_ascii());
        }
    }
}
