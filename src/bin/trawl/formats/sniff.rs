//! Tells what a file is from its first bytes.

use super::lines::Lines;
use super::sequences::Layout;
use super::{Fault, is_surely_bases, utf16};

const SPREADSHEET: &str = "a spreadsheet's own format or an archive: save it as CSV or plain text";

/// Searching these as they are would find nothing, and say nothing.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", SPREADSHEET),
    (b"\xD0\xCF\x11\xE0", SPREADSHEET),
    (b"{\\rtf", "rich text: save it as plain text"),
    (b"%PDF-", "PDF: save it as plain text"),
    (b"\xFD7zXZ\0", "compressed with xz: unpack it with xz -dc"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd: unpack it with zstd -dc"),
    (b"\x1F\x8B", "compressed twice: unpack it with gzip -dc"),
    (b"BAM\x01", "BAM: convert it with samtools fastq"),
    (b"\x89TRAWL\r\n", "a saved automaton: give it to --automaton"),
];

pub fn refuse_foreign(head: &[u8]) -> Result<(), Fault> {
    if let [b'B', b'Z', b'h', _level, b'1', b'A', b'Y', b'&', ..] = head {
        return Err(Fault::new("the file is compressed with bzip2: unpack it with bzip2 -dc"));
    }
    match FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        Some((_, what)) => Err(Fault::new(format!("the file is {what}"))),
        None => Ok(()),
    }
}

/// The layout of a file to search; `None` is plain text.
pub fn layout(head: &[u8]) -> Result<Option<Layout>, Fault> {
    refuse_foreign(head)?;
    if utf16::is_unmarked(head) {
        return Err(utf16_text());
    }
    let mut lines = Lines::new(head);
    lines.advance()?;
    match lines.current().first() {
        Some(b'>') => Ok(Some(Layout::Fasta)),
        Some(b'@') => Ok(Some(Layout::Fastq)),
        _ => refuse_late_records(lines, "--input").map(|()| None),
    }
}

/// Positions in plain text count the file's bytes, which decoding would move.
pub fn utf16_text() -> Fault {
    Fault::new("the file is UTF-16: save it as UTF-8, or search its bytes with --input text")
}

/// Sequences under a title would be taken for text, and be broken at every line's end.
pub(super) fn refuse_late_records(mut lines: Lines<&[u8]>, flag: &str) -> Result<(), Fault> {
    const TITLE_LINES: usize = 10;
    let mut header_line = None;
    for _ in 0..TITLE_LINES {
        lines.advance()?;
        let line = lines.current();
        if let Some(number) = header_line
            && is_surely_bases(line)
        {
            return Err(Fault::at(
                number,
                format!(
                    "a sequence record begins here, after other text: remove that text, or say \
                     with {flag} what the file is"
                ),
            ));
        }
        header_line = matches!(line, [b'>' | b'@', ..]).then(|| lines.number());
    }
    Ok(())
}
