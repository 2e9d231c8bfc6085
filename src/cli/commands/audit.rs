use cpinch::checking::{self, columns};
use cpinch::{Setting, import::Entry};

use crate::cli::claims::{ClaimArgs, concluded};
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::options::{Context, checked};
use crate::cli::report::format::{Format, Style};
use crate::cli::report::{Value, verdicts};
use crate::cli::{failure::Outcome, output::OutputArgs, sink::check_distinct};

/// Factor the cofactors of a curve's groups and the order of its twist, to say whether they are safe
#[derive(clap::Args)]
#[command(after_help = "\
It takes the input of verify, and writes a row for G1 and the twist, and for G2 and GT if k is
from 2 to 64.

Columns:
  cofactor    the group's cofactor, or the twist's whole order; it is factors times unfactored
  small_bits  the bit length of the product of the factors below r
  secure      true if that product is at most 2^10 and nothing is unfactored; false if it is larger,
              or if the unfactored part is below r^2; otherwise unknown
  rho_bits    half the bits of the twist's largest prime

Examples:
  cpinch audit --p 2^256-2^32-977 --b 7 --n 2^256-0x14551231950b75fc4402da1732fc9bebf
  cpinch audit curves.csv --effort 2")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    /// Allow N times the work; 1 finds nearly every factor of 15 digits, 20 most of 20, and 200 most of 25 [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    effort: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let (output, effort) = (self.output.for_sheet()?, checked(Setting::Effort, &self.effort)?);
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        let auditor = Auditor { effort: effort.unwrap_or(1) as u32 };
        judging::write(context, self.claims.read()?, &auditor, &output)
    }
}

struct Auditor {
    effort: u32,
}

impl Judge for Auditor {
    type Row = [Value];

    const PORTION_BYTES: usize = 1;
    const WHERE_THE_REASONS_ARE: &str = "each is named above, and is left out";

    fn judge(&self, entry: &mut Entry) -> Judgement<Vec<Value>> {
        match concluded(entry, |claim| checking::audit(claim, self.effort), |audit| &audit.verdict)
        {
            Ok(audit) => Judgement::Rows(
                audit
                    .findings
                    .iter()
                    .map(|finding| verdicts::row(columns::AUDIT, entry, finding))
                    .collect(),
            ),
            Err(complaint) => Judgement::LeftOut(complaint),
        }
    }

    fn format(&self, style: Style, first: &[Vec<Value>]) -> Box<dyn Format> {
        style.format_for(&verdicts::header(columns::AUDIT), first)
    }
}
