//! Bytes as a pattern file of the command, in each format and with none named.
#![no_main]

#[allow(dead_code, reason = "the command uses the rest")]
#[path = "../../../src/bin/trawl/formats/mod.rs"]
mod formats;

use formats::patterns::{self, Format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let named = [Format::List, Format::Fasta, Format::Table]
        .map(|format| patterns::read(bytes, Some(format)));
    let guessed = patterns::read(bytes, None);
    let most_lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count() as u64;
    for outcome in named.iter().chain([&guessed]) {
        match outcome {
            Ok(entries) => {
                assert!(!entries.is_empty() && entries.is_sorted_by_key(|entry| entry.line));
                assert!(entries.iter().all(|entry| (1..=most_lines).contains(&entry.line)));
            }
            Err(fault) => assert!(!fault.to_string().is_empty()),
        }
    }
    // A guess may refuse, but what it reads is what one of the formats reads.
    if let Ok(entries) = guessed {
        assert!(named.iter().flatten().any(|named| *named == entries));
    }
});
