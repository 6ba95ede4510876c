//! The addresses of a history's pages, on a server and in a static site.
//!
//! Each is relative to the root of the explorer, which every page names as its `<base>`. So the
//! pages work under any path without being told of it.

use xxhash_rust::xxh3::xxh3_64;

use crate::graph::iri::{self, encode};

/// Which way a change path runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum View {
    /// Back to where the term came from.
    Why,
    /// On to what became of it.
    Fate,
}

impl View {
    pub(super) fn named(name: &str) -> Self {
        if name == "fate" { Self::Fate } else { Self::Why }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Why => "why",
            Self::Fate => "fate",
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Address {
    History,
    /// The steps between two versions.
    Span {
        from: String,
        to: String,
    },
    /// `at` is a version, which chooses among the terms that have had the IRI.
    Term {
        resource: String,
        view: Option<View>,
        at: Option<String>,
    },
    Change(String),
    /// Of one term, or else of the versions.
    Feed(Option<String>),
}

impl Address {
    pub(super) fn term(resource: &str) -> Self {
        Self::Term { resource: resource.to_owned(), view: None, at: None }
    }

    /// The query string that the page is made from.
    pub(super) fn query(&self) -> String {
        let pairs = match self {
            Self::History | Self::Change(_) => Vec::new(),
            Self::Span { from, to } => vec![("from", Some(&**from)), ("to", Some(&**to))],
            Self::Term { resource, view, at } => {
                vec![
                    ("resource", Some(&**resource)),
                    ("at", at.as_deref()),
                    ("view", view.map(View::name)),
                ]
            }
            Self::Feed(resource) => vec![("resource", resource.as_deref())],
        };
        let pairs = pairs
            .into_iter()
            .filter_map(|(name, value)| Some(format!("{name}={}", encode(value?))));
        pairs.collect::<Vec<_>>().join("&")
    }

    pub(super) fn on_server(&self, history: &str) -> String {
        let path = match self {
            Self::History | Self::Span { .. } => format!("h/{}", encode(history)),
            Self::Term { .. } => format!("h/{}/term", encode(history)),
            Self::Change(id) => format!("h/{}/changes/{id}", encode(history)),
            Self::Feed(_) => api_url(history, "feed"),
        };
        match self.query() {
            query if query.is_empty() => path,
            query => format!("{path}?{query}"),
        }
    }

    /// A file, or a folder that stands for its `index.html`. It depends on nothing but this value,
    /// so it stays the same as the history grows.
    pub(super) fn in_site(&self) -> String {
        match self {
            Self::History => "./".to_owned(),
            Self::Span { from, to } => {
                format!("versions/{}.html", slug(to, &format!("{from}\n{to}")))
            }
            Self::Term { resource, view, at } => {
                let at = at.as_ref().map(|at| slug(at, at));
                let parts: Vec<&str> =
                    at.as_deref().into_iter().chain(view.map(View::name)).collect();
                let file = if parts.is_empty() { String::new() } else { parts.join("-") + ".html" };
                format!("{}{file}", term_folder(resource))
            }
            Self::Change(id) => format!("changes/{id}.html"),
            Self::Feed(None) => "feed.xml".to_owned(),
            Self::Feed(Some(resource)) => format!("{}feed.xml", term_folder(resource)),
        }
    }
}

pub(super) fn api_url(history: &str, rest: &str) -> String {
    format!("api/v1/histories/{}/{rest}", encode(history))
}

/// An OBO id names its folder as it is. Any other name could be that of another term too.
fn term_folder(resource: &str) -> String {
    let (name, is_safe) =
        (iri::local_name(resource), |next: char| next.is_ascii_alphanumeric() || next == '_');
    let is_obo_id = iri::obo_curie(resource).is_some() && iri::is_opaque(resource);
    match is_obo_id && name.len() <= 40 && name.chars().all(is_safe) {
        true => format!("terms/{name}/"),
        false => format!("terms/{}/", slug(name, resource)),
    }
}

/// A name that any file system and any web server takes, made unique by the hash of a key.
fn slug(name: &str, key: &str) -> String {
    let safe = |next: char| if next.is_ascii_alphanumeric() { next } else { '_' };
    let name: String = name.chars().take(40).map(safe).collect();
    format!("{name}-{:010x}", xxh3_64(key.as_bytes()) >> 24)
}
