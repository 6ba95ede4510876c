//! Atom feeds: of a history's versions, or of one term's changes.

use maud::html;

use crate::error::Result;
use crate::provenance::{Namer, Window};
use crate::report::headline;
use crate::report::terminal::inert;
use crate::store::History;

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

pub(super) fn write(history: &History<'_>, resource: Option<&str>, languages: &[String]) -> Result<String> {
    let (name, encoded) = (history.name(), crate::graph::iri::encode);
    let (id, title, entries): (_, _, Vec<Entry>) = match resource {
        Some(resource) => {
            let fate = history.fate(resource, &Window::whole(languages))?;
            let entries = fate.path.changes.iter().rev().take(ENTRIES).map(|change| Entry {
                id: format!("changes/{}", change.id),
                title: change.summary.clone(),
                link: format!("/changes/{}", change.id),
                date: change.date.clone(),
                author: change.author.clone(),
                text: format!(
                    "A {} change in {}. {}",
                    change.severity.name(),
                    change.to,
                    change.comment.as_deref().unwrap_or_default()
                ),
            });
            (
                format!("feed/{}", encoded(&fate.resource)),
                format!("{} in {name}", Namer::new(history, languages).title(&fate.resource)),
                entries.collect(),
            )
        }
        None => {
            let entries = history.stored().iter().rev().take(ENTRIES).map(|stored| Entry {
                id: format!("versions/{}", encoded(&stored.version.label)),
                title: format!(
                    "{}: {}",
                    stored.version.label,
                    if stored.place == 0 { "the first version".to_owned() } else { headline(&stored.summary()) }
                ),
                link: format!(
                    "?from={}&to={}",
                    encoded(history.label(stored.place.saturating_sub(1))),
                    encoded(&stored.version.label)
                ),
                date: stored.version.date.clone(),
                author: stored.version.author.clone(),
                text: stored.version.comment.clone().unwrap_or_default(),
            });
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
                    link href={ "../../../../h/" (encoded(name)) (one.link) } {}
                    updated { (instant(one.date.as_ref())) }
                    @if let Some(author) = &one.author { author { name { (inert(author)) } } }
                    summary { (inert(&one.text)) }
                }
            }
        }
    };
    Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", feed.into_string()))
}
