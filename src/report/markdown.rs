//! A report for a pull-request comment.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::inferred::Effects;
use super::listing::{Breaches, CANDIDATES, Part, grouped};
use super::sweeps::Sweep;
use super::terminal::inert;
use super::{Listing, outcome};
use crate::change::{Change, Severity};
use crate::check::Violation;
use crate::prose;

/// GitHub's limit on a comment is 65,536 characters. Counting bytes is on the safe side, and leaves
/// room for the last line.
const ROOM: usize = 65_000;
/// The most characters of a sentence or a message.
const LONGEST: usize = 400;
/// The most terms whose possible successors are listed.
const MAX_CANDIDATES: usize = 50;
/// The most lines on what follows from one edit.
const MAX_EFFECTS: usize = 12;

/// The share of the remaining room that a part may take. The gravest comes first, so breaking
/// changes get the most, and every part gets some.
fn share(part: &Part<'_>) -> f64 {
    match part.severity {
        Some(Severity::Breaking) => 0.52,
        Some(Severity::Additive) => 0.62,
        Some(Severity::Editorial) => 0.8,
        Some(Severity::Cosmetic) => 0.7,
        None => 0.5,
    }
}

/// Text that GitHub shows as it is: no markup, no mention, no link to an issue or a page, no emoji.
pub(super) fn escaped(text: &str) -> String {
    let text = inert(text)
        .replace("://", ":\u{200b}//")
        .replace("www.", "www\u{200b}.")
        .replace("GH-", "GH\u{200b}-");
    let mut escaped = String::with_capacity(text.len() + 8);
    for (at, next) in text.char_indices() {
        let is_inside_word = || {
            text[..at].ends_with(char::is_alphanumeric)
                && text[at + 1..].starts_with(char::is_alphanumeric)
        };
        match next {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '@' => escaped.push_str("@\u{200b}"),
            '#' => escaped.push_str("\\#\u{200b}"),
            ':' if text[at + 1..].split(' ').next().is_some_and(|word| word.contains(':')) => {
                escaped.push_str(":\u{200b}")
            }
            '_' if is_inside_word() => escaped.push(next),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '!' => {
                escaped.extend(['\\', next])
            }
            '-' | '+' | '=' if at == 0 => escaped.extend(['\\', next]),
            _ => escaped.push(next),
        }
    }
    escaped
}

/// One item of a list, and how many changes it stands for.
struct Item {
    text: String,
    count: usize,
}

/// Some items under a heading, and how many changes they all stand for.
struct Group<'a> {
    heading: String,
    count: usize,
    items: Box<dyn Iterator<Item = Item> + 'a>,
}

/// Whether a `<details>` element is open when the page is first shown.
#[derive(Clone, Copy)]
enum Fold {
    Open,
    Closed,
}

struct Section {
    text: String,
    /// The number of changes that did not fit.
    left_out: usize,
}

/// A list that can be folded. Each group gives one item in turn until the room is used, so that a
/// long group cannot crowd out the others.
fn section(title: &str, fold: Fold, mut groups: Vec<Group<'_>>, room: usize) -> Section {
    let mut used = 200 + groups.iter().map(|group| group.heading.len() + 60).sum::<usize>();
    let mut taken: Vec<Vec<Item>> = groups.iter().map(|_| Vec::new()).collect();
    let mut turns: VecDeque<usize> = (0..groups.len()).collect();
    while let Some(turn) = turns.pop_front() {
        let Some(item) = groups[turn].items.next() else { continue };
        if used + item.text.len() <= room {
            used += item.text.len();
            taken[turn].push(item);
            turns.push_back(turn);
        }
    }
    let open = match fold {
        Fold::Open => " open",
        Fold::Closed => "",
    };
    let mut text = format!("\n<details{open}><summary><b>{title}</b></summary>\n");
    let mut left_out = 0;
    for (group, items) in groups.iter().zip(taken) {
        text += &format!("\n{}", group.heading);
        text.extend(items.iter().map(|item| item.text.as_str()));
        let more = group.count - items.iter().map(|item| item.count).sum::<usize>();
        if more > 0 {
            text += &format!("- … and {} more\n", prose::number(more));
        }
        left_out += more;
    }
    Section { text: text + "\n</details>\n", left_out }
}

