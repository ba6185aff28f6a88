//! Compresses and writes blocks of output, on the calling thread or on a pool of threads.
//!
//! The threads of a pool take blocks from one queue, so even a single output is compressed on all
//! of them. A thread that has compressed a block waits until the earlier blocks of the same output
//! have been written, and then writes its own. This cannot deadlock: the queue is first in, first
//! out, so every earlier block is already held by another thread.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Error, Result, anyhow};

use super::destination::Destination;
use super::gzip::Compressor;

/// The most threads in a pool. One thread cannot produce blocks fast enough for more.
const MAX_THREADS: usize = 64;
/// The number of blocks that may wait for each thread: about the output of one batch of reads.
/// With a longer queue, blocks leave the cache before they are compressed.
const QUEUED_BLOCKS_PER_THREAD: usize = 16;

/// Writes the blocks of each destination in the order in which they are given.
#[derive(Debug)]
pub struct Writer {
    shared: Arc<Shared>,
    /// The compressor of the calling thread, which is used when there is no pool.
    compressor: Compressor,
    /// The sending end of the pool's queue, if there is a pool.
    queue: Option<SyncSender<Block>>,
    threads: Vec<JoinHandle<()>>,
    /// For each destination, the number of blocks that it has been given.
    given: Vec<u64>,
}

#[derive(Debug)]
struct Shared {
    destinations: Vec<Destination>,
    state: Mutex<State>,
    state_changed: Condvar,
}

#[derive(Debug)]
struct State {
    /// For each destination, the number of blocks that the pool has written.
    written: Vec<u64>,
    /// Set by the first failure. Nothing is written after it, so no output has a gap.
    has_failed: bool,
    /// That failure, until the calling thread collects it.
    error: Option<Error>,
}

#[derive(Debug)]
struct Block {
    destination: usize,
    /// The block's position among those of its destination.
    index: u64,
    bytes: Vec<u8>,
}

impl Writer {
    /// Starts a pool if `threads` is above 1. Uncompressed output needs only one thread.
    pub fn new(destinations: Vec<Destination>, threads: usize) -> Result<Self> {
        let compresses = destinations.iter().any(Destination::is_gzipped);
        let given = vec![0; destinations.len()];
        let state = Mutex::new(State { written: given.clone(), has_failed: false, error: None });
        let shared = Arc::new(Shared { destinations, state, state_changed: Condvar::new() });
        let compressor = Compressor::default();
        let mut writer = Self { shared, compressor, queue: None, threads: Vec::new(), given };
        if threads > 1 {
            writer.start_pool(if compresses { threads.min(MAX_THREADS) } else { 1 })?;
        }
        Ok(writer)
    }

    fn start_pool(&mut self, threads: usize) -> Result<()> {
        let (queue, blocks) = mpsc::sync_channel(QUEUED_BLOCKS_PER_THREAD * threads.min(8));
        let blocks = Arc::new(Mutex::new(blocks));
        self.queue = Some(queue);
        for _ in 0..threads {
            let (shared, blocks) = (self.shared.clone(), blocks.clone());
            let thread = thread::Builder::new().spawn(move || shared.work(&blocks));
            self.threads.push(thread.context("cannot start a thread: use a lower --threads")?);
        }
        Ok(())
    }

    pub fn destinations(&self) -> &[Destination] {
        &self.shared.destinations
    }

    /// Whether blocks go to other threads, in which case an owned block saves a copy.
    pub fn has_pool(&self) -> bool {
        self.queue.is_some()
    }

    /// Whether the destination has been given any block.
    pub fn has_begun(&self, destination: usize) -> bool {
        self.given[destination] > 0
    }

    /// Writes a block, or queues it. An error may be that of an earlier block.
    pub fn write(&mut self, destination: usize, bytes: Cow<[u8]>) -> Result<()> {
        let index = self.given[destination];
        self.given[destination] += 1;
        let Some(queue) = &self.queue else {
            let destination = &self.shared.destinations[destination];
            return destination.write(encode(destination, &bytes, &mut self.compressor));
        };
        queue.send(Block { destination, index, bytes: bytes.into_owned() })?;
        self.shared.take_error()
    }

    /// Waits until every block is written, and commits the destinations.
    pub fn finish(&mut self) -> Result<()> {
        self.stop_pool();
        self.shared.take_error()?;
        let shared = Arc::get_mut(&mut self.shared).context("a writing thread is still running")?;
        shared.destinations.drain(..).try_for_each(Destination::commit)
    }

    fn stop_pool(&mut self) {
        self.queue = None;
        // A thread reports its own panic through the shared state.
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

/// Queued blocks are still written when a run ends in an error, as they are with no pool.
impl Drop for Writer {
    fn drop(&mut self) {
        self.stop_pool();
    }
}

impl Shared {
    /// The body of a pool thread. It returns when the queue is closed and empty.
    fn work(&self, blocks: &Mutex<Receiver<Block>>) {
        let mut compressor = Compressor::default();
        let next_block = || lock(blocks).recv();
        while let Ok(block) = next_block() {
            // A panic must not leave the other threads waiting for this block.
            let write = AssertUnwindSafe(|| self.write_in_turn(&block, &mut compressor));
            let outcome = catch_unwind(write).unwrap_or_else(|_| Err(anyhow!("writing failed")));
            let mut state = lock(&self.state);
            match outcome {
                Ok(()) => state.written[block.destination] += 1,
                Err(error) if !state.has_failed => {
                    (state.has_failed, state.error) = (true, Some(error));
                }
                Err(_) => {}
            }
            self.state_changed.notify_all();
        }
    }

    fn write_in_turn(&self, block: &Block, compressor: &mut Compressor) -> Result<()> {
        let destination = &self.destinations[block.destination];
        let bytes = encode(destination, &block.bytes, compressor);
        let must_wait =
            |state: &mut State| !state.has_failed && state.written[block.destination] < block.index;
        let state = self.state_changed.wait_while(lock(&self.state), must_wait);
        let has_failed = state.unwrap_or_else(PoisonError::into_inner).has_failed;
        if has_failed { Ok(()) } else { destination.write(bytes) }
    }

    fn take_error(&self) -> Result<()> {
        lock(&self.state).error.take().map_or(Ok(()), Err)
    }
}

/// The bytes that represent a block in its destination.
fn encode<'a>(
    destination: &Destination,
    block: &'a [u8],
    compressor: &'a mut Compressor,
) -> &'a [u8] {
    if destination.is_gzipped() { compressor.compress(block) } else { block }
}

/// No code panics while it holds one of these locks, so poisoning can be ignored.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
