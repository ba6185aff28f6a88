//! The files that are searched.

use std::fmt::Write;

use crate::sandbox::{Sandbox, disguises, gzip, library_matches, random_bases, utf16};

const FASTA: &str = ">none\n>a first\nTTGAA\nTTCAA\n>b\tsecond\ngaattcGAA\n>c\nTTC\n>last\n";
const FASTQ: &str = "@none\n\n+\n\n@a first\nTTGAA\nTTCAA\n+a\nIIIII\n@IIII\n\
    @b\ngaattcGAA\n+\n@IIIIIIII\n@c\nTTC\n+\n+II\n@last\n\n+\n\n";
const SITES: [&str; 2] = ["a 2 8 GAATTC 0 +", "b 0 6 GAATTC 0 +"];

#[test]
fn sequences_are_read_however_they_were_saved() {
    for content in [FASTA, FASTQ].into_iter().flat_map(disguises) {
        let sandbox = Sandbox::new().with("in", &content);
        assert_eq!(sandbox.sites("-p GAATTC in"), SITES, "{}", content.escape_ascii());
        assert_eq!(sandbox.sites("-p GAATTC < in"), SITES);
    }
}

#[test]
fn case_is_ignored_in_sequences_alone_unless_told() {
    let sandbox = Sandbox::new().with("fa", FASTA).with("txt", "gaattc GAATTC");
    assert_eq!(sandbox.sites("-p GAATTC fa txt"), [SITES[0], SITES[1], "txt 7 13 GAATTC 0 +"]);
    assert_eq!(sandbox.sites("-p GAATTC --case-sensitive fa"), [SITES[0]]);
    assert_eq!(sandbox.sites("-p GAATTC --ignore-case txt").len(), 2);
}

#[test]
fn a_flag_overrules_the_content() {
    let sandbox =
        Sandbox::new().with("mail", "> Hello,\nsaid Ann\n").with("fa", ";old\n>\nAC GT\n");
    sandbox.refuses("trawl find -p Ann mail", "mail: line 2: ' ' is not a sequence letter");
    assert_eq!(sandbox.sites("-p Ann --input text mail"), ["mail 14 17 Ann 0 +"]);
    assert_eq!(sandbox.sites("-p CG --input fasta fa"), ["line_2 1 3 CG 0 +"]);
    sandbox.refuses("trawl find -p CG --input fastq fa", "line 1: a FASTQ record must begin");
}

#[test]
fn a_byte_order_mark_counts_in_positions_but_joins_no_word() {
    let sandbox = Sandbox::new().with("txt", "\u{FEFF}one\r\none");
    let sites = sandbox.sites("-p one --whole-words --matched txt");
    assert_eq!(sites, ["txt 3 6 one 0 + one", "txt 8 11 one 0 + one"]);
}

#[test]
fn damaged_and_foreign_files_are_named_with_the_cause() {
    let (packed, text) = (gzip(FASTA), gzip("text"));
    let mut altered = packed.clone();
    altered[packed.len() - 6] ^= 1;
    let cases: &[(&[u8], &str)] = &[
        (&packed[..packed.len() - 4], "line 10: the gzip data is cut off"),
        (&packed[..5], "the gzip data is cut off"),
        (&altered, "the gzip data is damaged"),
        (&text[..text.len() - 1], "after 4 bytes: the gzip data is cut"),
        (b"@a\nAC\n+\nII\n@b\nAC", "line 6: the FASTQ record 'b' is cut off"),
        (b"@a\r\nAC\r\n+\r\nI", "line 4: the FASTQ record 'a' has 2 bases but 1 qualities"),
        (b"@a\nACG\n+\nI\n@b\nAC\n+\nII\n", "line 4: the FASTQ record 'a' has 3 bases but 1"),
        (b"@a\rAC\r@b\rAC\r+\rII\r", "line 3: the FASTQ record 'a' has no '+' line"),
        (b"@a\nAC\n+\nII\nII\n", "line 5: a FASTQ record must begin with '@'"),
        (b">a\nAC>b\nAC\n", "line 2: '>' within a line"),
        (b">a\n\n1 ACGT\n", "line 3: '1' is not a sequence letter"),
        (b"My plasmid\n\n>a\nACGT\n", "line 3: a sequence record begins here, after other text"),
        (b"PK\x03\x04", "a spreadsheet's own format"),
        (b"BZh11AY&SY", "bzip2"),
        (&gzip("BAM\x01"), "BAM"),
        (&utf16("words", u16::to_le_bytes), "the file is UTF-16"),
        (&utf16(FASTA, u16::to_le_bytes)[2..], "the file is UTF-16"),
        (&utf16(FASTA, u16::to_le_bytes)[..21], "UTF-16, but cut off"),
    ];
    for (content, cause) in cases {
        let (status, _, said) = Sandbox::new().with("in", content).run("trawl find -p AC in");
        assert!(status == 2 && said.starts_with("trawl: in: ") && said.contains(cause), "{said}");
    }
}

