//! The changes of a history: a list in any format, or one in full.

use crate::change::{Change, Place, Position, Summary};
use crate::detect::Diff;
use crate::error::{Error, Result};
use crate::provenance::{ChangeQuery, Changes, Filter};
use crate::report::{self, Format, Listing};
use crate::service::compare::{inferences, write_diff, write_listing};
use crate::service::message::schema;
use crate::service::parameters::{
    ChangeId, Selection, StepOptions, VersionRange, no_limit_in_json, without_blanks,
};
use crate::service::reply::Reply;
use crate::service::request::{Command, Context, Method, Question, Route};

/// How many changes a page has, unless another number is asked for.
const PAGE_SIZE: usize = 1000;

pub(crate) struct ListChanges;

impl Question for ListChanges {
    type Parameters = (VersionRange, Selection, StepOptions);
    type Answer = Listed;

    const ROUTE: Route = Route {
        id: "changes",
        method: Method::Get,
        path: "/changes",
        summary: "The changes between two versions, a page at a time.",
        formats: Listing::FORMATS,
        schema: Some(schema::<Changes>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("changes", "List the changes between two versions")
            .examples(&["ontotrace changes zoo --from 1.0 --to 3.0 --net --format markdown"])
            .defaults(|(_, selection, _), options| no_limit_in_json(&mut selection.limit, options)),
    );

    fn answer(
        (range, selection, steps): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        if context.format() == Format::Notes
            && let Some(diff) = Self::for_notes(range, steps, context)?
        {
            let filter = Filter::new(&selection.query()?, context.history)?;
            return Ok(Listed::Net(Box::new(diff), Box::new(filter)));
        }
        if !steps.net && !selection.inferred {
            return Self::stored(range, selection, steps, context).map(Listed::Stored);
        }
        if !without_blanks(&steps.author).is_empty() {
            return Err(Error::input(
                "a net effect has no authors; give --author, or else --net or --inferred",
            ));
        }
        let query = selection.query()?;
        let diff = context.history.net_changes(&context.window(range))?;
        Ok(Listed::Net(Box::new(diff), Box::new(Filter::new(&query, context.history)?)))
    }

    fn write(
        listed: Self::Answer,
        (range, selection, steps): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        match (listed, context.format()) {
            (Listed::Stored(page), Format::Json) => Reply::json(&page),
            (Listed::Stored(page), _) => {
                let is_everything = selection.is_everything() && steps.author.is_empty();
                write_stored(&page.changes, is_everything, range, selection, context)
            }
            (Listed::Net(diff, filter), Format::Json) => {
                let inferences = inferences(&diff, &filter, selection, context.options)?;
                let mut changes =
                    if selection.triples { diff.with_triples() } else { *diff }.changes;
                changes.retain(|change| filter.passes(change));
                let mut page = page_of(&changes, &paged_query(selection, steps, Format::Json)?)?;
                (page.inferred, page.axioms_left_out) =
                    inferences.map(|all| (all.inferred, all.axioms_left_out)).unzip();
                Reply::json(&page)
            }
            (Listed::Net(diff, filter), _) => {
                write_diff(*diff, &filter, None, selection, context.options)
            }
        }
    }
}

pub(crate) enum Listed {
    /// The changes of each step.
    Stored(Changes),
    /// The net effect of the steps, and the filter that picks from it.
    Net(Box<Diff>, Box<Filter>),
}

impl ListChanges {
    /// Notes tell the net effect, with the pull requests of the steps. None if only the steps can be
    /// told: those of one author, or those of logs with no versions.
    fn for_notes(
        range: &VersionRange,
        steps: &StepOptions,
        context: &Context<'_>,
    ) -> Result<Option<Diff>> {
        let (history, window) = (context.history, context.window(range));
        let (from, to) = history.places(&window)?;
        let has_graph = |place: Place| history.stored()[place].version.hash.is_some();
        if !without_blanks(&steps.author).is_empty() || !has_graph(from) || !has_graph(to) {
            return Ok(None);
        }
        let [from, to] = releases(range, context)?;
        let mut diff = history.net_changes(&window)?.labelled(from, to);
        let stored = history.changes(&window, &ChangeQuery::default())?.changes;
        report::link_to_steps(&mut diff.changes, &stored);
        Ok(Some(diff))
    }

