//! The other answers as text.

use super::terminal::Pen;
use super::{headline, text};
use crate::change::{Change, Effect, Severity};
use crate::downstream::Impact;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{
    Blame, Dates, Fate, FateStatus, Hit, How, Namer, Statistics, When, WhenStatus, Window,
};
use crate::store::{History, Version};

/// How to call a term in a sentence.
type Name<'a> = &'a dyn Fn(&str) -> String;

fn names(iris: &[String], name: Name<'_>) -> String {
    prose::list_some(iris, 4, |iri| name(iri))
}

/// "Introduced in 2.0 by renaming Cat."
fn introduction(when: &When, change: Option<&Change>, name: Name<'_>) -> String {
    let again = if when.spans.len() > 1 { " again" } else { "" };
    let by = change.map(|change| match change.effect {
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

/// When and how a term began, in a sentence.
pub(crate) fn opening(
    history: &History<'_>,
    resource: &str,
    window: &Window,
    name: Name<'_>,
) -> String {
    match history.when(resource, window).and_then(|when| Ok((when, history.how(resource, window)?)))
    {
        Ok((when, how)) => introduction(&when, how.change.as_ref(), name),
        Err(error) => format!("{error}."),
    }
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
        FateStatus::Replaced => format!("Replaced: it is now {}.", names(&fate.current, name)),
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
        FateStatus::Deleted => format!("Deleted{}, with no successor.", last(Effect::Removes)),
    }
}

pub(crate) fn when(when: &When, namer: &Namer<'_>, pen: Pen) -> String {
    let date = when
        .date
        .as_ref()
        .filter(|date| **date != when.version)
        .map(|date| format!(" Its date is {date:.10}."))
        .unwrap_or_default();
    let mut lines = vec![
        pen.bold(&namer.title(&when.resource)),
        pen.plain(&(introduction(when, None, &|iri| namer.name(iri)) + &date)),
    ];
    let has_gone = when.spans.iter().any(|span| span.until.is_some());
    for span in if has_gone { &when.spans[..] } else { &[] } {
        let end = span
            .until
            .as_ref()
            .map_or("still there".to_owned(), |until| format!("gone in {}", pen.version(until)));
        lines.push(format!("  from {}, {end}", pen.version(&span.from)));
    }
    lines.join("\n") + "\n"
}

pub(crate) fn how(how: &How, opening: &str, namer: &Namer<'_>, pen: Pen) -> String {
    let change = how
        .change
        .as_ref()
        .map(|change| format!("\n{}", text::change_in_full(change, pen)))
        .unwrap_or_default();
    format!("{}\n{}\n{change}", pen.bold(&namer.title(&how.resource)), pen.plain(opening))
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

pub(crate) fn versions(versions: &[Version], pen: Pen) -> String {
    let row = |(index, version): (usize, &Version)| {
        let changes = if index == 0 { String::new() } else { prose::number(version.changes) };
        vec![
            version.label.clone(),
            day(&version.date),
            version.triples.map(prose::number).unwrap_or_default(),
            changes,
            or_blank(&version.author),
            or_blank(&version.comment),
        ]
    };
    pen.table(
        &["version", "date", "triples", "changes", "author", "comment"],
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
        "{} in {}\n\n{}",
        pen.bold(&namer.title(&blame.resource)),
        pen.version(&blame.version),
        pen.table(&["since", "change", "author", "axiom"], &rows.collect::<Vec<_>>())
    )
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
            or_blank(&term.label),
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

pub(crate) fn impact(impact: &Impact, namer: &Namer<'_>, pen: Pen) -> String {
    let open = impact.affected.iter().filter(|affected| affected.current.len() != 1).count();
    let mut text = format!("{} → {}  ", pen.version(&impact.from), pen.version(&impact.to));
    text += &pen.bold(&format!(
        "{} of the {} used changed; {open} cannot be replaced without you.",
        prose::number(impact.affected.len()),
        prose::counted(impact.terms_used, "term")
    ));
    let rows = impact.affected.iter().map(|affected| {
        let name = |iri: &str| {
            if iri::local_name(iri) == iri::local_name(&affected.resource) {
                iri.to_owned()
            } else {
                namer.title(iri)
            }
        };
        let now = match (&affected.current[..], &affected.candidates[..]) {
            ([], []) => "no replacement".to_owned(),
            ([], candidates) => format!("consider {}", names(candidates, &name)),
            ([only], _) => {
                name(only)
                    + &affected
                        .confidence
                        .map(|sure| format!("  (inferred, {:.0}% sure)", 100.0 * sure))
                        .unwrap_or_default()
            }
            (several, _) => format!("choose from {}", names(several, &name)),
        };
        vec![
            namer.curie(&affected.resource),
            affected.uses.to_string(),
            affected.happened.name().to_owned(),
            or_blank(&affected.version),
            now,
        ]
    });
    let table = (!impact.affected.is_empty()).then(|| {
        format!("\n{}", pen.table(&["term", "uses", "was", "in", "now"], &rows.collect::<Vec<_>>()))
    });
    text + "\n" + &table.unwrap_or_default()
}

/// What a migration did, and each term that it had to leave.
pub(crate) fn migrated(impact: &Impact, pen: Pen) -> String {
    let (replaced, left): (Vec<_>, Vec<_>) =
        impact.affected.iter().partition(|affected| affected.current.len() == 1);
    let lines = left.iter().map(|affected| {
        let choices = names(&[&affected.current[..], &affected.candidates].concat(), &|iri| {
            iri::short_name(iri).into()
        });
        let advice = if choices.is_empty() { choices } else { format!("; consider {choices}") };
        pen.plain(&format!("  {} was {}{advice}", affected.resource, affected.happened.name()))
            + "\n"
    });
    let opening = format!(
        "Replaced {}, and left {} untouched{}",
        prose::counted(replaced.len(), "term"),
        left.len(),
        if left.is_empty() { "." } else { ":" }
    );
    [pen.bold(&opening) + "\n"].into_iter().chain(lines).collect()
}
