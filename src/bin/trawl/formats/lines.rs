//! Lines that end in LF, CRLF or CR, or with the file.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::{Fault, without_byte_order_mark};

const READ_BYTES: usize = 64 << 10;

/// A cursor over the lines that are not blank. Its memory is bounded by the longest.
pub struct Lines<R> {
    reader: R,
    buffer: Vec<u8>,
    current: Range<usize>,
    unread: Range<usize>,
    number: u64,
    follows_cr: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            current: 0..0,
            unread: 0..0,
            number: 0,
            follows_cr: false,
        }
    }

    /// The current line without the spaces around it. It is empty only at the end of the file.
    pub fn current(&self) -> &[u8] {
        self.untrimmed().trim_ascii()
    }

    /// Files that were joined have a byte-order mark at the start of any line.
    pub fn untrimmed(&self) -> &[u8] {
        without_byte_order_mark(&self.buffer[self.current.clone()])
    }

    /// The number of the current line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Fault> {
        while self.step()? {
            if !self.current().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn step(&mut self) -> Result<bool, Fault> {
        let mut searched = 0;
        loop {
            let from = self.unread.start + searched;
            if let Some(at) = memchr::memchr2(b'\n', b'\r', &self.buffer[from..self.unread.end]) {
                let end = from + at;
                self.current = self.unread.start..end;
                self.unread.start = end + 1;
                let is_cr = self.buffer[end] == b'\r';
                let follows_cr = std::mem::replace(&mut self.follows_cr, is_cr);
                if is_cr || !follows_cr || !self.current.is_empty() {
                    self.number += 1;
                    return Ok(true);
                }
                continue;
            }
            searched = self.unread.len();
            if !self.read_more()? {
                self.current = std::mem::take(&mut self.unread);
                self.number += u64::from(!self.current.is_empty());
                return Ok(!self.current.is_empty());
            }
        }
    }

    fn read_more(&mut self) -> Result<bool, Fault> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.buffer.resize(self.buffer.len().max(self.unread.end + READ_BYTES), 0);
        loop {
            match self.reader.read(&mut self.buffer[self.unread.end..]) {
                Ok(count) => {
                    self.unread.end += count;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Fault::at(self.number + 1, error.to_string())),
            }
        }
    }
}

/// The number of the first line that passes the test.
pub fn first_line(text: &[u8], test: impl Fn(&[u8]) -> bool) -> Result<Option<u64>, Fault> {
    let mut lines = Lines::new(text);
    while lines.advance()? {
        if test(lines.current()) {
            return Ok(Some(lines.number()));
        }
    }
    Ok(None)
}
