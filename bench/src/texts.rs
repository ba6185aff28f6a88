//! The real texts, from Debian packages. Each is decoded once and then read from a cache.

use crate::workload::Text;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;

const CACHE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/texts");
const KLEBSIELLA: [&str; 4] = ["Klebs_HS11286", "Klebs_Kp1084", "MGH78578", "NTUH-K2044"];
const ENGLISH_BYTES: usize = 20_000_000;

pub struct Texts {
    /// Four strains of Klebsiella pneumoniae, end to end.
    pub genome: Text,
    /// Escherichia coli 536, a related species.
    pub relative: Text,
    /// The start of the GCIDE dictionary.
    pub english: Text,
    word_list: Text,
}

impl Texts {
    pub fn load() -> Result<Self> {
        Self::read().context(
            "the benchmark's texts are missing; install them with `sudo apt-get install \
             bowtie-examples kleborate-examples dict-gcide wamerican xz-utils`",
        )
    }

    fn read() -> Result<Self> {
        let genome = cached("genome", || {
            let folder = "/usr/share/doc/kleborate/examples/data";
            let files = KLEBSIELLA.map(|strain| format!("{folder}/{strain}.fna.xz"));
            Ok(bases(&unpack("xz", &files)?))
        })?;
        let relative = cached("relative", || {
            let file = "/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz";
            Ok(bases(&unpack("gzip", &[file.into()])?))
        })?;
        let english = cached("english", || {
            let mut text = unpack("gzip", &["/usr/share/dictd/gcide.dict.dz".into()])?;
            text.truncate(ENGLISH_BYTES);
            Ok(text)
        })?;
        let file = "/usr/share/dict/american-english";
        let word_list = fs::read(file).context(file)?.into();
        Ok(Self { genome, relative, english, word_list })
    }

    /// The lower-case ASCII words of the word list that have at least this many letters.
    pub fn words(&self, shortest: usize) -> Vec<&[u8]> {
        let lines = self.word_list.split(|&byte| byte == b'\n');
        lines
            .filter(|word| word.len() >= shortest && word.iter().all(u8::is_ascii_lowercase))
            .collect()
    }
}

fn cached(name: &str, decode: impl FnOnce() -> Result<Vec<u8>>) -> Result<Text> {
    let path = Path::new(CACHE).join(name);
    if !path.exists() {
        eprintln!("decoding the text: {name}");
        // Renamed when whole, so that an interrupted run leaves no short text behind.
        let partial = path.with_extension(std::process::id().to_string());
        fs::create_dir_all(CACHE)?;
        fs::write(&partial, decode()?)?;
        fs::rename(&partial, &path)?;
    }
    Ok(fs::read(&path)?.into())
}

fn unpack(tool: &'static str, files: &[String]) -> Result<Vec<u8>> {
    let run = Command::new(tool).arg("-dc").args(files).output();
    let output = run.context(tool)?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", complaint.trim());
    Ok(output.stdout)
}

fn bases(fasta: &[u8]) -> Vec<u8> {
    let lines = fasta.split(|&byte| byte == b'\n');
    let sequence = lines.filter(|line| !line.starts_with(b">"));
    sequence.flatten().copied().collect()
}
