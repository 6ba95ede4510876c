//! The request that derives a history's steps again.

use clap::Args;
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use super::message::{QueryGroup, schema};
use super::parameters::OutputOptions;
use super::reply::Reply;
use super::request::{Command, EditRequest, Method, Route, Target};
use crate::error::Result;
use crate::ingest::{Edited, RedetectOptions, RedetectedStep};
use crate::prose;
use crate::report::Format;
use crate::report::terminal::Pen;
use crate::store::Store;

/// Text lists this many of the changes that a step lost, gained or had revised. JSON has them all.
const LISTED: usize = 10;

pub(super) struct Redetect;

#[derive(Args, Default, Serialize, Deserialize, IntoParams)]
#[serde(default, rename_all = "kebab-case")]
#[into_params(parameter_in = Query)]
pub(super) struct Trial {
    /// Say what would change, and store nothing
    #[arg(long)]
    #[serde(deserialize_with = "crate::service::message::flag")]
    dry_run: bool,
}

impl QueryGroup for Trial {}

impl EditRequest for Redetect {
    type Parameters = (Trial,);

    const ROUTE: Route = Route {
        id: "redetect",
        method: Method::Post,
        path: "/redetect",
        summary: "Derives every step again with the present detection. Logs, hints, corrections \
                  and notes are kept.",
        formats: Format::PLAIN,
        schema: Some(schema::<Edited>),
    };
    const COMMAND: Command<Self::Parameters> = Command::new(
        "redetect",
        "Derive the stored steps again with the present detection, and say what changed",
    )
    .examples(&["ontotrace redetect zoo --dry-run"]);

    fn apply((trial,): &Self::Parameters, store: &Store, target: Target<'_>) -> Result<Edited> {
        let revision = target.revision.map(str::to_owned);
        store.redetect(target.history, &RedetectOptions { revision, dry_run: trial.dry_run })
    }

    fn reply(
        parameters: &Self::Parameters,
        store: &Store,
        target: Target<'_>,
        options: &OutputOptions,
    ) -> Result<Reply> {
        let edited = Self::apply(parameters, store, target)?;
        Reply::json_or_text(options, &edited, || {
            let steps = edited.redetected.iter().flat_map(|report| &report.steps);
            let text: String = steps.map(|step| step_text(step, options.pen())).collect();
            text + &options.pen().plain(&edited.message) + "\n"
        })
    }
}

fn step_text(step: &RedetectedStep, pen: Pen) -> String {
    let mut text = format!("{} → {}\n", pen.version(&step.from), pen.version(&step.to));
    let parts = [("removed", &step.removed), ("added", &step.added), ("revised", &step.revised)];
    for (heading, changes) in parts {
        for change in changes.iter().take(LISTED) {
            let (symbol, summary) = (change.severity.symbol(), pen.plain(&change.summary));
            text += &format!("  {heading:7}  {}  {symbol} {summary}\n", pen.dim(&change.id));
        }
        if changes.len() > LISTED {
            text += &format!("  {heading:7}  and {} more\n", prose::number(changes.len() - LISTED));
        }
    }
    text + "\n"
}
