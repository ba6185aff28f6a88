//! Where results go: buffered, gzipped where the name says so, and with threads written meanwhile.

mod destination;
pub mod guard;

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

use anyhow::{Error, Result, anyhow};

pub use destination::{Destination, print};

/// A buffer is written once it holds so much, or less where that would take too much memory.
const FULL_BYTES: usize = 128 << 10;
const LEAST_FULL_BYTES: usize = 2 << 10;
const ALL_BUFFERS_BYTES: usize = 64 << 20;
/// So many buffers may wait for a writer, which is about what one chunk of input gives.
const WAITING_BUFFERS: usize = 64;

/// The reader has seen enough, as `head` does.
pub fn is_closed_pipe(error: &Error) -> bool {
    // Windows has this code too for a pipe with no reader, and Rust gives it no kind.
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.downcast_ref::<io::Error>().is_some_and(|error| {
        error.kind() == ErrorKind::BrokenPipe
            || cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED)
    })
}

/// A buffer for each of a run's destinations, which are known by their numbers.
pub struct Sinks {
    destinations: Arc<[Destination]>,
    buffers: Vec<Vec<u8>>,
    is_begun: Vec<bool>,
    full_bytes: usize,
    /// With none, the caller's thread writes. A destination has one writer, so its order is kept.
    writers: Vec<Writer>,
}

impl Sinks {
    pub fn new(destinations: Vec<Destination>, threads: usize) -> Result<Self> {
        let (count, destinations) = (destinations.len(), Arc::<[_]>::from(destinations));
        let gzipped = destinations.iter().filter(|destination| destination.is_gzipped()).count();
        let writers = if threads == 1 { 0 } else { gzipped.clamp(1, threads) };
        Ok(Self {
            buffers: vec![Vec::new(); count],
            is_begun: vec![false; count],
            full_bytes: (ALL_BUFFERS_BYTES / count).clamp(LEAST_FULL_BYTES, FULL_BYTES),
            writers: (0..writers).map(|_| Writer::start(&destinations)).collect::<Result<_>>()?,
            destinations,
        })
    }

    /// Append to it, and then call `write_if_full`.
    pub fn buffer(&mut self, number: usize) -> &mut Vec<u8> {
        &mut self.buffers[number]
    }

    pub fn write_if_full(&mut self, number: usize) -> Result<()> {
        if self.buffers[number].len() < self.full_bytes { Ok(()) } else { self.write(number) }
    }

    pub fn append(&mut self, number: usize, bytes: &[u8]) -> Result<()> {
        self.buffers[number].extend_from_slice(bytes);
        self.write_if_full(number)
    }

    /// Lets a reader see all so far. Gzipped files wait, since small parts pack badly.
    pub fn show(&mut self) -> Result<()> {
        (0..self.buffers.len()).try_for_each(|number| {
            let waits = self.buffers[number].is_empty() || self.destinations[number].is_gzipped();
            if waits { Ok(()) } else { self.write(number) }
        })
    }

    /// Writes the rest, and waits until it is written.
    pub fn finish(&mut self) -> Result<()> {
        for number in 0..self.buffers.len() {
            // A file of no bytes is no gzip.
            let needs_member = !self.is_begun[number] && self.destinations[number].is_gzipped();
            if needs_member || !self.buffers[number].is_empty() {
                self.write(number)?;
            }
        }
        self.writers.drain(..).try_for_each(Writer::finish)
    }

    fn write(&mut self, number: usize) -> Result<()> {
        self.is_begun[number] = true;
        let buffer = &mut self.buffers[number];
        let Some(writer) = number.checked_rem(self.writers.len()) else {
            let written = self.destinations[number].write(buffer);
            buffer.clear();
            // One long record must not leave every buffer that it passed through as large.
            buffer.shrink_to(2 * self.full_bytes);
            return written;
        };
        let full = std::mem::replace(buffer, Vec::with_capacity(self.full_bytes * 9 / 8));
        match self.writers[writer].buffers.send((number, full)) {
            Ok(()) => Ok(()),
            // A writer stops only at an error.
            Err(_) => self.writers.drain(..).try_for_each(Writer::finish),
        }
    }
}

/// What has been handed to a writer is written, even where the run ends in an error.
impl Drop for Sinks {
    fn drop(&mut self) {
        self.writers.drain(..).for_each(|writer| drop(writer.finish()));
    }
}

struct Writer {
    buffers: SyncSender<(usize, Vec<u8>)>,
    thread: JoinHandle<Result<()>>,
}

impl Writer {
    fn start(destinations: &Arc<[Destination]>) -> Result<Self> {
        let (buffers, waiting) = mpsc::sync_channel::<(usize, Vec<u8>)>(WAITING_BUFFERS);
        let destinations = destinations.clone();
        let thread = thread::Builder::new().spawn(move || {
            waiting.iter().try_for_each(|(number, bytes)| destinations[number].write(&bytes))
        })?;
        Ok(Self { buffers, thread })
    }

    fn finish(self) -> Result<()> {
        drop(self.buffers);
        self.thread.join().map_err(|_| anyhow!("writing has failed"))?
    }
}
