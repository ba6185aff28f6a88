//! FASTQ: a header, the sequence, a `+` line, and a quality for each base. Either may be wrapped.

use std::borrow::Cow;
use std::io::Read;

use super::Records;
use crate::formats::{Fault, lines};

impl<R: Read> Records<R> {
    /// Moves to the record's next line of sequence, or else past its qualities.
    pub(super) fn advance_in_fastq(&mut self) -> Result<bool, Fault> {
        let last_line = self.lines.number();
        if !self.lines.advance()? {
            return Err(self.damaged("is cut off before its '+' line"));
        }
        match self.lines.mark() {
            Some(b'@') => Err(self.damaged("has no '+' line")),
            Some(b'+') => {
                self.lines.complete()?;
                self.skip_qualities(last_line > self.first_line).map(|()| false)
            }
            _ => Ok(true),
        }
    }

    /// A line of qualities may begin with `@`, so only their number shows where they end.
    fn skip_qualities(&mut self, are_bases_wrapped: bool) -> Result<(), Fault> {
        if self.len == 0 {
            // The empty line of qualities belongs to this record.
            self.is_ahead = self.lines.advance()?;
            return Ok(());
        }
        // Too few qualities would draw the next record in. Its lines give it away, since those of
        // wrapped qualities all have one width, but for the last.
        let (mut width, mut is_even) = (0, true);
        // Each is a number of qualities, and the line on which they end.
        let (mut read, mut before_header) = ((0, self.lines.number()), None);
        while read.0 < self.len && self.lines.advance()? {
            let len = self.lines.current().len() as u64;
            if read.0 == 0 {
                width = len;
            } else if self.lines.mark() == Some(b'@') && !are_bases_wrapped {
                before_header = before_header.or(Some(read));
            }
            read = (read.0 + len, self.lines.number());
            is_even &= len == width || (len < width && read.0 == self.len);
            if let Some(before) = before_header.filter(|_| !is_even) {
                read = before;
                break;
            }
        }
        let (count, line) = read;
        if count != self.len {
            let cause = format!("has {} bases but {count} qualities", self.len);
            return Err(self.damaged_at(line, &format!("{cause}: it is cut off or damaged")));
        }
        Ok(())
    }
}

/// The qualities of a sound record with so many bases: its last bytes, but for the line ends.
pub fn qualities(record: &[u8], bases: usize) -> Cow<'_, [u8]> {
    let record = record.trim_ascii_end();
    let last = &record[record.len() - bases..];
    if memchr::memchr2(b'\n', b'\r', last).is_none() {
        return last.into();
    }
    let mut joined = Vec::from_iter(lines::of(record).flat_map(|line| line.text).copied());
    joined.split_off(joined.len() - bases).into()
}
