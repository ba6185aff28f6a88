//! Draws a pattern over its match, for people.

use std::io::Write;

use anyhow::Result;
use console::{Alignment, Style, measure_text_width, pad_str, style};

use super::output::Site;
use crate::escape;

const LABELS: [&str; 3] = ["  pattern  ", "           ", "  text     "];

pub struct View {
    /// The terminal's columns.
    pub width: usize,
    pub is_utf8: bool,
}

impl View {
    pub fn heading(out: &mut Vec<u8>, site: &Site, name: &[u8], notes: &[&[u8]]) -> Result<()> {
        let found = &site.found;
        let place = format!("{}:{}-{}", escape::to_string(site.record), found.start + 1, found.end);
        let name = style(escape::to_string(name)).cyan();
        write!(out, "{}  {}  {name}  ", style(place).bold(), char::from(site.strand()))?;
        match found.distance {
            0 => write!(out, "exact")?,
            1 => write!(out, "1 error")?,
            errors => write!(out, "{errors} errors")?,
        }
        for note in notes {
            write!(out, "  {}", escape::to_string(note))?;
        }
        Ok(writeln!(out)?)
    }

    pub fn draw(&self, out: &mut Vec<u8>, pattern: &[u8], text: &[u8], cigar: &str) -> Result<()> {
        let (mut pattern, mut text) = (self.symbols(pattern), self.symbols(text));
        let (mut rows, mut used) = (LABELS.map(String::from), LABELS[0].len());
        for run in cigar.split_inclusive(|c: char| !c.is_ascii_digit()) {
            let (count, operation) = run.split_at(run.len() - 1);
            let (link, paint) = match operation {
                "=" => ("|", Style::new()),
                "X" => (" ", Style::new().red().bold()),
                _ => (" ", Style::new().yellow().bold()),
            };
            for _ in 0..count.parse::<usize>()? {
                let upper = if operation == "D" { None } else { pattern.next() };
                let lower = if operation == "I" { None } else { text.next() };
                let cells =
                    [upper.as_deref().unwrap_or("-"), link, lower.as_deref().unwrap_or("-")];
                let width = cells.map(measure_text_width).into_iter().fold(1, usize::max);
                if used + width > self.width && used > LABELS[0].len() {
                    write_rows(out, &rows)?;
                    (rows, used) = (LABELS.map(String::from), LABELS[0].len());
                }
                for (row, cell) in rows.iter_mut().zip(cells) {
                    let cell = pad_str(cell, width, Alignment::Left, None);
                    *row += &paint.apply_to(cell).to_string();
                }
                used += width;
            }
        }
        write_rows(out, &rows)
    }

    /// Each symbol as it is to be shown.
    fn symbols(&self, bytes: &[u8]) -> impl Iterator<Item = String> {
        let mut rest = bytes;
        std::iter::from_fn(move || {
            let start = rest[..rest.len().min(char::MAX.len_utf8())].utf8_chunks().next()?;
            let character = start.valid().chars().next().filter(|_| self.is_utf8);
            rest.split_off(..character.map_or(1, char::len_utf8)).map(escape::to_string)
        })
    }
}

fn write_rows(out: &mut Vec<u8>, [upper, links, lower]: &[String; 3]) -> Result<()> {
    Ok(writeln!(out, "{upper}\n{}\n{lower}\n", links.trim_end())?)
}
