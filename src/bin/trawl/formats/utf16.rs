//! UTF-16, as Windows saves "Unicode text".

use std::io::{self, Cursor, Read};

const READ_BYTES: u64 = 64 << 10;

/// Reads a unit from its two bytes.
pub type Order = fn([u8; 2]) -> u16;

/// The order of the bytes, if a byte-order mark shows that the file is UTF-16.
pub fn order(head: &[u8]) -> Option<Order> {
    match head {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Whether it starts as ASCII does in UTF-16, with no mark to say so.
pub fn is_unmarked(head: &[u8]) -> bool {
    let start = &head[..head.len().min(32)];
    let all_are = |unit: fn(&[u8]) -> bool| start.chunks_exact(2).all(unit);
    start.len() >= 8
        && (all_are(|unit| matches!(unit, [b'\t'..=b'~', 0]))
            || all_are(|unit| matches!(unit, [0, b'\t'..=b'~'])))
}

/// Reads UTF-16 as UTF-8.
pub struct Decoder<R> {
    reader: R,
    order: Order,
    decoded: Cursor<String>,
}

impl<R: Read> Decoder<R> {
    pub fn new(reader: R, order: Order) -> Self {
        Self { reader, order, decoded: Cursor::default() }
    }

    fn decode_more(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.reader.by_ref().take(READ_BYTES).read_to_end(&mut bytes)?;
        let opens_pair = |&unit: &[u8; 2]| matches!((self.order)(unit), 0xD800..0xDC00);
        if bytes.last_chunk().is_some_and(opens_pair) {
            self.reader.by_ref().take(2).read_to_end(&mut bytes)?;
        }
        let (units, odd) = bytes.as_chunks();
        match char::decode_utf16(units.iter().copied().map(self.order)).collect() {
            Ok(text) if odd.is_empty() => Ok(text),
            _ => Err(io::Error::other("the file is UTF-16, but cut off or damaged")),
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.decoded = Cursor::new(self.decode_more()?);
        }
        self.decoded.read(buffer)
    }
}
