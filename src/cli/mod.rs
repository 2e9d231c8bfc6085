//! The command line: parse, run, and map a failure to an exit status.

mod checkpoint;
mod claims;
mod commands;
mod counting;
mod failure;
mod files;
mod folder;
mod judging;
mod options;
mod output;
mod presentation;
mod progress;
mod report;
mod signals;
mod sink;
mod streaming;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use commands::{
    audit, count, estimate, fit, generate, list, manual, merge, pairing, paper, status, table,
    verify,
};
use failure::{Failure, Outcome};
use options::RunArgs;

/// Count, list and verify the pairing-friendly curve parameters (r, t, q) of the Cocks-Pinch method
#[derive(Parser)]
#[command(
    name = "cpinch",
    version,
    max_term_width = 100,
    after_help = "\
A triple is a prime r, a trace t and a prime q such that an elliptic curve over F_q has q + 1 - t
points, a subgroup of order r, and a given embedding degree k and CM discriminant D.

Examples:
  cpinch count --k 12 --d 3 --rho 1.8 --range 5..5e5
  cpinch paper 1
  cpinch generate --k 8 --security 128 --curve

Environment:
  CPINCH_KERNEL  avx512ifma, avx512, avx2, neon or scalar: forces the instruction set for arithmetic

Exit status:
  0 success, 1 a failed check or write, 2 bad input, 129, 130 or 143 stopped by a signal"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Subcommand)]
enum Command {
    Count(count::Args),
    Table(table::Args),
    Paper(paper::Args),
    List(list::Args),
    Estimate(estimate::Args),
    Fit(fit::Args),
    Merge(merge::Args),
    Status(status::Args),
    Generate(generate::Args),
    Verify(verify::Args),
    Audit(audit::Args),
    Pairing(pairing::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

fn command() -> clap::Command {
    Cli::command().mut_subcommands(output::with_own_formats)
}

pub(crate) fn run() -> ExitCode {
    let print_the_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        print_the_panic(panic);
        // A release build aborts on a panic, so no destructor would remove the unfinished files.
        if cfg!(panic = "abort") {
            files::abandon_drafts();
        }
    }));
    let outcome =
        match command().try_get_matches().and_then(|matches| Cli::from_arg_matches(&matches)) {
            Ok(cli) => cli.run(),
            Err(error) => failure::from_clap(&error),
        };
    signals::end_if_due();
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

impl Cli {
    fn run(self) -> Outcome {
        let context = &self.run.context()?;
        match self.command {
            Command::Count(args) => args.run(context),
            Command::Table(args) => args.run(context),
            Command::Paper(args) => args.run(context),
            Command::List(args) => args.run(context),
            Command::Estimate(args) => args.run(context),
            Command::Fit(args) => args.run(context),
            Command::Merge(args) => args.run(context),
            Command::Status(args) => args.run(),
            Command::Generate(args) => args.run(context),
            Command::Audit(args) => args.run(context),
            Command::Verify(args) => args.run(context),
            Command::Pairing(args) => args.run(context),
            Command::Completions(args) => args.run(command()),
            Command::Man(args) => args.run(command()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each example in the help must fit on one line, since a wrapped command cannot be pasted.
    #[test]
    fn no_line_of_an_example_in_the_help_is_long_enough_to_wrap() {
        let command = Cli::command();
        for help in
            command.get_subcommands().chain([&command]).filter_map(clap::Command::get_after_help)
        {
            assert!(help.to_string().lines().all(|line| line.len() <= 100), "{help}");
        }
    }
}
