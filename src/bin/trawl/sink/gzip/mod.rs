//! Compresses a block of output into a gzip member (RFC 1952).
//!
//! A gzip file may be any number of members in a row. Each block becomes one member and shares no
//! state with the others, so blocks can be compressed in any order and on any thread.
//!
//! | file | what it does |
//! | --- | --- |
//! | `parse` | divides the block into literal bytes and copies of earlier bytes |
//! | `deflate` | encodes these in the deflate format |
//! | `huffman` | builds the codes, and writes bits |
//!
//! Compression is most of the work of a gzip-to-gzip run, which is why the command has its own
//! encoder. On reads with binned qualities it is about 2.5 times as fast as zlib-rs at level 2, and
//! 1.6 times as fast as libdeflate at level 1. On reads, text and programs, its output is at most
//! 9% larger than that of libdeflate. Level 1 of zlib-rs writes 60% more, and ISA-L needs an
//! assembler.

mod deflate;
mod huffman;
mod parse;

use fearless_simd::{Level, dispatch};

use parse::Parse;

/// The magic number, the deflate method, no flags, no time stamp, and an unknown system.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];

/// The buffers of one thread, which are reused from block to block.
#[derive(Debug, Default)]
pub struct Compressor {
    parse: Parse,
    member: Vec<u8>,
}

impl Compressor {
    /// Returns a complete member that holds `block`. The result depends on nothing else, not even
    /// on the CPU.
    pub fn compress(&mut self, block: &[u8]) -> &[u8] {
        self.compress_at(Level::new(), block)
    }

    fn compress_at(&mut self, level: Level, block: &[u8]) -> &[u8] {
        self.member.clear();
        self.member.extend(HEADER);
        dispatch!(level, simd => self.parse.parse(simd, block));
        // This uses no vectors, but gains from the bit instructions that come with them.
        dispatch!(level, _simd => deflate::write(block, &self.parse, &mut self.member));
        self.member.extend(crc32fast::hash(block).to_le_bytes());
        self.member.extend((block.len() as u32).to_le_bytes());
        &self.member
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use fastrand::Rng;
    use flate2::Compression;
    use flate2::write::GzEncoder;

    use super::*;

    const BLOCK: usize = 128 << 10;

    fn draw(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
        (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
    }

    fn reads(rng: &mut Rng, qualities: &[u8], len: usize) -> Vec<u8> {
        let mut data = Vec::new();
        while data.len() < len {
            writeln!(data, "@M01:7:FLOWCELL:1:1101:{}:{} 1:N:0:1", rng.u16(..), data.len())
                .unwrap();
            let (bases, qualities) = (draw(rng, b"ACGT", 150), draw(rng, qualities, 150));
            data.extend([&bases[..], b"\n+\n", &qualities, b"\n"].concat());
        }
        data.truncate(len);
        data
    }

    /// Random bytes, runs and copies, with lengths and distances around the limits of the format.
    fn patchwork(rng: &mut Rng, mut data: Vec<u8>, len: usize) -> Vec<u8> {
        let alphabet = rng.u8(..);
        while data.len() < len {
            let most = [6, 20, 270, 1000][rng.usize(..4)];
            let distance = [0, 1, rng.usize(..40), rng.usize(..BLOCK), rng.usize(32_767..32_771)];
            let distance = distance[rng.usize(..5)];
            for _ in 0..rng.usize(..most) {
                let earlier = data.get(data.len().wrapping_sub(distance)).copied();
                data.push(earlier.unwrap_or_else(|| rng.u8(..=alphabet) >> rng.u8(..4)));
            }
        }
        data.truncate(len);
        data
    }

    /// Checks a block against zlib-rs's decoder, and against a new compressor without vectors.
    fn check(reused: &mut Compressor, block: &[u8]) -> usize {
        let (member, mut restored) = (reused.compress(block), Vec::new());
        let mut decoder = flate2::bufread::GzDecoder::new(member);
        decoder.read_to_end(&mut restored).unwrap();
        assert!(restored == block && decoder.into_inner().is_empty(), "{}", block.len());
        assert!(member == Compressor::default().compress_at(Level::baseline(), block));
        member.len()
    }

    #[test]
    fn a_member_holds_its_block_and_depends_on_nothing_else() {
        let (rng, compressor) = (&mut Rng::with_seed(1), &mut Compressor::default());
        for len in (0..300).chain((0..30).map(|number| BLOCK - number * number * 97)) {
            // A start of bases chooses the strategy for reads, whatever follows.
            let bases = draw(rng, b"ACGT", (len * 2 / 3).min(7000));
            let densest_runs = bases.iter().copied().chain((0..).map(|at| (at / 5) as u8));
            check(compressor, &Vec::from_iter(densest_runs.take(len)));
            check(compressor, &patchwork(rng, bases, len));
            check(compressor, &patchwork(rng, Vec::new(), len));
            check(compressor, &reads(rng, b"FFFFFFFFFFFF:", len));
            check(compressor, &vec![len as u8; len]);
        }
    }

    #[test]
    fn noise_grows_only_by_the_headers() {
        let (rng, compressor) = (&mut Rng::with_seed(2), &mut Compressor::default());
        for (len, stored_blocks) in [(0, 1), (65_535, 1), (65_536, 2), (BLOCK, 3)] {
            let noise = Vec::from_iter((0..len).map(|_| rng.u8(..)));
            assert_eq!(check(compressor, &noise), len + 18 + 5 * stored_blocks);
        }
    }

    #[test]
    fn the_size_is_close_to_that_of_zlib_at_level_2() {
        let rng = &mut Rng::with_seed(3);
        let words = Vec::from_iter((0..2000).map(|n| draw(rng, b"etaoinshrdlu", 2 + n % 9)));
        let text =
            Vec::from_iter((0..18_000).map(|_| &words[rng.usize(..2000) >> rng.u8(..6)][..]));
        let kinds = [
            ("text", text.join(&b' ')),
            ("binary", patchwork(rng, Vec::new(), BLOCK)),
            ("bases", draw(rng, b"ACGT", BLOCK)),
            ("binned qualities", reads(rng, b"FFFFFFFFFFFFFFFFFF:,", BLOCK)),
            ("varied qualities", reads(rng, b"56789:;<=>?@ABCDEFGHIIIJJJJ", BLOCK)),
        ];
        for (kind, block) in kinds {
            let mut zlib = GzEncoder::new(Vec::new(), Compression::new(2));
            zlib.write_all(&block).unwrap();
            let (ours, theirs) = (check(&mut <_>::default(), &block), zlib.finish().unwrap().len());
            assert!(ours * 10 < theirs * 11, "{kind}: {ours} bytes against {theirs}");
        }
    }
}