fn line(listing: &Listing<'_>, sweep: &Sweep<&Change>) -> String {
    let remarks = Some(sweep.remarks().join("; "))
        .filter(|text| !text.is_empty())
        .map(|text| format!(" _({})_", escaped(&prose::one_line(&text, 300))));
    sweep.times() + &escaped(&listing.line(sweep, LONGEST)) + &remarks.unwrap_or_default()
}

/// One edit, or the edits of one term under its name.
fn item(listing: &Listing<'_>, edits: &[&Sweep<&Change>]) -> Item {
    let shown = &edits[..edits.len().min(8)];
    let text = match edits {
        [only] => format!("- {}\n", line(listing, only)),
        _ => format!(
            "- **{}**\n{}",
            escaped(listing.title(&edits[0].first.about).trim()),
            shown.iter().map(|edit| format!("  - {}\n", line(listing, edit))).collect::<String>()
        ),
    };
    Item { text, count: shown.iter().map(|edit| edit.len()).sum() }
}

/// How many descendants a change takes with it.
fn reach(change: &Change) -> usize {
    let counts = change.consequences.iter().filter_map(|text| {
        text.split(" descendant").next()?.rsplit(' ').next()?.replace(',', "").parse().ok()
    });
    counts.max().unwrap_or(change.sources.len())
}

fn type_name(name: &str) -> String {
    escaped(&prose::one_line(&name.replace('_', " "), 60))
}

fn by_type(types: &[(&str, usize)]) -> String {
    let row = |&(name, count): &(&str, usize)| {
        format!("| {} | {} |\n", type_name(name), prose::number(count))
    };
    let rows: String = types.iter().take(80).map(row).collect();
    let open = if types.len() <= 8 { " open" } else { "" };
    format!(
        "\n<details{open}><summary><b>By type</b></summary>\n\n| change | count |\n|---|--:|\n{rows}\n</details>\n"
    )
}

fn violation_group<'a>(listing: &'a Listing<'_>, breaches: &'a Breaches<'_>) -> Group<'a> {
    let item = |sweep: &Sweep<&Violation>| {
        let message = escaped(&listing.message(sweep, LONGEST));
        let remedy = escaped(&prose::one_line(&sweep.first.remedy, LONGEST));
        Item { text: format!("- {}{message}. _{remedy}_\n", sweep.times()), count: sweep.len() }
    };
    let (Violation { level, rule, .. }, count) = (breaches.first, breaches.count);
    let heading = format!("**{level}: {rule}** ({})\n\n", prose::number(count));
    Group { heading, count, items: Box::new(breaches.sweeps.iter().map(item)) }
}

/// The changes of one part. Edits that were made to many terms have a group of their own. If many
/// others remain, their terms are grouped by the type of their first change.
fn change_groups<'a>(listing: &'a Listing<'_>, part: &'a Part<'_>) -> Vec<Group<'a>> {
    let (wide, single): (Vec<_>, Vec<_>) = part.sweeps.iter().partition(|sweep| sweep.len() > 1);
    let has_headings = single.len() > 40;
    let terms = grouped(single, |sweep| &sweep.first.about);
    let kinds = grouped(terms, |edits| if has_headings { &edits[0].first.type_name } else { "" });
    let group = |heading: String, items: Vec<Vec<&'a Sweep<&Change>>>| Group {
        heading,
        count: items.iter().flatten().map(|edit| edit.len()).sum(),
        items: Box::new(items.into_iter().map(|edits| item(listing, &edits))),
    };
    let mut groups = Vec::new();
    for mut terms in kinds {
        // Matches keep their order, the doubtful first. Of the rest, those that affect the most
        // descendants come first.
        terms.sort_by_cached_key(|edits| match edits[0].first.confidence {
            Some(_) => Reverse(usize::MAX),
            None => Reverse(edits.iter().map(|edit| reach(edit.first)).max().unwrap_or(0)),
        });
        let (kind, count) = (&terms[0][0].first.type_name, prose::counted(terms.len(), "term"));
        let heading = has_headings.then(|| format!("**{}** ({count})\n\n", type_name(kind)));
        groups.push(group(heading.unwrap_or_default(), terms));
    }
    if !wide.is_empty() {
        let heading = if groups.is_empty() { "" } else { "**Edits to many terms**\n\n" };
        let after_matches = usize::from(part.sweeps[0].len() == 1);
        let items = wide.into_iter().map(|sweep| vec![sweep]).collect();
        groups.insert(after_matches, group(heading.to_owned(), items));
    }
    groups
}

