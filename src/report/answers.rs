//! The other answers as text.

use std::collections::BTreeSet;

use super::terminal::Pen;
use super::{background, headline, text};
use crate::change::{Change, Effect, Place, Severity, Suggestion, wording};
use crate::forge;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{
    Blame, Dates, Fate, FateStatus, Hit, How, Lifetime, Namer, Statistics, When, WhenStatus,
    Window, is_inversion,
};
use crate::store::{History, Version};

/// An answer lists at most this many of the other terms that have had an IRI.
const MAX_LIFETIMES: usize = 5;

/// How to call a term in a sentence.
pub(super) type Name<'a> = &'a dyn Fn(&str) -> String;

pub(super) fn names(iris: &[String], name: Name<'_>) -> String {
    prose::list_some(iris, 4, |iri| name(iri))
}

/// The word for a term that had been there before its latest introduction.
fn again(when: &When) -> &'static str {
    if when.spans.first().is_some_and(|first| first.from != when.version) { " again" } else { "" }
}

/// "Introduced in 2.0 by renaming Cat."
fn introduction(when: &When, change: Option<&Change>, name: Name<'_>) -> String {
    let again = again(when);
    let by = change.map(|change| match change.effect {
        _ if is_inversion(change) => format!(" as the inverse of {}", names(&change.sources, name)),
        Some(Effect::Renames) => format!(" by renaming {}", names(&change.sources, name)),
        Some(Effect::Merges) => format!(" by merging {}", names(&change.sources, name)),
        Some(Effect::Splits) => format!(" by splitting {}", names(&change.sources, name)),
        Some(Effect::Spawns) => {
            format!(" by splitting it off from {}", names(&change.sources, name))
        }
        _ => " as a new term".to_owned(),
    });
    match when.status {
        WhenStatus::Baseline => {
            format!("Already there in {}, where this history starts.", when.version)
        }
        WhenStatus::Introduced => {
            format!("Introduced{again} in {}{}.", when.version, by.unwrap_or_default())
        }
    }
}

/// When and how a term began, in a sentence. `name` is given each predecessor's IRI, and the index
/// of the last version in which that was in use.
pub(crate) fn opening(
    history: &History<'_>,
    resource: &str,
    window: &Window,
    name: &dyn Fn(&str, Place) -> String,
) -> String {
    match history.when(resource, window).and_then(|when| Ok((when, history.how(resource, window)?)))
    {
        Ok((when, How { change, .. })) => {
            let before = change.as_ref().map_or(Place::FIRST, |change| change.place.version - 1);
            introduction(&when, change.as_ref(), &|iri| name(iri, before))
        }
        Err(error) => format!("{error}."),
    }
}

/// The flag by which a question is turned to another lifetime.
#[derive(Clone, Copy)]
pub(super) enum AskWith {
    From,
    To,
}

/// The lines that tell of the other terms that have had an IRI, and how to ask about them.
pub(super) fn other_lifetimes(others: &[Lifetime], flag: AskWith, pen: Pen) -> String {
    if others.is_empty() {
        return String::new();
    }
    let count = prose::counted(others.len(), "other term");
    let mut text = format!("\n{}\n", pen.notice(&format!("This id has also stood for {count}:")));
    let hidden = others.len().saturating_sub(MAX_LIFETIMES);
    for other in others[hidden..].iter().rev() {
        let label = other.label.as_deref().unwrap_or("a term with no label");
        let end = other.until.as_ref().map_or("still there".into(), |end| format!("gone in {end}"));
        let ask = match flag {
            AskWith::From => format!("--from {}", other.from),
            AskWith::To => format!("--to {}", other.last),
        };
        let label = prose::one_line(label, 80);
        text += &pen.plain(&format!("  {label}, from {}, {end}. Ask with {ask}", other.from));
        text.push('\n');
    }
    if hidden > 0 {
        text += &format!("  and {hidden} more, which --format json lists\n");
    }
    text
}

/// Why a term is suggested, to follow its name.
pub(crate) fn reasons(suggestion: &Suggestion) -> String {
    format!(", on {}: {}", wording::strength(suggestion.confidence), suggestion.evidence.join("; "))
}

