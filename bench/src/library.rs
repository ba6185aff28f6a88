//! The shared library under test, loaded at run time and called through its C ABI alone.

use crate::workload::{Feed, Workload};
use anyhow::{Context, Result, bail, ensure};
use std::ffi::{CStr, c_void};
use std::path::Path;
use std::ptr::null_mut;

/// Keys of `trawl_builder_set`.
#[derive(Clone, Copy, PartialEq)]
pub enum Opt {
    Mode = 1,
    Metric = 2,
    EditEnds = 3,
    Joker = 4,
    IgnoreCase = 6,
    Iupac = 7,
    BothStrands = 8,
    WholeWords = 9,
    Utf8 = 10,
    Engine = 11,
    Simd = 12,
}

pub type Setting = (Opt, u64);

pub const EARLIEST: Setting = (Opt::Mode, 1);
pub const LEFTMOST_FIRST: Setting = (Opt::Mode, 2);
pub const LEFTMOST_LONGEST: Setting = (Opt::Mode, 3);
pub const HAMMING: Setting = (Opt::Metric, 1);
pub const ALL_ENDS: Setting = (Opt::EditEnds, 1);
pub const JOKERS: Setting = (Opt::Joker, b'?' as u64);
pub const IGNORE_CASE: Setting = (Opt::IgnoreCase, 1);
pub const IUPAC_STRICT: Setting = (Opt::Iupac, 1);
pub const IUPAC_LOOSE: Setting = (Opt::Iupac, 2);
pub const BOTH_STRANDS: Setting = (Opt::BothStrands, 1);
pub const WHOLE_WORDS: Setting = (Opt::WholeWords, 1);
pub const UTF8: Setting = (Opt::Utf8, 1);
pub const TEXTBOOK: Setting = (Opt::Engine, 1);
pub const AT_MOST_256_BITS: Setting = (Opt::Simd, 2);

const MORE: Status = 1;
const LAST: u32 = 1;
const INFO_MEMORY: u32 = 2;
const FORMAT_PLAN: u32 = 3;
const SCAN_THREADS: u32 = 100;

#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Match {
    start: u64,
    end: u64,
    record: u64,
    pattern: u32,
    distance: u16,
    strand: u8,
    reserved: u8,
}

#[repr(C)]
struct BuildError {
    pattern: u64,
    offset: u64,
    message: [u8; 240],
}

type Status = i32;
type Raw = *mut c_void;
type Bytes = *const u8;
type Offsets = *const u64;
type Out = *mut Match;
type Free = unsafe extern "C" fn(Raw);

/// Declares `Library`, with a field for each C function, and looks the functions up.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        pub struct Library {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            loaded: libloading::Library,
        }

        impl Library {
            pub fn open(path: &Path) -> Result<Self> {
                let missing = || format!("no library at {}; build it with `make`", path.display());
                let path = path.canonicalize().with_context(missing)?;
                // SAFETY: the file is a libtrawl, whose header gives these signatures. The
                // pointers live beside the library that they point into.
                unsafe {
                    let loaded = libloading::Library::new(path)?;
                    Ok(Self { $($name: *loaded.get(stringify!($name).as_bytes())?,)* loaded })
                }
            }
        }
    };
}

functions! {
    trawl_builder_new(*mut Raw) -> Status;
    trawl_builder_set(Raw, u32, u64) -> Status;
    trawl_builder_add_many(Raw, Bytes, usize, Offsets, usize, u32) -> Status;
    trawl_builder_build(Raw, *mut Raw, *mut BuildError) -> Status;
    trawl_builder_free(Raw);
    trawl_automaton_info(Raw, u32, *mut u64) -> Status;
    trawl_automaton_free(Raw);
    trawl_find(Raw, Bytes, usize, Out, usize, *mut u64) -> Status;
    trawl_scanner_new(Raw, *mut Raw) -> Status;
    trawl_scanner_set(Raw, u32, u64) -> Status;
    trawl_scan(Raw, Bytes, usize, u32, Out, usize, *mut usize) -> Status;
    trawl_scan_records(Raw, Bytes, usize, Offsets, usize, Out, usize, *mut usize) -> Status;
    trawl_scanner_free(Raw);
}

/// Calls a C function by name, and turns a failing status into an error.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr),*)) => {
        // SAFETY: each caller passes live handles, and buffers with their own lengths.
        checked(stringify!($name), unsafe { ($library.$name)($($argument),*) })
    };
}

fn checked(function: &str, status: Status) -> Result<Status> {
    ensure!(status >= 0, "{function} returned {status}");
    Ok(status)
}

/// One of the library's handles, freed when dropped.
struct Handle {
    raw: Raw,
    free: Free,
}

impl Handle {
    fn empty(free: Free) -> Self {
        let raw = null_mut();
        Self { raw, free }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: `free` belongs to this kind of handle and accepts NULL.
        unsafe { (self.free)(self.raw) }
    }
}

