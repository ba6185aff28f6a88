//! Records gathered for one call of the scanner.

use trawl::Match;

use crate::formats::Fault;
use crate::formats::sequences::{Records, first_word};
use crate::output::Site;
use crate::source::Source;

/// Strings end to end. Bytes past the last offset are an open one.
struct Strings {
    bytes: Vec<u8>,
    offsets: Vec<u64>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), offsets: vec![0] }
    }
}

impl Strings {
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    fn open_len(&self) -> usize {
        self.bytes.len() - self.offsets[self.offsets.len() - 1] as usize
    }

    fn close(&mut self) {
        self.offsets.push(self.bytes.len() as u64);
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.offsets.truncate(1);
    }
}

#[derive(Default)]
pub struct Batch {
    names: Strings,
    sequences: Strings,
    /// The bytes by which each sequence is continued round its circle, at both ends.
    margins: Vec<usize>,
}

impl Batch {
    /// Adds the next record, if there is one. `margin` tells how far to continue one of a length.
    pub fn read(
        &mut self,
        records: &mut Records<Source>,
        margin: impl Fn(usize) -> usize,
    ) -> Result<bool, Fault> {
        let has_record = records.read(&mut self.sequences.bytes)?;
        if has_record {
            self.close_record(records, margin(self.sequences.open_len()));
        }
        Ok(has_record)
    }

    /// The sequences, as `scan_records` takes them.
    pub fn column(&self) -> (&[u8], &[u64]) {
        (&self.sequences.bytes, &self.sequences.offsets)
    }

    /// The last sequence, with its number.
    pub fn last(&self) -> Option<(usize, &[u8])> {
        self.margins.len().checked_sub(1).map(|last| (last, self.sequences.get(last)))
    }

    fn close_record(&mut self, records: &Records<Source>, margin: usize) {
        match first_word(records.header()) {
            b"" => self.names.bytes.extend(format!("line_{}", records.header_line()).bytes()),
            name => self.names.bytes.extend_from_slice(name),
        }
        if margin > 0 {
            let (len, bytes) = (self.sequences.open_len(), &mut self.sequences.bytes);
            let start = bytes.len() - len;
            let round = |from| (0..margin).map(|i| bytes[start + (from + i) % len]).collect();
            let (before, after): (Vec<u8>, Vec<u8>) = (round(len - margin % len), round(0));
            bytes.splice(start..start, before);
            bytes.extend(after);
        }
        self.names.close();
        self.sequences.close();
        self.margins.push(margin);
    }

    pub fn size(&self) -> usize {
        self.sequences.bytes.len() + self.names.bytes.len()
    }

    pub fn clear(&mut self) {
        self.names.clear();
        self.sequences.clear();
        self.margins.clear();
    }

    /// On a circle, a site counts where it starts within the record and goes round at most once.
    pub fn site(&self, record: usize, mut found: Match) -> Option<Site<'_>> {
        let (sequence, margin) = (self.sequences.get(record), self.margins[record] as u64);
        let text = &sequence[found.start as usize..found.end as usize];
        let len = sequence.len() as u64 - 2 * margin;
        found.start = found.start.checked_sub(margin)?;
        found.end -= margin;
        let counts = found.start < len && text.len() as u64 <= len;
        counts.then(|| Site { record: self.names.get(record), found, text })
    }
}
