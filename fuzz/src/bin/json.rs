//! Fuzzes `trawl replace --json`. serde_json decides what is JSON and what its strings say, and the
//! result must not depend on how the input is cut into chunks.
#![no_main]

#[path = "../../../src/bin/trawl/replace/json.rs"]
mod json;
#[allow(dead_code, reason = "the command uses the rest")]
#[path = "../../../src/bin/trawl/replace/json_reader.rs"]
mod json_reader;
#[path = "../../../src/bin/trawl/replace/json_string.rs"]
mod json_string;

use serde::de::IgnoredAny;
use serde_json::{Deserializer, Value};
use trawl::{Automaton, Options, Replacer};

const PATTERNS: [&str; 5] = ["aa", "a\n", "é", "\"/", "😀"];
const REPLACEMENT: &str = "\"\\\t";

/// The output, and whether the input was accepted.
fn rewrite(automaton: &Automaton, input: &[u8], chunk_len: usize) -> (Vec<u8>, bool) {
    let mut replacer = Replacer::new(automaton, [json::escape(REPLACEMENT)]).unwrap();
    let (mut rewriter, mut out) = (json::JsonRewriter::new(automaton), Vec::new());
    let mut chunks = input.chunks(chunk_len).chain([&[][..]]);
    let is_accepted =
        chunks.all(|chunk| rewriter.push(&mut replacer, chunk, chunk.is_empty(), &mut out).is_ok());
    (out, is_accepted)
}

fn is_json(bytes: &[u8]) -> bool {
    let mut values = Deserializer::from_slice(bytes).into_iter::<IgnoredAny>();
    str::from_utf8(bytes).is_ok() && values.all(|value| value.is_ok())
}

/// Replaces the matches in each string of a value. `None` for objects, whose keys could collide.
fn replaced(automaton: &Automaton, value: Value) -> Option<Value> {
    match value {
        Value::String(text) => {
            let mut matches = automaton.find(text.as_bytes()).unwrap();
            let merged = trawl::merge_overlaps(&mut matches).unwrap();
            let parts = trawl::replace(text.as_bytes(), merged, &[REPLACEMENT; PATTERNS.len()]);
            Some(String::from_utf8(parts.unwrap().flatten().copied().collect()).unwrap().into())
        }
        Value::Array(items) => items.into_iter().map(|item| replaced(automaton, item)).collect(),
        Value::Object(_) => None,
        other => Some(other),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static AUTOMATON: std::sync::LazyLock<Automaton> = std::sync::LazyLock::new(|| {
        Automaton::with_options(PATTERNS, 0, Options::default().utf8(true)).unwrap()
    });
    let Some((&chunk_len, input)) = bytes.split_first() else { return };
    let (output, is_accepted) = rewrite(&AUTOMATON, input, usize::MAX);
    let chunked = rewrite(&AUTOMATON, input, 1 + usize::from(chunk_len % 16));
    assert_eq!((&output, is_accepted), (&chunked.0, chunked.1));
    assert!(is_json(&output) && (!is_accepted || is_json(input)));
    if let Ok(value) = serde_json::from_slice(input) {
        assert!(is_accepted);
        if let Some(expected) = replaced(&AUTOMATON, value) {
            assert_eq!(serde_json::from_slice::<Value>(&output).unwrap(), expected);
        }
    }
});
