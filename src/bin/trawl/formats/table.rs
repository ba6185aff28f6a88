//! Tables of names and patterns, as spreadsheets save them.

use super::lines::Lines;
use super::patterns::Entry;
use super::{Fault, looks_like_bases, trimmed};

/// In the order of preference: a name is likelier to hold a comma than a tab.
const SEPARATORS: [u8; 3] = *b"\t;,";
const PATTERN_HEADINGS: [&str; 16] = [
    "pattern", "sequence", "seq", "site", "motif", "primer", "probe", "oligo", "guide", "spacer",
    "barcode", "adapter", "word", "term", "query", "text",
];
const NAME_HEADINGS: [&str; 3] = ["name", "id", "label"];
/// Fewer IUPAC codes in a row may well be a word or a name.
const CONVINCING_BASES: usize = 4;

struct Row {
    line: u64,
    cells: Vec<Vec<u8>>,
}

impl Row {
    fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cell(column).is_empty())
    }

    fn is_pair(&self) -> bool {
        self.filled().count() > 1
    }

    fn names_bases(&self) -> bool {
        self.cells.len() > 1 && self.cells.iter().any(|cell| is_surely_bases(cell))
    }

    fn has_both_headings(&self) -> bool {
        self.cells.iter().any(|cell| is_pattern_heading(cell))
            && self.cells.iter().any(|cell| has_word(cell, &NAME_HEADINGS))
            && self.is_pair()
    }
}

/// Whether it is a table rather than a list, whose patterns may hold commas too.
pub fn is_table(text: &[u8]) -> Result<bool, Fault> {
    let mut lines = Lines::new(text);
    lines.advance()?;
    let may_have_heading = has_word(lines.current(), &PATTERN_HEADINGS);
    if !may_have_heading && !text.iter().any(|byte| b"\t;,\"".contains(byte)) {
        return Ok(false);
    }
    // A list may hold a stray quote, so for this purpose every line stands alone.
    let (separator, rows) = split(text, Quotes::Stripped)?;
    let [first, rest @ ..] = &rows[..] else { return Ok(false) };
    let all_bases = |rows: &[Row]| rows.iter().all(|row| looks_like_bases(row.cell(0)));
    let is_column_of_bases =
        !rest.is_empty() && all_bases(rest) && (may_have_heading || all_bases(&rows));
    let all_pairs = rows.iter().all(Row::is_pair);
    if is_column_of_bases
        || rows.iter().take(2).any(Row::has_both_headings)
        || rows.iter().any(Row::names_bases)
        || (all_pairs && separator == b'\t')
    {
        return Ok(true);
    }
    if 2 * rows.iter().filter(|row| row.is_pair()).count() > rows.len() {
        let line = rows.iter().find(|row| row.is_pair()).unwrap_or(first).line;
        let separator = separator.escape_ascii();
        return Err(Fault::at(
            line,
            format!(
                "'{separator}' may part a name from its pattern, or belong to the pattern: say \
                 which with --pattern-format table or list"
            ),
        ));
    }
    Ok(false)
}

pub fn read(text: &[u8]) -> Result<Vec<Entry>, Fault> {
    let (_, rows) = split(text, Quotes::Obeyed)?;
    let mut columns = Vec::new();
    for row in &rows {
        for column in row.filled() {
            if !columns.contains(&column) {
                columns.push(column);
            }
            if columns.len() > 2 {
                let cause = "a third column is in use: keep only the names and the patterns";
                return Err(Fault::at(row.line, cause));
            }
        }
    }
    columns.sort_unstable();
    let (names, patterns) = match columns[..] {
        [left, right] if has_patterns_first(&rows, left, right)? => (Some(right), left),
        [left, right] => (Some(left), right),
        [only] => (None, only),
        _ => return Ok(Vec::new()),
    };
    let entry = |row: &Row| {
        let pattern = row.cell(patterns).to_vec();
        if pattern.is_empty() {
            return Err(Fault::at(row.line, "the row has no pattern: fill it in, or remove it"));
        }
        if pattern.contains(&b'\n') {
            return Err(Fault::at(row.line, "a pattern spans lines: is a closing quote missing?"));
        }
        let name = names.map_or(Vec::new(), |names| row.cell(names).to_vec());
        Ok(Entry { name, pattern, line: row.line })
    };
    rows[usize::from(has_header(&rows, names, patterns)?)..].iter().map(entry).collect()
}

