//! The changes of a history, in any format.

use super::{Look, Reply, Selection, Steps, compare};
use crate::change::{Position, Summary};
use crate::error::Result;
use crate::provenance::{ChangeQuery, Changes, Filter, Namer, Window};
use crate::report::{Format, Listing};
use crate::store::History;

/// How many changes a page has, unless another number is asked for.
const PAGE: usize = 1000;

pub(super) fn changes(
    history: &History<'_>,
    window: &Window,
    selection: &Selection,
    steps: &Steps,
    look: &Look,
) -> Result<Reply> {
    let (format, mut query) = (look.format(), selection.query()?);
    // Only JSON has a place for the cursor of a next page.
    (query.cursor, query.limit) =
        (steps.cursor.clone(), (format == Format::Json).then(|| selection.limit_or(PAGE)));
    if steps.net {
        return net(history, window, &query, selection, look);
    }
    if format == Format::Sssom && query.types.is_empty() {
        query.types = vec!["identity".to_owned(), "obsoletion".to_owned()];
    }
    let mut page = history.changes(window, &query)?;
    if selection.triples || format == Format::RdfPatch {
        history.add_triples(&mut page.changes)?;
    }
    if format == Format::Json {
        return Reply::json(&page);
    }
    let (from, to) = history.places(window)?;
    let mut suggestions = Vec::new();
    if selection.is_everything() {
        for place in from + 1..=to {
            suggestions.extend(history.details(place)?.suggestions);
        }
    }
    let namer = Namer::new(history, &window.languages);
    let listing = Listing {
        from: history.label(from),
        to: history.label(to),
        summary: &Summary::of(&page.changes),
        changes: &page.changes,
        suggestions: &suggestions,
        labels: &|iri| namer.label_at(iri, to),
        verdict: None,
        file: "",
        limit: selection.text_limit(),
    };
    compare::write_listing(&listing, look)
}

fn net(
    history: &History<'_>,
    window: &Window,
    query: &ChangeQuery,
    selection: &Selection,
    look: &Look,
) -> Result<Reply> {
    let (diff, filter) = (history.net_changes(window)?, Filter::new(query, history)?);
    if look.format() != Format::Json {
        return compare::write_diff(diff, &filter, None, selection, look);
    }
    let mut changes = if selection.triples { diff.with_triples() } else { diff }.changes;
    changes.retain(|change| filter.passes(change));
    let places: Vec<Position> =
        (0..changes.len()).map(|index| Position { version: 0, index }).collect();
    Reply::json(&Changes::page(&places, query, |page| {
        Ok(page.iter().map(|place| changes[place.index].clone()).collect())
    })?)
}
