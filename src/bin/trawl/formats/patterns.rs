//! Pattern files: a list, FASTA, or a table of names and patterns.

use std::borrow::Cow;
use std::io::Read;

use super::lines::{Lines, first_line};
use super::sequences::{Layout, Records, Symbols};
use super::{Fault, sniff, table, trimmed, utf16};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    List,
    Fasta,
    Table,
}

#[derive(Debug, PartialEq)]
pub struct Entry {
    /// Empty where the file gives none.
    pub name: Vec<u8>,
    pub pattern: Vec<u8>,
    pub line: u64,
}

/// Reads a whole pattern file. Without a `format`, the content must leave no doubt about it.
pub fn read(bytes: &[u8], format: Option<Format>) -> Result<Vec<Entry>, Fault> {
    sniff::refuse_foreign(bytes)?;
    let text = decode(bytes)?;
    if format.is_none() {
        check_encoding(&text)?;
    }
    let mut lines = Lines::new(&*text);
    lines.advance()?;
    let entries = match format {
        Some(Format::List) => list(&text)?,
        Some(Format::Fasta) => fasta(&text)?,
        Some(Format::Table) => table::read(&text)?,
        None if lines.current().starts_with(b">") => fasta(&text)?,
        None if is_fastq(&text) => {
            return Err(Fault::new("the file is FASTQ: convert it to FASTA"));
        }
        None if table::is_table(&text)? => table::read(&text)?,
        None => {
            sniff::refuse_late_records(lines, "--pattern-format")?;
            list(&text)?
        }
    };
    if entries.is_empty() {
        return Err(Fault::new("the file holds no patterns"));
    }
    Ok(entries)
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    let Some(order) = utf16::order(bytes) else { return Ok(bytes.into()) };
    let mut text = Vec::new();
    utf16::Decoder::new(bytes, order).read_to_end(&mut text)?;
    Ok(text.into())
}

/// Bytes of an unknown encoding would be searched for as they are, and not be found.
fn check_encoding(text: &[u8]) -> Result<(), Fault> {
    let cause = "this is not UTF-8 text: save the file as UTF-8, or take its bytes as they are by \
                 naming a --pattern-format";
    first_line(text, |line| line.contains(&0) || str::from_utf8(line).is_err())?
        .map_or(Ok(()), |line| Err(Fault::at(line, cause)))
}

fn is_fastq(text: &[u8]) -> bool {
    matches!(Records::new(text, Layout::Fastq, Symbols::Letters).read(&mut Vec::new()), Ok(true))
}

fn list(text: &[u8]) -> Result<Vec<Entry>, Fault> {
    let (mut lines, mut entries) = (Lines::new(text), Vec::new());
    while lines.advance()? {
        let pattern = trimmed(lines.current()).to_vec();
        if !pattern.is_empty() {
            entries.push(Entry { name: Vec::new(), pattern, line: lines.number() });
        }
    }
    Ok(entries)
}

fn fasta(text: &[u8]) -> Result<Vec<Entry>, Fault> {
    let mut records = Records::new(text, Layout::Fasta, Symbols::Any);
    let (mut entries, mut pattern) = (Vec::new(), Vec::new());
    while records.read(&mut pattern)? {
        let (name, line) = (records.header().to_vec(), records.header_line());
        entries.push(Entry { name, pattern: std::mem::take(&mut pattern), line });
    }
    Ok(entries)
}
