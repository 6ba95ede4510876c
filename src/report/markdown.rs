//! A report for a pull-request comment or release notes.

use super::terminal::inert;
use super::{Listing, outcome, remarks};
use crate::change::{Change, Severity};
use crate::prose;

/// GitHub's limit on a comment is 65,536 characters. Counting bytes is on the safe side, and leaves room for the last line.
const ROOM: usize = 65_000;
/// What a section may take of the room that is left, so that the grave ones get most and every one gets some.
const SHARES: [f64; 4] = [0.55, 0.65, 0.85, 1.0];

/// Text that GitHub shows as it is: no markup, no mention, no link to an issue or a page, no emoji.
fn escaped(text: &str) -> String {
    let text = inert(text).replace("://", ":\u{200b}//").replace("www.", "www\u{200b}.").replace("GH-", "GH\u{200b}-");
    let mut escaped = String::with_capacity(text.len() + 8);
    for (at, next) in text.char_indices() {
        let is_inside_word =
            || text[..at].ends_with(char::is_alphanumeric) && text[at + 1..].starts_with(char::is_alphanumeric);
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
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '!' => escaped.extend(['\\', next]),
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

/// A folded list. Its items come in groups, and each group gives one item in turn until the room is used.
fn section(
    title: &str,
    is_open: bool,
    groups: Vec<(String, usize, Box<dyn Iterator<Item = Item> + '_>)>,
    room: usize,
    left_out: &mut usize,
) -> String {
    let mut used = 200 + groups.iter().map(|(heading, ..)| heading.len() + 60).sum::<usize>();
    let mut groups: Vec<_> =
        groups.into_iter().map(|(heading, count, items)| (heading, count, Some(items), String::new())).collect();
    while groups.iter().any(|group| group.2.is_some()) {
        for (_, left, items, taken) in &mut groups {
            match items.as_mut().and_then(Iterator::next).filter(|item| used + item.text.len() <= room) {
                Some(item) => {
                    (used, *left) = (used + item.text.len(), *left - item.count);
                    taken.push_str(&item.text);
                }
                None => *items = None,
            }
        }
    }
    let mut text = format!("\n<details{}><summary><b>{title}</b></summary>\n", if is_open { " open" } else { "" });
    for (heading, left, _, taken) in groups {
        *left_out += left;
        text += &format!("\n{heading}{taken}");
        text.extend((left > 0).then(|| format!("- … and {} more\n", prose::number(left))));
    }
    text + "\n</details>\n"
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
    let counts = change
        .consequences
        .iter()
        .filter_map(|text| text.split(" descendant").next()?.rsplit(' ').next()?.replace(',', "").parse().ok());
    counts.max().unwrap_or(change.sources.len())
}

pub(super) fn write(listing: &Listing<'_>) -> String {
    let mut text = format!("## {} → {}\n\n", escaped(listing.from), escaped(listing.to));
    text.extend(listing.verdict.map(|verdict| format!("**{}**\n\n", outcome(verdict))));
    text += &format!("{}.\n", prose::capitalised(&listing.headline()));
    let (types, mut left_out) = (listing.types(), 0);
    if !types.is_empty() {
        let rows: String = types
            .iter()
            .take(80)
            .map(|(name, count)| {
                format!("| {} | {} |\n", escaped(&prose::one_line(&name.replace('_', " "), 60)), prose::number(*count))
            })
            .collect();
        text += &format!(
            "\n<details{}><summary><b>By type</b></summary>\n\n| change | count |\n|---|--:|\n{rows}\n</details>\n",
            if types.len() <= 8 { " open" } else { "" }
        );
    }
    let room = |text: &str, share: f64| (ROOM.saturating_sub(text.len()) as f64 * share) as usize;
    if let Some(verdict) = listing.verdict.filter(|verdict| !verdict.violations.is_empty()) {
        let groups = verdict.violations.chunk_by(|a, b| a.rule == b.rule).map(|same| {
            let items = same.iter().map(|one| Item {
                text: format!(
                    "- {}. _{}_\n",
                    escaped(&prose::one_line(&one.message, 400)),
                    escaped(&prose::one_line(&one.remedy, 400))
                ),
                count: 1,
            });
            (
                format!("**{}: {}** ({})\n\n", same[0].level, same[0].rule, prose::number(same.len())),
                same.len(),
                Box::new(items) as Box<dyn Iterator<Item = Item>>,
            )
        });
        text += &section("Violations", true, groups.collect(), room(&text, 0.5), &mut 0);
    }
    for (severity, share) in Severity::ALL.into_iter().zip(SHARES) {
        let terms = listing.by_term(severity);
        let count: usize = terms.iter().map(|(_, changes)| changes.len()).sum();
        // A long section is sorted by what happened to each term first, with the widest effects on top.
        let mut groups: Vec<(&str, Vec<&(_, Vec<_>)>)> = Vec::new();
        for found in &terms {
            let heading = if count > 40 { &*found.1[0].type_name } else { "" };
            let place = groups.iter().position(|group| group.0 == heading).unwrap_or(groups.len().min(59));
            groups.extend((place == groups.len()).then(|| (heading, Vec::new())));
            groups[place].1.push(found);
        }
        let groups = groups.into_iter().map(|(heading, mut terms)| {
            terms
                .sort_by_cached_key(|(_, changes)| std::cmp::Reverse(changes.iter().map(|change| reach(change)).max()));
            let heading = if heading.is_empty() {
                String::new()
            } else {
                format!(
                    "**{}** ({})\n\n",
                    escaped(&prose::one_line(&heading.replace('_', " "), 60)),
                    prose::counted(terms.len(), "term")
                )
            };
            let count = terms.iter().map(|(_, changes)| changes.len()).sum();
            (
                heading,
                count,
                Box::new(terms.into_iter().map(|(resource, changes)| term(listing, resource, changes)))
                    as Box<dyn Iterator<Item = Item>>,
            )
        });
        let title = format!("{} changes ({})", prose::capitalised(severity.name()), prose::number(count));
        let mut omitted = 0;
        let written = section(
            &title,
            severity == Severity::Breaking && listing.verdict.is_none(),
            groups.collect(),
            room(&text, share * 0.95),
            &mut omitted,
        );
        let fits = count > 0 && text.len() + written.len() <= ROOM;
        left_out += if fits { omitted } else { count };
        text.extend(fits.then_some(written));
    }
    if !listing.suggestions.is_empty() && room(&text, 1.0) > 600 {
        let items = listing
            .suggestions
            .iter()
            .map(|suggestion| Item { text: format!("- {}\n", escaped(&listing.suggestion(suggestion))), count: 1 });
        text += &section(
            "Possible renames, not applied",
            false,
            vec![(String::new(), listing.suggestions.len(), Box::new(items))],
            room(&text, 1.0),
            &mut 0,
        );
    }
    text.extend((left_out > 0).then(|| {
        format!(
            "\n{} left out to fit a comment. The HTML, CSV and JSON reports have all.\n",
            prose::counted(left_out, "change")
        )
    }));
    text
}