/// "Replaced: it is now Feline."
pub(crate) fn standing(fate: &Fate, name: Name<'_>) -> String {
    let last = |effect: Effect| {
        fate.path
            .changes
            .iter()
            .rfind(|change| change.effect == Some(effect))
            .map(|change| format!(" in {}", change.to))
            .unwrap_or_default()
    };
    match fate.status {
        FateStatus::Present if fate.current.contains(&fate.resource) => "Still in use.".to_owned(),
        FateStatus::Present => format!("Still in use, now as {}", fate.current.join(" and ")),
        FateStatus::Replaced if fate.inverted == fate.current => format!(
            "Replaced by its inverse, {}: subject and object change places.",
            names(&fate.current, name)
        ),
        FateStatus::Replaced => {
            let name = |iri: &str| {
                let is_inverse = fate.inverted.iter().any(|inverted| inverted == iri);
                if is_inverse { format!("the inverse of {}", name(iri)) } else { name(iri) }
            };
            format!("Replaced: it is now {}.", names(&fate.current, &name))
        }
        FateStatus::Obsolete if fate.candidates.is_empty() => {
            format!("Made obsolete{}, with no replacement.", last(Effect::Obsoletes))
        }
        FateStatus::Obsolete => {
            format!(
                "Made obsolete{}. Consider {}.",
                last(Effect::Obsoletes),
                names(&fate.candidates, name)
            )
        }
        FateStatus::Deleted if !fate.suggestions.is_empty() => {
            format!("Deleted{}. Its successor is not certain.", last(Effect::Removes))
        }
        FateStatus::Deleted => format!("Deleted{}, with no successor.", last(Effect::Removes)),
    }
}

/// "Added in commit 1a2b3c4d5e by Ann, first released in v2. Its date is 2024-03-31."
fn dated_introduction(when: &When, has_releases: bool, name: Name<'_>) -> String {
    let day =
        when.date.as_ref().filter(|date| **date != when.version).map(|date| format!("{date:.10}"));
    let date = day.as_ref().map(|day| format!(" Its date is {day}.")).unwrap_or_default();
    let is_release = when.release.as_ref() == Some(&when.version);
    let Some(commit) = when.commit.as_ref().filter(|_| !is_release) else {
        return introduction(when, None, name) + &date;
    };
    let again = again(when);
    let by = when.author.as_ref().map(|author| format!(" by {author}")).unwrap_or_default();
    let released = match &when.release {
        Some(release) => format!(", first released in {release}"),
        None if has_releases => ", and not yet released".to_owned(),
        None => String::new(),
    };
    let arrival = match day {
        Some(day) if !commit.starts_with(&when.version) => {
            format!(" It came into the history with {}, on {day}.", when.version)
        }
        _ => date,
    };
    format!("Added{again} in commit {commit:.10}{by}{released}.{arrival}")
}

pub(crate) fn when(when: &When, has_releases: bool, namer: &Namer<'_>, pen: Pen) -> String {
    let mut lines = vec![
        pen.bold(&namer.title_with(&when.resource, when.label.as_deref())),
        pen.plain(&dated_introduction(when, has_releases, &|iri| namer.name(iri))),
    ];
    let has_gone = when.spans.iter().any(|span| span.until.is_some());
    for span in if has_gone { &when.spans[..] } else { &[] } {
        let end = span
            .until
            .as_ref()
            .map_or("still there".to_owned(), |until| format!("gone in {}", pen.version(until)));
        lines.push(format!("  from {}, {end}", pen.version(&span.from)));
    }
    lines.join("\n") + "\n" + &other_lifetimes(&when.other_lifetimes, AskWith::To, pen)
}

pub(crate) fn how(how: &How, opening: &str, namer: &Namer<'_>, pen: Pen) -> String {
    let change = how
        .change
        .as_ref()
        .map(|change| format!("\n{}", text::change_in_full(change, pen)))
        .unwrap_or_default();
    let title = namer.title_with(&how.resource, how.label.as_deref());
    let others = other_lifetimes(&how.other_lifetimes, AskWith::To, pen);
    format!("{}\n{}\n{change}{others}", pen.bold(&title), pen.plain(opening))
}

fn or_blank(text: &Option<String>) -> String {
    text.as_deref()
        .and_then(|text| text.lines().next())
        .map(|line| prose::one_line(line, 60))
        .unwrap_or_default()
}

fn day(date: &Option<String>) -> String {
    format!("{:.10}", or_blank(date))
}

pub(crate) fn versions(versions: &[Version], history: &History<'_>, pen: Pen) -> String {
    let row = |(index, version): (usize, &Version)| {
        let changes = if index == 0 { String::new() } else { prose::number(version.changes) };
        let release = history
            .place(&version.label)
            .ok()
            .and_then(|place| history.version_view().release_at(place));
        vec![
            version.label.clone(),
            day(&version.date),
            release.filter(|tag| *tag != version.label).unwrap_or_default().to_owned(),
            version.triples.map(prose::number).unwrap_or_default(),
            changes,
            or_blank(&version.author),
            or_blank(&version.comment.as_deref().map(|comment| forge::title(comment).to_owned())),
        ]
    };
    pen.table(
        &["version", "date", "tag", "triples", "changes", "author", "comment"],
        &versions.iter().enumerate().map(row).collect::<Vec<_>>(),
    )
}

