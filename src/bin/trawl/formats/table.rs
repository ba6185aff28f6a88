//! Tables of names and patterns, as spreadsheets save them. Where two readings are likely, neither
//! is taken.

use std::collections::BTreeSet;

use super::lines::{Lines, first_line};
use super::patterns::Entry;
use super::rows::{Quotes, Row, SEPARATORS, split};
use super::{Fault, is_surely_bases, looks_like_bases};

const PATTERN_HEADINGS: &[&str] = &[
    "pattern", "sequence", "seq", "site", "motif", "primer", "probe", "oligo", "guide", "spacer",
    "barcode", "adapter", "peptide", "word", "keyword", "phrase", "term", "query", "text",
];
const NAME_HEADINGS: &[&str] = &["name", "id", "label"];
const ADD_HEADINGS: &str = "head the table with a row that says 'name' and 'pattern'";

#[derive(Clone, Copy)]
struct Columns {
    names: Option<usize>,
    patterns: usize,
}

impl Columns {
    fn name(self, row: &Row) -> &[u8] {
        self.names.map_or(&[], |names| row.cell(names))
    }
}

/// Whether it is a table rather than a list, whose patterns may hold commas and quotes too.
pub fn is_table(text: &[u8]) -> Result<bool, Fault> {
    let mut lines = Lines::new(text);
    lines.advance()?;
    let may_have_heading = has_word(lines.current(), PATTERN_HEADINGS);
    if !may_have_heading && first_line(text, has_marks)?.is_none() {
        return Ok(false);
    }
    let (separator, rows) = split(text, Quotes::Stripped)?;
    let parted: Vec<_> = rows.iter().filter(|row| row.is_parted()).collect();
    if are_bases(&rows[rows.len().min(may_have_heading.into())..], 0)
        || parted.first().is_some_and(|row| by_headings(row, &[]).is_some())
        || rows.iter().any(Row::has_cell_of_bases)
        || (separator == b'\t' && parted.len() == rows.len())
    {
        return Ok(true);
    }
    let (line, doubt) = if 2 * parted.len() > rows.len() {
        (parted[0].line, format!("'{}' may part two cells", separator.escape_ascii()))
    } else if let Some(line) = first_line(text, |line| matches!(line, [b'"', _, .., b'"']))? {
        (line, "the quotes may enclose a cell".into())
    } else {
        return Ok(false);
    };
    let advice = "say which with --pattern-format table or list";
    Err(Fault::at(line, format!("{doubt}, or belong to the pattern: {advice}")))
}

fn has_marks(line: &[u8]) -> bool {
    line.iter().any(|byte| SEPARATORS.contains(byte) || *byte == b'"')
}

pub fn read(text: &[u8]) -> Result<Vec<Entry>, Fault> {
    let (separator, rows) = split(text, Quotes::Obeyed)?;
    let [first, body @ ..] = &rows[..] else { return Ok(Vec::new()) };
    let (columns, has_header) = match by_headings(first, body) {
        Some(columns) => (columns, true),
        None => {
            let columns = by_content(&rows)?;
            (columns, is_header(first, body, columns)?)
        }
    };
    let headed = if has_header { first.filled().last().unwrap_or(0) } else { usize::MAX };
    let entry = |row: &Row| {
        let (name, pattern) = (columns.name(row).to_vec(), row.cell(columns.patterns).to_vec());
        let is_unheaded =
            |column| column > headed.max(columns.patterns) && Some(column) != columns.names;
        let cause = if pattern.contains(&b'\n')
            || (name.contains(&b'\n') && name.contains(&separator))
        {
            "a cell runs into the next row: add its closing quote"
        } else if pattern.is_empty() {
            "the row has no pattern: fill it in, or if it is a title or a note, remove it"
        } else if row.filled().any(is_unheaded) {
            "the row has more cells than the header: put quotes round a cell that holds a separator"
        } else {
            return Ok(Entry { name, pattern, line: row.line });
        };
        Err(Fault::at(row.line, cause))
    };
    rows[has_header.into()..].iter().map(entry).collect()
}

