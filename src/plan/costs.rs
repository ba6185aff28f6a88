//! All the tuned constants of the planner. They affect speed and memory, never the matches.
//!
//! Times are in nanoseconds, and were tuned by trial on x86-64 servers. Which measurement set each
//! value was not recorded, so each names the benchmark rows whose plans depend on it: after a
//! change, time those with `make bench-plans ROWS=...`. The work that a filter counts during a
//! search has its own constants, beside the code that counts it in `engine/`.

use crate::engine::planes;

/// The cost of what a method cannot do.
pub const NEVER: f64 = f64::INFINITY;

/// The first choice with the lowest cost. If none is finite, a default with the cost `NEVER`.
pub fn cheapest<T: Default>(choices: impl Iterator<Item = (T, f64)>) -> (T, f64) {
    choices
        .fold((T::default(), NEVER), |best, choice| if choice.1 < best.1 { choice } else { best })
}

// The plan as a whole.

/// The number of symbols over which the time of a build is spread. Rows: `dna-kmers`, `words-all`.
pub const TYPICAL_TEXT: f64 = 2e8;
/// Merging one match of an additional pass with those of the others. Rows: `lab-max`, `dna-mixed`.
pub const MERGE: f64 = 0.15;
/// The factor by which a built filter may cost more than its estimate before the planner looks for
/// a better engine. No row exceeds it.
pub const TOLERATED_MISESTIMATE: f64 = 3.0;
/// The lengths at which a new tier begins. Rows: `lab-max`, `dna-mixed`.
pub const TIER_LENGTHS: [u8; 19] =
    [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 17, 20, 23, 27, 31, 39];
/// The number of needles that are sampled to price a tier. Rows: `joker-1000`, `motifs`.
pub const TIER_SAMPLES: usize = 4;
/// The same for a tier of plain needles, which differ less. Row: `lab-max`.
pub const PLAIN_TIER_SAMPLES: usize = 2;
/// About the most symbols in a tier's samples. Pricing a needle takes time in proportion to its
/// length, so fewer long ones are sampled. No row has many long needles.
pub const TIER_SAMPLE_SYMBOLS: usize = 400;
/// A sample is exceptional if it costs this many times the other samples together. Row:
/// `joker-1000`.
pub const OUTLIER_FACTOR: f64 = 30.0;
/// In a smaller tier than this, no sample counts as exceptional. Row: `joker-1000`.
pub const OUTLIER_MIN_TIER: usize = 32;
/// The number of further members that must all be cheaper for that sample to be ignored. Row:
/// `motifs`, with 128-bit vectors.
pub const OUTLIER_PROBES: usize = 16;
/// About the number of needles that are examined to learn what a set has in common. Rows:
/// `shared-adapter`, `guides-library`.
pub const SAMPLED_NEEDLES: usize = 256;

// The model of the text.

