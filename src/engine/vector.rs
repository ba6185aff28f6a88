//! What the vector kernels share. They are written once, for any width.
#![allow(unsafe_code)]

use fearless_simd::{Level, prelude::*};

use crate::options;

/// The widest vector, in bytes.
pub const WIDEST: usize = 64;

pub fn level(wanted: options::Simd) -> Level {
    let best = Level::new();
    match wanted {
        options::Simd::Baseline => Level::baseline(),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        options::Simd::Max256 => best.as_avx2().map_or(best, Level::Avx2),
        _ => best,
    }
}

/// The bytes in a vector.
pub fn width(level: Level) -> usize {
    fn of<S: Simd>(_: S) -> usize {
        S::u8s::LEN
    }
    fearless_simd::dispatch!(level, simd => of(simd))
}

/// The bytes from `at` on, with zeros for those past the end.
#[inline(always)]
pub fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> S::u8s {
    match bytes.get(at..at + S::u8s::LEN) {
        Some(whole) => S::u8s::from_slice(simd, whole),
        None if at >= bytes.len() => S::u8s::splat(simd, 0),
        None => S::u8s::from_slice(simd, &padded(&bytes[at..])[..S::u8s::LEN]),
    }
}

#[cold]
fn padded(tail: &[u8]) -> [u8; WIDEST] {
    let mut bytes = [0; WIDEST];
    bytes[..tail.len()].copy_from_slice(tail);
    bytes
}

/// Hints that `items[at]` will be read soon. It may lie past the end.
#[inline(always)]
pub fn prefetch<T>(items: &[T], at: usize) {
    let address = items.as_ptr().wrapping_add(at);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// For each lane, the word of `table` that the lane's top bits number. The table's length is a
/// power of two from 2 to 2^31.
#[inline(always)]
pub fn gather_by_top_bits<S: Simd>(simd: S, table: &[u32], lanes: S::u32s) -> S::u32s {
    let bits = table.len().ilog2();
    assert!((1..32).contains(&bits));
    let indices = lanes >> (32 - bits);
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm256_i32gather_epi32, _mm512_i32gather_epi32};
        let base = table.as_ptr().cast();
        if let Level::Avx512(avx512) = simd.level() {
            let indices = fearless_simd::u32x16::from_slice(avx512, indices.as_slice());
            // SAFETY: the token proves AVX-512, and each index is below 2^bits, within the table.
            let words = unsafe { _mm512_i32gather_epi32::<4>(indices.into(), base) };
            let words: fearless_simd::u32x16<_> = words.simd_into(avx512);
            return S::u32s::from_slice(simd, words.as_slice());
        }
        if let Level::Avx2(avx2) = simd.level() {
            let indices = fearless_simd::u32x8::from_slice(avx2, indices.as_slice());
            // SAFETY: the token proves AVX2, and each index is below 2^bits, within the table.
            let words = unsafe { _mm256_i32gather_epi32::<4>(base, indices.into()) };
            let words: fearless_simd::u32x8<_> = words.simd_into(avx2);
            return S::u32s::from_slice(simd, words.as_slice());
        }
    }
    S::u32s::from_fn(simd, |lane| table[indices[lane] as usize])
}