/// The columns, if this row heads one of names and just one of patterns.
fn by_headings(row: &Row, body: &[Row]) -> Option<Columns> {
    let heads_names = |&column: &usize| {
        let cell = row.cell(column);
        has_word(cell, NAME_HEADINGS) && !cell.iter().any(u8::is_ascii_digit)
    };
    let names = row.filled().find(heads_names)?;
    let others = || row.filled().filter(|column| !heads_names(column));
    let headed: Vec<_> =
        others().filter(|&column| has_word(row.cell(column), PATTERN_HEADINGS)).collect();
    let of_bases: Vec<_> = others().filter(|&column| are_bases(body, column)).collect();
    let patterns = match (&headed[..], &of_bases[..]) {
        (_, &[only]) if headed.contains(&only) => only,
        (&[only], []) => only,
        (&[only], _) if is_word(row.cell(only), &["pattern"]) => only,
        _ => return None,
    };
    Some(Columns { names: Some(names), patterns })
}

/// Names come first, unless only the first column holds bases.
fn by_content(rows: &[Row]) -> Result<Columns, Fault> {
    let mut used = BTreeSet::new();
    for row in rows {
        used.extend(row.filled());
        if used.len() > 2 {
            let cause = format!("there is a third column: remove it, or {ADD_HEADINGS}, once each");
            return Err(Fault::at(row.line, cause));
        }
    }
    let left = used.pop_first().unwrap_or(0);
    let Some(right) = used.pop_first() else { return Ok(Columns { names: None, patterns: left }) };
    let body = if rows.len() > 1 { &rows[1..] } else { rows };
    let differ_as_bases = |a: &[u8], b: &[u8]| a != b && is_surely_bases(a) && is_surely_bases(b);
    if body.iter().all(|row| differ_as_bases(row.cell(left), row.cell(right))) {
        let cause = format!("both columns hold sequences: give each a row, or {ADD_HEADINGS}");
        return Err(Fault::at(body[0].line, cause));
    }
    let count = |column| body.iter().filter(|row| is_surely_bases(row.cell(column))).count();
    let is_swapped = 2 * count(left) > body.len() && count(right) == 0;
    let (names, patterns) = if is_swapped { (right, left) } else { (left, right) };
    Ok(Columns { names: Some(names), patterns })
}

/// Judges a first row that lacks the two usual headings.
fn is_header(first: &Row, body: &[Row], columns: Columns) -> Result<bool, Fault> {
    let (name, pattern) = (columns.name(first), first.cell(columns.patterns));
    // "Tag", "gRNA" and "DNA" are spelt with IUPAC codes.
    let has_both_cases =
        pattern.iter().any(u8::is_ascii_lowercase) && pattern.iter().any(u8::is_ascii_uppercase);
    let may_be_a_word =
        (has_both_cases && !is_surely_bases(pattern)) || is_word(pattern, &["dna", "rna"]);
    if pattern.is_empty() || (looks_like_bases(pattern) && !may_be_a_word) {
        return Ok(false);
    }
    let stands_out = are_bases(body, columns.patterns);
    let heads_names = is_word(name, NAME_HEADINGS);
    if is_word(pattern, &["pattern", "sequence"])
        || (stands_out && (heads_names || has_word(pattern, PATTERN_HEADINGS)))
    {
        return Ok(true);
    }
    if stands_out || heads_names || is_word(pattern, PATTERN_HEADINGS) {
        let shown = String::from_utf8_lossy(pattern);
        let cause = format!("'{shown}' may be a heading or a pattern: {ADD_HEADINGS}");
        return Err(Fault::at(first.line, cause));
    }
    Ok(false)
}

/// A column still holds bases if a few of its cells are mistyped.
fn are_bases(rows: &[Row], column: usize) -> bool {
    let cells = || rows.iter().map(|row| row.cell(column));
    cells().any(is_surely_bases)
        && 2 * cells().filter(|cell| looks_like_bases(cell)).count() > rows.len()
}

fn is_word(cell: &[u8], words: &[&str]) -> bool {
    let singular = cell.strip_suffix(b"s").or(cell.strip_suffix(b"S")).unwrap_or(cell);
    words.iter().any(|word| singular.eq_ignore_ascii_case(word.as_bytes()))
}

fn has_word(cell: &[u8], words: &[&str]) -> bool {
    cell.split(|byte| !byte.is_ascii_alphanumeric()).any(|part| is_word(part, words))
}