/// The needles count as DNA if at least this fraction of their symbols are nucleotides. Rows:
/// `lab-max`, `joker-1000`.
pub const DNA_FRACTION: f64 = 0.9;
/// The chance that two unrelated bases are equal. It is above 1/4 because genomes have repeats.
/// Rows: `dna-probes`, `edit-96x24`.
pub const BASE_CHANCE: f64 = 0.27;
/// The chance that English text agrees with one more letter of a word. Rows: `edit-word`,
/// `typos-5000`.
pub const NEXT_LETTER_CHANCE: f64 = 0.125;
/// The fewest pairs of symbols in a sample of the needles from which that chance is measured
/// instead. Row: `protein-edit`.
pub const MIN_MEASURED_PAIRS: usize = 500;
/// A measured chance is used only if it is below this, which English words exceed. Rows:
/// `protein-edit`, `typos-100`.
pub const MAX_MEASURED_CHANCE: f64 = 0.08;
/// The lowest chance that two unrelated symbols are equal. Row: `words-100`.
pub const MIN_AGREEMENT: f64 = 0.03;
/// The highest chance of a symbol or a class, so that each carries some information. Row: `motifs`.
pub const MAX_CHANCE: f64 = 0.9;
/// The lowest chance of a class, and outside DNA of each of its members. Row: `motifs`.
pub const MIN_CLASS_MEMBER_CHANCE: f64 = 0.01;
/// The frequency of `e` in the text. Rows: `words-1`, `words-10`.
pub const COMMONEST_LETTER_CHANCE: f64 = 0.09;
/// The frequency of each English letter relative to the next more frequent one. Rows: `words-1`,
/// `words-10`.
pub const NEXT_LETTER_RATIO: f64 = 0.88;
/// The frequency of the space. Row: `words-10`.
pub const SPACE_CHANCE: f64 = 0.15;
/// The frequency of any other ASCII byte. Row: `words-10`.
pub const OTHER_BYTE_CHANCE: f64 = 0.002;
/// A pseudocount that is added to the needles' total length in estimating a byte's frequency, so
/// that a few needles have little weight. Row: `words-1`.
pub const PRIOR_SYMBOLS: f64 = 30.0;
/// What is taken off each byte's count, because a byte that occurs once may be rare. Row:
/// `words-1`.
pub const COUNT_DISCOUNT: f64 = 0.9;
/// The strings that one edit at one position gives, per symbol of the alphabet. Rows: `edit-23`,
/// `barcodes-long`.
pub const EDITS_PER_SYMBOL: f64 = 2.0;

// Parts that needles share. No main row of the benchmark has any, so the rows named here are the
// variants in bench/src/sections/neighbours.rs.

/// The assumed distance between matches in the text: about one in each short read. Rows:
/// `shared-adapter`, `barcodes-short-flanks`.
pub const SYMBOLS_PER_MATCH: f64 = 200.0;
/// The chance that the text really has that many matches. Row: `shared-adapter`.
pub const CHANCE_OF_DENSE_MATCHES: f64 = 0.5;
/// The fewest sampled needles that count as sharing a part. Row: `barcodes-long-flanks`.
pub const MIN_SHARING_NEEDLES: usize = 6;
/// Shared parts are ignored unless a needle shares one with this many others, on average. It is
/// above that number for English words. Rows: `typos-5000`, `typos-all`.
pub const MIN_MEAN_RELATIVES: f64 = 5.0;
/// The most slots for counting the grams of needles with errors, and about the number of grams that
/// are counted. With needles of 50 symbols, it reveals a part that one in 400 of them has.
pub const SHARED_GRAM_SLOTS: usize = 1 << 18;
/// The fraction of the needles that must have a part for it to count as shared, if they allow no
/// errors. Row: `shared-adapter`.
pub const SHARED_EXACT_FRACTION: f64 = 1.0 / 16.0;
/// The same for any prefix or suffix of 3 or 4 symbols. It is well above the frequency of `-ing`.
/// Rows: `barcodes-long-flanks`, `whitelist-flanks`.
pub const SHARED_AFFIX_FRACTION: f64 = 0.25;
/// The same for one of 5 to 7 symbols, in needles with errors. It is above the frequency of
/// `-ation`. Row: `typos-all`.
pub const SHARED_LONG_AFFIX_FRACTION: f64 = 1.0 / 32.0;
/// A gram is frequent if no other of its needle has this many times its count. The factor lies
/// between those for one and for two bases that agree by chance. Row: `whitelist-flanks`.
pub const SHARED_COUNT_RANGE: u16 = 8;

// Cutting needles into pieces.

/// The number of positions of a piece at which an error is assumed to be possible. Row:
/// `edit-reads`.
pub const TYPICAL_PIECE_LEN: f64 = 10.0;
/// The most that allowing one error lengthens a piece. The unit is m / (k + 1), for a needle of
/// length m with k errors. Row: `edit-word`.
pub const MAX_SHARES_PER_ERROR: f64 = 1.5;

// The DFA.