/// Each edit is an item, with what follows from it.
fn inferred(listing: &Listing<'_>, room: usize) -> String {
    let count = listing.inferences.map_or(0, |each| each.inferred.len());
    if count == 0 {
        return String::new();
    }
    let item = |Effects { causes, lines, .. }: Effects<'_>| {
        let causes =
            Vec::from_iter(causes.iter().map(|(_, summary)| prose::one_line(summary, LONGEST)));
        let causes =
            if causes.is_empty() { "By no one change".to_owned() } else { causes.join("; ") };
        let lines = &lines[..lines.len().min(MAX_EFFECTS)];
        let line = |(text, _): &(String, usize)| {
            format!("  - {}\n", escaped(&prose::one_line(text, LONGEST)))
        };
        let text =
            format!("- {}\n{}", escaped(&causes), lines.iter().map(line).collect::<String>());
        Item { text, count: lines.iter().map(|(_, count)| count).sum() }
    };
    let heading = listing.axioms_left_out().map(|note| format!("_{note}_\n\n")).unwrap_or_default();
    let group = Group { heading, count, items: Box::new(listing.effects().into_iter().map(item)) };
    let title = format!("Inferred changes ({})", prose::number(count));
    section(&title, Fold::Open, vec![group], room).text
}

fn candidates(listing: &Listing<'_>, room: usize) -> String {
    let terms = listing.candidates();
    let item = |candidates: &Vec<_>| Item {
        text: format!("- {}\n", escaped(&listing.candidates_line(candidates))),
        count: 1,
    };
    let items = Box::new(terms.iter().take(MAX_CANDIDATES).map(item));
    let group = Group { heading: String::new(), count: terms.len(), items };
    let title = format!("{CANDIDATES} ({})", prose::counted(terms.len(), "term"));
    section(&title, Fold::Closed, vec![group], room).text
}

pub(super) fn write(listing: &Listing<'_>) -> String {
    let mut text = format!("## {} → {}\n\n", escaped(listing.from), escaped(listing.to));
    text.extend(listing.verdict.map(|verdict| format!("**{}**\n\n", outcome(verdict))));
    text += &format!("{}.\n", prose::capitalised(&listing.headline()));
    if listing.summary.total > 0 {
        text += &by_type(&listing.types());
    }
    let room = |text: &str, share: f64| (ROOM.saturating_sub(text.len()) as f64 * share) as usize;
    if let Some(verdict) = listing.verdict.filter(|verdict| !verdict.violations.is_empty()) {
        let breaches = listing.breaches(&verdict.violations);
        let groups = breaches.iter().map(|breaches| violation_group(listing, breaches));
        text += &section("Violations", Fold::Open, groups.collect(), room(&text, 0.5)).text;
    }
    text += &inferred(listing, room(&text, 0.3));
    let mut left_out = 0;
    for part in listing.parts() {
        let count = prose::number(part.count);
        let title = match part.severity {
            Some(severity) => format!("{} changes ({count})", prose::capitalised(severity.name())),
            None => format!("Changes to borrowed terms ({count})"),
        };
        let is_open = part.severity == Some(Severity::Breaking) && listing.verdict.is_none();
        let fold = if is_open { Fold::Open } else { Fold::Closed };
        let written =
            section(&title, fold, change_groups(listing, &part), room(&text, share(&part)));
        if text.len() + written.text.len() <= ROOM {
            text += &written.text;
            left_out += written.left_out;
        } else {
            left_out += part.count;
        }
    }
    if !listing.suggestions.is_empty() && room(&text, 1.0) > 600 {
        text += &candidates(listing, room(&text, 1.0));
    }
    if left_out > 0 {
        let changes = prose::counted(left_out, "change");
        text += &format!(
            "\n{changes} left out to fit a comment. The HTML, CSV and JSON reports have all.\n"
        );
    }
    text
}