pub(crate) fn blame(blame: &Blame, namer: &Namer<'_>, pen: Pen) -> String {
    let rows = blame.axioms.iter().map(|axiom| {
        let change = axiom.change.as_ref();
        let id =
            change.map_or("(baseline)", |change| change.reference.as_ref().unwrap_or(&change.id));
        vec![
            axiom.version.clone(),
            id.to_owned(),
            or_blank(&change.and_then(|change| change.author.clone())),
            prose::one_line(&axiom.text, 110),
        ]
    });
    format!(
        "{} in {}\n\n{}{}{}",
        pen.bold(&namer.title_with(&blame.resource, blame.label.as_deref())),
        pen.version(&blame.version),
        pen.table(&["since", "change", "author", "axiom"], &rows.collect::<Vec<_>>()),
        backgrounds(blame, pen),
        other_lifetimes(&blame.other_lifetimes, AskWith::To, pen)
    )
}

/// The commits and reasons behind the axioms of a term, under each version and the latest first.
fn backgrounds(blame: &Blame, pen: Pen) -> String {
    let changes = blame.axioms.iter().filter_map(|axiom| axiom.change.as_ref());
    let mut changes: Vec<&Change> = changes.filter(|change| change.has_background()).collect();
    changes.sort_by_key(|change| std::cmp::Reverse(change.place.version));
    let mut text = String::new();
    for of_version in changes.chunk_by(|a, b| a.to == b.to) {
        text += &format!("\n{}\n", pen.version(&of_version[0].to));
        let mut said = BTreeSet::new();
        for line in of_version.iter().flat_map(|change| background::lines(change)) {
            if said.insert(line.clone()) {
                text += &format!("  {}\n", pen.dim(&line));
            }
        }
    }
    text
}

pub(crate) fn dates(dates: &Dates, pen: Pen) -> String {
    let dated = |version: Option<&String>, date: &Option<String>| match (version, day(date)) {
        (Some(version), day) if day.is_empty() || day == *version => version.clone(),
        (Some(version), day) => format!("{day} ({version})"),
        (None, _) => String::new(),
    };
    let rows = dates.terms.iter().map(|term| {
        vec![
            iri::short_name(&term.resource).into(),
            format!(
                "{}{}",
                if term.baseline { "by " } else { "" },
                dated(Some(&term.created), &term.created_date)
            ),
            dated(term.changed.as_ref(), &term.changed_date),
            dated(term.obsoleted.as_ref(), &term.obsoleted_date),
            dated(term.gone.as_ref(), &term.gone_date),
            match term.other_lifetimes.len() {
                0 => or_blank(&term.label),
                others => {
                    let others = prose::counted(others, "other term");
                    format!("{} (also the id of {others}; see `when`)", or_blank(&term.label))
                }
            },
        ]
    });
    pen.table(
        &["term", "created", "last changed", "obsoleted", "gone", "label"],
        &rows.collect::<Vec<_>>(),
    )
}

pub(crate) fn hits(hits: &[Hit], pen: Pen) -> String {
    let row = |hit: &Hit| {
        let matched = Some(hit.matched.clone())
            .filter(|matched| Some(matched) != hit.label.as_ref() && *matched != hit.short_name);
        vec![
            hit.short_name.clone(),
            hit.status.to_string(),
            or_blank(&hit.label),
            or_blank(&matched),
        ]
    };
    if hits.is_empty() {
        "No term has such a name, label or synonym.\n".to_owned()
    } else {
        pen.table(
            &["term", "status", "label", "also called"],
            &hits.iter().map(row).collect::<Vec<_>>(),
        )
    }
}

pub(crate) fn statistics(statistics: &Statistics, pen: Pen) -> String {
    let steps = statistics.steps.iter().map(|step| {
        let counts = Severity::ALL.map(|severity| {
            prose::number(step.summary.by_severity.get(&severity).copied().unwrap_or(0))
        });
        [format!("{} → {}", step.from, step.to)].into_iter().chain(counts).collect()
    });
    let mut types: Vec<(&String, &usize)> = statistics.summary.by_type.iter().collect();
    types.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let types = types.into_iter().map(|(name, &count)| vec![name.clone(), prose::number(count)]);
    let terms = statistics.most_changed.iter().map(|term| {
        vec![
            iri::short_name(&term.resource).into(),
            prose::number(term.changes),
            or_blank(&term.label),
        ]
    });
    let tables: [(&[&str], Vec<Vec<String>>); 3] = [
        (&["step", "breaking", "additive", "editorial", "cosmetic"], steps.collect()),
        (&["type", "changes"], types.collect()),
        (&["most changed", "changes", "label"], terms.collect()),
    ];
    let tables = tables
        .iter()
        .filter(|(_, rows)| !rows.is_empty())
        .map(|(headings, rows)| format!("\n{}", pen.table(headings, rows)));
    [pen.bold(&headline(&statistics.summary)) + "\n"].into_iter().chain(tables).collect()
}
