//! Replaces matches within the strings of a JSON text, and copies everything else byte for byte.
//!
//! Each string is a text of its own. Searching short texts one by one is slow, so all the strings
//! of a chunk are first searched as a batch of records. Only those with a match are rewritten.

use std::ops::Range;

use anyhow::Result;
use trawl::{Automaton, ChunkEnd, Replacer, Scanner};

use super::json_reader::{JsonReader, SyntaxError, Token};
use super::json_string::{StringRewriter, encode};

/// An incomplete value is held back until it has this many bytes. So if a line of JSON Lines turns
/// out to be malformed, the output ends with the line before it, and is still valid, unless the
/// malformed line is longer than this.
const MAX_HELD_BYTES: usize = 1 << 20;

/// Writes `text` as the contents of a JSON string.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '\n' => escaped += "\\n",
            ..' ' => escaped += &format!("\\u{:04x}", u32::from(character)),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Rewrites one JSON text that arrives in chunks.
#[derive(Debug)]
pub struct JsonRewriter {
    /// Finds the strings of a chunk that contain a match.
    scanner: Scanner,
    reader: JsonReader,
    chunk: Chunk,
    /// The number of matches in each string of the chunk, capped at 1.
    counts: Vec<u64>,
    rewriter: StringRewriter,
    /// Whether the previous chunk ended within a string, of which the replacer has seen a part.
    continues_string: bool,
}

impl JsonRewriter {
    /// `automaton` must be that of the replacer which `push` is given.
    pub fn new(automaton: &Automaton) -> Self {
        Self {
            scanner: automaton.scanner(),
            reader: JsonReader::default(),
            chunk: Chunk::default(),
            counts: Vec::new(),
            rewriter: StringRewriter::default(),
            continues_string: false,
        }
    }

    /// Takes the next chunk, and appends the output that is ready to `out`, also before an error.
    /// Returns the number of replacements. The replacer's replacements must already be escaped by
    /// `escape`.
    pub fn push(
        &mut self,
        replacer: &mut Replacer,
        bytes: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<u64> {
        let Self { chunk, counts, rewriter, .. } = self;
        chunk.begin(bytes);
        let read = self.reader.read(bytes, is_last, |token| {
            chunk.add(token);
            Ok::<(), SyntaxError>(())
        });
        counts.resize(chunk.strings.len(), 0);
        self.scanner.count_records(&chunk.decoded, &chunk.offsets, 1, counts)?;
        // A match may span two chunks, so a string that does so always goes to the replacer.
        if let Some(first) = counts.first_mut() {
            *first |= u64::from(std::mem::take(&mut self.continues_string));
        }
        let with_matches = chunk.strings.iter().zip(&*counts).filter(|(_, count)| **count > 0);
        let mut rewritten = with_matches.map(|(string, _)| string.clone()).peekable();
        let mut written = 0;
        let mut write_up_to = |end: usize, rewriter: &mut StringRewriter| -> Result<()> {
            while let Some(string) = rewritten.next_if(|string| string.end <= end) {
                rewriter.output().extend_from_slice(&chunk.spelled[written..string.start]);
                written = string.end;
                rewriter.rewrite(replacer, &chunk.spelled[string], ChunkEnd::Last)?;
            }
            rewriter.output().extend_from_slice(&chunk.spelled[written..end]);
            written = end;
            Ok(())
        };
        if let Some(end) = chunk.complete {
            write_up_to(end, rewriter)?;
            out.append(rewriter.output());
        }
        read?;
        write_up_to(chunk.contents_start, rewriter)?;
        let open_string = &chunk.spelled[chunk.contents_start..chunk.len];
        self.continues_string |= !open_string.is_empty();
        rewriter.rewrite(replacer, open_string, ChunkEnd::Open)?;
        if rewriter.output().len() > MAX_HELD_BYTES {
            out.append(rewriter.output());
        }
        Ok(std::mem::take(&mut rewriter.replaced))
    }
}

/// One chunk of the input, with the positions of its strings.
#[derive(Debug, Default)]
struct Chunk {
    /// The input as it was written.
    spelled: Vec<u8>,
    /// The number of these bytes that the tokens so far cover. Any that are left at the end of the
    /// chunk are a cut-off escape or character, and begin the next chunk.
    len: usize,
    /// The contents of each string that ends in this chunk, as a range of `spelled`.
    strings: Vec<Range<usize>>,
    /// The same contents, decoded, as a batch of records.
    decoded: Vec<u8>,
    offsets: Vec<u64>,
    /// The end of the last syntax, which is where the contents of an open string start.
    contents_start: usize,
    /// The end of the last complete value, if any ends in this chunk.
    complete: Option<usize>,
}

impl Chunk {
    fn begin(&mut self, bytes: &[u8]) {
        self.spelled.drain(..self.len);
        self.spelled.extend_from_slice(bytes);
        self.strings.clear();
        self.decoded.clear();
        self.offsets.clear();
        self.offsets.push(0);
        (self.len, self.contents_start, self.complete) = (0, 0, None);
    }

