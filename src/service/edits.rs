//! The requests that annotate, correct or cut a history.

use clap::Args;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::message::{BodyKind, Message, Parameters, schema};
use super::parameters::{ChangeId, VersionLabel};
use super::request::{Command, EditRequest, Method, Route, Target};
use crate::error::Result;
use crate::ingest::{Correction, Edited};
use crate::report::Format;
use crate::store::Store;

pub(super) struct AddNote;

impl EditRequest for AddNote {
    type Parameters = (ChangeId, NewNote);

    const ROUTE: Route = Route {
        id: "add_note",
        method: Method::Post,
        path: "/changes/{id}/notes",
        summary: "Attaches a note to a change: a comment, or its rationale.",
        formats: Format::PLAIN,
        schema: Some(schema::<Edited>),
    };
    const COMMAND: Command<Self::Parameters> =
        Command::new("note", "Attach a note to a change: a comment, or its rationale")
            .examples(&["ontotrace note zoo u8 'Asked for by the keepers' --author editors"])
            .customize(|command| command.alias("comment"));

    fn apply((id, note): &Self::Parameters, store: &Store, target: Target<'_>) -> Result<Edited> {
        let author = note.author.as_deref();
        store.add_note(target.history, &id.change, &note.text, author, target.revision)
    }
}

/// A comment or rationale for a change.
#[derive(Args, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewNote {
    #[arg(help = "The note")]
    text: String,
    #[arg(long, help = "Who says so")]
    author: Option<String>,
}

impl Parameters for NewNote {
    fn read(message: &mut Message) -> Result<Self> {
        message.read_json()
    }

    fn write(&self, message: &mut Message) {
        message.write_json(self);
    }

    fn body_kind() -> Option<BodyKind> {
        Some(BodyKind::Json(schema::<Self>))
    }
}

pub(super) struct Correct;

impl EditRequest for Correct {
    type Parameters = (VersionLabel, CorrectionFlags);

    const ROUTE: Route = Route {
        id: "correct",
        method: Method::Post,
        path: "/versions/{label}/corrections",
        summary: "Confirms or rejects a rename, or declares a merge or split, in the step that led \
                  to a version.",
        formats: Format::PLAIN,
        schema: Some(schema::<Edited>),
    };
    const COMMAND: Command<Self::Parameters> = Command::new(
        "correct",
        "Confirm or reject a rename, or declare a merge or split, in a stored step",
    )
    .examples(&[
        "ontotrace correct zoo 2.0 --source Cat --target Feline",
        "ontotrace correct zoo 2.0 --source Cat --target Dog --reject",
        "ontotrace correct zoo 2.0 --source street --source city --target address",
    ]);

    fn apply(
        (label, flags): &Self::Parameters,
        store: &Store,
        target: Target<'_>,
    ) -> Result<Edited> {
        store.correct(target.history, &label.version, &flags.correction(), target.revision)
    }
}

/// A [`Correction`] as flags, since the library's own types know nothing of a command line.
#[derive(Args)]
pub(super) struct CorrectionFlags {
    /// A term that went
    #[arg(long, required = true, value_name = "RESOURCE")]
    source: Vec<String>,
    /// A term that succeeds it
    #[arg(long, required = true, value_name = "RESOURCE")]
    target: Vec<String>,
    /// Say that it does not
    #[arg(long)]
    reject: bool,
}

impl CorrectionFlags {
    fn correction(&self) -> Correction {
        Correction {
            sources: self.source.clone(),
            targets: self.target.clone(),
            reject: self.reject,
        }
    }
}

impl Parameters for CorrectionFlags {
    fn read(message: &mut Message) -> Result<Self> {
        let Correction { sources, targets, reject } = message.read_json()?;
        Ok(Self { source: sources, target: targets, reject })
    }

    fn write(&self, message: &mut Message) {
        message.write_json(&self.correction());
    }

    fn body_kind() -> Option<BodyKind> {
        Some(BodyKind::Json(schema::<Correction>))
    }
}

pub(super) struct DropVersion;

impl EditRequest for DropVersion {
    type Parameters = (VersionLabel,);

    const ROUTE: Route = Route {
        id: "drop_version",
        method: Method::Delete,
        path: "/versions/{label}",
        summary: "Drops a version, which must be the last.",
        formats: Format::PLAIN,
        schema: Some(schema::<Edited>),
    };
    const COMMAND: Command<Self::Parameters> =
        Command::new("drop", "Take the last version out of a history").customize(|command| {
            let help = "Its label, as a guard against dropping another";
            command.mut_arg("version", |version| version.help(help))
        });

    fn apply((label,): &Self::Parameters, store: &Store, target: Target<'_>) -> Result<Edited> {
        store.drop_version(target.history, &label.version, target.revision)
    }
}

pub(super) struct DeleteHistory;

impl EditRequest for DeleteHistory {
    type Parameters = ();

    const ROUTE: Route = Route {
        id: "delete_history",
        method: Method::Delete,
        path: "",
        summary: "Deletes a history.",
        formats: Format::PLAIN,
        schema: Some(schema::<Edited>),
    };
    const COMMAND: Command<()> = Command::new("delete", "Delete a history");

    fn apply((): &(), store: &Store, target: Target<'_>) -> Result<Edited> {
        store.delete(target.history, target.revision)
    }
}
