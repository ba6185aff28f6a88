//! The flags that decide what a match is, and `trawl explain`.

use crate::sandbox::{Sandbox, library_matches, random_bases};

#[test]
fn each_option_has_a_flag() {
    let cases = [
        ("-p abcd -k 1", "abd abxd", "0-3 4-8"),
        ("-p abcd -k 1 --hamming", "abd abxd", "4-8"),
        ("-p abcd -k 1", "abcd", "0-4"),
        ("-p abcd -k 1 --all-ends", "abcd", "0-3 0-4"),
        ("-p AAC --both-strands", "AACGTT", "0-3 3-6"),
        ("-p AR --iupac", "AG AN", "0-2"),
        ("-p AR --iupac=loose", "AG AN", "0-2 3-5"),
        ("-p a?c --joker ?", "abc axc", "0-3 4-7"),
        ("-p a?c --joker ? --joker-except b", "abc axc", "4-7"),
        ("-p ab --whole-words", "abc ab", "4-6"),
        ("-p é¿ --utf8 --joker ¿ -i", "Éß", "0-4"),
        ("-p abc -p abcd -p b", "abcd", "0-3 0-4 1-2"),
        ("-p abc -p abcd -p b --mode earliest", "abcd", "1-2"),
        ("-p abc -p abcd -p b --mode leftmost-first", "abcd", "0-3"),
        ("-p abc -p abcd -p b --mode leftmost-longest", "abcd", "0-4"),
        ("-p -x", "a-x", "1-3"),
    ];
    for (flags, text, spans) in cases {
        let sites = Sandbox::new().with("in", text).sites(&format!("{flags} in"));
        let span = |site: &String| Vec::from_iter(site.split(' '))[1..3].join("-");
        assert_eq!(Vec::from_iter(sites.iter().map(span)).join(" "), spans, "{flags}");
    }
}

#[test]
fn options_that_leave_the_matches_alone_still_take_effect() {
    let sandbox = Sandbox::new().with("in", ">a\nAC\n");
    assert!(sandbox.output("trawl explain -p AC --engine textbook").contains("textbook"));
    assert!(sandbox.output("trawl explain -p AC --simd baseline").contains("128-bit"));
    assert!(!sandbox.output("trawl explain -p AC --simd 256").contains("512-bit"));
    sandbox.refuses("trawl find -p AC --memory-limit 10 in", "memory limit");
    sandbox.refuses("trawl find -p AC --threads 99999 in", "threads");
    sandbox.refuses("trawl find -p Aé --joker é in", "add --utf8");
}

#[test]
fn a_note_tells_where_characters_would_be_taken_as_bytes() {
    let sandbox = Sandbox::new().with("in", "мир");
    for flags in ["-i -p МИР", "-k 1 -p 日ир", "--joker ? -p ?ир"] {
        let (status, _, complaints) = sandbox.run(&format!("trawl find {flags} in"));
        assert!(status != 2 && complaints.contains("without --utf8"), "{flags}: {complaints}");
        assert_eq!(sandbox.sites(&format!("--utf8 {flags} in")).len(), 1, "{flags}");
    }
    assert_eq!(sandbox.sites("-p мир in").len(), 1);
}

#[test]
fn explain_prints_what_the_library_tells() {
    use trawl::Description::{Dot, Json, Plan, Text};
    let mut builder = trawl::Builder::default();
    builder.add_many(b"gaglag", &[0, 1, 3, 6], 0).unwrap();
    let (automaton, sandbox) = (builder.build().unwrap(), Sandbox::new());
    let explain = |flags: &str| sandbox.output(&format!("trawl explain -p g -p ag -p lag {flags}"));
    for (topic, description) in [("plan", Plan), ("automaton", Text), ("json", Json), ("dot", Dot)]
    {
        assert_eq!(explain(&format!("--show {topic}")), automaton.describe(description).unwrap());
    }
    assert_eq!(explain("--trace flag"), automaton.trace(b"flag").unwrap());
    let figures = "patterns 3\nvertices 7\nmax-out-degree 3\nsuffix-chain 3\noutput-chain 2\n";
    assert_eq!(explain("--show figures"), figures);
}

#[test]
fn a_site_may_span_the_origin_but_not_go_round_twice() {
    let sandbox =
        Sandbox::new().with("in", ">a\nTTCAAGAA\n>b\nGAATTC\n>c\nAT\n>d\n").with("txt", "AT");
    let sites = sandbox.sites("-p GAATTC -p ATAT --circular --matched in");
    assert_eq!(sites, ["a 5 11 GAATTC 0 + GAATTC", "b 0 6 GAATTC 0 + GAATTC"]);
    sandbox.refuses("trawl find -p AT --circular txt", "txt: --circular needs FASTA or FASTQ");
    sandbox.refuses("trawl find -p AT --circular --mode earliest in", "needs --mode all");
}

#[test]
fn a_circle_has_the_sites_of_one_turn_among_many() {
    let mut rng = fastrand::Rng::with_seed(2);
    let patterns = ["ACGTA", "CCATGCA"];
    let (mut fasta, mut expected) = (String::new(), Vec::new());
    for number in 0..500 {
        let circle = random_bases(&mut rng, 1 + number % 40);
        fasta += &format!(">{number}\n{circle}\n");
        let len = circle.len() as u64;
        for found in library_matches(&patterns, 2, &circle.repeat(61)) {
            if found.start / len == 30 && found.end - found.start <= len {
                let (start, end) = (found.start - 30 * len, found.end - 30 * len);
                let pattern = patterns[found.pattern as usize];
                expected.push(format!("{number} {start} {end} {pattern} {} +", found.distance));
            }
        }
    }
    let sandbox = Sandbox::new().with("in", fasta);
    assert_eq!(sandbox.sites("-p ACGTA -p CCATGCA -k 2 --circular in"), expected);
}

#[test]
fn a_circle_too_long_to_hold_has_the_same_sites() {
    let mut rng = fastrand::Rng::with_seed(4);
    let pattern = "ACGTTGCAAGGCTTAC";
    let ends = [0, 1].map(|_| random_bases(&mut rng, 50));
    for (cut, flags) in [(0, "-k 2"), (1, "-k 2 --all-ends"), (9, "-b"), (15, "-k 2")] {
        let (first, last) =
            (format!("{}{}", &pattern[cut..], ends[0]), ends[1].clone() + &pattern[..cut]);
        let sites = |gap: usize| {
            let fasta = format!(">c\n{first}{}{last}\n", "N".repeat(gap));
            let sites = Sandbox::new()
                .with("in", fasta)
                .sites(&format!("-p {pattern} {flags} --circular --matched in"));
            let mut sites = Vec::from_iter(sites.iter().map(|site| {
                let fields = Vec::from_iter(site.split(' '));
                let start: usize = fields[1].parse().unwrap();
                (start.checked_sub(gap).unwrap_or(start), fields[4..].join(" "))
            }));
            sites.sort();
            sites
        };
        assert_eq!(sites(17 << 20), sites(1000), "{cut} {flags}");
    }
}
