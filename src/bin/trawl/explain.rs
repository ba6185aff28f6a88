//! `trawl explain`.

use anyhow::Result;
use trawl::{Description, Figures, StepFormat};

use crate::args::{Explain, Topic};
use crate::patterns::{PatternSet, Subject};
use crate::sink;

pub fn run(args: &Explain) -> Result<()> {
    let patterns = PatternSet::read(&args.patterns)?;
    if let Some(text) = &args.html {
        let subject = if text.to_str().is_some() { Subject::Characters } else { Subject::Bytes };
        let page = patterns.automaton(subject)?.steps(text.as_encoded_bytes(), StepFormat::Html)?;
        return sink::print(page.as_bytes());
    }
    let automaton = patterns.automaton(Subject::Bytes)?;
    let text = match (&args.trace, args.show) {
        (Some(text), _) => automaton.trace(text.as_encoded_bytes())?,
        (None, Topic::Plan) => automaton.describe(Description::Plan)?,
        (None, Topic::Automaton) => automaton.describe(Description::Text)?,
        (None, Topic::Json) => automaton.describe(Description::Json)?,
        (None, Topic::Dot) => automaton.describe(Description::Dot)?,
        (None, Topic::Figures) => {
            let Figures { vertices, max_out_degree, suffix_chain, output_chain, .. } =
                automaton.figures()?;
            format!(
                "patterns {}\nvertices {vertices}\nmax-out-degree {max_out_degree}\n\
                 suffix-chain {suffix_chain}\noutput-chain {output_chain}\n",
                automaton.pattern_count()
            )
        }
    };
    sink::print(text.as_bytes())
}
