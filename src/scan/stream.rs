//! Joins the chunks of a text. Only the bytes around their seams are copied.

use std::ops::Range;

use super::Geometry;
use super::text::Text;
use crate::error::OutOfMemory;
use crate::memory;

/// All offsets count from the start of the text.
#[derive(Default)]
pub struct Stream {
    /// The first start that is not yet searched.
    next: u64,
    /// Where the current chunk starts.
    chunk_start: u64,
    /// The text from a margin before `next` up to the current chunk, and then its first bytes.
    seam: Vec<u8>,
    seam_start: u64,
}

impl Stream {
    pub fn is_in_a_text(&self) -> bool {
        self.chunk_start > 0
    }

    pub fn restart(&mut self) {
        self.seam.clear();
        (self.next, self.chunk_start, self.seam_start) = (0, 0, 0);
    }

    fn seam_end(&self) -> u64 {
        self.seam_start + self.seam.len() as u64
    }

    /// Takes up a new chunk. It changes nothing if it fails, and `leave` then cannot fail.
    pub fn enter(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        geometry: &Geometry,
    ) -> Result<(), OutOfMemory> {
        let margins = geometry.behind + geometry.ahead;
        let most_kept = margins + geometry.shortest_stretch;
        if self.is_in_a_text() || !is_last {
            memory::reserve(&mut self.seam, chunk.len().min(most_kept))?;
        }
        if self.is_in_a_text() {
            // A short chunk is cheaper to copy whole than to search in two parts.
            self.seam.extend_from_slice(if chunk.len() <= most_kept {
                chunk
            } else {
                &chunk[..margins]
            });
        }
        Ok(())
    }

    /// The next bytes to search and the starts in them, until the chunk has too few left.
    pub fn stretch<'a>(
        &'a self,
        chunk: &'a [u8],
        is_last: bool,
        geometry: &Geometry,
    ) -> Option<(Text<'a>, Range<usize>)> {
        let end = self.chunk_start + chunk.len() as u64;
        let least = if is_last { 1 } else { geometry.ahead + geometry.shortest_stretch };
        if end - self.next < least as u64 {
            return None;
        }
        let is_past_seam =
            !self.is_in_a_text() || self.next >= self.chunk_start + geometry.behind as u64;
        let (bytes, base) = if is_past_seam {
            (chunk, self.chunk_start)
        } else {
            (&self.seam[..], self.seam_start)
        };
        let ends_text = is_last && base + bytes.len() as u64 == end;
        let limit = if ends_text { bytes.len() } else { bytes.len() - geometry.ahead };
        Some((Text::part(bytes, base), (self.next - base) as usize..limit))
    }

    pub fn skip(&mut self, searched: usize) {
        self.next += searched as u64;
    }

    /// Keeps what later chunks will need of this one.
    pub fn leave(&mut self, chunk: &[u8], geometry: &Geometry) {
        let keep_from = self.next.saturating_sub(geometry.behind as u64);
        let copy_from = keep_from.max(self.seam_end());
        self.seam.drain(..(keep_from.min(self.seam_end()) - self.seam_start) as usize);
        self.seam.extend_from_slice(&chunk[(copy_from - self.chunk_start) as usize..]);
        self.seam_start = keep_from;
        self.chunk_start += chunk.len() as u64;
    }
}
