//! Makes the block that the engines see from the caller's bytes.

use fearless_simd::{dispatch, prelude::*};

use super::text::Frame;
use crate::engine::vector::{self, WIDEST};
use crate::engine::{Block, Offsets};
use crate::error::OutOfMemory;
use crate::memory;
use crate::pattern::{Needles, Translation, utf8};

#[derive(Default)]
pub struct View {
    translated: Translated,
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
                let translated = &mut self.translated;
                translated.fill(needles, translation, source)?;
                (&translated.symbols[..translated.count], Some(translated.offsets()))
            }
            _ => (source, None),
        };
        let index = |byte: usize| {
            let offset = byte - frame.extent.start;
            offsets.map_or(offset, |offsets| offsets.index(offset))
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

/// UTF-8 as one byte for each symbol. The buffers are longer than what they hold.
#[derive(Default)]
struct Translated {
    count: usize,
    symbols: Vec<u8>,
    low_bytes: Vec<u8>,
    marks: Vec<u32>,
    /// The symbols that are not ASCII.
    wide: Vec<u32>,
}

impl Translated {
    fn offsets(&self) -> Offsets<'_> {
        Offsets {
            marks: &self.marks[..=self.count / Offsets::STEP],
            low_bytes: &self.low_bytes[..=self.count],
        }
    }

    fn fill(
        &mut self,
        needles: &Needles,
        translation: &Translation,
        source: &[u8],
    ) -> Result<(), OutOfMemory> {
        let room = source.len() + 2 * WIDEST;
        memory::scratch(&mut self.symbols, room)?;
        memory::scratch(&mut self.low_bytes, room)?;
        memory::scratch(&mut self.marks, room / Offsets::STEP)?;
        memory::scratch(&mut self.wide, room)?;
        let wide = dispatch!(vector::level(needles.options.simd), simd => self.keep_first_bytes(simd, source));
        self.set_marks(source.len());
        if !self.translate_wide(translation, source, wide) {
            self.count = 0;
            for (offset, symbol) in needles.options.symbols(source) {
                (self.symbols[self.count], self.low_bytes[self.count]) =
                    (translation.byte(symbol), offset as u8);
                self.count += 1;
            }
            self.set_marks(source.len());
        }
        Ok(())
    }

    /// Drops continuation bytes, as is right for valid UTF-8, and returns the length of `wide`.
    #[inline(always)]
    fn keep_first_bytes<S: Simd>(&mut self, simd: S, source: &[u8]) -> usize {
        let (symbols, low_bytes, wide) =
            (&mut self.symbols[..], &mut self.low_bytes[..], &mut self.wide[..]);
        let (width, mut count, mut wide_count) = (S::u8s::LEN, 0, 0);
        let mut offsets = S::u8s::from_fn(simd, |lane| lane as u8);
        for at in (0..source.len()).step_by(width) {
            vector::prefetch(source, at + 4096);
            let bytes = vector::load(simd, source, at);
            let is_first = (bytes & 0xC0).simd_ne(0x80);
            let firsts = bytes.compress(is_first);
            firsts.store_slice(&mut symbols[count..count + width]);
            offsets.compress(is_first).store_slice(&mut low_bytes[count..count + width]);
            wide_count += vector::list_bits(
                firsts.simd_ge(0x80).to_bitmask(),
                count,
                &mut wide[wide_count..],
            );
            count += is_first.to_bitmask().count_ones() as usize;
            offsets += width as u8;
        }
        // The zeros that filled the last vector are no symbols.
        self.count = count - (source.len().next_multiple_of(width) - source.len());
        wide_count
    }

    fn set_marks(&mut self, end: usize) {
        self.low_bytes[self.count] = end as u8;
        let mut offset = 0u32;
        for (mark, low_byte) in
            self.marks.iter_mut().zip(self.low_bytes[..=self.count].iter().step_by(Offsets::STEP))
        {
            offset += u32::from(low_byte.wrapping_sub(offset as u8));
            *mark = offset;
        }
    }

    /// Returns whether the source was valid: its characters account for every byte dropped.
    fn translate_wide(&mut self, translation: &Translation, source: &[u8], wide: usize) -> bool {
        if self.offsets().get(self.count) != source.len() {
            return false;
        }
        let (offsets, symbols) =
            (Offsets { marks: &self.marks, low_bytes: &self.low_bytes }, &mut self.symbols[..]);
        let mut accounted = self.count;
        for index in self.wide[..wide].iter().map(|&index| index as usize) {
            let (symbol, len) = utf8::first(&source[offsets.get(index)..]);
            symbols[index] = translation.byte(symbol);
            accounted += len - 1;
        }
        accounted == source.len()
    }
}
