//! What the tests share: a naive matcher, random cases, and ways to drive a scanner.
#![allow(dead_code, reason = "each test program uses a part")]

pub mod cases;
pub mod drive;
pub mod motifs;
pub mod naive;
pub mod naive_motif;
pub mod naive_symbols;
