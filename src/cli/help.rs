//! The first page of the help, which groups the commands by task.

use std::fmt::Write;

use clap::Command;
use clap::builder::StyledStr;

/// Each heading with its commands. One that is not named here comes last.
const GROUPS: [(&str, &str); 8] = [
    ("Compare two files", "diff check"),
    ("Make a history", "ingest validate"),
    ("Trace a term", "when how why fate blame diagram search"),
    ("Look at a history", "histories versions changes show dates stats chart sparql"),
    ("Update your own data", "impact migrate"),
    ("Publish", "serve site export"),
    ("Maintain a store", "note correct redetect drop delete verify backup restore"),
    ("Learn and set up", "init demo types git-driver completions"),
];

const START_WITH: &str = "Start with:
  ontotrace demo                          See it work on the built-in examples
  ontotrace diff old.ttl new.ttl          What changed between two files
  ontotrace ingest zoo v1.ttl v2.ttl      Make a history, and then
  ontotrace why zoo Cat                   ask how a term came to be
  ontotrace init                          In a git clone, find the ontology, and then
  ontotrace why Cat                       ask about its commits";

pub(super) fn with_commands(program: Command, mut commands: Vec<Command>) -> Command {
    let names = || GROUPS.iter().flat_map(|(_, names)| names.split(' '));
    commands.sort_by_key(|command| names().take_while(|name| *name != command.get_name()).count());
    let group = |command: &Command| {
        let has_it =
            |(_, names): &&(&str, &str)| names.split(' ').any(|name| name == command.get_name());
        GROUPS.iter().find(has_it).unwrap_or(&GROUPS[GROUPS.len() - 1]).0
    };
    let (heading, literal) =
        (program.get_styles().get_header(), program.get_styles().get_literal());
    let mut template = StyledStr::from("{about}\n\n{usage-heading} {usage}\n");
    for members in commands.chunk_by(|a, b| group(a) == group(b)) {
        _ = write!(template, "\n{heading}{}:{heading:#}\n", group(&members[0]));
        for command in members.iter().filter(|command| !command.is_hide_set()) {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            _ = writeln!(template, "  {literal}{name:12}{literal:#} {about}");
        }
    }
    _ = write!(template, "\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    program.subcommands(commands).help_template(template).after_help(START_WITH)
}
