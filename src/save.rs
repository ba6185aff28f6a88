//! The saved form of an automaton: its options and patterns, as `docs/format.md` describes.

use crate::automaton::Automaton;
use crate::builder::Builder;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::options::Options;

const MAGIC: &[u8; 8] = b"\x89TRAWL\r\n";
const VERSION: u32 = 1;

impl Automaton {
    /// The options and patterns, in a form that opens on any CPU and in every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        let patterns = &self.0.needles.patterns;
        let mut out = MAGIC.to_vec();
        out.extend(VERSION.to_le_bytes());
        out.extend((self.options().numbers().count() as u32).to_le_bytes());
        for (key, value) in self.options().numbers() {
            out.extend(key.to_le_bytes());
            out.extend(value.to_le_bytes());
        }
        out.extend((patterns.len() as u32).to_le_bytes());
        memory::reserve(&mut out, 8 * patterns.len() + patterns.total_bytes() + 4)?;
        for number in 0..patterns.len() {
            out.extend(patterns.errors(number).to_le_bytes());
            out.extend((patterns.get(number).len() as u32).to_le_bytes());
            out.extend_from_slice(patterns.get(number));
        }
        out.extend(crc32fast::hash(&out).to_le_bytes());
        Ok(out)
    }

    /// Builds an automaton from what [`Automaton::save`] wrote.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        let built = read_builder(Reader(checked_body(bytes)?)).and_then(|builder| builder.build());
        built.map_err(|error| match error.kind() {
            ErrorKind::Option | ErrorKind::Pattern => damaged(&error.to_string()),
            _ => error,
        })
    }
}

fn damaged(cause: &str) -> Error {
    let reason = format!("the saved automaton is damaged, so save it again: {cause}");
    Error::new(ErrorKind::Format, reason)
}

/// What lies between the version and the checksum, once those are found right.
fn checked_body(bytes: &[u8]) -> Result<&[u8]> {
    let Some(mut reader) = bytes.strip_prefix(MAGIC).map(Reader) else {
        let reason =
            "this is not a saved automaton: it does not begin with libtrawl's magic number";
        return Err(Error::new(ErrorKind::Format, reason));
    };
    let version = reader.u32()?;
    if version != VERSION {
        let reason = format!(
            "the saved automaton has format version {version}, and this release reads version \
             {VERSION}: open it with a newer libtrawl"
        );
        return Err(Error::new(ErrorKind::Format, reason));
    }
    let body = reader.bytes(reader.0.len().saturating_sub(4))?;
    if reader.u32()? != crc32fast::hash(&bytes[..bytes.len() - 4]) {
        return Err(damaged("it is cut short or altered, as its checksum shows"));
    }
    Ok(body)
}

/// Counts are never trusted: memory is taken only for bytes that are really there.
fn read_builder(mut reader: Reader<'_>) -> Result<Builder> {
    let mut options = Options::default();
    for _ in 0..reader.u32()? {
        options.set(reader.u32()?, reader.u64()?)?;
    }
    // A tight limit that sufficed where it was saved must not lock the file out elsewhere.
    options.memory_limit = options.memory_limit.max(Options::default().memory_limit);
    let mut builder = Builder::new(options);
    for _ in 0..reader.u32()? {
        let (errors, len) = (reader.u32()?, reader.u32()?);
        builder.add(reader.bytes(len as usize)?, errors)?;
    }
    if !reader.0.is_empty() {
        return Err(damaged("bytes follow its last pattern"));
    }
    Ok(builder)
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or_else(|| damaged("it is cut short"))
    }

    fn u32(&mut self) -> Result<u32> {
        let bytes = self.bytes(4)?;
        Ok(u32::from_le_bytes(std::array::from_fn(|i| bytes[i])))
    }

    fn u64(&mut self) -> Result<u64> {
        Ok(u64::from(self.u32()?) | u64::from(self.u32()?) << 32)
    }
}
