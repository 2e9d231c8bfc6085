//! The options and the file that give curves to `verify`, `audit` and `pairing`.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};
use cpinch::import::{self, Entry, Parameter, Reader, Record, Text};
use cpinch::{Claim, Verdict};

use super::failure::{About, Error, Result, excerpt, refuse, say};
use super::files;

/// The warning lists at most this many unchecked values.
const MOST_IN_A_WARNING: usize = 24;

pub(super) struct ClaimArgs {
    pub file: Option<PathBuf>,
    values: Vec<(&'static Parameter, String)>,
    composite: bool,
}

/// The parameters that have an option, each with its name.
fn options() -> impl Iterator<Item = (&'static Parameter, &'static str)> {
    let named = |parameter: &'static Parameter| {
        parameter.names().next().map(|name| (parameter, if name == "D" { "d" } else { name }))
    };
    Parameter::all().iter().filter(|parameter| parameter.is_basic()).filter_map(named)
}

impl clap::Args for ClaimArgs {
    fn augment_args(command: Command) -> Command {
        let option = |(parameter, name): (&Parameter, &'static str)| {
            let option = Arg::new(name).long(name).help(parameter.meaning());
            let option =
                option.allow_hyphen_values(true).visible_aliases(parameter.names().skip(1));
            let option = option.short(name.parse().ok().filter(|&letter| "rqtkd".contains(letter)));
            match name {
                "d" => option.visible_short_alias('D').alias("D"),
                "p1" => option.requires("composite"),
                _ => option,
            }
            .requires("subgroup")
        };
        let file = Arg::new("file")
            .value_name("FILE")
            .value_parser(clap::value_parser!(PathBuf))
            .conflicts_with_all(options().map(|(_, name)| name))
            .help("The file to read: a table with the columns r and q (or p), declarations such as q = 103, JSON, or a PBC parameter file [default: stdin]");
        let composite = Arg::new("composite").long("composite").action(ArgAction::SetTrue);
        let subgroup = ArgGroup::new("subgroup").multiple(true).args(["r", "t", "n", "a", "b"]);
        command
            .arg(file)
            .args(options().map(option))
            .arg(composite.help("Accept a composite r"))
            .group(subgroup.requires("q"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ClaimArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(parameter, name)| Some((parameter, matches.get_one::<String>(name)?.clone()));
        Ok(Self {
            file: matches.get_one("file").cloned(),
            values: options().filter_map(given).collect(),
            composite: matches.get_flag("composite"),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

/// The part of the help that lists the names that a file may use.
pub(super) fn help_on_names() -> String {
    let line = |parameter: &Parameter| {
        let mut names = Vec::from_iter(parameter.names().chain(parameter.synonyms().take(4)));
        names.dedup();
        names.join(", ")
    };
    let (several, single): (Vec<_>, Vec<_>) =
        Parameter::all().iter().map(line).partition(|line| line.contains(','));
    let lines = several.into_iter().chain(single.chunks(8).map(|names| names.join("; ")));
    lines.map(|line| format!("  {line}\n")).collect()
}

pub(super) enum Source {
    Options(Box<Entry>),
    File(Input),
}

impl ClaimArgs {
    /// Returns the curve that the options give, or else reads the file. An option that is not a
    /// number is bad input, whereas in a file it only makes its row fail.
    pub fn read(&self) -> Result<Source> {
        if !self.values.is_empty() {
            let values = self.values.iter().map(|(parameter, text)| (*parameter, &**text));
            let entry = with_composite(Entry::of_values(values)?, self.composite);
            return Ok(Source::Options(Box::new(entry)));
        }
        let path = self.file.as_deref().filter(|path| *path != Path::new("-"));
        let name = path.map_or("stdin".into(), files::name);
        let text = text(path).map_err(|error| error.about(&name))?;
        Ok(Source::File(Input { name, text, composite: self.composite }))
    }
}

/// Reads a file, or stdin for `None`.
fn text(path: Option<&Path>) -> Result<Text> {
    if path.is_none() && io::stdin().is_terminal() {
        refuse!("nothing is piped in; name a file, or give --r and --q");
    }
    let (mut bytes, most) = (Vec::new(), Text::MAX_BYTES as u64 + 1);
    let read = match path {
        Some(path) => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        None => io::stdin().take(most).read_to_end(&mut bytes),
    };
    read.map_err(|e| Error::new(format!("cannot read it: {e}; check the path")))?;
    Ok(Text::decode(bytes)?)
}

pub(super) struct Input {
    name: String,
    pub text: Text,
    composite: bool,
}

impl Input {
    pub fn layout(&self) -> Result<Reader<'_>> {
        Reader::new(self.text.as_str()).map_err(|error| error.about(&self.name))
    }

    pub fn entry(&self, reader: &Reader, record: Record) -> Entry {
        with_composite(reader.entry(record), self.composite)
    }
}

fn with_composite(mut entry: Entry, composite: bool) -> Entry {
    entry.claim.iter_mut().for_each(|claim| claim.composite = composite);
    entry
}

/// Runs `work` on an entry's claim. Returns its result, and settles the entry by the verdict in that
/// result, or else returns the complaint.
pub(super) fn concluded<T>(
    entry: &mut Entry,
    work: impl FnOnce(&Claim) -> Result<T, cpinch::Error>,
    verdict: impl FnOnce(&T) -> &Verdict,
) -> Result<T, String> {
    let result = entry.claim.as_ref().map_err(Clone::clone).and_then(work);
    let result = result.map_err(|error| complaint(entry, Error::from(entry.explained(error))))?;
    entry.settle(verdict(&result));
    entry.notes.iter().for_each(|note| say(complaint(entry, note)));
    Ok(result)
}

/// Returns a line for stderr that names an entry and says something of it.
pub(super) fn complaint(entry: &Entry, what: impl std::fmt::Display) -> String {
    let name = entry.name.as_ref().map(|name| format!(" ({})", excerpt(name)));
    format!("row {}{}: {what}", entry.number, name.unwrap_or_default())
}

pub(super) fn warn_of_unchecked(unchecked: &import::Unchecked) {
    if !unchecked.names().is_empty() {
        say(format_args!(
            "warning: these values were not checked, and may be wrong: {unchecked:.MOST_IN_A_WARNING$}; to have one checked, give it a plain value and a name that cpinch verify --help lists"
        ));
    }
}
