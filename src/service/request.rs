//! How a request about one history is declared.
//!
//! A request is a type that implements [`Question`] or [`EditRequest`], and is listed in `requests.rs`.
//! The command line makes its command from that declaration, the server its route and its OpenAPI
//! entry, and the client its call.

use clap::ArgMatches;

use super::message::{Arguments, Parameters, Schema};
use super::parameters::{OutputOptions, VersionRange};
use super::reply::Reply;
use crate::error::Result;
use crate::ingest::Edited;
use crate::limits::Limits;
use crate::provenance::{Namer, Window};
use crate::report::terminal::Pen;
use crate::report::{Format, headline};
use crate::store::{History, Store};

/// A request that reads a history.
pub(crate) trait Question: 'static {
    /// A tuple of parameter groups, in the order in which the help lists them.
    type Parameters: Parameters;
    type Answer;

    const ROUTE: Route;
    /// `None` if the question has no command, or one that `cli` writes by hand.
    const COMMAND: Option<Command<Self::Parameters>> = None;
    /// Whether the answer stays the same for as long as the history's revision does.
    const IS_CACHEABLE: bool = true;

    /// Whether it reads a whole history or a file. A server runs only a few of those at once.
    const IS_HEAVY: bool = false;

    /// Finds the answer. The pages of the explorer call this too.
    fn answer(parameters: &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer>;

    /// Writes the answer in the format that was asked for.
    fn write(
        answer: Self::Answer,
        parameters: &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply>;

    fn reply(parameters: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        let reply = Self::write(Self::answer(parameters, context)?, parameters, context)?;
        Ok(reply.with_warnings(&context.history.gaps()))
    }
}

/// A request that changes a history.
pub(crate) trait EditRequest: 'static {
    /// A tuple of parameter groups, in the order in which the help lists them.
    type Parameters: Parameters;

    const ROUTE: Route;
    const COMMAND: Command<Self::Parameters>;

    fn apply(parameters: &Self::Parameters, store: &Store, target: Target<'_>) -> Result<Edited>;

    /// Makes the edit, and says what it did.
    fn reply(
        parameters: &Self::Parameters,
        store: &Store,
        target: Target<'_>,
        options: &OutputOptions,
    ) -> Result<Reply> {
        let edited = Self::apply(parameters, store, target)?;
        Reply::json_or_text(options, &edited, || {
            let mut text = edited.message.clone();
            if let Some(summary) = &edited.summary {
                text += &format!(" It now has {}.", headline(summary));
            }
            options.pen().plain(&text) + "\n"
        })
    }
}

/// The history that an edit is for.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub(crate) history: &'a str,
    /// If it is given, the edit is refused unless the history is still at this revision.
    pub(crate) revision: Option<&'a str>,
}

/// What a question is answered from, besides its own parameters.
pub(crate) struct Context<'a> {
    pub(crate) history: &'a History<'a>,
    pub(crate) options: &'a OutputOptions,
    /// The languages for labels, the most wanted first.
    pub(crate) languages: Vec<String>,
    /// The limits on a file that comes with the question.
    pub(crate) limits: Limits,
}

impl<'a> Context<'a> {
    pub(crate) fn new(history: &'a History<'a>, options: &'a OutputOptions) -> Self {
        Self { history, options, languages: options.languages(), limits: Limits::default() }
    }

    pub(crate) fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(crate) fn window(&self, range: &VersionRange) -> Window {
        Window { from: range.from.clone(), to: range.to.clone(), languages: self.languages.clone() }
    }

    pub(crate) fn namer(&self) -> Namer<'_> {
        Namer::new(self.history, &self.languages)
    }

    pub(super) fn format(&self) -> Format {
        self.options.format()
    }

    pub(super) fn pen(&self) -> Pen {
        self.options.pen()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Get,
    Post,
    Delete,
}

/// A request as the API offers it.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    /// The `operationId` in the OpenAPI document.
    pub(crate) id: &'static str,
    pub(crate) method: Method,
    /// What follows `/api/v1/histories/{name}`.
    pub(crate) path: &'static str,
    pub(crate) summary: &'static str,
    /// The formats of the answer. The first is the default on the command line.
    pub(crate) formats: &'static [Format],
    /// The schema of the answer as JSON, if it has one.
    pub(crate) schema: Option<Schema>,
}

impl Route {
    pub(crate) fn full_path(&self) -> String {
        format!("/api/v1/histories/{{name}}{}", self.path)
    }
}

/// A request as the command line offers it. `P` is its parameters.
pub(crate) struct Command<P> {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// Whole command lines, for the end of the help.
    pub(crate) examples: &'static [&'static str],
    pub(crate) add_arguments: fn(clap::Command) -> clap::Command,
    pub(crate) parse: fn(&ArgMatches) -> Result<P, clap::Error>,
    /// Adds what else the command needs, such as an alias or other help for a shared argument.
    pub(crate) customize: fn(clap::Command) -> clap::Command,
    /// Fills in the defaults that differ from those of the API.
    pub(crate) set_defaults: fn(&mut P, &OutputOptions),
}

impl<P: Arguments> Command<P> {
    pub(super) const fn new(name: &'static str, about: &'static str) -> Self {
        Self {
            name,
            about,
            examples: &[],
            add_arguments: P::add_to,
            parse: P::parse,
            customize: |command| command,
            set_defaults: |_, _| {},
        }
    }

    pub(super) const fn examples(self, examples: &'static [&'static str]) -> Self {
        Self { examples, ..self }
    }

    pub(super) const fn customize(self, customize: fn(clap::Command) -> clap::Command) -> Self {
        Self { customize, ..self }
    }

    pub(super) const fn defaults(self, set_defaults: fn(&mut P, &OutputOptions)) -> Self {
        Self { set_defaults, ..self }
    }
}
