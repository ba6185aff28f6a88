//! The stated limits. Texts and streams have none.

/// Limit: patterns in a builder. Past any limit a call returns TRAWL_ERR_LIMIT.
pub const MAX_PATTERNS: usize = 100_000_000;
/// Limit: bytes in one pattern. A motif counts as written, and as its longest form.
pub const MAX_PATTERN_BYTES: usize = 16_000_000;
/// Limit: bytes in all the patterns of a builder.
pub const MAX_TOTAL_BYTES: usize = 2_000_000_000;
/// Limit: errors allowed to one pattern.
pub const MAX_ERRORS: usize = 4_000;
/// Limit: the greatest count in a motif's repeat. Past it, the pattern is refused.
pub const MAX_REPEAT: usize = 100_000;
/// Limit: symbols of TRAWL_OPT_ANCHOR_SLACK. Past it, the option is refused.
pub const MAX_ANCHOR_SLACK: usize = 100_000;
/// Limit: threads of one scanner.
pub const MAX_THREADS: usize = 1_024;
/// Limit: bytes in a description or a trace.
pub const MAX_DESCRIPTION_BYTES: usize = 256_000_000;
