//! Bytes as a pattern file of the command, in each format and with none named.
#![no_main]

#[allow(dead_code, reason = "the command uses the rest")]
#[path = "../../../src/bin/trawl/formats/mod.rs"]
mod formats;

use formats::guess::signature;
use formats::patterns::{self, Entry, Format, Request};
use formats::table::{Choices, Column};

/// `None` is a refusal.
fn entries(bytes: &[u8], request: &Request) -> Option<Vec<Entry>> {
    let entries = patterns::read(bytes, request).ok()?.entries;
    let most_lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count() as u64;
    assert!(!entries.is_empty() && entries.is_sorted_by_key(|entry| entry.line));
    assert!(entries.iter().all(|entry| (1..=most_lines).contains(&entry.line)));
    Some(entries)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let has_motifs = bytes.len() % 2 == 1;
    let request = |format| Request { format, has_motifs, ..Request::default() };
    let named = [Format::List, Format::Fasta, Format::Table, Format::RawLines, Format::Pairs]
        .map(|format| entries(bytes, &request(Some(format))));
    let columns = Choices {
        patterns: has_motifs.then_some(Column::Number(2)),
        names: bytes.len().is_multiple_of(3).then(|| Column::Heading("name".into())),
        errors: Some(Column::Number(1 + bytes.len() % 4)),
    };
    entries(bytes, &Request { columns, ..request(None) });

    let guessed = entries(bytes, &request(None));
    if guessed.is_some() && signature::utf16(bytes).is_none() {
        // A guess may refuse, but what it reads is what one of the formats reads.
        assert!(named.contains(&guessed));
        if let (Ok(text), false) = (str::from_utf8(bytes), bytes.contains(&b'\r')) {
            assert_eq!(entries(text.replace('\n', "\r\n").as_bytes(), &request(None)), guessed);
        }
    }
});
