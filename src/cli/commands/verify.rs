use std::path::PathBuf;

use crate::cli::claims::{self, Fields, Input, Key};
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::verifying::{self, Tally};
use crate::cli::{options::Context, output::OutputArgs, sink::check_distinct};

use crate::cli::report::{Sheet, verdicts};
use crate::verify::{Claim, verify};

/// Check triples and their curves, from a file or from the options
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("subgroup").multiple(true).args(["r", "n", "a", "b"]).requires("q"),
    after_help = "\
Examples:
  cpinch verify curves.csv
  cpinch list --k 12 --d 3 --rho 1.5 --range 5..1e5 --curve | cpinch verify
  cpinch verify --r 97 --t 7 --q 103
  cpinch verify --p 103 --r 97 --h 1 --b 5

The columns security and security_if_special are estimates, and no guarantee."
)]
pub(in crate::cli) struct Args {
    /// A table with the columns r and q (or p), assignments such as q = 103, the JSON of cpinch, std-curves or ecgen, or a PBC parameter file [default: stdin]
    #[arg(conflicts_with_all = ["r", "n", "q"])]
    file: Option<PathBuf>,
    /// The order of the subgroup
    #[arg(long, short, allow_hyphen_values = true)]
    r: Option<String>,
    /// The size of the field
    #[arg(long, short, visible_alias = "p", requires = "subgroup", allow_hyphen_values = true)]
    q: Option<String>,
    /// The trace [default: derived from the rest]
    #[arg(long, short, requires = "subgroup", allow_hyphen_values = true)]
    t: Option<String>,
    /// The cofactor (q + 1 - t)/r
    #[arg(long, visible_alias = "cofactor", requires = "subgroup", allow_hyphen_values = true)]
    h: Option<String>,
    /// The number of points, q + 1 - t
    #[arg(long, visible_alias = "order", allow_hyphen_values = true)]
    n: Option<String>,
    /// The claimed embedding degree
    #[arg(long, short, requires = "subgroup", allow_hyphen_values = true)]
    k: Option<String>,
    /// The claimed D, or a discriminant of its field
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        requires = "subgroup",
        allow_hyphen_values = true
    )]
    d: Option<String>,
    /// The a of y^2 = x^3 + ax + b [default with --b: 0]
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,
    /// The b of that equation [default with --a: 0]
    #[arg(long, allow_hyphen_values = true)]
    b: Option<String>,
    /// The x of a point of order r
    #[arg(long, requires_all = ["subgroup", "y"], allow_hyphen_values = true)]
    x: Option<String>,
    /// The y of that point
    #[arg(long, requires = "x", allow_hyphen_values = true)]
    y: Option<String>,
    /// One prime of a composite r
    #[arg(long, requires_all = ["subgroup", "p2", "composite"], allow_hyphen_values = true)]
    p1: Option<String>,
    /// The other
    #[arg(long, requires = "p1", allow_hyphen_values = true)]
    p2: Option<String>,
    /// A name for the row
    #[arg(long, requires = "subgroup", allow_hyphen_values = true)]
    name: Option<String>,
    /// Accept a composite r
    #[arg(long)]
    composite: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.file)?;
        let (tally, written) = if self.q.is_some() {
            let fields = self.fields();
            let claim =
                Claim { composite: self.composite, ..fields.claim_with(claims::typed_integer)? };
            let verdict = verify(&claim);
            let tally = Tally { rows: 1, failed: verdict.failure.is_some().into() };
            (
                tally,
                output.write(&Sheet::new(
                    verdicts::NAMES,
                    [verdicts::row(1, fields.name, Some(claim.q.bits()), verdict)],
                )),
            )
        } else {
            verifying::write(context, &Input::read(self.file.as_deref())?, self.composite, &output)?
        };
        match (written, tally) {
            (Ok(()) | Err(Failure::ClosedPipe), Tally { rows, failed: failed @ 1.. }) => {
                Err(Failure::Failed(format!(
                    "{failed} of {rows} rows failed; the column reason says why"
                )))
            }
            (Ok(()), Tally { rows: 0, .. }) => {
                say("warning: the table has a header and no rows");
                Ok(())
            }
            (written, _) => written,
        }
    }

    fn fields(&self) -> Fields<'_> {
        let Self { r, q, t, h, n, k, d, a, b, x, y, p1, p2, name, .. } = self;
        let keys = [
            Key::R,
            Key::Q,
            Key::T,
            Key::Cofactor,
            Key::PointCount,
            Key::K,
            Key::D,
            Key::A,
            Key::B,
            Key::X,
            Key::Y,
            Key::P1,
            Key::P2,
            Key::Name,
        ];
        let mut fields = Fields::default();
        for (key, text) in keys.into_iter().zip([r, q, t, h, n, k, d, a, b, x, y, p1, p2, name]) {
            fields.set(key, text.as_deref().unwrap_or_default());
        }
        fields
    }
}
