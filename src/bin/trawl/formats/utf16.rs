//! UTF-16, as Windows saves "Unicode text".

use std::io::{self, Cursor, Read};

const READ_BYTES: usize = 64 << 10;

/// Reads a unit from its two bytes.
pub type Order = fn([u8; 2]) -> u16;

/// Reads UTF-16 as UTF-8, without its byte-order mark.
pub struct Decoder<R> {
    reader: R,
    order: Order,
    /// The start of a character whose rest has yet to be read.
    undecoded: Vec<u8>,
    decoded: Cursor<String>,
    is_at_start: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(reader: R, order: Order) -> Self {
        Self { reader, order, undecoded: Vec::new(), decoded: Cursor::default(), is_at_start: true }
    }

    /// Decodes what one read brings, so that a pipe is not waited for. Says whether it brought any.
    fn decode_more(&mut self) -> io::Result<bool> {
        let damaged = || io::Error::other("the file is UTF-16, but cut off or damaged");
        let mut bytes = [0; READ_BYTES];
        let count = self.reader.read(&mut bytes)?;
        if count == 0 {
            return if self.undecoded.is_empty() { Ok(false) } else { Err(damaged()) };
        }
        self.undecoded.extend_from_slice(&bytes[..count]);
        let (mut units, _) = self.undecoded.as_chunks();
        if units.last().is_some_and(|&last| matches!((self.order)(last), 0xD800..0xDC00)) {
            units.split_off_last();
        }
        let characters = char::decode_utf16(units.iter().copied().map(self.order));
        let mut text: String = characters.collect::<Result<_, _>>().map_err(|_| damaged())?;
        self.undecoded.drain(..2 * units.len());
        if !text.is_empty() && std::mem::take(&mut self.is_at_start) && text.starts_with('\u{FEFF}')
        {
            text.remove(0);
        }
        self.decoded = Cursor::new(text);
        Ok(true)
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.position() == self.decoded.get_ref().len() as u64 {
            if !self.decode_more()? {
                break;
            }
        }
        self.decoded.read(buffer)
    }
}
