//! FASTA: a header, and lines of sequence up to the next.

use std::io::Read;

use super::Records;
use crate::formats::Fault;

impl<R: Read> Records<R> {
    /// Moves to the record's next line of sequence, and says whether it has one.
    pub(super) fn advance_in_fasta(&mut self) -> Result<bool, Fault> {
        while self.lines.advance()? {
            match self.lines.mark() {
                Some(b'>') => {
                    self.is_ahead = true;
                    break;
                }
                Some(b';') => {}
                Some(b'#') if self.has_hash_comments || self.lines.current().starts_with(b"# ") => {
                }
                _ => return Ok(true),
            }
            self.lines.complete()?;
        }
        Ok(false)
    }
}