/// One symbol, while the table fits the caches. Rows: `lab-max`, `words-all`.
pub const DFA_STEP: f64 = 2.2;
/// One symbol of a text that has defeated a filter, and so is dense in near matches. It sets the
/// work limit. Rows: `words-all`, `words-phrases`.
pub const DFA_STEP_AFTER_DEFEAT: f64 = 3.5;
/// What each symbol of the needles adds to a step through cache misses. Rows: `words-all`,
/// `words-chinese`.
pub const DFA_CROWDING: f64 = 3e-6;
/// The same in DNA, which visits the states evenly instead of keeping to a few. Rows: `lab-max`,
/// `dna-kmers`.
pub const DFA_CROWDING_IN_DNA: f64 = 1e-5;
/// The most that a tier adds in this way, because the misses of many lanes overlap. Row:
/// `dna-kmers`.
pub const DFA_MAX_CROWDING: f64 = 20.0;
/// Building, per symbol of the needles. Rows: `dna-kmers`, `words-all`.
pub const DFA_BUILD: f64 = 40.0;
/// Reporting one match, in the DFA or the dictionary. Rows: `lab-max`, `words-all`.
pub const PLAIN_MATCH: f64 = 2.0;

// The bit-parallel engine and verification.

/// One symbol of Myers' algorithm in a vector lane. Rows: `edit-96x24`, `barcodes-long`.
pub const MYERS_LANE_STEP: f64 = 1.1;
/// One symbol and one 64-bit word of Myers' algorithm outside a lane. Row: `edit-150`.
pub const MYERS_WORD_STEP: f64 = 3.0;
/// One symbol and one word of shift-add. Rows: `motifs`, `hamming-guides`.
pub const SHIFT_ADD_STEP: f64 = 1.0;
/// What each bit of its mismatch counters adds to that. Row: `hamming-guides`.
pub const SHIFT_ADD_COUNTER_BIT: f64 = 0.5;
/// One symbol for a whole batch of needles in vector lanes, by Myers' algorithm. This and the next
/// three set the work limits of large groups. Rows: `edit-96x24`, `barcodes-long`.
pub const BATCH_EDIT_STEP: f64 = 4.5;
/// The same if swaps are allowed. Row: `swaps-edit`.
pub const BATCH_SWAP_STEP: f64 = 5.5;
/// The same by shift-add. Row: `hamming-guides`.
pub const BATCH_MISMATCH_STEP: f64 = 1.5;
/// What each bit of its mismatch counters adds to that. Row: `hamming-guides`.
pub const BATCH_COUNTER_BIT: f64 = 0.8;
/// The number of a long needle's words that must be updated in random text. Row: `edit-150`.
pub const LIVE_WORDS: usize = 2;
/// The number of errors that add one more such word. No row has as many.
pub const ERRORS_PER_LIVE_WORD: usize = 32;
/// The first comparison in verifying a candidate without insertions and deletions. Rows:
/// `dna-mixed`, `joker-1000`.
pub const COMPARISON: f64 = 5.0;
/// What each allowed mismatch adds to that. Row: `hamming-guides`.
pub const MISMATCH: f64 = 4.0;
/// Setting up the window for a candidate with insertions and deletions. Rows: `edit-23`,
/// `edit-96x24`.
pub const WINDOW: f64 = 10.0;

// Bit planes.

