//! Records gathered for one call of the scanner.

use crate::formats::sequences::Records;
use crate::input::Source;

/// Strings end to end, as the scanner takes them. Bytes past the last offset are an open one.
pub struct Strings {
    pub bytes: Vec<u8>,
    pub offsets: Vec<u64>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), offsets: vec![0] }
    }
}

impl Strings {
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    /// Where the open string begins.
    pub fn closed_bytes(&self) -> usize {
        self.offsets[self.len()] as usize
    }

    pub fn close(&mut self) {
        self.offsets.push(self.bytes.len() as u64);
    }

    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.close();
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.offsets.truncate(1);
    }
}

#[derive(Default)]
pub struct Batch {
    pub names: Strings,
    pub sequences: Strings,
}

impl Batch {
    /// Makes the open sequence that of the current record.
    pub fn close(&mut self, records: &Records<Source>) {
        self.names.push(&records.name());
        self.sequences.close();
    }

    /// Empty records take room too.
    pub fn size(&self) -> usize {
        self.sequences.bytes.len() + self.names.bytes.len()
    }

    pub fn clear(&mut self) {
        self.names.clear();
        self.sequences.clear();
    }
}
