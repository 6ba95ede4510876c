//! The commands that are made from the declarations in `service`.

use clap::{ArgMatches, Args, FromArgMatches};

use super::arguments::{EditArguments, HistoryArguments, Location, only};
use super::output::colored;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::report::Format;
use crate::service::{
    Command, EditRequest, OutputOptions, Question, Registry, Reply, Target, register_all,
};
use crate::store::Access;

pub(super) struct Declared {
    /// Its name, arguments and help.
    pub(super) definition: clap::Command,
    pub(super) run: Box<Run>,
}

type Run = dyn Fn(&ArgMatches, &Location) -> Result<Reply>;

pub(super) fn all() -> Vec<Declared> {
    register_all(Vec::new())
}

impl Registry for Vec<Declared> {
    fn question<Q: Question>(&mut self) {
        let Some(command) = Q::COMMAND else { return };
        let definition = define::<HistoryArguments, _>(&command, Q::ROUTE.formats);
        let run = move |matches: &ArgMatches, location: &Location| {
            let history = HistoryArguments::from_arg_matches(matches).map_err(misused)?;
            let options = colored(history.options);
            let parameters = parse(&command, matches, &options)?;
            let backend = location.open(Access::Read)?;
            backend.ask::<Q>(&history.name, &parameters, &options, Limits::default())
        };
        self.push(Declared { definition, run: Box::new(run) });
    }

    fn edit<E: EditRequest>(&mut self) {
        let definition = define::<EditArguments, _>(&E::COMMAND, E::ROUTE.formats);
        let run = |matches: &ArgMatches, location: &Location| {
            let EditArguments { history, revision } =
                EditArguments::from_arg_matches(matches).map_err(misused)?;
            let options = colored(history.options);
            let parameters = parse(&E::COMMAND, matches, &options)?;
            let target = Target { history: &history.name, revision: revision.as_deref() };
            location.open_existing()?.edit::<E>(target, &parameters, &options)
        };
        self.push(Declared { definition, run: Box::new(run) });
    }
}

/// `Common` is the arguments that come before the command's own.
fn define<Common: Args, P>(command: &Command<P>, formats: &'static [Format]) -> clap::Command {
    let with_common = Common::augment_args(clap::Command::new(command.name));
    // The help is set last, because a group of arguments sets it to the group's own comment.
    let mut definition = (command.add_arguments)(with_common)
        .mut_arg("format", only(formats))
        .about(command.about)
        .long_about(None);
    if !command.examples.is_empty() {
        let heading = if command.examples.len() == 1 { "Example" } else { "Examples" };
        let examples = command.examples.join("\n  ");
        definition = definition.after_help(format!("{heading}:\n  {examples}"));
    }
    (command.customize)(definition)
}

fn parse<P>(command: &Command<P>, matches: &ArgMatches, options: &OutputOptions) -> Result<P> {
    let mut parameters = (command.parse)(matches).map_err(misused)?;
    (command.set_defaults)(&mut parameters, options);
    Ok(parameters)
}

fn misused(error: clap::Error) -> Error {
    Error::input(error.to_string())
}