    /// The changes of each step in the range, as they are stored.
    pub(crate) fn stored(
        range: &VersionRange,
        selection: &Selection,
        steps: &StepOptions,
        context: &Context<'_>,
    ) -> Result<Changes> {
        let format = context.format();
        let mut query = paged_query(selection, steps, format)?;
        if format == Format::Sssom && query.types.is_empty() {
            query.types = vec!["identity".to_owned(), "obsoletion".to_owned()];
        }
        let mut page = context.history.changes(&context.window(range), &query)?;
        if selection.triples || format.needs_triples() {
            context.history.add_triples(&mut page.changes)?;
        }
        Ok(page)
    }
}

/// The ends of a range as they were asked for, since a tag is often not the label of its version.
fn releases<'a>(range: &'a VersionRange, context: &'a Context<'_>) -> Result<[&'a str; 2]> {
    let history = context.history;
    let (from, to) = history.places(&context.window(range))?;
    Ok([(&range.from, from), (&range.to, to)].map(|(asked, place)| {
        asked
            .as_deref()
            .or(history.version_view().release_at(place))
            .unwrap_or(history.label(place))
    }))
}

fn paged_query(selection: &Selection, steps: &StepOptions, format: Format) -> Result<ChangeQuery> {
    // Only JSON can hold the cursor of a next page, so the other formats get all the changes.
    let limit = (format == Format::Json).then(|| selection.limit_or(PAGE_SIZE));
    let authors = without_blanks(&steps.author);
    Ok(ChangeQuery { authors, cursor: steps.cursor.clone(), limit, ..selection.query()? })
}

/// The page that a query asks for, of changes that are not stored.
fn page_of(changes: &[Change], query: &ChangeQuery) -> Result<Changes> {
    let positions: Vec<Position> =
        (0..changes.len()).map(|index| Position { version: Place::FIRST, index }).collect();
    Changes::page(&positions, query, |page| {
        Ok(page.iter().map(|position| changes[position.index].clone()).collect())
    })
}

fn write_stored(
    changes: &[Change],
    is_everything: bool,
    range: &VersionRange,
    selection: &Selection,
    context: &Context<'_>,
) -> Result<Reply> {
    let history = context.history;
    let (from, to) = history.places(&context.window(range))?;
    let mut suggestions = Vec::new();
    if is_everything {
        for version in from.steps_to(to) {
            suggestions.extend(history.version_view().details(version)?.suggestions);
        }
    }
    let namer = context.namer();
    let labels = match context.format() {
        Format::Notes => releases(range, context)?,
        _ => [history.label(from), history.label(to)],
    };
    let listing = Listing {
        from: labels[0],
        to: labels[1],
        summary: &Summary::of(changes),
        changes,
        suggestions: &suggestions,
        labels: &|iri| namer.label_at(iri, to),
        glossary: None,
        inferences: None,
        verdict: None,
        file: "",
        limit: selection.text_limit(),
    };
    write_listing(&listing, context.options)
}

pub(crate) struct ShowChange;

impl Question for ShowChange {
    type Parameters = (ChangeId,);
    type Answer = Change;

    const ROUTE: Route = Route {
        id: "change",
        method: Method::Get,
        path: "/changes/{id}",
        summary: "One change with its triples, as JSON or as linked data.",
        formats: Format::LINKED,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> =
        Some(Command::new("show", "One change in full, with its triples").customize(|command| {
            let help = "Its id, the start of that, or its label in the log";
            command.mut_arg("change", |change| change.help(help))
        }));

    fn answer((id,): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let mut change = context.history.change(&id.change)?;
        context.history.add_triples(std::slice::from_mut(&mut change))?;
        context.history.translate(std::slice::from_mut(&mut change), &context.languages);
        Ok(change)
    }

    fn write(change: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        if let Some(syntax) = context.format().rdf_syntax() {
            return Reply::linked_data(
                context.format(),
                syntax,
                context.history.rdf_view().describe_change(&change),
            );
        }
        Reply::json_or_text(context.options, &change, || {
            report::change_in_full(&change, context.pen())
        })
    }
}
