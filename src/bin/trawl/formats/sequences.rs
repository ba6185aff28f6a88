//! The records of FASTA and FASTQ files.

use std::io::Read;

use super::Fault;
use super::lines::Lines;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Fasta,
    Fastq,
}

/// What a line of sequence may hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbols {
    /// Letters, `*`, `-` and `.`. Anything else suggests that the file is not what it seemed.
    Letters,
    /// Anything but the mark of a header. Spaces are dropped.
    Any,
}

pub struct Records<R> {
    lines: Lines<R>,
    layout: Layout,
    symbols: Symbols,
    /// The current line belongs to the next record.
    is_ahead: bool,
    header: Vec<u8>,
    header_line: u64,
}

impl<R: Read> Records<R> {
    pub fn new(reader: R, layout: Layout, symbols: Symbols) -> Self {
        let lines = Lines::new(reader);
        Self { lines, layout, symbols, is_ahead: false, header: Vec::new(), header_line: 0 }
    }

    /// The header of the last record, without its mark.
    pub fn header(&self) -> &[u8] {
        &self.header
    }

    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    /// Appends the next record's sequence to `out`, and says whether there was a record.
    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<bool, Fault> {
        if !std::mem::take(&mut self.is_ahead) && !self.advance_past_comments()? {
            return Ok(false);
        }
        let (format, mark) = match self.layout {
            Layout::Fasta => ("FASTA", '>'),
            Layout::Fastq => ("FASTQ", '@'),
        };
        let Some(header) = self.lines.current().strip_prefix(&[mark as u8]) else {
            return Err(self.fault(format!("a {format} record must begin with '{mark}'")));
        };
        header.trim_ascii().clone_into(&mut self.header);
        self.header_line = self.lines.number();
        match self.layout {
            Layout::Fasta => self.read_fasta(out)?,
            Layout::Fastq => self.read_fastq(out)?,
        }
        Ok(true)
    }

    fn advance_past_comments(&mut self) -> Result<bool, Fault> {
        while self.lines.advance()? {
            if self.layout != Layout::Fasta || !self.lines.current().starts_with(b";") {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_fasta(&mut self, out: &mut Vec<u8>) -> Result<(), Fault> {
        while self.advance_past_comments()? {
            if self.lines.current().starts_with(b">") {
                self.is_ahead = true;
                break;
            }
            self.append_line(out)?;
        }
        Ok(())
    }

    fn read_fastq(&mut self, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (start, mut sequence_lines) = (out.len(), 0);
        loop {
            if !self.lines.advance()? {
                return Err(self.damaged("is cut off before its '+' line"));
            }
            match self.lines.current()[0] {
                b'+' => break,
                b'@' => return Err(self.damaged("has no '+' line")),
                _ => self.append_line(out)?,
            }
            sequence_lines += 1;
        }
        // A line of qualities may begin with '@', so only their number shows where they end.
        let (bases, mut qualities) = (out.len() - start, 0);
        while qualities < bases && (qualities == 0 || sequence_lines > 1) {
            if !self.lines.advance()? {
                break;
            }
            qualities += self.lines.current().len();
        }
        if qualities != bases {
            return Err(self.damaged(&format!(
                "has {bases} bases but {qualities} qualities: it is cut off or damaged"
            )));
        }
        Ok(())
    }

    fn append_line(&self, out: &mut Vec<u8>) -> Result<(), Fault> {
        let line = self.lines.current();
        // With no early exit, this check is vectorised.
        if line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            out.extend_from_slice(line);
            return Ok(());
        }
        for &byte in line {
            match (byte, self.symbols) {
                (b'>', _) => return Err(self.fault("'>' within a line: a line break is missing")),
                (b' ' | b'\t', Symbols::Any) => {}
                (b'A'..=b'Z' | b'a'..=b'z' | b'*' | b'-' | b'.', _) | (_, Symbols::Any) => {
                    out.push(byte);
                }
                _ => {
                    return Err(self.fault(format!(
                        "'{}' is not a sequence letter: remove it, or say with --input what the \
                         file is",
                        byte.escape_ascii()
                    )));
                }
            }
        }
        Ok(())
    }

    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.lines.number(), cause)
    }

    fn damaged(&self, cause: &str) -> Fault {
        let name = String::from_utf8_lossy(first_word(&self.header));
        self.fault(format!("the FASTQ record '{name}' {cause}"))
    }
}

/// A record's name is the first word of its header.
pub fn first_word(header: &[u8]) -> &[u8] {
    &header[..memchr::memchr2(b' ', b'\t', header).unwrap_or(header.len())]
}
