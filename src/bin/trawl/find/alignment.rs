//! Draws a pattern over its match, for people.

use std::io::Write;

use anyhow::Result;
use console::{Alignment, Style, measure_text_width, pad_str, style};
use trawl::AlignedColumn;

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

    pub fn draw(&self, out: &mut Vec<u8>, columns: &[AlignedColumn], text: &[u8]) -> Result<()> {
        let (mut rows, mut used) = (LABELS.map(String::from), LABELS[0].len());
        for column in columns {
            let (link, paint) = match column.operation {
                '=' => ("|", Style::new()),
                'X' => (" ", Style::new().red().bold()),
                _ => (" ", Style::new().yellow().bold()),
            };
            let upper = match column.pattern {
                None => "-".into(),
                Some(symbol) if self.is_utf8 => escape::to_string(symbol.to_string().as_bytes()),
                Some(byte) => escape::to_string(&[byte as u8]),
            };
            let lower = match &text[column.text.clone()] {
                [] => "-".into(),
                symbol => escape::to_string(symbol),
            };
            let cells = [&upper, link, &lower];
            let width = cells.map(measure_text_width).into_iter().fold(1, usize::max);
            if used + width > self.width && used > LABELS[0].len() {
                write_rows(out, &rows)?;
                (rows, used) = (LABELS.map(String::from), LABELS[0].len());
            }
            for (row, cell) in rows.iter_mut().zip(cells) {
                *row += &paint.apply_to(pad_str(cell, width, Alignment::Left, None)).to_string();
            }
            used += width;
        }
        write_rows(out, &rows)
    }
}

fn write_rows(out: &mut Vec<u8>, [upper, links, lower]: &[String; 3]) -> Result<()> {
    Ok(writeln!(out, "{upper}\n{}\n{lower}\n", links.trim_end())?)
}
