//! Who made a change and for what reason, in words.

use maud::{Markup, html};

use crate::change::{Change, Credit, Link, LinkKind, Reason};
use crate::forge;
use crate::prose;

/// The most characters of a title, and of a reason.
const TITLE: usize = 100;
const REASON: usize = 300;
/// The most authors that are named.
const AUTHORS: usize = 4;

/// Who is credited with a change.
pub(crate) fn authors(change: &Change) -> Option<String> {
    let names = prose::list_some(&change.authors, AUTHORS, String::clone);
    match change.credited_to {
        _ if change.authors.is_empty() => change.author.clone(),
        Some(Credit::Branch) => Some(format!("a branch by {names}")),
        _ => Some(names),
    }
}

/// Who made a change, when, in which commit and release, and what they said of it.
fn attribution(change: &Change) -> Option<String> {
    let day =
        change.date.as_ref().filter(|date| **date != change.to).map(|date| format!("{date:.10}"));
    let commit = change.commit.as_ref().filter(|commit| !commit.starts_with(&change.to));
    let commit = commit.map(|commit| format!("commit {commit:.10}"));
    let release = change.release.as_ref().filter(|release| **release != change.to);
    let release = release.map(|release| format!("first released in {release}"));
    let facts: Vec<String> =
        [authors(change), day, commit, release].into_iter().flatten().collect();
    let facts = facts.join(", ");
    let title = change.comment.as_deref().map(forge::title);
    match title.map(|title| format!("\"{}\"", prose::one_line(title, TITLE))) {
        Some(said) if facts.is_empty() => Some(said),
        Some(said) => Some(format!("{facts}: {said}")),
        None => change.author.is_some().then_some(facts),
    }
}

fn link_line(link: &Link) -> String {
    let mut line = format!("{} {}", link.kind.noun(), link.name);
    if let Some(title) = &link.title {
        line += &format!(" \"{}\"", prose::one_line(title, TITLE));
    }
    link.url.as_ref().map_or(line.clone(), |url| format!("{line}: {url}"))
}

fn reason_line(reason: &Reason) -> String {
    format!("{}: {}", reason.kind.noun(), prose::one_line(&reason.text, REASON))
}

/// A line for who made a change, and one for each reason, pull request and issue.
pub(super) fn lines(change: &Change) -> Vec<String> {
    let is_tracked =
        |link: &Link| change.reasons.iter().any(|one| link.url.as_ref() == Some(&one.text));
    let links =
        change.links.iter().filter(|link| link.kind != LinkKind::Commit && !is_tracked(link));
    let reasons = change.reasons.iter().map(reason_line);
    attribution(change).into_iter().chain(reasons).chain(links.map(link_line)).collect()
}

/// The same, with the link to its commit too.
pub(super) fn all_lines(change: &Change) -> Vec<String> {
    let commits = change.links.iter().filter(|link| link.kind == LinkKind::Commit);
    lines(change).into_iter().chain(commits.map(link_line)).collect()
}

/// What a list says of a change from git, or of one with a reason, after its sentence.
pub(crate) fn in_brief(change: &Change) -> Vec<String> {
    let discussions = change.links.iter().filter(|link| link.kind != LinkKind::Commit);
    let who = authors(change).filter(|_| change.commit.is_some());
    let credit: Vec<String> =
        who.into_iter().chain(discussions.map(|link| link.name.clone())).collect();
    let credit = Some(credit.join(", ")).filter(|credit| !credit.is_empty());
    let reasons = change.reasons.iter().take(1);
    let reasons = reasons.map(|reason| prose::one_line(&reason_line(reason), TITLE));
    credit.into_iter().chain(reasons).collect()
}

/// The same with links, for a page.
pub(crate) fn in_brief_html(change: &Change) -> Markup {
    let who = authors(change).filter(|_| change.commit.is_some()).map(|who| html! { (who) });
    let links = change.links.iter().map(|link| {
        html! { a href=[&link.url] title=[&link.title] rel="noreferrer" { (link.name) } }
    });
    let reasons =
        change.reasons.iter().map(|one| html! { (one.kind.noun()) ": " (reason_html(one)) });
    html! {
        @for (index, part) in who.into_iter().chain(links).chain(reasons).enumerate() {
            @if index > 0 { " · " }
            (part)
        }
    }
}

/// The text of a reason, as a link if it is an address.
pub(crate) fn reason_html(reason: &Reason) -> Markup {
    html! {
        @match reason.url() {
            Some(url) => a href=(url) rel="noreferrer" { (url) },
            None => (prose::one_line(&reason.text, REASON)),
        }
    }
}
