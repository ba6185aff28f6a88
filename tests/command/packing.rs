//! Packed files: whole, joined, padded, cut off and damaged.

use std::io::Write;

use crate::sandbox::{Sandbox, gzip};

const RECORD: &str = ">a\nTTGAATTCAA\n";
const SITE: &str = "a 2 8 GAATTC 0 +";
/// The record as each program packs it.
const XZ: &str = "fd377a585a000004e6d6b4460200210116000000742fe5a301000d3e610a545447414154544341410a000000\
     62911f9a752fd9f40001260e081be0041fb6f37d010000000004595a";
const BZIP2: &str = "425a6839314159265359993cc55e0000014f0000100001288004002000200021a3d4c42180283854b5df1772\
     45385090993cc55e";
const ZSTD: &str = "28b52ffd04587100003e610a545447414154544341410ae2b00ca2";

fn packings() -> [(&'static str, Vec<u8>); 4] {
    let byte = |digits| u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap();
    let bytes = |hex: &'static str| Vec::from_iter(hex.as_bytes().chunks(2).map(byte));
    [("gzip", gzip(RECORD)), ("xz", bytes(XZ)), ("bzip2", bytes(BZIP2)), ("zstd", bytes(ZSTD))]
}

/// A gzip member with the field that marks BGZF.
fn bgzf_block(content: &str) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn texts_and_patterns_may_be_packed_joined_and_packed_again() {
    for (name, packed) in packings() {
        let sandbox = Sandbox::new().with("one", &packed).with("two", packed.repeat(2));
        let sandbox = sandbox.with("twice", gzip(&packed));
        assert_eq!(sandbox.sites("-p GAATTC one two twice - < one"), [SITE; 5], "{name}");
        assert_eq!(sandbox.sites("-f one --input fasta one"), ["a 0 10 a 0 +"], "{name}");
    }
}

#[test]
fn every_cut_is_told() {
    for (name, packed) in packings() {
        let joined = packed.repeat(2);
        for len in (10..joined.len()).step_by(3).filter(|&len| len != packed.len()) {
            let (status, _, said) =
                Sandbox::new().with("in", &joined[..len]).run("trawl find -p GAATTC in");
            let is_told = said.contains(&format!("the {name} data is cut off"));
            assert!(status == 2 && is_told, "{name} at {len}: {said}");
        }
    }
}

#[test]
fn a_changed_byte_is_told() {
    for (name, mut packed) in packings() {
        let middle = packed.len() / 2;
        packed[middle] ^= 2;
        Sandbox::new()
            .with("in", packed)
            .refuses("trawl find -p A in", &format!("the {name} data"));
    }
}

#[test]
fn zeros_may_follow_but_nothing_else() {
    let skipped_frame = b"\x50\x2A\x4D\x18\x02\0\0\0ab";
    let [gzip, xz, _, zstd] = packings().map(|(_, packed)| packed);
    for packed in [&gzip, &xz, &[skipped_frame, &zstd[..]].concat()] {
        let sandbox = Sandbox::new().with("padded", [&packed[..], &[0; 200_000]].concat());
        assert_eq!(sandbox.sites("-p GAATTC padded"), [SITE]);
        let sandbox = sandbox.with("more", [&packed[..], RECORD.as_bytes()].concat());
        sandbox.refuses("trawl find -p GAATTC more", "data is");
    }
}

#[test]
fn bgzf_must_end_with_its_empty_block() {
    let (block, last) = (bgzf_block(RECORD), bgzf_block(""));
    let sandbox = Sandbox::new().with("whole", [&block[..], &last, &block, &last].concat());
    assert_eq!(sandbox.sites("-p GAATTC whole"), [SITE; 2]);
    let sandbox = sandbox.with("cut", [&block[..], &last, &block].concat());
    for threads in [1, 2] {
        sandbox.refuses(&format!("trawl find -p A -j {threads} cut"), "the BGZF data is cut off");
    }
}

#[test]
fn plain_text_on_request_is_unpacked_from_gzip_alone() {
    let [gzip, xz, ..] = packings().map(|(_, packed)| packed);
    let sandbox = Sandbox::new().with("gz", gzip).with("xz", xz);
    let sites = sandbox.sites("-p '>a' -p 7zXZ --input text --mode earliest gz xz");
    assert_eq!(sites[..2], ["gz 0 2 >a 0 +", "xz 1 5 7zXZ 0 +"]);
}

#[test]
#[ignore = "needs xz, bzip2 and zstd"]
fn large_files_from_the_real_programs_are_read() {
    let bases = crate::sandbox::random_bases(&mut fastrand::Rng::with_seed(3), 1_500_000);
    let sandbox = Sandbox::new().with("in", format!(">a\n{bases}\n"));
    let expected = sandbox.sites("-p GAATTC in");
    assert_eq!(expected.len(), bases.matches("GAATTC").count());
    for packer in ["xz -0 -T2 --block-size=400000 -C sha256", "bzip2 -1", "zstd --long=30"] {
        sandbox.output(&format!("{packer} < in > packed"));
        assert!(sandbox.sites("-p GAATTC -j 2 packed") == expected, "{packer}");
    }
}
