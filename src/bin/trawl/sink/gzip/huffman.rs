//! Builds the Huffman codes of a deflate block, and writes bits in the order that deflate uses.

/// The bits that stand for a symbol. The lowest bit is written first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Code {
    pub bits: u32,
    pub len: u32,
}

impl Code {
    /// This code, followed by the `len` bits of `bits`.
    #[inline(always)]
    pub fn followed_by(self, bits: u32, len: u32) -> Self {
        Self { bits: self.bits | bits << self.len, len: self.len + len }
    }
}

/// The canonical Huffman code (RFC 1951, section 3.2.2) for symbols with these counts. No code is
/// longer than `max_len`, and a symbol that does not occur normally gets none.
pub fn codes<const N: usize>(counts: &[u32; N], max_len: u32) -> [Code; N] {
    let mut leaves = Vec::from_iter(counts.iter().copied().zip(0..).filter(|leaf| leaf.0 > 0));
    // Decoders may refuse a code that is not complete, and a complete one needs two symbols.
    let unused = (0..N).filter(|&symbol| counts[symbol] == 0).map(|symbol| (1, symbol));
    leaves.extend(unused.take(2usize.saturating_sub(leaves.len())));
    leaves.sort_unstable();

    // Raising the lowest counts makes the tree flatter, and barely changes the common codes.
    let mut least_count = 1;
    let depths = loop {
        let depths = leaf_depths(leaves.iter().map(|leaf| leaf.0.max(least_count)).collect());
        if depths.iter().all(|&depth| depth <= max_len) {
            break depths;
        }
        least_count *= 2;
    };

    let (mut codes, mut with_len) = ([Code::default(); N], [0; 16]);
    for (&(_, symbol), depth) in leaves.iter().zip(depths) {
        codes[symbol].len = depth;
        with_len[depth as usize] += 1;
    }
    let mut next = [0u32; 16];
    (1..16).for_each(|len| next[len] = (next[len - 1] + with_len[len - 1]) << 1);
    for code in codes.iter_mut().filter(|code| code.len > 0) {
        // Huffman codes are the only fields that deflate writes from their highest bit.
        code.bits = next[code.len as usize].reverse_bits() >> (32 - code.len);
        next[code.len as usize] += 1;
    }
    codes
}

/// The depth of each leaf in a Huffman tree, given at least two weights in ascending order.
fn leaf_depths(mut weights: Vec<u32>) -> Vec<u32> {
    // Inner nodes are appended to the leaves. They are made in ascending order too, so the lightest
    // node without a parent is the first such leaf or the first such inner node.
    let (leaves, root) = (weights.len(), 2 * weights.len() - 2);
    let (mut leaf, mut inner, mut parents) = (0, leaves, vec![0; root]);
    for parent in leaves..=root {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf = leaf < leaves && (inner == parent || weights[leaf] <= weights[inner]);
            let child = if takes_leaf { &mut leaf } else { &mut inner };
            (parents[*child], weight) = (parent, weight + weights[*child]);
            *child += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; root + 1];
    (0..root).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(leaves);
    depths
}

/// Writes bits to a slice, which must be `SLACK_BYTES` longer than the output.
#[derive(Debug)]
pub struct BitWriter<'a> {
    out: &'a mut [u8],
    /// The number of complete bytes.
    written: usize,
    /// The bits after those bytes, and their number, which is below 8 between calls.
    pending: u64,
    pending_len: u32,
}

impl<'a> BitWriter<'a> {
    /// Each write stores a whole word, however few of its bits are in use.
    pub const SLACK_BYTES: usize = 8;

    pub fn new(out: &'a mut [u8]) -> Self {
        Self { out, written: 0, pending: 0, pending_len: 0 }
    }

    /// Writes `len` bits, which is at most 56. No higher bit of `bits` may be set.
    #[inline(always)]
    pub fn write(&mut self, bits: u64, len: u32) {
        debug_assert!(len <= 56 && bits >> len == 0);
        self.pending |= bits << self.pending_len;
        self.pending_len += len;
        self.out[self.written..self.written + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.written += self.pending_len as usize / 8;
        self.pending >>= self.pending_len & 56;
        self.pending_len %= 8;
    }

    #[inline(always)]
    pub fn write_code(&mut self, code: Code) {
        self.write(code.bits.into(), code.len);
    }

    /// The number of bytes that hold the bits so far.
    pub fn byte_count(&self) -> usize {
        self.written + usize::from(self.pending_len > 0)
    }
}

#[test]
fn codes_are_complete_and_within_their_limit() {
    let lens = |counts: &[u32; 19]| codes(counts, 7).map(|code| code.len);
    let mut few = [0; 19];
    assert_eq!(lens(&few)[..3], [1, 1, 0]);
    few[..5].copy_from_slice(&[1, 0, 8, 1, 3]);
    assert_eq!(lens(&few)[..6], [3, 0, 1, 3, 2, 0]);
    // With no limit, counts that double would give codes of up to 18 bits.
    let skewed = lens(&std::array::from_fn(|symbol| 1 << symbol));
    assert!(skewed.iter().all(|len| (1..=7).contains(len)) && skewed[18] <= 2);
    assert_eq!(skewed.iter().map(|len| 128 >> len).sum::<u32>(), 128);
}
