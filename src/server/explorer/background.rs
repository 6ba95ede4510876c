//! Who made a change, and for what reason.

use maud::{Markup, html};

use crate::change::{Change, Link, LinkKind};
use crate::prose;
use crate::report::background::{authors, reason_html};
use crate::store::History;

/// The rows of a list of facts.
pub(super) fn facts(change: &Change, history: &History<'_>) -> Markup {
    let version = &history.stored()[change.place.version].version;
    let is_tag = history.version_view().release_at(change.place.version) == Some(&version.label);
    let is_merged = change.credited_to.is_some() && !is_tag;
    let (commits, discussions): (Vec<&Link>, Vec<&Link>) =
        change.links.iter().partition(|link| link.kind == LinkKind::Commit);
    html! {
        @if let Some(who) = authors(change) { dt { "Author" } dd { (who) } }
        @if let Some(date) = &change.date { dt { "Date" } dd { (format!("{date:.10}")) } }
        @if let Some(comment) = &change.comment { dt { "Rationale" } dd.literal { (comment) } }
        @for reason in &change.reasons {
            dt { (prose::capitalised(reason.kind.noun())) }
            dd { (reason_html(reason)) }
        }
        @for link in discussions {
            dt { (prose::capitalised(link.kind.noun())) }
            dd {
                a href=[&link.url] rel="noreferrer" { (link.name) }
                @if let Some(title) = &link.title { " " (title) }
            }
        }
        @if let Some(commit) = &change.commit {
            @let url = commits.first().and_then(|link| link.url.as_ref());
            dt { "Commit" }
            dd { a href=[url] rel="noreferrer" { code { (format!("{commit:.10}")) } } }
        }
        @if let Some(merger) = version.author.as_ref().filter(|_| is_merged) {
            dt { "Brought in by" }
            dd { (merger) @if let Some(date) = &version.date { ", " (format!("{date:.10}")) } }
        }
        @if let Some(release) = &change.release { dt { "First released in" } dd { (release) } }
    }
}