/// Making one bank of eight planes, per symbol. Rows: `dna-sites`, `joker-one`.
pub const PLANE_BANK: f64 = 0.04;
/// The most banks that the pieces usually need, however many codes there are. Row: `motifs`.
pub const USUAL_MAX_BANKS: usize = 3;
/// The number of the most frequent classes that get a plane of their own. Row: `motifs`.
pub const CLASSES_WITH_PLANES: usize = 6;
/// One position of a piece, per symbol, by the piece's mismatches. Rows: `dna-sites`, `motifs`.
pub const PLANE_HAMMING_STEP: [f64; planes::MOST_ERRORS + 1] = [0.0008, 0.0012, 0.0016, 0.002];
/// The same by the piece's edits. Rows: `edit-23`, `edit-word`.
pub const PLANE_EDIT_STEP: [f64; planes::MOST_ERRORS + 1] = [0.0008, 0.0025, 0.005, 0.01];
/// The fixed cost of a piece, in units of the cost of one position. Rows: `dna-sites`, `motifs`.
pub const PLANE_PIECE_STEPS: f64 = 2.0;
/// How many times more frequent than modelled a piece is assumed to be in DNA, because of repeats.
/// Rows: `joker-one`, `edit-23`.
pub const PLANE_DNA_CAUTION: f64 = 1.5;
/// The same in other text, where a piece may be a syllable such as `tion`. Row: `edit-word`.
pub const PLANE_TEXT_CAUTION: f64 = 30.0;
/// The same for the positions of a motif. Outside DNA it applies to seeds too. Row: `motifs`.
pub const MOTIF_CAUTION: f64 = 3.0;

/// How many times slower the planes are with vectors of `vector_bytes` than with the widest. Rows:
/// `dna-sites` and `edit-23`, in `make bench-avx2`.
pub fn plane_slowdown(vector_bytes: usize) -> f64 {
    match vector_bytes {
        64 => 1.0,
        32 => 1.3,
        _ => 3.0,
    }
}

// Seeds.

/// Packing the text, per symbol. Rows: `dna-sites`, `iupac-primers`.
pub const SEED_PACKING: f64 = 0.05;
/// Testing one sample, while the prefilter fits the caches. Rows: `dna-probes`, `dna-reads`.
pub const SEED_SAMPLE: f64 = 0.55;
/// The number of needles that add `SEED_SAMPLE` once more, through cache misses. Row: `dna-kmers`.
pub const NEEDLES_PER_SEED_MISS: f64 = 200_000.0;
/// The most times that it is added. Row: `dna-kmers`.
pub const MAX_SEED_MISSES: f64 = 5.0;
/// What each entry of the index adds to a sample, through cache misses. Rows: `dna-kmers`,
/// `joker-1000`.
pub const SEED_CROWDING: f64 = 6e-6;
/// Building one entry, per symbol of a typical text. Row: `dna-kmers`.
pub const SEED_BUILD: f64 = 30.0 / TYPICAL_TEXT;
/// The distinct grams that one edit at one position gives, per digit. Row: `edit-96x24`.
pub const GRAMS_PER_EDIT: f64 = 1.8;
/// The same for one mismatch. Row: `hamming-guides`.
pub const GRAMS_PER_MISMATCH: f64 = 0.75;
/// The factor on those for a seed that is too short, where a deletion lets in whatever follows.
/// Rows: `edit-96x24`, `edit-reads`.
pub const SHORT_SEED_SPREAD: f64 = 1.5;
/// The frequency of the gram that is chosen from a word, relative to a typical one. Rows:
/// `words-5000`, `peptides`.
pub const RAREST_GRAM_OF_A_WORD: f64 = 0.4;
/// The length up to which a gram of a language is as rare as `NEXT_LETTER_CHANCE` predicts.
pub const SYLLABLE_LEN: usize = 4;
/// The factor on that chance for each further letter, because the text uses the same words and
/// endings as the needles. It applies to needles with errors, which have little choice of grams.
/// Rows: `typos-5000-names`, `typos-all-names`.
pub const LONG_GRAM_CAUTION: f64 = 2.2;
/// The most errors in one seed. Rows: `edit-96x24`, `hamming-guides`.
pub const MAX_SEED_ERRORS: usize = 2;
/// The most entries for one seed. Rows: `iupac-primers`, `dna-mixed`.
pub const MAX_ENTRIES_PER_SEED: f64 = 8192.0;
/// The most entries that speed is worth, unless the needles need more. Row: `dna-kmers`.
pub const LARGE_SEED_INDEX: f64 = 24e6;
/// The entries that each needle may have in any case. No row is large enough to need it.
pub const MIN_ENTRIES_PER_NEEDLE: f64 = 4.0;
/// The memory for one entry, with its part of the tables and of the build's lists. Row:
/// `dna-kmers`.
pub const SEED_ENTRY_BYTES: f64 = 64.0;
/// The number of symbols at each end of a piece in which its seed is sought. Row: `odd-long`.
pub const SEED_SEARCH_RANGE: usize = 1024;
/// About the number of the needles' symbols whose grams are counted. Row: `dna-kmers`.
pub const COUNTED_SYMBOLS: usize = 1 << 18;

