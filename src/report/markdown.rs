//! A report for a pull-request comment or release notes.

use std::collections::VecDeque;

use super::terminal::inert;
use super::{Listing, headline, outcome, remarks};
use crate::change::{Change, Severity};
use crate::check::Violation;
use crate::prose;

/// GitHub's limit on a comment is 65,536 characters. Counting bytes is on the safe side, and leaves
/// room for the last line.
const ROOM: usize = 65_000;
/// The share of the remaining room that each severity may take, the gravest first. So breaking
/// changes get the most, and every severity gets some.
const SHARES: [f64; 4] = [0.55, 0.65, 0.85, 1.0];

/// Text that GitHub shows as it is: no markup, no mention, no link to an issue or a page, no emoji.
fn escaped(text: &str) -> String {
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

fn sentence(change: &Change) -> String {
    let remarks = Some(remarks(change).join("; "))
        .filter(|text| !text.is_empty())
        .map(|text| format!(" _({})_", escaped(&prose::one_line(&text, 300))));
    escaped(&prose::one_line(&change.summary, 400)) + &remarks.unwrap_or_default()
}

fn term(listing: &Listing<'_>, resource: &str, changes: &[&Change]) -> Item {
    let shown = &changes[..changes.len().min(8)];
    let text = match changes {
        [only] => format!("- {}\n", sentence(only)),
        _ => format!(
            "- **{}**\n{}",
            escaped(listing.title(resource).trim()),
            shown.iter().map(|change| format!("  - {}\n", sentence(change))).collect::<String>()
        ),
    };
    Item { text, count: shown.len() }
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

/// The violations of one rule.
fn violation_group(same: &[Violation]) -> Group<'_> {
    let item = |violation: &Violation| {
        let [message, remedy] = [&violation.message, &violation.remedy]
            .map(|text| escaped(&prose::one_line(text, 400)));
        Item { text: format!("- {message}. _{remedy}_\n"), count: 1 }
    };
    let heading =
        format!("**{}: {}** ({})\n\n", same[0].level, same[0].rule, prose::number(same.len()));
    Group { heading, count: same.len(), items: Box::new(same.iter().map(item)) }
}

/// The changes of one severity. If there are many, the terms are grouped by the type of their first
/// change. Those that affect the most descendants come first.
fn change_groups<'a>(listing: &'a Listing<'_>, severity: Severity, count: usize) -> Vec<Group<'a>> {
    let mut groups: Vec<(&str, Vec<_>)> = Vec::new();
    for (resource, changes) in listing.by_term(severity) {
        let kind = if count > 40 { &*changes[0].type_name } else { "" };
        let index = groups.iter().position(|group| group.0 == kind).unwrap_or(groups.len().min(59));
        if index == groups.len() {
            groups.push((kind, Vec::new()));
        }
        groups[index].1.push((resource, changes));
    }
    let group = |(kind, mut terms): (&str, Vec<(&'a str, Vec<&'a Change>)>)| {
        terms.sort_by_cached_key(|(_, changes)| {
            std::cmp::Reverse(changes.iter().map(|change| reach(change)).max())
        });
        Group {
            heading: match kind {
                "" => String::new(),
                _ => {
                    format!("**{}** ({})\n\n", type_name(kind), prose::counted(terms.len(), "term"))
                }
            },
            count: terms.iter().map(|(_, changes)| changes.len()).sum(),
            items: Box::new(
                terms.into_iter().map(|(resource, changes)| term(listing, resource, &changes)),
            ),
        }
    };
    groups.into_iter().map(group).collect()
}

pub(super) fn write(listing: &Listing<'_>) -> String {
    let mut text = format!("## {} → {}\n\n", escaped(listing.from), escaped(listing.to));
    text.extend(listing.verdict.map(|verdict| format!("**{}**\n\n", outcome(verdict))));
    text += &format!("{}.\n", prose::capitalised(&headline(listing.summary)));
    if listing.summary.total > 0 {
        text += &by_type(&listing.types());
    }
    let room = |text: &str, share: f64| (ROOM.saturating_sub(text.len()) as f64 * share) as usize;
    if let Some(verdict) = listing.verdict.filter(|verdict| !verdict.violations.is_empty()) {
        let groups = verdict.violations.chunk_by(|a, b| a.rule == b.rule).map(violation_group);
        text += &section("Violations", Fold::Open, groups.collect(), room(&text, 0.5)).text;
    }
    let mut left_out = 0;
    for (severity, share) in Severity::ALL.into_iter().zip(SHARES) {
        let Some(&count) = listing.summary.by_severity.get(&severity) else { continue };
        let title =
            format!("{} changes ({})", prose::capitalised(severity.name()), prose::number(count));
        let is_open = severity == Severity::Breaking && listing.verdict.is_none();
        let fold = if is_open { Fold::Open } else { Fold::Closed };
        let groups = change_groups(listing, severity, count);
        let written = section(&title, fold, groups, room(&text, share * 0.95));
        if text.len() + written.text.len() <= ROOM {
            text += &written.text;
            left_out += written.left_out;
        } else {
            left_out += count;
        }
    }
    if !listing.suggestions.is_empty() && room(&text, 1.0) > 600 {
        let item = |suggestion| Item {
            text: format!("- {}\n", escaped(&listing.suggestion(suggestion))),
            count: 1,
        };
        let items = Box::new(listing.suggestions.iter().map(item));
        let group = Group { heading: String::new(), count: listing.suggestions.len(), items };
        text +=
            &section("Possible renames, not applied", Fold::Closed, vec![group], room(&text, 1.0))
                .text;
    }
    if left_out > 0 {
        let changes = prose::counted(left_out, "change");
        text += &format!(
            "\n{changes} left out to fit a comment. The HTML, CSV and JSON reports have all.\n"
        );
    }
    text
}
