//! Atom feeds: of a history's versions, or of one term's changes.

use maud::html;

use crate::change::{Change, Place};
use crate::error::Result;
use crate::graph::iri::encode;
use crate::provenance::Window;
use crate::report::terminal::inert;
use crate::report::{Format, headline};
use crate::service::parameters::FeedTopic;
use crate::service::reply::Reply;
use crate::service::request::{Context, Method, Question, Route};
use crate::store::{History, Stored, Version};

const MAX_ENTRIES: usize = 50;

pub(crate) struct Feed;

impl Question for Feed {
    type Parameters = (FeedTopic,);
    type Answer = Entries;

    const ROUTE: Route = Route {
        id: "feed",
        method: Method::Get,
        path: "/feed",
        summary: "An Atom feed of a history's versions, or of one term's changes.",
        formats: &[Format::Atom],
        schema: None,
    };

    fn answer((topic,): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let history = context.history;
        let Some(resource) = &topic.resource else {
            let latest = history.stored().iter().rev().take(MAX_ENTRIES);
            return Ok(Entries {
                id: "feed".to_owned(),
                title: format!("The versions of {}", history.name()),
                entries: latest.map(|stored| of_version(history, stored)).collect(),
            });
        };
        let fate = history.fate(resource, &Window::whole(&context.languages))?;
        let latest = fate.path.changes.iter().rev().take(MAX_ENTRIES);
        Ok(Entries {
            id: format!("feed/{}", encode(&fate.resource)),
            title: format!("{} in {}", context.namer().title(&fate.resource), history.name()),
            entries: latest.map(of_change).collect(),
        })
    }

    fn write(entries: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        let name = context.history.name();
        // The feed is four folders deep, and its links are relative to it.
        let page = format!("../../../../h/{}", encode(name));
        let url = |link: &FeedLink| match link {
            FeedLink::Change(id) => format!("{page}/changes/{id}"),
            FeedLink::Step { from, to } => {
                format!("{page}?from={}&to={}", encode(from), encode(to))
            }
        };
        Ok(Reply::new(Format::Atom, entries.atom(name, &url)))
    }
}

/// What a feed holds, the latest entry first.
pub(crate) struct Entries {
    id: String,
    title: String,
    entries: Vec<FeedEntry>,
}

/// The page that an entry leads to.
#[derive(Clone)]
pub(crate) enum FeedLink {
    Change(String),
    Step { from: String, to: String },
}

struct FeedEntry {
    id: String,
    title: String,
    link: FeedLink,
    date: Option<String>,
    author: Option<String>,
    text: String,
}

/// Atom needs a time, so a version with no date gets the start of 1970.
fn instant(date: Option<&String>) -> String {
    crate::store::instant(date.map_or("1970-01-01", String::as_str))
}

fn of_change(change: &Change) -> FeedEntry {
    let comment = change.comment.as_deref().unwrap_or_default();
    FeedEntry {
        id: format!("changes/{}", change.id),
        title: change.summary.clone(),
        link: FeedLink::Change(change.id.clone()),
        date: change.date.clone(),
        author: change.author.clone(),
        text: format!("A {} change in {}. {comment}", change.severity.name(), change.to),
    }
}

fn of_version(history: &History<'_>, stored: &Stored) -> FeedEntry {
    let Version { label, date, author, comment, .. } = stored.version.clone();
    let what = if stored.place == Place::FIRST {
        "the first version".to_owned()
    } else {
        headline(&stored.summary())
    };
    FeedEntry {
        id: format!("versions/{}", encode(&label)),
        title: format!("{label}: {what}"),
        link: FeedLink::Step {
            from: history.label(stored.place.previous_or_first()).to_owned(),
            to: label,
        },
        date,
        author,
        text: comment.unwrap_or_default(),
    }
}

impl Entries {
    pub(crate) fn atom(&self, name: &str, url: &dyn Fn(&FeedLink) -> String) -> String {
        let Self { id, title, entries } = self;
        let latest = entries.iter().filter_map(|entry| entry.date.as_ref()).max();
        let feed = html! {
            feed xmlns="http://www.w3.org/2005/Atom" {
                id { "urn:ontotrace:" (name) "/" (id) }
                title { (inert(title)) }
                updated { (instant(latest)) }
                author { name { (name) } }
                @for one in entries {
                    "\n"
                    entry {
                        id { "urn:ontotrace:" (name) "/" (one.id) }
                        title { (inert(&one.title)) }
                        link href=(url(&one.link)) {}
                        updated { (instant(one.date.as_ref())) }
                        @if let Some(author) = &one.author { author { name { (inert(author)) } } }
                        summary { (inert(&one.text)) }
                    }
                }
            }
        };
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", feed.into_string())
    }
}
