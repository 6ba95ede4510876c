//! Atom feeds: of a history's versions, or of one term's changes.

use maud::html;

use crate::change::Change;
use crate::error::Result;
use crate::graph::iri::encode;
use crate::provenance::{Namer, Window};
use crate::report::headline;
use crate::report::terminal::inert;
use crate::store::{History, Stored, Version};

const ENTRIES: usize = 50;

struct Entry {
    id: String,
    title: String,
    /// Relative to the feed, which is four folders deep.
    link: String,
    date: Option<String>,
    author: Option<String>,
    text: String,
}

/// Atom needs a time, so a version with no date has the first there is.
fn instant(date: Option<&String>) -> String {
    crate::store::instant(date.map_or("1970-01-01", String::as_str))
}

fn of_change(change: &Change) -> Entry {
    let comment = change.comment.as_deref().unwrap_or_default();
    Entry {
        id: format!("changes/{}", change.id),
        title: change.summary.clone(),
        link: format!("/changes/{}", change.id),
        date: change.date.clone(),
        author: change.author.clone(),
        text: format!("A {} change in {}. {comment}", change.severity.name(), change.to),
    }
}

fn of_version(history: &History<'_>, stored: &Stored) -> Entry {
    let Version { label, date, author, comment, .. } = stored.version.clone();
    let what = if stored.place == 0 {
        "the first version".to_owned()
    } else {
        headline(&stored.summary())
    };
    Entry {
        id: format!("versions/{}", encode(&label)),
        title: format!("{label}: {what}"),
        link: format!(
            "?from={}&to={}",
            encode(history.label(stored.place.saturating_sub(1))),
            encode(&label)
        ),
        date,
        author,
        text: comment.unwrap_or_default(),
    }
}

pub(super) fn write(
    history: &History<'_>,
    resource: Option<&str>,
    languages: &[String],
) -> Result<String> {
    let name = history.name();
    let (id, title, entries): (_, _, Vec<Entry>) = match resource {
        Some(resource) => {
            let fate = history.fate(resource, &Window::whole(languages))?;
            let title =
                format!("{} in {name}", Namer::new(history, languages).title(&fate.resource));
            (
                format!("feed/{}", encode(&fate.resource)),
                title,
                fate.path.changes.iter().rev().take(ENTRIES).map(of_change).collect(),
            )
        }
        None => {
            let entries = history
                .stored()
                .iter()
                .rev()
                .take(ENTRIES)
                .map(|stored| of_version(history, stored));
            ("feed".to_owned(), format!("The versions of {name}"), entries.collect())
        }
    };
    let feed = html! {
        feed xmlns="http://www.w3.org/2005/Atom" {
            id { "urn:ontotrace:" (name) "/" (id) }
            title { (inert(&title)) }
            updated { (instant(entries.iter().filter_map(|entry| entry.date.as_ref()).max())) }
            author { name { (name) } }
            @for one in &entries {
                "\n"
                entry {
                    id { "urn:ontotrace:" (name) "/" (one.id) }
                    title { (inert(&one.title)) }
                    link href={ "../../../../h/" (encode(name)) (one.link) } {}
                    updated { (instant(one.date.as_ref())) }
                    @if let Some(author) = &one.author { author { name { (inert(author)) } } }
                    summary { (inert(&one.text)) }
                }
            }
        }
    };
    Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", feed.into_string()))
}
