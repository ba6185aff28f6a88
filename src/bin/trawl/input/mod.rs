//! Opens a file or standard input: unpacks it, decodes it, and has its layout guessed.

mod ahead;
mod source;
mod unpack;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::args::{InputKind, Reading};
use crate::formats::guess::signature::{self, Packing};
use crate::formats::guess::{Doubt, Guess, layout};
use crate::formats::sequences::{Layout, Records, Symbols};
use crate::formats::{Fault, utf16};
use crate::patterns::Subject;
use crate::sink;
use ahead::ReadAhead;
use source::Reader;
pub use source::Source;

/// A file that is packed more often than this may unpack to itself.
const MOST_LAYERS: usize = 4;
/// Unpacking goes on while so many chunks are searched. Half of a FASTQ file is not searched.
const CHUNKS_AHEAD: usize = 4;

/// The bytes taken from files so far, before any unpacking.
pub type Odometer = Arc<AtomicU64>;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The unpacked content of a pattern file or a saved automaton.
pub fn read_whole(path: &Path) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    unpack_layers(open_raw(path)?, MOST_LAYERS, |_| true)?.0.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn open_raw(path: &Path) -> io::Result<Reader> {
    Ok(if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The content, and its outermost packing. Only the packings that are `wanted` are undone.
fn unpack_layers(
    mut reader: Reader,
    most_layers: usize,
    is_wanted: impl Fn(&Packing) -> bool,
) -> Result<(Source, Option<Packing>), Fault> {
    let shows_packing =
        |head: &[u8]| head.len() >= signature::PACKING_BYTES || head.contains(&b'\n');
    let mut packings = Vec::new();
    loop {
        let source = Source::new(reader, shows_packing)?;
        match signature::packing(source.head()).filter(&is_wanted) {
            Some(_) if packings.len() == MOST_LAYERS => {
                return Err(Fault::new("the file is packed too many times over: unpack it"));
            }
            Some(packing) if packings.len() < most_layers => {
                packings.push(packing);
                reader = unpack::unpacked(Box::new(source), packing);
            }
            _ => return Ok((source, packings.first().copied())),
        }
    }
}

/// How a subcommand wants its files opened.
pub struct Opener<'a> {
    pub reading: &'a Reading,
    pub odometer: Odometer,
    pub decodes_utf16: bool,
    /// The first lines of a text in a pipe are wanted before more have come.
    pub is_prompt: bool,
    /// What would be refused for its format is text with a note, as suits a file in a folder.
    pub is_lenient: bool,
}

impl<'a> Opener<'a> {
    pub fn new(reading: &'a Reading, odometer: Odometer) -> Self {
        let decodes_utf16 = reading.input != Some(InputKind::Text);
        Self { reading, odometer, decodes_utf16, is_prompt: false, is_lenient: false }
    }

    pub fn open(&self, path: &Path) -> Result<Input, Fault> {
        if sink::guard::is_standard_output(path) {
            return Err(Fault::new("the file is also the output, and is not searched"));
        }
        let raw = Box::new(Metered { file: open_raw(path)?, odometer: self.odometer.clone() });
        let (source, packing) = match self.reading.input {
            Some(InputKind::Text) => unpack_layers(raw, 1, |&packing| packing == Packing::Gzip)?,
            _ => unpack_layers(raw, MOST_LAYERS, |_| true)?,
        };
        let order = signature::utf16(source.head()).filter(|_| self.decodes_utf16);
        let mut reader: Reader = match order {
            Some(order) => Box::new(utf16::Decoder::new(source, order)),
            None => Box::new(source),
        };
        if packing.is_some() && self.reading.threads() > 1 {
            reader = Box::new(ReadAhead::new(reader, CHUNKS_AHEAD * self.reading.chunk_bytes())?);
        }
        let may_wait = self.is_prompt && (is_standard_stream(path) || !path.is_file());
        let is_enough = |head: &[u8]| match self.reading.input {
            None => layout::is_plainly_text(head),
            Some(_) => head.contains(&b'\n'),
        };
        let source = Source::new(reader, |head| may_wait && is_enough(head))?;
        Ok(Input {
            layout: self.layout(source.head())?,
            source,
            is_guessed: self.reading.input.is_none(),
            is_gzipped: packing == Some(Packing::Gzip),
            is_utf16: order.is_some(),
            may_wait,
        })
    }

    fn layout(&self, head: &[u8]) -> Result<Guess<Option<Layout>>, Fault> {
        let layout = match self.reading.input {
            None => {
                return layout::of_input(head).or_else(|fault| match self.is_lenient {
                    true => {
                        Ok(Guess { value: None, reason: fault.to_string(), doubt: Doubt::Strong })
                    }
                    false => Err(fault),
                });
            }
            Some(InputKind::Text) => return Ok(Guess::sure(None, "it was asked for")),
            Some(InputKind::Fasta) => Layout::Fasta,
            Some(InputKind::Fastq) => Layout::Fastq,
            Some(InputKind::Genbank) => Layout::GenBank,
            Some(InputKind::Embl) => Layout::Embl,
        };
        signature::refuse_foreign(head)?;
        Ok(Guess::sure(Some(layout), "it was asked for"))
    }
}

/// An open file to search.
pub struct Input {
    pub source: Source,
    /// `None` is plain text.
    pub layout: Guess<Option<Layout>>,
    is_guessed: bool,
    pub is_gzipped: bool,
    pub is_utf16: bool,
    /// It is a pipe, and what it has brought is wanted before more has come.
    pub may_wait: bool,
}

impl Input {
    pub fn is_empty(&self) -> bool {
        self.source.head().trim_ascii().is_empty()
    }

    fn symbols(&self) -> Symbols {
        if self.is_guessed { Symbols::Letters } else { Symbols::Any }
    }

    pub fn subject(&self) -> Subject {
        self.layout.value.map_or(Subject::Bytes, |_| Subject::Sequences(self.symbols()))
    }

    /// How it is read and why, for a message.
    pub fn reading(&self) -> String {
        let layout = self.layout.value.map_or("plain text", Layout::name);
        format!("read as {layout}, since {}; --input overrules", self.layout.reason)
    }

    /// Refuses plain text, unless it is empty, in the name of what `needs` records.
    pub fn records(self, needs: &str) -> Result<Records<Source>, Fault> {
        if self.layout.value.is_none() && !self.is_empty() {
            let cause = format!("{needs} needs FASTA or FASTQ, and this is {}", self.reading());
            return Err(Fault::new(cause));
        }
        let (symbols, reading) = (self.symbols(), self.is_guessed.then(|| self.reading()));
        let records =
            Records::new(self.source, self.layout.value.unwrap_or(Layout::Fasta), symbols);
        Ok(records.explained_by(reading))
    }
}

struct Metered {
    file: Reader,
    odometer: Odometer,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.odometer.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
