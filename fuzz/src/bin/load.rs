//! Bytes as a saved automaton: as they are, and with a right beginning and checksum around them.
#![no_main]

use trawl::{Automaton, Builder, ErrorKind};

/// The magic number and the version.
const HEAD: usize = 12;

fn check(bytes: &[u8]) {
    let automaton = match Automaton::load(bytes) {
        Ok(automaton) => automaton,
        Err(error) => {
            return assert!(
                matches!(error.kind(), ErrorKind::Format | ErrorKind::Limit),
                "{error}"
            );
        }
    };
    let saved = automaton.save().unwrap();
    let again = Automaton::load(&saved).unwrap();
    assert_eq!(again.save().unwrap(), saved);
    assert_eq!(again.find(bytes).unwrap(), automaton.find(bytes).unwrap());
}

fn sealed(body: &[u8]) -> Vec<u8> {
    static EMPTY: std::sync::LazyLock<Vec<u8>> =
        std::sync::LazyLock::new(|| Builder::default().build().unwrap().save().unwrap());
    let mut bytes = [&EMPTY[..HEAD], body].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes);
    check(&sealed(bytes));
});
