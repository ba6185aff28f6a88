//! Walks through a batch of records.

use std::ops::Range;

use super::Compiled;
use super::offsets::ByteIndex;
use super::queue::Input;
use super::text::Text;
use crate::error::Result;

/// How far a batch has been searched.
#[derive(Clone, Copy, Default)]
pub struct RecordCursor {
    /// The first start that is not yet searched, and a record that starts no later.
    next: ByteIndex,
    record: usize,
}

impl RecordCursor {
    pub fn at_start(offsets: &[u64]) -> Self {
        Self { next: ByteIndex(offsets.first().map_or(0, |&start| start as usize)), record: 0 }
    }
}

pub struct Records<'a> {
    pub cursor: &'a mut RecordCursor,
    pub bytes: &'a [u8],
    pub offsets: &'a [u64],
}

impl Input for Records<'_> {
    fn stretch(&self, _: &Compiled, wanted: usize) -> Result<Option<(Text<'_>, Range<ByteIndex>)>> {
        let RecordCursor { next, record } = *self.cursor;
        let end =
            (next + wanted).min(ByteIndex(self.offsets.last().map_or(0, |&end| end as usize)));
        if next >= end {
            return Ok(None);
        }
        let offsets = &self.offsets[record..];
        let offsets = &offsets[..=count_leading(offsets, |offset| offset < end.0 as u64)];
        Ok(Some((Text::records(self.bytes, record, offsets), next..end)))
    }

    fn skip(&mut self, searched: usize) {
        let RecordCursor { next, record } = self.cursor;
        *next = *next + searched;
        *record += count_leading(&self.offsets[*record + 1..], |offset| offset <= next.0 as u64);
    }
}

/// Like `partition_point`, but it searches outward from the front, where the answer mostly lies.
fn count_leading(offsets: &[u64], is_leading: impl Fn(u64) -> bool) -> usize {
    let mut bound = 1;
    while bound < offsets.len() && is_leading(offsets[bound - 1]) {
        bound *= 2;
    }
    offsets[..bound.min(offsets.len())].partition_point(|&offset| is_leading(offset))
}
