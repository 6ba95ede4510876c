//! The questions about a history as a whole, and about its versions.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::Result;
use crate::provenance;
use crate::report::{self, Format};
use crate::service::histories::{self, HistoryEntry, Hits, Verification};
use crate::service::message::schema;
use crate::service::parameters::{
    SearchText, TermLimit, VersionLabel, VersionRange, no_limit_in_json,
};
use crate::service::reply::Reply;
use crate::service::request::{Command, Context, Method, Question, Route};
use crate::store::Version;

pub(crate) struct Overview;

impl Question for Overview {
    type Parameters = ();
    type Answer = HistoryEntry;

    const ROUTE: Route = Route {
        id: "history_entry",
        method: Method::Get,
        path: "",
        summary: "One history: its size, and its latest version.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };

    fn answer((): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        Ok(HistoryEntry::of(context.history))
    }

    fn write(entry: Self::Answer, (): &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        Reply::json_or_text(context.options, &entry, || {
            histories::table(std::slice::from_ref(&entry), context.pen())
        })
    }
}

pub(crate) struct ListVersions;

impl Question for ListVersions {
    type Parameters = ();
    type Answer = Versions;

    const ROUTE: Route = Route {
        id: "versions",
        method: Method::Get,
        path: "/versions",
        summary: "The versions of a history, oldest first.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> =
        Some(Command::new("versions", "List the versions of a history"));

    fn answer((): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let history = context.history;
        Ok(Versions {
            versions: history.versions(),
            revision: history.revision(),
            tags: history
                .version_view()
                .tags()
                .map(|(name, place)| TagOf::new(name, history.label(place)))
                .collect(),
            repository_state: history.upstream().map(|upstream| upstream.token()),
        })
    }

    fn write(all: Self::Answer, (): &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        Reply::json_or_text(context.options, &all, || {
            report::versions(&all.versions, context.history, context.pen())
        })
    }
}

#[derive(Default, Serialize, Deserialize, ToSchema)]
pub(crate) struct Versions {
    pub(crate) versions: Vec<Version>,
    /// What to send as `If-Match` with an edit.
    pub(crate) revision: String,
    /// The tags of its git repository, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tags: Vec<TagOf>,
    /// A token for the head, tags and remote that the repository had at the last ingest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) repository_state: Option<String>,
}

/// A tag, and the version that stood at it.
#[derive(Serialize, Deserialize, ToSchema)]
#[schema(as = Tag)]
struct TagOf {
    name: String,
    /// The label of the version.
    version: String,
}

impl TagOf {
    fn new(name: &str, version: &str) -> Self {
        Self { name: name.to_owned(), version: version.to_owned() }
    }
}

pub(crate) struct ShowVersion;

impl Question for ShowVersion {
    type Parameters = (VersionLabel,);
    type Answer = Version;

    const ROUTE: Route = Route {
        id: "version",
        method: Method::Get,
        path: "/versions/{label}",
        summary: "One version, as JSON or as linked data.",
        formats: Format::LINKED,
        schema: Some(schema::<Self::Answer>),
    };

    fn answer((label,): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let index = context.history.place(&label.version)?;
        Ok(context.history.stored()[index].version.clone())
    }

    fn write(
        version: Self::Answer,
        (label,): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        if let Some(syntax) = context.format().rdf_syntax() {
            let index = context.history.place(&label.version)?;
            return Reply::linked_data(
                context.format(),
                syntax,
                context.history.rdf_view().describe_version(index),
            );
        }
        Reply::json_or_text(context.options, &version, || {
            report::versions(std::slice::from_ref(&version), context.history, context.pen())
        })
    }
}

pub(crate) struct Dates;

impl Question for Dates {
    type Parameters = (VersionRange,);
    type Answer = provenance::Dates;

    const IS_HEAVY: bool = true;
    const ROUTE: Route = Route {
        id: "dates",
        method: Method::Get,
        path: "/dates",
        summary: "When every term was created, last changed and obsoleted.",
        formats: Format::TABLES,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("dates", "When every term was created, last changed and obsoleted")
            .examples(&["ontotrace dates zoo --format csv"]),
    );

    fn answer((range,): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        context.history.dates(&context.window(range))
    }

    fn write(dates: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        if context.format() == Format::Csv {
            return Ok(Reply::new(Format::Csv, report::dates_csv(&dates)?));
        }
        Reply::json_or_text(context.options, &dates, || report::dates(&dates, context.pen()))
    }
}

pub(crate) struct Statistics;

impl Question for Statistics {
    type Parameters = (VersionRange, TermLimit);
    type Answer = provenance::Statistics;

    const ROUTE: Route = Route {
        id: "stats",
        method: Method::Get,
        path: "/stats",
        summary: "Counts by step, type and severity, and the most changed terms.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(Command::new(
        "stats",
        "Counts by step, type and severity, and the most changed terms",
    ));

    fn answer((range, terms): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        context.history.statistics(&context.window(range), terms.count())
    }

    fn write(
        statistics: Self::Answer,
        _: &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        Reply::json_or_text(context.options, &statistics, || {
            report::statistics(&statistics, context.pen())
        })
    }
}

pub(crate) struct Search;

impl Question for Search {
    type Parameters = (SearchText, TermLimit);
    type Answer = Hits;

    const ROUTE: Route = Route {
        id: "search",
        method: Method::Get,
        path: "/search",
        summary: "The terms with some words in a name, label or synonym, past ones too.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("search", "Find terms by a name, label or synonym, past ones too")
            .defaults(|(_, terms), options| no_limit_in_json(&mut terms.limit, options)),
    );

    fn answer((text, terms): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        Ok(Hits { hits: context.history.search(&text.q, terms.count(), &context.languages)? })
    }

    fn write(hits: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        hits.write(context.options)
    }
}

pub(crate) struct Verify;

impl Question for Verify {
    type Parameters = ();
    type Answer = Verification;

    const IS_HEAVY: bool = true;
    const ROUTE: Route = Route {
        id: "verify",
        method: Method::Get,
        path: "/verify",
        summary: "Replays a history against its content hashes.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    // Damage to the store leaves the revision as it was.
    const IS_CACHEABLE: bool = false;

    fn answer((): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        Verification::of_history(context.history)
    }

    fn write(
        verification: Self::Answer,
        (): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        verification.write(context.options)
    }
}
