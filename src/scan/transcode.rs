//! Makes the block that the engines see from the caller's bytes.

use fearless_simd::{dispatch, prelude::*};

use super::offsets::ByteIndex;
use super::text::{Frame, Text};
use crate::error::OutOfMemory;
use crate::memory::{self, bytes_of};
use crate::pattern::{Needles, Translation, utf8};
use crate::rules::{Block, SourceOffsets};
use crate::vector::{self, WIDEST};

#[derive(Default)]
pub struct Transcoder {
    translated: Translated,
    borders: Vec<u32>,
}

impl Transcoder {
    pub fn memory(&self) -> usize {
        let Translated { symbols, low_bytes, marks, rest, .. } = &self.translated;
        bytes_of(symbols)
            + bytes_of(low_bytes)
            + bytes_of(marks)
            + bytes_of(rest)
            + bytes_of(&self.borders)
    }

    pub fn block<'a>(
        &'a mut self,
        needles: &'a Needles,
        text: &Text<'a>,
        frame: &Frame,
    ) -> Result<Block<'a>, OutOfMemory> {
        let source = text.slice(&frame.extent);
        let (text, offsets) = match &needles.translation {
            Some(translation) if !source.is_ascii() => {
                let translated = &mut self.translated;
                translated.fill(needles, translation, source)?;
                (&translated.symbols[..translated.count], Some(translated.offsets()))
            }
            _ => (source, None),
        };
        let index = |byte: ByteIndex| {
            let offset = byte - frame.extent.start;
            offsets.map_or(offset, |offsets| offsets.index(offset))
        };
        self.borders.clear();
        memory::reserve(&mut self.borders, frame.borders().len())?;
        self.borders.extend(frame.borders().map(|border| index(border) as u32));
        let starts = index(frame.starts.start)..index(frame.starts.end);
        Ok(Block {
            text,
            starts,
            borders: &self.borders,
            source,
            offsets,
            is_utf8: needles.options.utf8,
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
    /// The symbols that vectors did not translate.
    rest: Vec<u32>,
}

impl Translated {
    fn offsets(&self) -> SourceOffsets<'_> {
        SourceOffsets {
            marks: &self.marks[..=self.count / SourceOffsets::STEP],
            low_bytes: &self.low_bytes[..=self.count],
        }
    }

    fn fill(
        &mut self,
        needles: &Needles,
        translation: &Translation,
        source: &[u8],
    ) -> Result<(), OutOfMemory> {
        let len = source.len() + 2 * WIDEST;
        memory::scratch(&mut self.symbols, len)?;
        memory::scratch(&mut self.low_bytes, len)?;
        memory::scratch(&mut self.marks, len / SourceOffsets::STEP)?;
        memory::scratch(&mut self.rest, len)?;
        let level = vector::level(needles.options.simd);
        let (rest, paged) =
            dispatch!(level, simd => self.translate_common(simd, translation, source));
        self.set_marks(source.len());
        if !self.translate_rest(translation, source, rest, paged) {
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

    /// Drops continuation bytes, as is right for valid UTF-8, and translates the characters of the
    /// translation's pages. Returns the length of `rest`, and the number of those characters.
    #[inline(always)]
    fn translate_common<S: Simd>(
        &mut self,
        simd: S,
        translation: &Translation,
        source: &[u8],
    ) -> (usize, usize) {
        let (symbols, low_bytes, rest) =
            (&mut self.symbols[..], &mut self.low_bytes[..], &mut self.rest[..]);
        let (width, mut count, mut rest_count) = (S::u8s::LEN, 0, 0);
        let mut paged = 0;
        let mut offsets = S::u8s::from_fn(simd, |lane| lane as u8);
        for at in (0..source.len()).step_by(width) {
            vector::prefetch(source, at + 4096);
            let bytes = vector::load(simd, source, at);
            let is_first = (bytes & 0xC0).simd_ne(0x80);
            let seconds = vector::load(simd, source, at + 1);
            let (is_followed, mut codes) = ((seconds & 0xC0).simd_eq(0x80), bytes);
            let mut is_rest = bytes.simd_ge(0xC0);
            for (lead, page) in translation.pages() {
                let is_paged = bytes.simd_eq(lead) & is_followed;
                codes = is_paged.select(vector::look_up::<S, 64>(simd, page, seconds & 63), codes);
                paged += is_paged.to_bitmask().count_ones() as usize;
                is_rest &= !is_paged;
            }
            codes.compress(is_first).store_slice(&mut symbols[count..count + width]);
            offsets.compress(is_first).store_slice(&mut low_bytes[count..count + width]);
            if is_rest.any_true() {
                let marked = is_rest.select(bytes, S::u8s::splat(simd, 0)).compress(is_first);
                rest_count += vector::list_bits(
                    marked.simd_ge(0x80).to_bitmask(),
                    count,
                    &mut rest[rest_count..],
                );
            }
            count += is_first.to_bitmask().count_ones() as usize;
            offsets += width as u8;
        }
        // The zeros that filled the last vector are no symbols.
        self.count = count - (source.len().next_multiple_of(width) - source.len());
        (rest_count, paged)
    }

    fn set_marks(&mut self, end: usize) {
        self.low_bytes[self.count] = end as u8;
        let mut offset = 0u32;
        for (mark, low_byte) in self
            .marks
            .iter_mut()
            .zip(self.low_bytes[..=self.count].iter().step_by(SourceOffsets::STEP))
        {
            offset += u32::from(low_byte.wrapping_sub(offset as u8));
            *mark = offset;
        }
    }

    /// Returns whether the source was valid: its characters account for every byte dropped.
    fn translate_rest(
        &mut self,
        translation: &Translation,
        source: &[u8],
        rest: usize,
        paged: usize,
    ) -> bool {
        if self.offsets().get(self.count) != source.len() {
            return false;
        }
        let (offsets, symbols) = (
            SourceOffsets { marks: &self.marks, low_bytes: &self.low_bytes },
            &mut self.symbols[..],
        );
        let mut accounted = self.count + paged;
        for index in self.rest[..rest].iter().map(|&index| index as usize) {
            let (symbol, len) = utf8::first(&source[offsets.get(index)..]);
            symbols[index] = translation.byte(symbol);
            accounted += len - 1;
        }
        accounted == source.len()
    }
}
