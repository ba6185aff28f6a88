//! Opens a file or standard input, and unpacks gzip.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Chain, Cursor, ErrorKind, Read};
use std::path::Path;
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use crate::formats::{Fault, utf16};

/// Enough to tell what a file is.
const HEAD_BYTES: u64 = 64 << 10;

/// A file's content, with its first bytes open to view.
pub struct Source(Chain<Cursor<Vec<u8>>, Box<dyn Read>>);

/// The bytes taken from files so far, before any unpacking.
pub type Odometer = Rc<Cell<u64>>;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read_whole(path: &Path) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    Source::open(path, Odometer::default())?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Source {
    pub fn open(path: &Path, odometer: Odometer) -> Result<Self, Fault> {
        let file: Box<dyn Read> = if is_standard_stream(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let raw = Self::new(Box::new(Metered { file, odometer }))?;
        if !raw.head().starts_with(b"\x1F\x8B") {
            return Ok(raw);
        }
        Self::new(Box::new(Gzip(MultiGzDecoder::new(raw))))
    }

    fn new(mut reader: Box<dyn Read>) -> Result<Self, Fault> {
        let mut head = Vec::new();
        let rest: Box<dyn Read> = match reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head) {
            Err(error) if head.is_empty() => return Err(error.into()),
            // What precedes the damage is still searched, and shows on which line it lies.
            Err(error) => Box::new(Failed(error)),
            // A terminal would wait for a second end of input.
            Ok(len) if (len as u64) < HEAD_BYTES => Box::new(io::empty()),
            Ok(_) => reader,
        };
        Ok(Self(Cursor::new(head).chain(rest)))
    }

    /// The same content in UTF-8.
    pub fn decoded(self, order: utf16::Order) -> Result<Self, Fault> {
        Self::new(Box::new(utf16::Decoder::new(self, order)))
    }

    pub fn head(&self) -> &[u8] {
        self.0.get_ref().0.get_ref()
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

struct Metered {
    file: Box<dyn Read>,
    odometer: Odometer,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&count| self.odometer.update(|sum| sum + count as u64))
    }
}

struct Gzip(MultiGzDecoder<Source>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut off"),
            ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
}

struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.to_string()))
    }
}
