//! Finds a table's header, by the headings of order sheets, guide libraries and sample sheets.

use super::letters::{is_plain_base, is_surely_bases, looks_like_bases};
use crate::formats::rows::Row;

/// A header lies within so many rows of the top, and so many below it show what a column holds.
const WEIGHED_ROWS: usize = 200;

/// These head patterns and nothing else.
pub const PLAIN_HEADINGS: &[&str] = &["pattern", "sequence", "keyword", "indicator", "ioc"];
/// Among several columns of bases, one of these is what a search is likely for.
pub const SOUGHT_HEADINGS: &[&str] =
    &["barcode", "index", "guide", "spacer", "protospacer", "sgrna", "grna", "crrna"];
const OTHER_HEADINGS: &[&str] = &[
    "seq",
    "site",
    "motif",
    "primer",
    "probe",
    "oligo",
    "oligonucleotide",
    "adapter",
    "peptide",
    "base",
    "kmer",
    "word",
    "phrase",
    "term",
    "query",
    "text",
];
const NAME_HEADINGS: &[&str] = &["name", "id", "label"];
/// These name the patterns where nothing better does.
const KIND_HEADINGS: &[&str] = &[
    "sample",
    "gene",
    "enzyme",
    "target",
    "locus",
    "assay",
    "category",
    "type",
    "class",
    "description",
];

/// The index of the row that heads the patterns. What stands above it is a title.
pub fn find(rows: &[Row]) -> Option<usize> {
    let candidates = || (0..rows.len().min(WEIGHED_ROWS)).filter(|&at| may_follow(&rows[..at]));
    let by_bases = candidates().find(|&at| heads_bases(&rows[at], body(rows, at)));
    by_bases.or_else(|| candidates().find(|&at| heads_words(&rows[at], &rows[..at])))
}

/// The rows under a header, up to the next section if the table is one of several.
pub fn body(rows: &[Row], header: usize) -> &[Row] {
    let below = &rows[header + 1..];
    let is_in_section = header > 0 && rows[header - 1].opens_section();
    &below
        [..below.iter().position(|row| is_in_section && row.opens_section()).unwrap_or(below.len())]
}

/// Rows of bases above a header would be dropped with the title.
fn may_follow(above: &[Row]) -> bool {
    above.last().is_some_and(Row::opens_section)
        || !above.iter().any(|row| row.cells().any(is_surely_bases))
}

/// Whether a column of bases begins right under this row, which has a usual heading.
fn heads_bases(row: &Row, body: &[Row]) -> bool {
    let Some(next) = body.iter().find(|row| !is_remark(row)) else { return false };
    let has_names = row.cells().any(|cell| heads_names(cell) || is_word(cell, KIND_HEADINGS));
    let heads = |column: usize| {
        let cell = row.cell(column);
        let is_mistyped = 3 * cell.iter().filter(|&&b| is_plain_base(b)).count() > 2 * cell.len();
        (heads_patterns(cell) || (has_names && !is_mistyped && !looks_like_bases(cell)))
            && looks_like_bases(next.cell(column))
            && are_bases(body, column)
    };
    !row.cells().any(is_surely_bases) && row.filled().any(heads)
}

/// Whether its headings alone show this row to be a header.
fn heads_words(row: &Row, above: &[Row]) -> bool {
    let any = |test: &dyn Fn(&[u8]) -> bool| row.cells().any(test);
    let has_plain = any(&|cell| is_word(cell, PLAIN_HEADINGS));
    let has_usual = any(&is_usual_heading);
    let is_headed = any(&heads_names) && any(&|cell| heads_patterns(cell) && !heads_names(cell))
        || has_usual && any(&|cell| is_word(cell, KIND_HEADINGS))
        || has_plain && row.is_parted() && above.is_empty();
    // Rows as wide as this one may be patterns, and it one more.
    let is_title =
        |title: &Row| title.filled().count() < row.filled().count() || title.is_comment();
    let is_on_top = above.last().is_some_and(Row::opens_section)
        || above.iter().all(is_title)
        || (has_plain && above.len() <= 3);
    is_headed && is_on_top && !any(&is_surely_bases)
}

/// A comment among rows of bases. A name may begin with `#` too.
pub fn is_remark(row: &Row) -> bool {
    row.is_comment() && !row.cells().any(looks_like_bases)
}

/// A column still holds bases if a few of its cells are mistyped.
pub fn are_bases(rows: &[Row], column: usize) -> bool {
    let cells =
        || rows.iter().filter(|row| !is_remark(row)).take(WEIGHED_ROWS).map(|row| row.cell(column));
    let filled = cells().filter(|cell| !cell.is_empty()).count();
    cells().any(is_surely_bases)
        && 2 * cells().filter(|cell| looks_like_bases(cell)).count() > filled
}

fn all_headings() -> impl Iterator<Item = &'static [&'static str]> {
    [PLAIN_HEADINGS, SOUGHT_HEADINGS, OTHER_HEADINGS].into_iter()
}

pub fn is_usual_heading(cell: &[u8]) -> bool {
    all_headings().any(|headings| is_word(cell, headings))
}

pub fn heads_patterns(cell: &[u8]) -> bool {
    all_headings().any(|headings| has_word(cell, headings))
}

/// `I7_Index_ID` does not: it names a part of a sample.
pub fn heads_names(cell: &[u8]) -> bool {
    has_word(cell, NAME_HEADINGS) && !cell.iter().any(u8::is_ascii_digit)
}

pub fn heads_kinds(cell: &[u8]) -> bool {
    has_word(cell, KIND_HEADINGS) && !heads_patterns(cell)
}

/// The column of names: one headed "name" or "ID" alone or among words, else one like "gene".
pub fn names(header: &Row, is_free: impl Fn(usize) -> bool) -> Option<usize> {
    let first = |test: &dyn Fn(&[u8]) -> bool| {
        header.filled().find(|&column| is_free(column) && test(header.cell(column)))
    };
    let is_apart = |cell: &[u8]| parts(cell).any(|part| is_word(part, NAME_HEADINGS));
    first(&|cell| heads_names(cell) && is_apart(cell))
        .or_else(|| first(&heads_names))
        .or_else(|| first(&|cell| heads_kinds(cell) || heads_patterns(cell)))
}

pub fn is_word(cell: &[u8], words: &[&str]) -> bool {
    let singular = cell.strip_suffix(b"s").or(cell.strip_suffix(b"S")).unwrap_or(cell);
    let is = |word: &&str| {
        [cell, singular].iter().any(|form| form.eq_ignore_ascii_case(word.as_bytes()))
    };
    words.iter().any(is)
}

/// Words may also be run together, as in `BarcodeSequence`.
pub fn has_word(cell: &[u8], words: &[&str]) -> bool {
    let is_one_word = |a: &u8, b: &u8| !(a.is_ascii_lowercase() && b.is_ascii_uppercase());
    parts(cell).any(|part| {
        is_word(part, words) || part.chunk_by(is_one_word).any(|word| is_word(word, words))
    })
}

fn parts(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(|byte| !byte.is_ascii_alphanumeric())
}
