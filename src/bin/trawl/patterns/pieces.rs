//! Cuts a reference for `--kmers` into pieces, if it is longer than one pattern may be.
//!
//! Neighbouring pieces overlap by at least k symbols, so the pieces have exactly the k-mers of the
//! whole reference, and none is shorter than k.

use std::ops::Range;

/// The ranges of the pieces, each of at most `max_bytes`. `None` means that the reference has too
/// few ASCII letters to be cut safely.
///
/// Only ASCII letters are counted and cut at. Each is one symbol under any options, while other
/// bytes may belong to a character, an accent or a run of separators.
pub fn cut(reference: &[u8], kmer_length: usize, max_bytes: usize) -> Option<Vec<Range<usize>>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    while reference.len() - start > max_bytes {
        let window = (start + 1..=start + max_bytes).rev();
        let mut letters = window.filter(|&at| reference[at].is_ascii_alphabetic());
        pieces.push(start..letters.next()?);
        start = letters.nth(kmer_length - 1)?;
    }
    pieces.push(start..reference.len());
    Some(pieces)
}

#[test]
fn the_pieces_have_the_kmers_of_the_reference() {
    let reference = "Twelve größere Wörter, or not quite so many, in a row".as_bytes();
    let kmers = |text: &[u8], k| {
        let symbols = Vec::from_iter(str::from_utf8(text).unwrap().chars());
        assert!(symbols.len() >= k);
        Vec::from_iter(symbols.windows(k).map(String::from_iter))
    };
    for (k, max_bytes) in (1..6).flat_map(|k| (16..60).map(move |max_bytes| (k, max_bytes))) {
        let pieces = cut(reference, k, max_bytes).unwrap();
        assert!(pieces.iter().all(|piece| piece.len() <= max_bytes));
        let of_pieces = pieces.into_iter().flat_map(|piece| kmers(&reference[piece], k));
        let [found, expected] =
            [of_pieces.collect(), kmers(reference, k)].map(std::collections::BTreeSet::from_iter);
        assert_eq!(found, expected);
    }
    assert_eq!(cut(&[b'1'; 30], 3, 20), None);
}
