//! Lines that end in LF, CRLF or CR, or with the file.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::{Fault, without_byte_order_mark};

/// The fuzzers reach the edges of reads and pieces with short inputs.
const READ_BYTES: usize = if cfg!(fuzzing) { 256 } else { 128 << 10 };
/// A longer line comes in pieces, since a chromosome may stand on one.
const PIECE_BYTES: usize = if cfg!(fuzzing) { 64 } else { 64 << 10 };
/// The most that is held of a line or a record that is wanted whole. A human chromosome fits.
const MOST_HELD_BYTES: usize = 256 << 20;

/// A line of a text in memory, without its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: u64,
    pub untrimmed: &'a [u8],
    /// Without the spaces around it.
    pub text: &'a [u8],
}

/// The lines that are not empty. Files that were joined have a byte-order mark before any of them.
pub fn of(text: &[u8]) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut rest = text;
    let all = (1..).map_while(move |number| {
        let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let next = rest.len().min(end + 1 + usize::from(rest[end..].starts_with(b"\r\n")));
        let untrimmed = without_byte_order_mark(&rest[..end]);
        rest = &rest[next..];
        (next > 0).then_some(Line { number, untrimmed, text: untrimmed.trim_ascii() })
    });
    all.filter(|line| !line.untrimmed.is_empty())
}

/// The lines that hold more than spaces.
pub fn filled(text: &[u8]) -> impl Iterator<Item = Line<'_>> + Clone {
    of(text).filter(|line| !line.text.is_empty())
}

/// A cursor over the lines of a stream that are not blank, in constant memory.
pub struct Lines<R> {
    reader: R,
    buffer: Vec<u8>,
    /// Without the spaces around it.
    current: Range<usize>,
    indent: usize,
    unread: Range<usize>,
    number: u64,
    /// Whether the current piece leaves some of its line to come, and whether some came before.
    goes_on: bool,
    is_rest: bool,
    /// Where the bytes begin that stay in the buffer although they have been passed.
    held_from: Option<usize>,
    has_ended: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            current: 0..0,
            indent: 0,
            unread: 0..0,
            number: 0,
            goes_on: false,
            is_rest: false,
            held_from: None,
            has_ended: false,
        }
    }

    /// The current line, or piece of a long line. It is empty only at the end of the file.
    pub fn current(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// The line's first byte, which tells what kind of line it is; `None` in its later pieces.
    pub fn mark(&self) -> Option<u8> {
        self.current().first().copied().filter(|_| !self.is_rest)
    }

    /// The spaces before the current line.
    pub fn indent(&self) -> usize {
        self.indent
    }

    pub fn is_piece(&self) -> bool {
        self.goes_on || self.is_rest
    }

    /// The number of the current line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether the next line has yet to be read, which on a pipe may mean a wait.
    pub fn is_drained(&self) -> bool {
        self.unread.is_empty()
    }

    /// Moves to the next line or piece that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Fault> {
        self.is_rest = self.goes_on;
        loop {
            let begins_line = !self.goes_on;
            if !self.step(PIECE_BYTES)? {
                return Ok(false);
            }
            self.number += u64::from(begins_line);
            if !self.current.is_empty() {
                return Ok(true);
            }
            self.is_rest &= self.goes_on;
        }
    }

    /// Makes the current piece reach to the end of its line.
    pub fn complete(&mut self) -> Result<(), Fault> {
        if self.goes_on {
            self.unread.start = self.current.start;
            self.step(usize::MAX)?;
        }
        Ok(())
    }

    /// Keeps the bytes from the current line on, and lets go of those before.
    pub fn hold(&mut self) {
        self.held_from = Some(self.current.start);
    }

    /// The bytes that were kept, up to the current line or through its end.
    pub fn held(&self, with_current: bool) -> &[u8] {
        let Some(from) = self.held_from else { return &[] };
        if with_current || self.current.is_empty() {
            return &self.buffer[from..self.unread.start];
        }
        let before = &self.buffer[from..self.current.start];
        &before[..memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1)]
    }

    /// Takes a line, or as much of it as has been read once that is more than `enough`.
    fn step(&mut self, enough: usize) -> Result<bool, Fault> {
        let mut searched = 0;
        loop {
            let unread = &self.buffer[self.unread.clone()];
            let end = memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|at| searched + at);
            searched = end.unwrap_or(unread.len());
            let line_end_len = match &unread[searched..] {
                [b'\r', b'\n', ..] => 2,
                [b'\n', ..] | [b'\r', _, ..] => 1,
                last if self.has_ended => last.len(),
                [] if searched > enough => 0,
                _ => {
                    self.read_more()?;
                    continue;
                }
            };
            let untrimmed = without_byte_order_mark(&unread[..searched]);
            let text = untrimmed.trim_ascii_start();
            self.indent = untrimmed.len() - text.len();
            let start = self.unread.start + searched - text.len();
            self.current = start..start + text.trim_ascii_end().len();
            self.goes_on = line_end_len == 0 && !self.has_ended;
            self.unread.start += searched + line_end_len;
            return Ok(searched + line_end_len > 0);
        }
    }

    #[cold]
    fn read_more(&mut self) -> Result<(), Fault> {
        let line = self.number + u64::from(!self.goes_on);
        let passed = self.held_from.unwrap_or(self.unread.start);
        if passed > 0 {
            self.buffer.copy_within(passed..self.unread.end, 0);
            self.unread = self.unread.start - passed..self.unread.end - passed;
            self.held_from = self.held_from.map(|_| 0);
        }
        if self.unread.end > MOST_HELD_BYTES - READ_BYTES {
            let cause = format!(
                "the record is too long to hold, at over {} MiB: `trawl find` searches sequences \
                 of any length",
                MOST_HELD_BYTES >> 20
            );
            return Err(Fault::at(line, cause));
        }
        self.buffer.resize(self.buffer.len().max(self.unread.end + READ_BYTES), 0);
        loop {
            match self.reader.read(&mut self.buffer[self.unread.end..][..READ_BYTES]) {
                Ok(count) => {
                    self.unread.end += count;
                    self.has_ended = count == 0;
                    return Ok(());
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Fault::at(line, error.to_string())),
            }
        }
    }
}
