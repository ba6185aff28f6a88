//! Makes the block that the engines see from the caller's bytes.

use super::text::Frame;
use crate::engine::Block;
use crate::error::OutOfMemory;
use crate::memory;
use crate::pattern::{Needles, Translation, utf8};

/// ASCII is copied so many bytes at a time.
const RUN: usize = 16;

#[derive(Default)]
pub struct View {
    symbols: Vec<u8>,
    offsets: Vec<u32>,
    borders: Vec<u32>,
}

impl View {
    pub fn block<'a>(
        &'a mut self,
        needles: &'a Needles,
        bytes: &'a [u8],
        frame: &Frame,
    ) -> Result<Block<'a>, OutOfMemory> {
        let source = &bytes[frame.extent.clone()];
        let (text, offsets) = match &needles.translation {
            Some(translation) if !source.is_ascii() => {
                let symbols = memory::scratch(&mut self.symbols, source.len())?;
                let offsets = memory::scratch(&mut self.offsets, source.len() + 1)?;
                let count = translate(translation, source, symbols, offsets);
                (&symbols[..count], &offsets[..=count])
            }
            _ => (source, &[][..]),
        };
        let index = |byte: usize| match byte - frame.extent.start {
            offset if offsets.is_empty() => offset,
            offset => offsets.partition_point(|&start| (start as usize) < offset),
        };
        self.borders.clear();
        memory::reserve(&mut self.borders, frame.borders.len())?;
        self.borders.extend(frame.borders.iter().map(|&border| index(border as usize) as u32));
        let starts = index(frame.starts.start)..index(frame.starts.end);
        Ok(Block {
            text,
            starts,
            borders: &self.borders,
            source,
            offsets,
            options: &needles.options,
        })
    }
}

/// Writes each symbol's byte and offset, then the end's offset, and returns the count of symbols.
fn translate(
    translation: &Translation,
    source: &[u8],
    symbols: &mut [u8],
    offsets: &mut [u32],
) -> usize {
    let (mut at, mut count) = (0, 0);
    while at < source.len() {
        if let Some(run) = source[at..].first_chunk::<RUN>().filter(|run| run.is_ascii()) {
            symbols[count..count + RUN].copy_from_slice(run);
            offsets[count..count + RUN]
                .copy_from_slice(&std::array::from_fn::<_, RUN, _>(|i| (at + i) as u32));
            (at, count) = (at + RUN, count + RUN);
            continue;
        }
        let run_end = source.len().min(at + RUN);
        while at < run_end {
            let (symbol, len) = utf8::first(&source[at..]);
            (symbols[count], offsets[count]) = (translation.byte(symbol), at as u32);
            (at, count) = (at + len, count + 1);
        }
    }
    offsets[count] = source.len() as u32;
    count
}
