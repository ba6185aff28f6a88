//! Tells what a file is from its first bytes.

use super::lines::Lines;
use super::sequences::Layout;
use super::{Fault, looks_like_bases};

const SPREADSHEET: &str = "a spreadsheet's own format or an archive: save it as CSV or plain text";

/// Searching these as they are would find nothing, and say nothing.
const FOREIGN: [(&[u8], &str); 10] = [
    (b"PK\x03\x04", SPREADSHEET),
    (b"\xD0\xCF\x11\xE0", SPREADSHEET),
    (b"{\\rtf", "rich text: save it as plain text"),
    (b"%PDF-", "PDF: save it as plain text"),
    (b"\xFD7zXZ\0", "compressed with xz: unpack it with xz -dc"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd: unpack it with zstd -dc"),
    (b"BZh91AY&SY", "compressed with bzip2: unpack it with bzip2 -dc"),
    (b"\x1F\x8B", "compressed twice: unpack it with gzip -dc"),
    (b"BAM\x01", "BAM: convert it with samtools fastq"),
    (b"\x89TRAWL\r\n", "a saved automaton: give it to --automaton"),
];

pub fn refuse_foreign(head: &[u8]) -> Result<(), Fault> {
    match FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        Some((_, what)) => Err(Fault::new(format!("the file is {what}"))),
        None => Ok(()),
    }
}

/// How to read a unit of UTF-16, if a byte-order mark shows that encoding.
pub fn utf16_order(head: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match head {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// The layout of a file to search; `None` is plain text.
pub fn layout(head: &[u8]) -> Result<Option<Layout>, Fault> {
    refuse_foreign(head)?;
    if utf16_order(head).is_some() || is_unmarked_utf16(head) {
        return Err(Fault::new(
            "the file is UTF-16 or UTF-32: save it as UTF-8, or search its bytes with --input text",
        ));
    }
    let mut lines = Lines::new(head);
    lines.advance()?;
    match lines.current().first() {
        Some(b'>') => Ok(Some(Layout::Fasta)),
        Some(b'@') => Ok(Some(Layout::Fastq)),
        _ => refuse_late_records(lines, "--input").map(|()| None),
    }
}

fn is_unmarked_utf16(head: &[u8]) -> bool {
    let start = &head[..head.len().min(32)];
    let all_are = |unit: fn(&[u8]) -> bool| start.chunks_exact(2).all(unit);
    start.len() >= 8
        && (all_are(|unit| matches!(unit, [b'\t'..=b'~', 0]))
            || all_are(|unit| matches!(unit, [0, b'\t'..=b'~'])))
}

/// Sequences under a title would be taken for text, and be broken at every line's end.
pub fn refuse_late_records(mut lines: Lines<&[u8]>, flag: &str) -> Result<(), Fault> {
    const TITLE_LINES: usize = 10;
    const CONVINCING_BASES: usize = 12;
    let mut header_line = None;
    for _ in 0..TITLE_LINES {
        lines.advance()?;
        let line = lines.current();
        if let Some(number) = header_line
            && line.len() >= CONVINCING_BASES
            && looks_like_bases(line)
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
