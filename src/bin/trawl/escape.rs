//! Keeps users' bytes from breaking a row, steering a terminal or running as a formula.

use std::io::Write;

use unicode_general_category::get_general_category;

fn is_plain(byte: &u8) -> bool {
    matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'"')
}

/// Controls, direction marks and line separators move or hide what is around them.
fn is_hidden(c: char) -> bool {
    let spells_words = matches!(c, '\u{200C}' | '\u{200D}');
    !spells_words && matches!(get_general_category(c).abbreviation(), "Cc" | "Cf" | "Zl" | "Zp")
}

/// Appends `bytes` with `\\`, `\t`, `\n`, `\r`, and `\xHH` for each other byte that does not print.
pub fn text(out: &mut Vec<u8>, bytes: &[u8]) {
    if bytes.iter().all(is_plain) {
        return out.extend_from_slice(bytes);
    }
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            let mut buffer = [0; 4];
            let encoded = c.encode_utf8(&mut buffer).as_bytes();
            if c == '\\' || is_hidden(c) {
                out.extend(encoded.escape_ascii());
            } else {
                out.extend_from_slice(encoded);
            }
        }
        out.extend(chunk.invalid().escape_ascii());
    }
}

pub fn to_string(bytes: &[u8]) -> String {
    let mut out = Vec::new();
    text(&mut out, bytes);
    String::from_utf8_lossy(&out).into_owned()
}

/// A message may quote bytes that are escaped already, so its backslashes stay single.
pub fn message(message: &str) -> String {
    message.split('\\').map(|part| to_string(part.as_bytes())).collect::<Vec<_>>().join("\\")
}

/// As `text`, and hides a first byte that a spreadsheet would take to open a quote or a formula.
pub fn cell(out: &mut Vec<u8>, bytes: &[u8]) {
    let opens = match bytes {
        [b'"' | b'=' | b'@', ..] => true,
        // A name like "-35" is harmless.
        [b'+' | b'-', rest @ ..] => rest.iter().any(|byte| b"(|!".contains(byte)),
        _ => false,
    };
    if opens {
        let _ = write!(out, "\\x{:02x}", bytes[0]);
    }
    text(out, &bytes[usize::from(opens)..]);
}

/// Appends a JSON string. Bytes that are not UTF-8 become U+FFFD.
pub fn json(out: &mut Vec<u8>, bytes: &[u8]) {
    out.push(b'"');
    if bytes.iter().all(is_plain) {
        out.extend_from_slice(bytes);
    } else {
        for c in String::from_utf8_lossy(bytes).chars() {
            let _ = match c {
                '"' | '\\' | '\t' | '\n' | '\r' => write!(out, "{}", c.escape_default()),
                _ if is_hidden(c) => c
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .try_for_each(|unit| write!(out, "\\u{unit:04x}")),
                _ => write!(out, "{c}"),
            };
        }
    }
    out.push(b'"');
}
