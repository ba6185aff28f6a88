//! Splits a table into rows and cells. Quoting follows RFC 4180.

use super::lines::{self, Line};
use super::{Fault, is_number, trimmed};

#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// Separators and line breaks between quotes belong to the cell.
    Obeyed,
    /// Every line is a row, whatever stray quote it holds.
    Stripped,
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    pub quotes: Quotes,
    /// The comma of a motif's `{2,4}` parts no cells.
    pub has_repeats: bool,
}

pub struct Row {
    pub line: u64,
    cells: Vec<Vec<u8>>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(Vec::as_slice)
    }

    /// The columns of the cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.cells.len()).filter(|&column| !self.cell(column).is_empty())
    }

    pub fn is_parted(&self) -> bool {
        self.filled().count() > 1
    }

    /// Whether it is like the `[Data]` of a sample sheet.
    pub fn opens_section(&self) -> bool {
        !self.is_parted() && matches!(self.cell(0), [b'[', _, .., b']'])
    }

    pub fn without_gaps(mut self) -> Self {
        self.cells.retain(|cell| !cell.is_empty());
        self
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with(b"#")
    }
}

/// The rows that are not empty.
pub fn split(text: &[u8], dialect: Dialect) -> Result<Vec<Row>, Fault> {
    let mut lines = lines::filled(text).peekable();
    // Excel's hint at the separator.
    lines.next_if(|line| line.text.starts_with(b"sep="));
    let mut rows = Vec::new();
    while let Some(line) = lines.next() {
        let (mut row, mut rest) = (Row { line: line.number, cells: Vec::new() }, line.untrimmed);
        loop {
            let cell = dialect.take_cell(&mut rest, &mut lines).map_err(|cause| {
                Fault::at(row.line, format!("{cause}: close it, and write a quote in a cell twice"))
            })?;
            row.cells.push(cell);
            if rest.split_off_first().is_none() {
                break;
            }
        }
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}

impl Dialect {
    /// Leaves `rest` at the separator after the cell, or empty at the end of the row.
    fn take_cell<'a>(
        self,
        rest: &mut &'a [u8],
        more_lines: &mut impl Iterator<Item = Line<'a>>,
    ) -> Result<Vec<u8>, &'static str> {
        let (unquoted, after) = rest.split_at(self.unquoted_len(rest));
        let cell = match trimmed(unquoted) {
            [b'"', ..] if self.quotes == Quotes::Obeyed => {
                let opening = unquoted.iter().take_while(|&&byte| byte != b'"').count();
                *rest = &rest[opening + 1..];
                let quoted = take_quoted(rest, more_lines).ok_or("a quote is left open")?;
                let (trailing, after_quoted) = rest.split_at(self.unquoted_len(rest));
                if trimmed(trailing).is_empty() {
                    *rest = after_quoted;
                    return Ok(trimmed(&quoted).to_vec());
                }
                if quoted.contains(&b'\n') || quoted.contains(&self.separator) {
                    return Err("a quote is left open, and runs into another cell");
                }
                // As in `"Big" Joe`, the quotes are part of the text.
                trimmed(unquoted)
            }
            [b'"', inner @ .., b'"'] => trimmed(inner),
            cell => cell,
        };
        *rest = after;
        Ok(cell.to_vec())
    }

    fn unquoted_len(self, rest: &[u8]) -> usize {
        let is_in_repeat = |at: usize| {
            let least = rest[..at].rsplit(|&byte| byte == b'{').next().unwrap_or_default();
            self.has_repeats && self.separator == b',' && least.len() < at && is_number(least)
        };
        memchr::memchr_iter(self.separator, rest)
            .find(|&at| !is_in_repeat(at))
            .unwrap_or(rest.len())
    }
}

/// The text up to the closing quote, which may be on a later line. Leaves `rest` after that quote.
fn take_quoted<'a>(
    rest: &mut &'a [u8],
    more_lines: &mut impl Iterator<Item = Line<'a>>,
) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    loop {
        match *rest {
            [b'"', b'"', after @ ..] => {
                text.push(b'"');
                *rest = after;
            }
            [b'"', after @ ..] => {
                *rest = after;
                return Some(text);
            }
            [byte, after @ ..] => {
                text.push(*byte);
                *rest = after;
            }
            [] => {
                text.push(b'\n');
                *rest = more_lines.next()?.untrimmed;
            }
        }
    }
}
