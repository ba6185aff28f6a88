//! Writes literals and copies as a deflate stream (RFC 1951): one block with its own Huffman codes,
//! or stored blocks if the data does not compress.

use super::huffman::{self, BitWriter, Code};
use super::parse::{MAX_COPY, MIN_COPY, Parse};

/// The first alphabet has the 256 bytes, then this symbol, and then the symbols for lengths.
const END_OF_BLOCK: usize = 256;
const LITERAL_AND_LENGTH_SYMBOLS: usize = 286;
const DISTANCE_SYMBOLS: usize = 30;
/// The format allows 15 bits. With 14, four literals fit into one write.
const MAX_CODE_LEN: u32 = 14;
/// The order in which a block's header lists the code that its code lengths are written in.
const HEADER_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MAX_STORED_BYTES: usize = u16::MAX as usize;
const STORED_HEADER_BYTES: usize = 5;

/// A number in the form that deflate writes it: a symbol for its range, then its offset in that.
#[derive(Clone, Copy, Debug)]
struct Ranged {
    symbol: usize,
    offset: u32,
    offset_len: u32,
}

impl Ranged {
    /// Ranges double in size after every 2 to the power of `precision` symbols.
    #[inline(always)]
    fn new(number: u32, precision: u32) -> Self {
        let offset_len = (number | 1 << precision).ilog2() - precision;
        let symbol = (offset_len << precision) + (number >> offset_len);
        Self { symbol: symbol as usize, offset: number & ((1 << offset_len) - 1), offset_len }
    }

    fn of_length(len: usize) -> Self {
        if len == MAX_COPY {
            return Self { symbol: LITERAL_AND_LENGTH_SYMBOLS - 1, offset: 0, offset_len: 0 };
        }
        let ranged = Self::new((len - MIN_COPY) as u32, 2);
        Self { symbol: END_OF_BLOCK + 1 + ranged.symbol, ..ranged }
    }

    #[inline(always)]
    fn of_distance(distance: u16) -> Self {
        Self::new(u32::from(distance) - 1, 1)
    }

    #[inline(always)]
    fn code(self, codes: &[Code]) -> Code {
        codes[self.symbol].followed_by(self.offset, self.offset_len)
    }
}

