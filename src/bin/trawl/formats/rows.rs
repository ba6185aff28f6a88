//! Splits a table into rows and cells, by whichever separator it uses.

use super::lines::Lines;
use super::{Fault, is_surely_bases, trimmed};

/// In the order of preference: a name is likelier to hold a comma than a tab.
pub const SEPARATORS: [u8; 3] = *b"\t;,";

#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// Separators and line breaks between quotes belong to the cell.
    Obeyed,
    /// Every line is a row, whatever stray quote it holds.
    Stripped,
}

pub struct Row {
    pub line: u64,
    cells: Vec<Vec<u8>>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    /// The columns of the cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cell(column).is_empty())
    }

    pub fn is_parted(&self) -> bool {
        self.filled().count() > 1
    }

    pub fn has_cell_of_bases(&self) -> bool {
        self.cells.len() > 1 && self.cells.iter().any(|cell| is_surely_bases(cell))
    }
}

/// The separator that parts the most rows, and the rows that are not empty.
pub fn split(text: &[u8], quotes: Quotes) -> Result<(u8, Vec<Row>), Fault> {
    let (mut lines, mut tidy, mut numbers) = (Lines::new(text), Vec::new(), Vec::new());
    while lines.advance()? {
        let is_excel_hint = numbers.is_empty() && lines.current().starts_with(b"sep=");
        if !is_excel_hint {
            tidy.extend_from_slice(lines.untrimmed());
            tidy.push(b'\n');
            numbers.push(lines.number());
        }
    }
    let merit = |rows: &[Row]| {
        let count = |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        (count(Row::is_parted), count(Row::has_cell_of_bases))
    };
    let mut best = (SEPARATORS[0], rows(&tidy, &numbers, SEPARATORS[0], quotes)?);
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
        let cells = record.iter().map(|cell| match trimmed(cell) {
            // The parser sees no quote that a space precedes.
            [b'"', inner @ .., b'"'] if quotes == Quotes::Stripped || cell.starts_with(b" ") => {
                trimmed(inner).to_vec()
            }
            cell => cell.to_vec(),
        });
        let row = Row { line: numbers[index], cells: cells.collect() };
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}
