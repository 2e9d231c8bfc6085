use std::path::PathBuf;

use num_traits::ToPrimitive;

use crate::cli::claims::{self, Cells};
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::output::{OutputArgs, check_distinct};
use crate::cli::{options::Context, progress};
use crate::curve::verify::Verdict;
use crate::error::Error;
use crate::params::number;
use crate::report::{Sheet, Value};

/// Check triples and their curves, from a table or from the options
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch verify curves.csv
  cpinch list --k 12 --d 3 --rho 1.5 --range 5..1e5 --curve | cpinch verify
  cpinch verify --r 97 --t 7 --q 103")]
pub(in crate::cli) struct Args {
    /// A table with columns r, t and q (or p), and perhaps k, D, a, b, x and y [default: stdin]
    #[arg(conflicts_with = "r")]
    file: Option<PathBuf>,
    /// The order of the subgroup
    #[arg(long, short, requires_all = ["t", "q"], allow_hyphen_values = true)]
    r: Option<String>,
    /// The trace
    #[arg(long, short, requires = "r", allow_hyphen_values = true)]
    t: Option<String>,
    /// The size of the field
    #[arg(long, short, alias = "p", requires = "r", allow_hyphen_values = true)]
    q: Option<String>,
    /// The claimed embedding degree
    #[arg(long, short, requires = "r", allow_hyphen_values = true)]
    k: Option<String>,
    /// The claimed D, or a discriminant of its field
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        requires = "r",
        allow_hyphen_values = true
    )]
    d: Option<String>,
    /// The a of y^2 = x^3 + ax + b
    #[arg(long, requires_all = ["r", "b"], allow_hyphen_values = true)]
    a: Option<String>,
    /// The b of that equation
    #[arg(long, requires = "a", allow_hyphen_values = true)]
    b: Option<String>,
    /// The x of a point of order r
    #[arg(long, requires_all = ["a", "y"], allow_hyphen_values = true)]
    x: Option<String>,
    /// The y of that point
    #[arg(long, requires = "x", allow_hyphen_values = true)]
    y: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.file)?;
        let claims = if self.r.is_some() {
            let cells: Cells =
                [&self.r, &self.t, &self.q, &self.k, &self.d, &self.a, &self.b, &self.x, &self.y]
                    .map(Option::as_deref);
            let read =
                |text: &str| claims::check_not_rounded(text).and_then(|()| number::integer(text));
            vec![Ok(claims::claim(cells, read)?)]
        } else {
            claims::read(self.file.as_deref())?
        };
        let verdicts = progress::map(context, &claims, |claim| match claim {
            Ok(claim) => claim.verify(),
            Err(error) => Verdict { failure: Some(Error::to_string(error)), ..Verdict::default() },
        })?;
        let (rows, failed) =
            (verdicts.len(), verdicts.iter().filter(|verdict| verdict.failure.is_some()).count());
        let names = "row,valid,k,D,rho,pairing_friendly_curve,pairing_friendly_field,reason,note";
        match output.write(&Sheet::new(names, (1..).zip(verdicts).map(row))) {
            Ok(()) | Err(Failure::ClosedPipe) if failed > 0 => Err(Failure::Failed(format!(
                "{failed} of {rows} rows failed; the column reason says why"
            ))),
            Ok(()) if rows == 0 => {
                say("warning: the table has a header and no rows");
                Ok(())
            }
            written => written,
        }
    }
}

fn row((number, verdict): (u64, Verdict)) -> Vec<Value> {
    let integer = |n: num_bigint::BigUint| {
        n.to_u64().filter(|&n| n < 1 << 53).map_or_else(|| Value::exact(&n), Value::Count)
    };
    vec![
        Value::Count(number),
        Value::Flag(verdict.failure.is_none()),
        verdict.k.map(|k| integer(k.into())).into(),
        verdict.d.map(integer).into(),
        verdict.rho.map(Value::nine_places).into(),
        verdict.friendly_curve.map(Value::Flag).into(),
        verdict.friendly_field.map(Value::Flag).into(),
        verdict.failure.map(Value::Text).into(),
        (!verdict.notes.is_empty()).then(|| Value::text(verdict.notes.join("; "))).into(),
    ]
}
