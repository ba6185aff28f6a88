//! Replaces the matches in the contents of a JSON string, and keeps the spelling of the rest.
//!
//! Each string is decoded and given to the replacer as a text of its own. The replacer says which
//! decoded bytes it keeps, and those are written as they were spelled in the input:
//!
//! ```text
//! input      "Hi,\nZ\u00fcrich\t!"
//! decoded     Hi,⏎Zürich⇥!
//! output     "Hi,\n***\t!"
//! ```

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::Result;
use trawl::{ChunkEnd, Replacer, Segment};

use super::json_reader::{self, Token};

/// What half of a surrogate pair is decoded to: a byte that is not UTF-8, and so matches no letter.
const NO_CHARACTER: &[u8] = b"\xFF";

/// The bytes that are searched in place of an escape with this character.
pub fn encode(character: Option<char>, buffer: &mut [u8; 4]) -> &[u8] {
    character.map_or(NO_CHARACTER, |character| character.encode_utf8(buffer).as_bytes())
}

/// Passes the contents of one string after another through the replacer.
#[derive(Debug, Default)]
pub struct StringRewriter {
    /// The decoded bytes of the current string that the replacer has not been given yet.
    decoded: Vec<u8>,
    /// The number of decoded bytes of the current string so far.
    decoded_len: u64,
    writer: StringWriter,
    /// The number of replacements in the current chunk.
    pub replaced: u64,
}

impl StringRewriter {
    /// The buffer that rewritten contents are appended to. The caller adds what lies between them.
    pub fn output(&mut self) -> &mut Vec<u8> {
        &mut self.writer.output
    }

    /// Takes the next part of a string's contents, which the reader has found to be valid.
    pub fn rewrite(
        &mut self,
        replacer: &mut Replacer,
        spelled: &[u8],
        end: ChunkEnd,
    ) -> Result<()> {
        for token in json_reader::string_tokens(str::from_utf8(spelled)?) {
            match token {
                Token::Text(text) if text.is_ascii() => self.push_decoded(text.as_bytes()),
                Token::Text(text) => text.split_inclusive(|_| true).for_each(|character| {
                    match character.as_bytes() {
                        byte @ [_] => self.push_decoded(byte),
                        bytes => self.push_unit(bytes, bytes),
                    }
                }),
                Token::Escape(written, character) => {
                    self.push_unit(encode(character, &mut [0; 4]), written)
                }
                _ => {}
            }
        }
        self.feed(replacer, end)?;
        if end == ChunkEnd::Last {
            (self.decoded_len, self.writer.position, self.writer.dropped_until) = (0, 0, 0);
        }
        Ok(())
    }

    fn push_decoded(&mut self, bytes: &[u8]) {
        self.decoded.extend_from_slice(bytes);
        self.decoded_len += bytes.len() as u64;
    }

    fn push_unit(&mut self, decoded: &[u8], written: &[u8]) {
        let start = self.decoded_len;
        self.push_decoded(decoded);
        let mut unit =
            Unit { decoded: start..self.decoded_len, written: [0; 12], len: written.len() };
        unit.written[..unit.len].copy_from_slice(written);
        self.writer.units.push_back(unit);
    }

    /// Gives the replacer the decoded bytes that it has not seen.
    fn feed(&mut self, replacer: &mut Replacer, end: ChunkEnd) -> Result<()> {
        replacer.feed_segments(&self.decoded, end, |segment| match segment {
            Segment::Kept(bytes) => self.writer.keep(bytes),
            Segment::Removed(len) => self.writer.remove(len),
            Segment::Replacement(bytes) => {
                self.writer.output.extend_from_slice(bytes);
                self.replaced += 1;
            }
        })?;
        self.decoded.clear();
        Ok(())
    }
}

/// An escape, or a character of several bytes. It is kept or removed whole, so the output is valid
/// even if the patterns are matched byte by byte and a match covers only a part of it.
#[derive(Debug)]
struct Unit {
    /// Its bytes in the decoded string.
    decoded: Range<u64>,
    /// Its spelling in the input is the first `len` of these bytes. A surrogate pair needs them
    /// all.
    written: [u8; 12],
    len: usize,
}

/// Writes the kept parts of a decoded string as they were spelled.
#[derive(Debug, Default)]
struct StringWriter {
    output: Vec<u8>,
    /// The offset of the first decoded byte that has been neither kept nor removed.
    position: u64,
    /// The units that have been neither written nor dropped, in order.
    units: VecDeque<Unit>,
    /// The decoded bytes before this offset belong to a unit that was dropped.
    dropped_until: u64,
}

impl StringWriter {
    fn keep(&mut self, bytes: &[u8]) {
        let (start, end) = (self.position, self.position + bytes.len() as u64);
        let mut next = start.max(std::mem::take(&mut self.dropped_until));
        while next < end {
            let unit = self.units.front().filter(|unit| unit.decoded.start < end);
            let plain_end = unit.map_or(end, |unit| unit.decoded.start).max(next);
            self.output
                .extend_from_slice(&bytes[(next - start) as usize..(plain_end - start) as usize]);
            // A unit is written only once its last byte is kept.
            let Some(unit) = unit.filter(|unit| unit.decoded.end <= end) else { break };
            self.output.extend_from_slice(&unit.written[..unit.len]);
            next = unit.decoded.end;
            self.units.pop_front();
        }
        if next > end {
            self.dropped_until = next;
        }
        self.position = end;
    }

    fn remove(&mut self, len: u64) {
        self.position += len;
        while let Some(unit) = self.units.front().filter(|unit| unit.decoded.start < self.position)
        {
            self.dropped_until = unit.decoded.end;
            self.units.pop_front();
        }
    }
}
