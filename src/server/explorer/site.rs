//! Writes the explorer of one history as static files.
//!
//! It starts from the history's page and from every term, and makes each page that one of those
//! links to. So no link is dead, whatever the pages come to show.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path};

use maud::html;
use rayon::prelude::*;

use super::address::Address;
use super::frame::Page;
use super::visit::Visit;
use super::{assets, change, history, term};
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::service::questions::{self, FeedLink};
use crate::service::{Context, FeedTopic, OnProgress, OutputOptions, Question};
use crate::store::{CatalogTerm, History, Store};

/// The list of the files that were written, by which those that are no longer needed are known.
const MANIFEST: &str = ".ontotrace-site";

/// How many files a site has, and what happened to them.
#[derive(Default, serde::Serialize)]
pub(crate) struct Written {
    pub(crate) files: usize,
    pub(crate) changed: usize,
    pub(crate) removed: usize,
}

pub(crate) fn write(
    store: &Store,
    name: &str,
    folder: &Path,
    options: &OutputOptions,
    progress: OnProgress<'_>,
) -> Result<Written> {
    let history = store.history(name)?;
    let before = earlier_files(folder)?;
    let (mut files, mut changed) = (BTreeSet::new(), 0);
    // If this run is cut short, the next must still know the folder for a site.
    put(folder, MANIFEST, &Vec::from_iter(before.iter().cloned()).join("\n"))?;
    for (path, content) in fixed_files(&history, options)? {
        changed += usize::from(put(folder, &path, &content)?);
        files.insert(path);
    }
    let mut open = starting_points(&history)?;
    let mut known: BTreeSet<Address> = open.iter().cloned().collect();
    while !open.is_empty() {
        let mut linked = BTreeSet::new();
        for batch in open.chunks(256) {
            let make = |address: &Address| {
                let visit = Visit::in_site(name, address, options);
                let path = file_of(&visit.path);
                let is_changed = put(folder, &path, &content(store, address, &visit)?)?;
                Ok((path, is_changed, visit.into_linked()))
            };
            for (path, is_changed, links) in
                batch.par_iter().map(make).collect::<Result<Vec<_>>>()?
            {
                changed += usize::from(is_changed);
                files.insert(path);
                linked.extend(links.into_iter().filter(|link| known.insert(link.clone())));
            }
            progress("Writing", files.len(), known.len().max(files.len()));
        }
        open = linked.into_iter().collect();
    }
    let removed = before.difference(&files).filter(|path| remove(folder, path)).count();
    put(folder, MANIFEST, &Vec::from_iter(files.iter().cloned()).join("\n"))?;
    Ok(Written { files: files.len(), changed, removed })
}

/// The history's page, and its terms by the last version that has them. A term's page needs that
/// version, and in this order each is rebuilt only once.
fn starting_points(history: &History<'_>) -> Result<Vec<Address>> {
    let mut terms: Vec<_> = history.catalog()?.iter().map(|entry| &entry.term).collect();
    terms.sort_by_key(|term| term.spans().last().map(|span| span.end));
    Ok(terms.into_iter().map(|term| Address::term(term.iri())).chain([Address::History]).collect())
}

fn content(store: &Store, address: &Address, visit: &Visit) -> Result<String> {
    let page = match address {
        Address::History | Address::Span { .. } => history::page(store, visit)?,
        Address::Term { .. } => term::page(store, visit)?,
        Address::Change(_) => change::page(store, visit)?,
        Address::Feed(resource) => {
            let history = store.history(&visit.history)?;
            let topic = (FeedTopic { resource: resource.clone() },);
            let entries = questions::Feed::answer(&topic, &Context::new(&history, &visit.options))?;
            let url = |link: &FeedLink| {
                visit.root()
                    + &visit.link(match link.clone() {
                        FeedLink::Change(id) => Address::Change(id),
                        FeedLink::Step { from, to } => Address::Span { from, to },
                    })
            };
            return Ok(entries.atom(&visit.history, &url));
        }
    };
    Ok(page.render(visit).into_string())
}

/// The assets, the list of all terms, and what the search box looks in.
fn fixed_files(history: &History<'_>, options: &OutputOptions) -> Result<Vec<(String, String)>> {
    let mut visit = Visit::in_site(history.name(), &Address::History, options);
    visit.path = "terms/".to_owned();
    let hit = |CatalogTerm { term, names, .. }: &CatalogTerm| {
        let status = match term.at(history.last()) {
            Some(state) if state.gone => "gone",
            Some(state) if state.obsolete => "obsolete",
            _ => "present",
        };
        let short = iri::short_name(term.iri()).into_owned();
        let title =
            term.label(history.last(), &visit.languages).map_or(short.clone(), str::to_owned);
        [title, short, status.to_owned(), Address::term(term.iri()).in_site(), names.clone()]
    };
    let mut hits: Vec<[String; 5]> = history.catalog()?.iter().map(hit).collect();
    hits.sort_by_cached_key(|[title, ..]| title.to_lowercase());
    let list = html! {
        h1 { "All terms" }
        ul.relatives { @for [title, short, status, url, _] in &hits { li {
            a href=(url) { (title) } " " span.muted.small { (short) }
            @if status != "present" { " " span.badge { (status) } }
        } } }
    };
    let mut files = vec![
        (
            file_of(&visit.path),
            Page::new("All terms", list).of(history).render(&visit).into_string(),
        ),
        ("search.json".to_owned(), serde_json::json!(hits).to_string()),
        // Without this GitHub Pages leaves out the names that start with an underscore.
        (".nojekyll".to_owned(), String::new()),
    ];
    files.extend(assets::all().map(|(name, content)| (format!("assets/{name}"), content)));
    Ok(files)
}

fn file_of(path: &str) -> String {
    if path.is_empty() || path.ends_with('/') {
        format!("{path}index.html")
    } else {
        path.to_owned()
    }
}

/// The files of the site that is in the folder. Fails if the folder has another site.
fn earlier_files(folder: &Path) -> Result<BTreeSet<String>> {
    let is_inside =
        |path: &&str| Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
    match fs::read_to_string(folder.join(MANIFEST)) {
        Ok(list) => Ok(list.lines().filter(is_inside).map(str::to_owned).collect()),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(failed(folder, &error)),
        Err(_) if folder.join("index.html").exists() => Err(Error::input(format!(
            "{} has an index.html that ontotrace did not write; give a folder of its own",
            folder.display()
        ))),
        Err(_) => Ok(BTreeSet::new()),
    }
}

/// Writes a file unless it has that content already, and says whether it did.
fn put(folder: &Path, path: &str, content: &str) -> Result<bool> {
    let file = folder.join(path);
    if fs::read(&file).is_ok_and(|present| present == content.as_bytes()) {
        return Ok(false);
    }
    let made = file.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(&file, content)).map_err(|error| failed(&file, &error))?;
    Ok(true)
}

/// Removes a file, and its folder if that is then empty. Says whether the file was there.
fn remove(folder: &Path, path: &str) -> bool {
    let file = folder.join(path);
    let was_there = fs::remove_file(&file).is_ok();
    _ = file.parent().map(fs::remove_dir);
    was_there
}

fn failed(path: &Path, error: &std::io::Error) -> Error {
    let cause = std::io::Error::new(error.kind(), error.to_string());
    Error::system(format_args!("cannot write the site at {}", path.display()), cause)
}