#[test]
fn what_is_sound_is_still_searched() {
    let sandbox = Sandbox::new().with("cut", "@r\nGAATTC\n+\nIIIIII\n@s\nGAATTC").with("fa", FASTA);
    let (status, output, said) = sandbox.run("trawl find -p GAATTC --format bed cut gone . fa");
    assert_eq!(Vec::from_iter(output.lines().map(|line| &line[..1])), ["r", "a", "b"]);
    let blamed = Vec::from_iter(said.lines().map(|line| line.split(": ").nth(1).unwrap()));
    assert_eq!((status, blamed), (2, vec!["cut", "gone", "."]));
}

#[test]
fn long_files_give_the_matches_of_whole_texts() {
    let mut rng = fastrand::Rng::with_seed(1);
    let lens = (0..4000).map(|i| if i % 1900 == 7 { 600_000 } else { i % 200 });
    let records = Vec::from_iter(lens.map(|len| random_bases(&mut rng, len)));
    let patterns = ["ACGTAC", "GGATTCA"];
    let sites_in = |name: &str, text: &str| {
        Vec::from_iter(library_matches(&patterns, 1, text).iter().map(|m| {
            let (pattern, distance) = (patterns[m.pattern as usize], m.distance);
            let matched = &text[m.start as usize..m.end as usize];
            format!("{name} {} {} {pattern} {distance} + {matched}", m.start, m.end)
        }))
    };
    let (mut fasta, mut in_records) = (String::new(), Vec::new());
    for (number, record) in records.iter().enumerate() {
        let lines = record.as_bytes().chunks(if number < 2000 { 61 } else { usize::MAX });
        write!(fasta, ">r{number} \u{1F9EC}\r\n").unwrap();
        lines.for_each(|line| write!(fasta, "{}\r\n", line.escape_ascii()).unwrap());
        in_records.extend(sites_in(&format!("r{number}"), record));
    }
    let in_text = sites_in("txt", &records.concat());
    let sandbox = Sandbox::new().with("fa", &fasta).with("txt", records.concat());
    let sandbox = sandbox.with("wide", utf16(&fasta, u16::to_le_bytes));
    for (file, expected) in [("fa", &in_records), ("wide", &in_records), ("txt", &in_text)] {
        for threads in [1, 3] {
            let flags = format!("-p ACGTAC -p GGATTCA -k1 --matched --threads={threads} {file}");
            assert!(sandbox.sites(&flags) == *expected, "{flags}");
        }
    }
}

#[test]
fn a_character_may_straddle_two_reads_of_utf16() {
    for padding in ["", "x"] {
        let fasta = format!(">a {padding}{}\nACGT\n", "\u{1F9EC}".repeat(20_000));
        let sandbox = Sandbox::new().with("fa", utf16(&fasta, u16::to_be_bytes));
        assert_eq!(sandbox.sites("-p CG fa"), ["a 1 3 CG 0 +"]);
    }
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let search = "head -c 120000000 | (ulimit -v 50000 && trawl find -p GAATTC --format counts)";
    for (source, count) in [
        ("yes TTGAATTCAA | tr -d '\\n'", 12_000_000),
        ("yes \"$(printf '>ab\\nTTGAATTCAATTTTT')\"", 6_000_000),
    ] {
        let output = Sandbox::new().output(&format!("({source}) 2>/dev/null | {search}"));
        assert_eq!(output, format!("pattern\tcount\nGAATTC\t{count}\n"));
    }
}

#[test]
#[ignore = "needs Debian's bowtie2-examples"]
fn gzipped_reads_give_what_awk_finds() {
    let reads = "/usr/share/doc/bowtie2/examples/reads/*.fq.gz";
    let awk = r#"NR % 4 == 1 { name = substr($1, 2) }
        NR % 4 == 2 { for (i = 1; i <= length; i++)
            if (substr($0, i, 6) == "GAATTC") print name, i - 1, i + 5, "GAATTC 0 +" }"#;
    let sandbox = Sandbox::new();
    let expected = sandbox.output(&format!("gzip -dc {reads} | awk '{awk}'"));
    assert_eq!(sandbox.sites(&format!("-p GAATTC {reads}")), Vec::from_iter(expected.lines()));
}