// The sliced table.

/// Making one plane, per symbol. Rows: `barcodes-long`, `edit-23`.
pub const SLICE_PLANE: f64 = 0.06;
/// One row of the table per symbol, with 512-bit vectors. Rows: `barcodes-long`, `guides-bulges`.
pub const SLICE_ROW: f64 = 0.0018;
/// The factor on that if swaps are allowed. Row: `barcodes-long-swaps`.
pub const SLICE_SWAP_FACTOR: f64 = 1.7;
/// Keeping a piece's distance in the last row, in units of `SLICE_ROW`. Row: `barcodes-long`.
pub const SLICE_PIECE_ROWS: f64 = 4.0;

// Known sites.

/// Testing one position of a gate, per symbol. Row: `guides-library`.
pub const SITE_GATE: f64 = 0.08;
/// Packing one site. Rows: `whitelist`, `guides-library`.
pub const SITE: f64 = 8.0;
/// Looking up one key of a site. Rows: `whitelist`, `guides-library`.
pub const SITE_KEY: f64 = 8.0;
/// Comparing a site with one entry of a bucket. Rows: `guides-library`, `whitelist-uneven`.
pub const SITE_ENTRY: f64 = 0.4;
/// Listing and verifying a needle whose window is within its errors by chance. No row has many.
pub const SITE_CANDIDATE: f64 = 40.0;
/// The most families, each of which takes a pass. Row: `guides-library-both-strands`.
pub const MAX_SITE_FAMILIES: usize = 8;
/// A table with less than this fraction of a group's needles is a minor one. No row has one.
pub const MINOR_SITE_TABLE: f64 = 0.1;
/// The factor by which a minor table must beat the bit-parallel engine, since the bit planes would
/// beat it by about that much.
pub const MINOR_SITE_TABLE_GAIN: f64 = 20.0;
/// A position counts as shared if at least n / 4 + c √n of n sampled needles have the same base
/// there. This is c. Row: `whitelist-flanks`.
pub const SITE_AGREEMENT_MARGIN: f64 = 3.0;

// Deletions.

/// Finding the edges of words, per symbol. Rows: `typos-20`, `typos-100`.
pub const WORD_EDGES: f64 = 3.0;
/// The number of spans that are looked up per symbol of ordinary text. Row: `typos-5000`.
pub const WORD_SPANS: f64 = 0.1;
/// The number of starts at which open-ended keys are looked up per symbol, if only whole words
/// match.
pub const WORD_STARTS: f64 = 0.25;
/// Preparing the open-ended keys of one start. Row: `whitelist-edit`.
pub const OPEN_KEY_START: f64 = 8.0;
/// Reading the entries of a key that is in the index. Row: `whitelist-edit`.
pub const FOUND_KEY: f64 = 20.0;
/// The fewest needles for which open-ended keys are priced. Other filters are cheaper for fewer.
pub const MIN_NEEDLES_FOR_OPEN_KEYS: usize = 16;
/// The lengths of open-ended keys that are priced for DNA. Row: `whitelist-edit`.
pub const OPEN_DNA_KEY_LENS: [usize; 7] = [7, 8, 10, 11, 12, 13, 14];
/// The same for other text.
pub const OPEN_TEXT_KEY_LENS: [usize; 7] = [4, 5, 6, 7, 8, 10, 12];
/// The factor on a letter's chance in a key, where the word's edges must agree as well. Rows:
/// `typos-5000`, `typos-all`.
pub const KEY_LETTER_FACTOR: f64 = 0.6;
/// The number of times that a needle which shares keys with a match is verified there. Most repeats
/// of a candidate are dropped. Row: `typos-all-names`.
pub const VERIFIED_REPEATS: f64 = 1.5;
/// The most indexes with one length of keys and one error allowance. No row has more than one.
pub const MAX_DELETION_INDEXES: usize = 8;
/// An index refuses the needles that its offset does not suit if together they lose this fraction
/// of its pass. It is below 1 because logs hold identifiers more densely than `SYMBOLS_PER_MATCH`
/// says. Row: `typos-all-names`.
pub const SPLITTING_LOSS: f64 = 0.5;
/// What each key adds per symbol, by being built and through cache misses. Row: `typos-all`.
pub const KEY_UPKEEP: f64 = 2e-6;