    #[inline(always)]
    fn add(&mut self, token: Token) {
        match token {
            Token::Syntax(bytes) => {
                self.len += bytes.len();
                self.contents_start = self.len;
            }
            Token::Text(text) => {
                self.len += text.len();
                self.decoded.extend_from_slice(text.as_bytes());
            }
            Token::Escape(written, character) => {
                self.len += written.len();
                self.decoded.extend_from_slice(encode(character, &mut [0; 4]));
            }
            Token::StringEnd => {
                self.strings.push(self.contents_start..self.len);
                self.offsets.push(self.decoded.len() as u64);
            }
            Token::Complete => self.complete = Some(self.len),
        }
    }
}

#[cfg(test)]
mod tests {
    use trawl::Options;

    use super::*;

    /// The output and whether there was no error. Any chunking must give the same.
    fn rewrite(patterns: &[&[u8]], utf8: bool, json: &str) -> (String, bool) {
        let automaton =
            Automaton::with_options(patterns, 0, Options::default().utf8(utf8)).unwrap();
        let run = |chunk_len: usize| {
            let mut replacer = Replacer::new(&automaton, [escape("<\">")]).unwrap();
            let (mut rewriter, mut out) = (JsonRewriter::new(&automaton), Vec::new());
            let mut chunks = json.as_bytes().chunks(chunk_len).chain([&[][..]]);
            let pushed = chunks.try_for_each(|chunk| {
                rewriter.push(&mut replacer, chunk, chunk.is_empty(), &mut out).map(drop)
            });
            (String::from_utf8(out).unwrap(), pushed.is_ok())
        };
        let whole = run(usize::MAX);
        [1, 2, 5, 4999].into_iter().for_each(|chunk_len| assert_eq!(run(chunk_len), whole));
        whole
    }

    #[test]
    fn escapes_are_searched_decoded_and_kept_as_written() {
        let json = r#"{"Zürich" : "\u0041\nZ\u00FCrich\/\ud83d\ude00\ud83d", "n": 1.50}"#;
        let expected = r#"{"<\">" : "\u0041\n<\">\/\ud83d\ude00\ud83d", "n": 1.50}"#;
        assert_eq!(rewrite(&["Zürich".as_bytes(), b"1.5"], true, json), (expected.into(), true));
    }

    #[test]
    fn half_a_surrogate_pair_is_kept_wherever_a_chunk_ends() {
        let json = r#"["x\ud83d\ud83dé\ud83d", "", "y", "\ud83d\ude00x"] "x" 1"#;
        assert_eq!(rewrite(&[b"x"], true, json), (json.replace('x', r#"<\">"#), true));
    }

    #[test]
    fn a_match_never_spans_two_strings() {
        assert_eq!(rewrite(&[b"ab", b"a\"", b","], true, r#"["a","b"]"#).0, r#"["a","b"]"#);
    }

    #[test]
    fn a_partly_matched_character_is_removed_whole() {
        for pattern in [&b"\xE2"[..], b"\x82", b"\xAC"] {
            let rewritten = rewrite(&[pattern], false, r#"["a€b\u20ACc€", "xyzxyzxyzxyz"]"#).0;
            assert_eq!(rewritten, r#"["a<\">b<\">c<\">", "xyzxyzxyzxyz"]"#);
        }
    }

    #[test]
    fn a_long_string_keeps_its_escapes() {
        let json = |word: &str| format!("\"{}\"", format!(r"é\u00e9\t{word} ").repeat(1500));
        assert_eq!(rewrite(&[b"secret"], false, &json("secret")).0, json(r#"<\">"#));
    }

    #[test]
    fn a_malformed_line_is_left_out_whole() {
        let json = "{\"a\": \"x\"}\n{\"b\": \"x\", x}\n";
        assert_eq!(rewrite(&[b"x"], true, json), ("{\"a\": \"<\\\">\"}\n".into(), false));
    }
}
