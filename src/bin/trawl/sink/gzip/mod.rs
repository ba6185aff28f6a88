//! Compresses a block of output into a gzip member (RFC 1952).
//!
//! A gzip file may be any number of members in a row. Each block becomes one member and shares no
//! state with the others, so blocks can be compressed in any order and on any thread.

use std::io;

use flate2::{Compress, Compression, FlushCompress, Status};

/// Level 1 uses fixed Huffman codes, which compress sequencing reads poorly. This is the fastest
/// level that does not.
const LEVEL: u32 = 2;
/// The magic number, the deflate method, no flags, no time stamp, and an unknown system.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];

/// The tables and the output buffer of one thread, which are reused from block to block.
#[derive(Debug, Default)]
pub struct Compressor {
    /// Created for the first block, so that a run with no compressed output does not pay for it.
    deflate: Option<Compress>,
    member: Vec<u8>,
}

impl Compressor {
    /// Returns a complete member that holds `block`. The result depends on nothing else.
    pub fn compress(&mut self, block: &[u8]) -> io::Result<&[u8]> {
        let deflate =
            self.deflate.get_or_insert_with(|| Compress::new(Compression::new(LEVEL), false));
        deflate.reset();
        self.member.clear();
        self.member.extend(HEADER);
        loop {
            let rest = &block[deflate.total_in() as usize..];
            self.member.reserve(rest.len() + 1024);
            let status = deflate.compress_vec(rest, &mut self.member, FlushCompress::Finish)?;
            if status == Status::StreamEnd {
                break;
            }
        }
        self.member.extend(crc32fast::hash(block).to_le_bytes());
        self.member.extend((block.len() as u32).to_le_bytes());
        Ok(&self.member)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn a_member_holds_its_block_and_does_not_depend_on_earlier_blocks() {
        let (mut rng, mut reused) = (fastrand::Rng::with_seed(1), Compressor::default());
        for (len, alphabet) in [(131_072, 255), (0, 1), (131_072, 3), (1, 1), (70_001, 3), (300, 3)]
        {
            let block = Vec::from_iter((0..len).map(|_| rng.u8(..=alphabet)));
            let member = reused.compress(&block).unwrap();
            let mut restored = Vec::new();
            flate2::read::GzDecoder::new(member).read_to_end(&mut restored).unwrap();
            assert!(restored == block, "{len}");
            assert!(member == Compressor::default().compress(&block).unwrap(), "{len}");
        }
    }
}
