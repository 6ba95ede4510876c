//! The answers of `impact` and `migrate` as text.

use std::collections::{BTreeMap, BTreeSet};

use super::answers::{Name, names, reasons};
use super::terminal::Pen;
use crate::change::wording;
use crate::downstream::{Affected, Impact, Left, Migration, Obstacle, Scheduled};
use crate::graph::iri;
use crate::prose;
use crate::provenance::Namer;

pub(crate) fn impact(impact: &Impact, namer: &Namer<'_>, pen: Pen) -> String {
    let open = impact.affected.iter().filter(|affected| affected.successor().is_none()).count();
    let mut text = format!("{} → {}  ", pen.version(&impact.from), pen.version(&impact.to));
    text += &pen.bold(&format!(
        "{} of the {} used changed; {open} cannot be replaced without you.",
        prose::number(impact.affected.len()),
        prose::counted(impact.terms_used, "term")
    ));
    text.push('\n');
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    for affected in &impact.affected {
        // A term that has only moved is told from the old one by its whole IRI.
        let name = |iri: &str| {
            let has_moved = iri::local_name(iri) == iri::local_name(&affected.resource);
            if has_moved { iri.to_owned() } else { namer.title(iri) }
        };
        let id = namer.curie(&affected.resource);
        for each in &affected.suggestions {
            notes.push(format!("For {id}, consider {}{}", name(&each.target), reasons(each)));
        }
        notes.extend(other_meanings(affected, &id, &impact.from));
        rows.push(vec![
            id,
            affected.uses.to_string(),
            happened(affected).to_owned(),
            prose::one_line(affected.version.as_deref().unwrap_or_default(), 60),
            now(affected, &name),
        ]);
    }
    if !rows.is_empty() {
        text += &format!("\n{}", pen.table(&["term", "uses", "was", "in", "now"], &rows));
    }
    notes.extend(
        impact.scheduled.iter().map(|term| announcement(term, &namer.title(&term.resource))),
    );
    if !notes.is_empty() {
        text.push('\n');
    }
    text.extend(notes.iter().map(|note| pen.plain(note) + "\n"));
    text
}

fn announcement(term: &Scheduled, name: &str) -> String {
    let date = term.date.as_ref().map(|date| format!(" on or after {}", prose::one_line(date, 40)));
    format!("{name} is scheduled for obsoletion{}.", date.unwrap_or_default())
}

fn happened(affected: &Affected) -> &'static str {
    let is_inverted = !affected.inverted.is_empty() && affected.inverted == affected.current;
    if is_inverted { "inverted" } else { affected.happened.name() }
}

/// The terms that could be put in its place, of which a person must choose.
fn choices(affected: &Affected) -> Vec<String> {
    let mut choices = [&affected.current[..], &affected.candidates].concat();
    for suggestion in &affected.suggestions {
        choices.extend((!choices.contains(&suggestion.target)).then(|| suggestion.target.clone()));
    }
    choices
}

fn now(affected: &Affected, name: Name<'_>) -> String {
    let name = |iri: &str| {
        let is_inverse = affected.inverted.iter().any(|inverted| inverted == iri);
        if is_inverse { format!("{}, its inverse", name(iri)) } else { name(iri) }
    };
    match (&affected.current[..], &choices(affected)[..]) {
        (_, []) => "no replacement".to_owned(),
        ([], choices) => format!("consider {}", names(choices, &name)),
        ([only], _) => match affected.confidence.map(wording::strength) {
            Some(strength) => format!("{}  (inferred, on {strength})", name(only)),
            None => name(only),
        },
        (several, _) => format!("choose from {}", names(several, &name)),
    }
}

/// Says that an id has meant other terms too, and which one was followed.
fn other_meanings(affected: &Affected, id: &str, from: &str) -> Option<String> {
    let latest = affected.other_lifetimes.last()?;
    let called = |label: &Option<String>| {
        label.as_ref().map_or("a term with no label".to_owned(), |label| {
            format!("'{}'", prose::one_line(label, 60))
        })
    };
    let count = prose::counted(affected.other_lifetimes.len() + 1, "term");
    let own = called(&affected.label);
    Some(match latest.until {
        _ if affected.ambiguous => format!(
            "{id} has stood for {count}, and for none in {from}. Give the version that the file \
             was written against with --from."
        ),
        None => format!(
            "{id} is taken to mean {own}, as it did in {from}. Since {} it has meant {}.",
            latest.from,
            called(&latest.label)
        ),
        Some(_) => format!("{id} has stood for {count}. It is taken to mean {own}, as in {from}."),
    })
}

/// What a migration did, and each term that it had to leave.
pub(crate) fn migrated(migration: &Migration, pen: Pen) -> String {
    let Migration { impact, replaced, left, .. } = migration;
    let affected: BTreeMap<&String, &Affected> =
        impact.affected.iter().map(|affected| (&affected.resource, affected)).collect();
    let left_terms: BTreeSet<&String> = left.iter().map(|left| &left.resource).collect();
    let opening = format!(
        "Replaced {}, and left {} untouched{}",
        prose::counted(replaced.len(), "term"),
        left_terms.len(),
        if left.is_empty() { "." } else { ":" }
    );
    let mut lines = Vec::new();
    for left in left {
        let why = why_left(left.reason, affected.get(&left.resource).copied());
        lines.push(format!("  {} {why}{}", left.resource, place(left)));
    }
    for affected in replaced.iter().filter_map(|iri| affected.get(iri)) {
        let id = iri::short_name(&affected.resource);
        if let Some(inverse) = affected.inverted.first() {
            let inverse = iri::short_name(inverse);
            lines.push(format!(
                "{inverse} is the inverse of {id}, so subject and object changed places."
            ));
        }
        lines.extend(other_meanings(affected, &id, &impact.from));
    }
    let announced = |term: &Scheduled| announcement(term, &iri::short_name(&term.resource));
    lines.extend(impact.scheduled.iter().map(announced));
    let lines = lines.iter().map(|line| pen.plain(line) + "\n");
    [pen.bold(&opening) + "\n"].into_iter().chain(lines).collect()
}

fn why_left(reason: Obstacle, affected: Option<&Affected>) -> String {
    let choices = affected.map(choices).unwrap_or_default();
    let choices = names(&choices, &|iri| iri::short_name(iri).into());
    let why = match reason {
        Obstacle::Namespace => {
            return "is a namespace that terms have left, and it is still named here".to_owned();
        }
        Obstacle::OwnCopy => format!(
            " and is now {choices}, but this is the file's own copy of the old term; refresh or remove it"
        ),
        Obstacle::SelfReference => {
            format!(" and is now {choices}, but here that would relate {choices} to itself")
        }
        Obstacle::NoSingleSuccessor if choices.is_empty() => String::new(),
        Obstacle::NoSingleSuccessor => format!("; consider {choices}"),
        Obstacle::SeveralLifetimes => {
            ", but other terms have had this id too; say which version is meant with --from".into()
        }
        Obstacle::Inverse => {
            format!("; {choices} is its inverse, and subject and object cannot change places here")
        }
        Obstacle::InText => {
            format!(" and is now {choices}, but here it is in a comment or in text")
        }
        Obstacle::Label => format!(" and is now {choices}, but here it is named by its label"),
        Obstacle::Unwritable => format!(" and is now {choices}, which could not be written here"),
    };
    format!("was {}{why}", affected.map_or("changed", happened))
}

fn place(left: &Left) -> String {
    match &left.lines[..] {
        [] => String::new(),
        [only] => format!(" (line {only})"),
        several => format!(" (lines {})", prose::list_some(several, 5, usize::to_string)),
    }
}
