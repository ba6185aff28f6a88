//! What a file's first bytes say of its compression, its encoding and its format.

use crate::formats::{Fault, utf16};

/// The most bytes that `packing` looks at.
pub const PACKING_BYTES: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

pub fn packing(head: &[u8]) -> Option<Packing> {
    match head {
        [0x1F, 0x8B, ..] => Some(Packing::Gzip),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Packing::Xz),
        // The second is a frame of no content, with which pzstd begins.
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Packing::Zstd),
        // The first block follows, or the end of an empty stream.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&") || rest.starts_with(b"\x17rE8") =>
        {
            Some(Packing::Bzip2)
        }
        _ => None,
    }
}

const SPREADSHEET: &str = "a spreadsheet's own format or an archive: save it as CSV or plain text";
const TWO_BIT: &str = "2bit: convert it to FASTA with twoBitToFa";
const SAM: &str = "SAM: convert it with samtools fastq";
const UTF32: &str = "UTF-32: save it as UTF-8";

/// Searching these as they are would miss what they hold, and say nothing.
const FOREIGN: [(&[u8], &str); 31] = [
    (b"PK\x03\x04", SPREADSHEET),
    (b"\xD0\xCF\x11\xE0", SPREADSHEET),
    (b"{\\rtf", "rich text: save it as plain text"),
    (b"%PDF-", "PDF: save it as plain text"),
    (b"\xFF\xFE\0\0", UTF32),
    (b"\0\0\xFE\xFF", UTF32),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive: unpack it with 7z x"),
    (b"Rar!\x1A\x07", "a RAR archive: unpack it with unrar x"),
    (b"\x04\x22\x4D\x18", "compressed with lz4: unpack it with lz4 -dc"),
    (b"LZIP\x01", "compressed with lzip: unpack it with lzip -dc"),
    (b"\x5D\0\0\x80\0", "compressed with lzma: unpack it with xz -dc"),
    (b"\x1F\x9D\x90", "compressed with compress: unpack it with gzip -dc"),
    (b"BAM\x01", "BAM: convert it with samtools fastq"),
    (b"CRAM\x01", CRAM),
    (b"CRAM\x02", CRAM),
    (b"CRAM\x03", CRAM),
    (b"CRAM\x04", CRAM),
    (b"@HD\tVN:", SAM),
    (b"@SQ\tSN:", SAM),
    (b"@RG\tID:", SAM),
    (b"@PG\tID:", SAM),
    (b"BCF\x02", "BCF: make it FASTA with bcftools consensus, or text with bcftools view"),
    (b"\x43\x27\x41\x1A", TWO_BIT),
    (b"\x1A\x41\x27\x43", TWO_BIT),
    (b"NCBI.sra", "an SRA archive: convert it to FASTQ with fasterq-dump"),
    (b"\x89HDF\r\n\x1A\n", "HDF5 or FAST5: extract its FASTQ, as with poretools fastq"),
    (b"\x8BPOD\r\n\x1A\n", "POD5: call its bases with dorado basecaller --emit-fastq"),
    (b"ABIF\0", "an ABI trace: convert it to FASTQ with seqret -osformat fastq"),
    (b".sff\0\0\0\x01", "SFF: convert it to FASTQ with sff2fastq"),
    (b"\x09\0\0\0\x0ESnapGene", "SnapGene's own format: export it as GenBank or FASTA"),
    (b"\x89TRAWL\r\n", "a saved automaton: give it to --automaton"),
];
const CRAM: &str = "CRAM: convert it with samtools fastq";

pub fn refuse_foreign(head: &[u8]) -> Result<(), Fault> {
    match FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        Some((_, what)) => Err(Fault::new(format!("the file is {what}"))),
        None => Ok(()),
    }
}

pub fn is_tar(head: &[u8]) -> bool {
    const MAGIC_AT: usize = 257;
    head.get(MAGIC_AT..).is_some_and(|magic| magic.starts_with(b"ustar")) && is_binary(head)
}

/// The order of the bytes, if a byte-order mark shows that the file is UTF-16.
pub fn marked_utf16(head: &[u8]) -> Option<utf16::Order> {
    match head {
        [0xFF, 0xFE, 0, 0, ..] => None,
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// The same, or if the file starts as text that is mostly ASCII does in UTF-16.
pub fn utf16(head: &[u8]) -> Option<utf16::Order> {
    const FEWEST_UNITS: usize = 4;
    const WEIGHED_UNITS: usize = 256;
    let reads_as_text = |order: &utf16::Order| {
        let units = head.as_chunks().0.iter().take(WEIGHED_UNITS).map(|&unit| order(unit));
        let is_plain = |unit: u16| matches!(unit, 0x09..=0x7E | 0xA0);
        let plain = units.clone().filter(|&unit| is_plain(unit)).count();
        let is_mostly_plain =
            4 * plain >= 3 * units.len() && units.clone().all(|unit| unit >= 0x09);
        plain >= FEWEST_UNITS && (is_mostly_plain || units.take(4 * FEWEST_UNITS).all(is_plain))
    };
    let orders: [utf16::Order; 2] = [u16::from_le_bytes, u16::from_be_bytes];
    marked_utf16(head).or_else(|| orders.into_iter().find(reads_as_text))
}

pub fn is_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, bytes).is_some()
}

/// ASCII does, and so does UTF-8 with a few damaged characters, or cut at its edges.
pub fn looks_like_utf8(bytes: &[u8]) -> bool {
    if bytes.is_ascii() {
        return !is_binary(bytes);
    }
    let (mut sound, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }
    sound >= damaged && !is_binary(bytes)
}