fn has_patterns_first(rows: &[Row], left: usize, right: usize) -> Result<bool, Fault> {
    const LONGER_THAN_A_NAME: usize = 8;
    let (first, body) = (&rows[0], if rows.len() > 1 { &rows[1..] } else { rows });
    if first.has_both_headings() {
        return Ok(!has_word(first.cell(left), &NAME_HEADINGS));
    }
    let is_sequence = |cell: &[u8]| cell.len() >= LONGER_THAN_A_NAME && looks_like_bases(cell);
    if body.iter().all(|row| is_sequence(row.cell(left)) && is_sequence(row.cell(right))) {
        let cause =
            "both columns hold sequences: give each a row, or head them 'name' and 'pattern'";
        return Err(Fault::at(body[0].line, cause));
    }
    let count = |column| body.iter().filter(|row| is_surely_bases(row.cell(column))).count();
    Ok(2 * count(left) > body.len() && count(right) == 0)
}

fn has_header(rows: &[Row], names: Option<usize>, patterns: usize) -> Result<bool, Fault> {
    let (first, body) = (&rows[0], &rows[1..]);
    let (name, pattern) = (names.map_or(&[][..], |names| first.cell(names)), first.cell(patterns));
    if first.has_both_headings() || pattern.eq_ignore_ascii_case(b"pattern") {
        return Ok(true);
    }
    let stands_out = !pattern.is_empty()
        && !looks_like_bases(pattern)
        && body.iter().any(|row| is_surely_bases(row.cell(patterns)))
        && body.iter().all(|row| looks_like_bases(row.cell(patterns)));
    let is_name_heading =
        NAME_HEADINGS.iter().any(|word| name.eq_ignore_ascii_case(word.as_bytes()));
    if stands_out && !is_name_heading && !has_word(pattern, &PATTERN_HEADINGS) {
        // To skip it would lose a mistyped pattern; to keep it would search for a heading.
        return Err(Fault::at(
            first.line,
            format!(
                "'{}' may be a heading or a pattern: head the table with a row that says \
                 'name' and 'pattern'",
                String::from_utf8_lossy(pattern)
            ),
        ));
    }
    Ok(stands_out)
}

/// Mostly plain bases, unlike the words that IUPAC codes happen to spell, such as "warm".
fn is_surely_bases(cell: &[u8]) -> bool {
    let plain = cell.iter().filter(|byte| b"ACGTU".contains(&byte.to_ascii_uppercase())).count();
    plain >= CONVINCING_BASES && looks_like_bases(cell)
}

fn is_pattern_heading(cell: &[u8]) -> bool {
    has_word(cell, &PATTERN_HEADINGS) && !has_word(cell, &NAME_HEADINGS)
}

fn has_word(cell: &[u8], words: &[&str]) -> bool {
    cell.split(|byte| !byte.is_ascii_alphanumeric()).any(|part| {
        let singular = part.strip_suffix(b"s").unwrap_or(part);
        words.iter().any(|word| singular.eq_ignore_ascii_case(word.as_bytes()))
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    Obeyed,
    Stripped,
}

/// The rows that are not empty, by the separator that makes most of them pairs.
fn split(text: &[u8], quotes: Quotes) -> Result<(u8, Vec<Row>), Fault> {
    let (mut lines, mut tidy, mut numbers) = (Lines::new(text), Vec::new(), Vec::new());
    while lines.advance()? {
        let is_excel_hint = numbers.is_empty() && lines.current().starts_with(b"sep=");
        if !is_excel_hint {
            tidy.extend_from_slice(lines.untrimmed());
            tidy.push(b'\n');
            numbers.push(lines.number());
        }
    }
    let mut best = (SEPARATORS[0], rows(&tidy, &numbers, SEPARATORS[0], quotes)?);
    let merit = |rows: &[Row]| {
        let count = |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        (count(Row::is_pair), count(Row::names_bases))
    };
    for &separator in SEPARATORS[1..].iter().filter(|separator| tidy.contains(separator)) {
        let rows = rows(&tidy, &numbers, separator, quotes)?;
        if merit(&rows) > merit(&best.1) {
            best = (separator, rows);
        }
    }
    Ok(best)
}

fn rows(tidy: &[u8], numbers: &[u64], separator: u8, quotes: Quotes) -> Result<Vec<Row>, Fault> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator).quoting(quotes == Quotes::Obeyed);
    let mut rows = Vec::new();
    for record in reader.from_reader(tidy).byte_records() {
        let record = record.map_err(|error| Fault::new(error.to_string()))?;
        let index = record.position().map_or(0, |position| position.line() as usize - 1);
        let cells = record.iter().map(|cell| match (trimmed(cell), quotes) {
            ([b'"', inner @ .., b'"'], Quotes::Stripped) => trimmed(inner).to_vec(),
            // The parser sees no quote that a space precedes.
            ([b'"', inner @ .., b'"'], _) if cell.starts_with(b" ") => trimmed(inner).to_vec(),
            (cell, _) => cell.to_vec(),
        });
        let row = Row { line: numbers[index], cells: cells.collect() };
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}