/// An automaton with a scanner and a result buffer, ready to search its workload's text.
pub struct Matcher<'a> {
    library: &'a Library,
    work: &'a Workload,
    automaton: Handle,
    scanner: Handle,
    record_offsets: Vec<u64>,
    buffer: Vec<Match>,
}

impl Library {
    fn automaton(&self, work: &Workload) -> Result<Handle> {
        let mut builder = Handle::empty(self.trawl_builder_free);
        call!(self, trawl_builder_new(&mut builder.raw))?;
        let builder = builder.raw;
        for &(key, value) in &work.settings {
            call!(self, trawl_builder_set(builder, key as u32, value))
                .with_context(|| format!("option {}", key as u32))?;
        }
        for group in &work.groups {
            let (bytes, len) = (group.bytes.as_ptr(), group.bytes.len());
            let (offsets, patterns) = (group.offsets.as_ptr(), group.offsets.len() - 1);
            call!(
                self,
                trawl_builder_add_many(builder, bytes, len, offsets, patterns, group.errors)
            )?;
        }
        let mut automaton = Handle::empty(self.trawl_automaton_free);
        let mut error = BuildError { pattern: 0, offset: 0, message: [0; 240] };
        let out = &mut automaton.raw;
        if let Err(cause) = call!(self, trawl_builder_build(builder, out, &mut error)) {
            let message = CStr::from_bytes_until_nul(&error.message)?;
            bail!("{cause}: {}", message.to_string_lossy());
        }
        Ok(automaton)
    }

    pub fn build<'a>(&'a self, work: &'a Workload) -> Result<Matcher<'a>> {
        let automaton = self.automaton(work)?;
        let mut scanner = Handle::empty(self.trawl_scanner_free);
        call!(self, trawl_scanner_new(automaton.raw, &mut scanner.raw))?;
        if work.threads != 1 {
            let threads = work.threads;
            call!(self, trawl_scanner_set(scanner.raw, SCAN_THREADS, threads))?;
        }
        Ok(Matcher {
            library: self,
            work,
            automaton,
            scanner,
            record_offsets: work.record_offsets(),
            buffer: vec![Match::default(); work.capacity],
        })
    }
}

impl Matcher<'_> {
    pub fn memory(&self) -> Result<usize> {
        let (automaton, mut bytes) = (self.automaton.raw, 0);
        call!(self.library, trawl_automaton_info(automaton, INFO_MEMORY, &mut bytes))?;
        Ok(bytes as usize)
    }

    pub fn plan(&self) -> Result<String> {
        type Describe = unsafe extern "C" fn(Raw, u32, *mut u8, usize, *mut usize) -> Status;
        const NAME: &str = "trawl_automaton_describe";
        // SAFETY: the signature is the header's.
        let function = unsafe { self.library.loaded.get::<Describe>(NAME.as_bytes()) }?;
        let describe = |out: &mut [u8]| {
            let (automaton, start, mut needed) = (self.automaton.raw, out.as_mut_ptr(), 0);
            // SAFETY: the automaton is live, and `out` goes with its own length.
            let status = unsafe { function(automaton, FORMAT_PLAN, start, out.len(), &mut needed) };
            checked(NAME, status).map(|_| needed)
        };
        let mut plan = vec![0; describe(&mut [0])?];
        describe(&mut plan)?;
        Ok(String::from_utf8(plan)?)
    }

    /// Searches the whole text, and counts the matches that arrive in the buffer.
    pub fn count(&mut self) -> Result<u64> {
        let mut total = 0;
        self.search(|matches| total += matches.len() as u64)?;
        Ok(total)
    }

    pub fn search(&mut self, mut receive: impl FnMut(&[Match])) -> Result<()> {
        let (library, scanner, work) = (self.library, self.scanner.raw, self.work);
        let pieces = work.pieces();
        let last = pieces.len();
        for (number, piece) in (1..).zip(pieces) {
            let (text, len) = (piece.as_ptr(), piece.len());
            let mut status = MORE;
            while status == MORE {
                let (out, room, mut count) = (self.buffer.as_mut_ptr(), work.capacity, 0);
                status = match work.feed {
                    Feed::Whole | Feed::Chunks(_) => {
                        let flags = if number == last { LAST } else { 0 };
                        call!(
                            library,
                            trawl_scan(scanner, text, len, flags, out, room, &mut count)
                        )?
                    }
                    Feed::Records(_) => {
                        let offsets = self.record_offsets.as_ptr();
                        let records = self.record_offsets.len() - 1;
                        call!(
                            library,
                            trawl_scan_records(
                                scanner, text, len, offsets, records, out, room, &mut count
                            )
                        )?
                    }
                    Feed::Calls(_) => {
                        let (automaton, mut total) = (self.automaton.raw, 0);
                        let status = call!(
                            library,
                            trawl_find(automaton, text, len, out, room, &mut total)
                        )?;
                        ensure!(status != MORE, "a read has more matches than the buffer");
                        count = total as usize;
                        status
                    }
                };
                receive(&self.buffer[..count]);
            }
        }
        Ok(())
    }
}
