use crate::cli::claims::{ClaimArgs, Entry};
use crate::cli::failure::Outcome;
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::report::format::{Format, Style};
use crate::cli::report::{Value, verdicts};
use crate::cli::{options::Context, output::OutputArgs, sink::check_distinct};
use crate::verify::{Verdict, verify};

/// Check triples and their curves, from a file or from the options
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch verify curves.csv
  cpinch list --k 12 --d 3 --rho 1.5 --range 5..1e5 --curve | cpinch verify
  cpinch verify --r 97 --t 7 --q 103
  cpinch verify --p 103 --r 97 --h 1 --b 5

The columns security and security_if_special are estimates, and no guarantee.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        judging::write(context, self.claims.read()?, &Verifier, &output)
    }
}

struct Verifier;

impl Judge for Verifier {
    type Row = [Value];
    /// Many short rows, or a few long ones.
    const PORTION_BYTES: usize = 1 << 11;
    const WHERE_THE_REASONS_ARE: &str = "the column reason says why";

    fn judge(&self, entry: Entry) -> Judgement<Vec<Value>> {
        let mut verdict = match &entry.claim {
            Ok(claim) => verify(claim),
            Err(error) => Verdict { failure: Some(error.to_string()), ..Verdict::default() },
        };
        verdict.failure = verdict.failure.map(|reason| entry.in_its_own_terms(reason));
        if !entry.unchecked.is_empty() {
            verdict.note(format!("not checked: {}", entry.unchecked.join(", ")));
        }
        let (holds, q_bits) = (verdict.is_valid(), entry.claim.ok().map(|claim| claim.q.bits()));
        Judgement::Row { row: verdicts::row(entry.number, entry.name, q_bits, verdict), holds }
    }

    fn format(&self, style: Style, first: &[Vec<Value>]) -> Box<dyn Format> {
        style.format_for(&crate::cli::report::header(verdicts::NAMES), first)
    }
}
