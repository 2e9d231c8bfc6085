//! `completions` and `man`, both made from the definitions that parse the command line.

use std::io;

use clap_mangen::Man;

use crate::cli::{failure::Outcome, sink::write_whole};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch completions bash > ~/.local/share/bash-completion/completions/cpinch
  cpinch completions fish | source")]
pub(in crate::cli) struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
}

impl CompletionsArgs {
    pub fn run(self, mut command: clap::Command) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "cpinch", &mut script);
        write_whole(None, &script)
    }
}

/// Print the manual page, in roff
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch man | man -l -
  cpinch man > ~/.local/share/man/man1/cpinch.1")]
pub(in crate::cli) struct ManArgs {}

impl ManArgs {
    pub fn run(self, command: clap::Command) -> Outcome {
        write_whole(None, page(command).expect("writing to memory cannot fail").as_bytes())
    }
}

/// One page, with a section for each subcommand.
fn page(command: clap::Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (top, mut page) = (Man::new(command.clone()), Vec::new());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned() + &examples(&command);
    for subcommand in command.get_subcommands() {
        let (man, mut section) = (Man::new(subcommand.clone()), Vec::new());
        man.render_description_section(&mut section)?;
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page += &format!(".SH \"CPINCH {}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
        page += &examples(subcommand);
    }
    Ok(page)
}

/// Returns the text at the end of a command's help, which holds its examples, as roff that keeps
/// the line breaks.
fn examples(command: &clap::Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!(".PP\n.nf\n{}\n.fi\n", text.replace('-', "\\-"))
}
