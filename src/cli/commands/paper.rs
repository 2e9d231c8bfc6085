use std::path::PathBuf;

use cpinch::{Census, Purpose, Range, Shard};

use crate::cli::failure::{Failure, Outcome, refuse, say};
use crate::cli::report::{Sheet, grid, paper};
use crate::cli::{
    counting, files,
    options::{Context, parsed},
    output::OutputArgs,
    progress,
};

/// Compute the tables of Min Sha's "Heuristics of the Cocks-Pinch method"
#[derive(clap::Args)]
#[command(after_help = "\
Tables 1 to 3 give N1, N2 and N3 for rho = 1.8 and r up to 5e5, and Tables 4 to 6 for rho = 2 and
r up to 1e5. Table 7 gives N1, N2 and N3 for k = 12 and D = 3. cpinch count --help defines these
three counts.

Examples:
  cpinch paper 1
  cpinch paper 7 --format markdown
  cpinch paper 7 --range 1e4..1e9
  cpinch paper --out-dir tables
  cpinch paper --check")]
pub(in crate::cli) struct Args {
    /// The table, from 1 to 7 [default with --out-dir or --check: all]
    #[arg(value_name = "N", value_parser = clap::value_parser!(u8).range(1..=7))]
    number: Option<u8>,
    /// Write each table to DIR/tableN.csv, or with the extension of --format
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
    /// Compare with the published figures, and exit 1 on any difference except the one known error in the paper
    #[arg(long)]
    check: bool,
    /// Take r from this range, in place of the paper's
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, conflicts_with = "check")]
    range: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        if self.number.is_none() && self.out_dir.is_none() && !self.check {
            refuse!("no table was named; give its number from 1 to 7, --out-dir DIR or --check");
        }
        let range = self.range.as_ref().map(|range| parsed("--range", range)).transpose()?;
        let output = self.output.for_sheet()?;
        if let Some(folder) = &self.out_dir {
            std::fs::create_dir_all(folder).map_err(|e| files::unwritable(folder, &e))?;
        }
        let mut comparisons = Vec::new();
        for (number, caption, sheet) in self.tables(context, range)? {
            if let Some(folder) = &self.out_dir {
                let path = folder.join(format!("table{number}.{}", self.output.extension()));
                self.output.for_sheet_at(Some(&path))?.write(&sheet)?;
            } else if !self.check {
                if output.is_terminal() {
                    say(caption);
                }
                output.write(&sheet)?;
            }
            comparisons.extend(self.check.then(|| paper::compare(number, &sheet)));
        }
        let written =
            if self.check { output.write(&paper::verdicts(&comparisons)) } else { Ok(()) };
        if !comparisons.iter().all(paper::Comparison::agrees) {
            return Err(Failure::Failed(
                "the tables differ from the paper's; please report this, with the rows above"
                    .into(),
            ));
        }
        written
    }

    /// Returns the tables asked for, with their numbers and captions. Tables that differ only in
    /// which count they show are computed by one search.
    fn tables(
        &self,
        context: &Context,
        range: Option<Range>,
    ) -> Outcome<Vec<(usize, String, Sheet)>> {
        let mut sheets = Vec::new();
        for (job, mut tables) in paper::sweeps(range.as_ref())? {
            tables.retain(|(number, _)| {
                self.number.is_none_or(|wanted| usize::from(wanted) == *number)
            });
            if !tables.is_empty() {
                let mut census = Census::new(job, Purpose::Count, Shard::WHOLE)?;
                counting::sweep(context, &mut census, |_| Ok(()))?;
                let (job, counts) = (census.job(), census.counts()?);
                let predictions = progress::shown(context, |runner| runner.predict(job))?;
                sheets.extend(tables.iter().map(|&(number, stat)| {
                    (
                        number,
                        paper::caption(number, job, stat),
                        grid::table(job, &counts, &predictions, stat),
                    )
                }));
            }
        }
        Ok(sheets)
    }
}
