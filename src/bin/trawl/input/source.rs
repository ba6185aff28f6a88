//! A stream whose first bytes can be looked at before they are read.

use std::io::{self, ErrorKind, Read};

/// Enough to tell what a file is.
const HEAD_BYTES: usize = 64 << 10;

pub type Reader = Box<dyn Read + Send>;

pub struct Source {
    head: Vec<u8>,
    /// So much of the head has been read.
    taken: usize,
    rest: Reader,
}

impl Source {
    /// Reads a whole head, or stops once it `is_enough`.
    pub fn new(mut reader: Reader, is_enough: impl Fn(&[u8]) -> bool) -> io::Result<Self> {
        let (mut head, mut len) = (vec![0; HEAD_BYTES], 0);
        let rest: Reader = loop {
            if len == HEAD_BYTES || is_enough(&head[..len]) {
                break reader;
            }
            match reader.read(&mut head[len..]) {
                // A terminal would wait for a second end of input.
                Ok(0) => break Box::new(io::empty()),
                Ok(count) => len += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if len == 0 => return Err(error),
                // What precedes the damage is still searched, and shows on which line it lies.
                Err(error) => break Box::new(Failed(error)),
            }
        };
        head.truncate(len);
        Ok(Self { head, taken: 0, rest })
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.head.len() {
            return self.rest.read(buffer);
        }
        (&self.head[self.taken..]).read(buffer).inspect(|count| self.taken += count)
    }
}

struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.to_string()))
    }
}