// The dictionary.

/// The most needles for nibble tables, which pass nearly every start with more. Row: `words-100`.
pub const MAX_NIBBLE_NEEDLES: usize = 64;
/// Reading the text for nibble tables, per symbol. Rows: `words-1`, `words-10`.
pub const NIBBLE_PASS: f64 = 0.015;
/// One probe of those tables, per symbol. Rows: `words-1`, `words-10`.
pub const NIBBLE_PROBE: f64 = 0.006;
/// How many times likelier each probe is to pass after the others have, than alone. Row:
/// `words-10`.
pub const NIBBLE_CORRELATION: f64 = 1.25;
/// The same in comparing the tables with other prefilters. It is close only for 30 to 50 words,
/// whose fuller buckets are less correlated. Row: `words-30`.
pub const NIBBLE_RATE_CORRELATION: f64 = 1.05;
/// Reading the text for shift-or, per symbol. Row: `words-100`.
pub const SHIFT_OR_PASS: f64 = 0.04;
/// Looking up one gram. Rows: `words-100`, `words-5000`.
pub const SHIFT_OR_SAMPLE: f64 = 0.32;
/// What each entry of the table adds to that, through cache misses. Rows: `peptides`,
/// `words-phrases`.
pub const SHIFT_OR_CROWDING: f64 = 4.5e-6;
/// Looking up the table of prefixes, per symbol. Row: `words-all`.
pub const PREFIX_TABLE_PASS: f64 = 1.6;
/// Walking the trie from one candidate. Rows: `words-any`, `words-all`.
pub const TRIE_WALK: f64 = 9.0;
/// The length from which the walk along a match is priced by its steps. No row has such words.
pub const LONG_WALK: usize = 64;
/// One such step.
pub const TRIE_STEP: f64 = 1.0;
/// Listing one candidate where they are rare, which is a mispredicted branch. Rows: `words-10`,
/// `words-100`.
pub const RARE_CANDIDATE: f64 = 8.0;
/// Candidates count as rare while at most this fraction of the starts pass. Rows: `words-100`,
/// `words-any`.
pub const RARE_CANDIDATE_RATE: f64 = 0.01;
/// The fraction of the starts that pass at most, outside DNA, because candidates cluster in words.
/// Rows: `words-all`, `words-chinese`.
pub const MAX_CANDIDATE_RATE: f64 = 0.4;
/// The fraction from which a tier is priced as if every start passed. Row: `words-all`.
pub const USELESS_CANDIDATE_RATE: f64 = 0.5;
/// Building the trie, per symbol of the needles and of a typical text. Row: `words-phrases`.
pub const TRIE_BUILD: f64 = 40.0 / TYPICAL_TEXT;
/// The memory for the trie's cells and the build's lists, per symbol of the needles. This and the
/// next two matter only under a small memory budget, which no row has.
pub const TRIE_BYTES_PER_SYMBOL: usize = 16;
/// The memory for outputs and lists, per needle.
pub const TRIE_BYTES_PER_NEEDLE: usize = 128;
/// The memory for a prefilter's table, however few the needles.
pub const PREFILTER_BYTES: usize = 128 << 10;