/// Appends a complete stream that holds `data`, of which `parse` is the parse.
#[inline(always)]
pub fn write(data: &[u8], parse: &Parse, out: &mut Vec<u8>) {
    let block = Block::new(parse);
    let stored_blocks = data.len().div_ceil(MAX_STORED_BYTES).max(1);
    if block.byte_count < data.len() + stored_blocks * STORED_HEADER_BYTES {
        let start = out.len();
        out.resize(start + block.byte_count + BitWriter::SLACK_BYTES, 0);
        block.write(parse, &mut out[start..]);
        out.truncate(start + block.byte_count);
        return;
    }
    for number in 0..stored_blocks {
        let rest = &data[number * MAX_STORED_BYTES..];
        let len = rest.len().min(MAX_STORED_BYTES) as u16;
        out.push(u8::from(number + 1 == stored_blocks));
        out.extend([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
        out.extend_from_slice(&rest[..len.into()]);
    }
}

/// The codes of a compressed block, and its exact size.
#[derive(Debug)]
struct Block {
    header: Vec<Code>,
    literals_and_lengths: [Code; LITERAL_AND_LENGTH_SYMBOLS],
    distances: [Code; DISTANCE_SYMBOLS],
    byte_count: usize,
}

impl Block {
    #[inline(always)]
    fn new(parse: &Parse) -> Self {
        let (mut counts, mut distance_counts) = ([0; _], [0; _]);
        counts[..END_OF_BLOCK].copy_from_slice(&byte_counts(parse.literals()));
        counts[END_OF_BLOCK] = 1;
        let (mut length_counts, mut bit_count) = ([0; MAX_COPY + 1], 0);
        for step in &parse.steps {
            let distance = Ranged::of_distance(step.distance);
            length_counts[usize::from(step.len)] += 1;
            distance_counts[distance.symbol] += 1;
            bit_count += distance.offset_len as usize;
        }
        for (len, &count) in length_counts.iter().enumerate().skip(MIN_COPY) {
            let length = Ranged::of_length(len);
            counts[length.symbol] += count;
            bit_count += count as usize * length.offset_len as usize;
        }

        let literals_and_lengths = huffman::codes(&counts, MAX_CODE_LEN);
        let distances = huffman::codes(&distance_counts, MAX_CODE_LEN);
        let header = header(&literals_and_lengths, &distances);
        let used = counts.iter().zip(&literals_and_lengths);
        let used = used.chain(distance_counts.iter().zip(&distances));
        bit_count += used.map(|(&count, code)| count as usize * code.len as usize).sum::<usize>();
        bit_count += header.iter().map(|code| code.len as usize).sum::<usize>();
        Self { header, literals_and_lengths, distances, byte_count: bit_count.div_ceil(8) }
    }

    #[inline(always)]
    fn write(&self, parse: &Parse, out: &mut [u8]) {
        let (codes, literals) = (&self.literals_and_lengths, &parse.padded_literals[..]);
        let lengths: [Code; MAX_COPY + 1] =
            std::array::from_fn(|len| Ranged::of_length(len.max(MIN_COPY)).code(codes));
        let (mut writer, mut written) = (BitWriter::new(out), 0);
        self.header.iter().for_each(|&code| writer.write_code(code));
        for step in &parse.steps {
            self.write_literals(&literals[written..], step.literals as usize, &mut writer);
            written += step.literals as usize;
            let length = lengths[usize::from(step.len)];
            let distance = Ranged::of_distance(step.distance).code(&self.distances);
            let bits = u64::from(length.bits) | u64::from(distance.bits) << length.len;
            writer.write(bits, length.len + distance.len);
        }
        self.write_literals(&literals[written..], parse.literal_count - written, &mut writer);
        writer.write_code(codes[END_OF_BLOCK]);
        debug_assert_eq!(writer.byte_count(), self.byte_count);
    }

    /// Writes the first `count` literals, after which `padded` must have four more bytes.
    #[inline(always)]
    fn write_literals(&self, mut padded: &[u8], mut count: usize, writer: &mut BitWriter) {
        while count > 4 {
            let (bits, lens) = self.join(&padded[..4]);
            writer.write(bits, lens[4]);
            (padded, count) = (&padded[4..], count - 4);
        }
        // Encoding too many literals is cheaper than a branch on their number.
        let (bits, lens) = self.join(&padded[..4]);
        writer.write(bits & ((1 << lens[count]) - 1), lens[count]);
    }

    /// The codes of four literals in a row, and the number of bits in the first 0 to 4 of them.
    #[inline(always)]
    fn join(&self, literals: &[u8]) -> (u64, [u32; 5]) {
        let (mut bits, mut lens) = (0, [0; 5]);
        for (index, &byte) in literals.iter().enumerate() {
            let code = self.literals_and_lengths[usize::from(byte)];
            bits |= u64::from(code.bits) << lens[index];
            lens[index + 1] = lens[index] + code.len;
        }
        (bits, lens)
    }
}

/// The number of times that each byte occurs.
fn byte_counts(bytes: &[u8]) -> [u32; 256] {
    // With one table, equal bytes in a row would each wait for the previous increment.
    let mut tables = [[0; 256]; 8];
    let (groups, rest) = bytes.as_chunks::<8>();
    for group in groups {
        tables.iter_mut().zip(group).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

/// The fields that open a final block with these codes (RFC 1951, section 3.2.7).
fn header(literals_and_lengths: &[Code], distances: &[Code]) -> Vec<Code> {
    let used = |codes: &[Code]| codes.iter().rposition(|code| code.len > 0).map_or(0, |at| at + 1);
    let (first, second) = (used(literals_and_lengths), used(distances));
    let all = literals_and_lengths[..first].iter().chain(&distances[..second]);
    let lens = Vec::from_iter(all.map(|code| code.len as usize));

    // Symbol 16 repeats the previous code length, and 17 and 18 stand for runs of zeros.
    let mut symbols = Vec::new();
    for run in lens.chunk_by(|a, b| a == b) {
        let (len, mut left) = (run[0], run.len());
        while left > 0 {
            let (symbol, least, offset_len) = match (len, left) {
                (0, 11..) => (18, 11, 7),
                (0, 3..) => (17, 3, 3),
                (_, 3..) if left < run.len() => (16, 3, 2),
                _ => (len, 1, 0),
            };
            let offset = (left - least).min((1 << offset_len) - 1);
            symbols.push(Ranged { symbol, offset: offset as u32, offset_len });
            left -= least + offset;
        }
    }
    let mut counts = [0; HEADER_ORDER.len()];
    symbols.iter().for_each(|ranged| counts[ranged.symbol] += 1);
    let codes = huffman::codes(&counts, 7);

    let field = |bits: usize, len| Code { bits: bits as u32, len };
    let (is_final, has_own_codes) = (field(1, 1), field(2, 2));
    let sizes = [field(first - 257, 5), field(second - 1, 5), field(HEADER_ORDER.len() - 4, 4)];
    let mut fields = vec![is_final, has_own_codes];
    fields.extend(sizes);
    fields.extend(HEADER_ORDER.map(|symbol| field(codes[symbol].len as usize, 3)));
    fields.extend(symbols.iter().map(|ranged| ranged.code(&codes)));
    fields
}
