//! Release notes: what became of the terms, in Markdown that can be published as it is.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::Listing;
use super::markdown::escaped;
use crate::change::wording::{self, Style};
use crate::change::{Change, ChangeType, Effect, Family, Link, LinkKind, Parameter, Severity};
use crate::graph::iri;
use crate::prose;

/// The most characters of one remark on a term.
const LONGEST: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, strum::Display)]
enum Section {
    #[strum(to_string = "New terms")]
    New,
    #[strum(to_string = "Obsoleted and merged terms")]
    Ended,
    #[strum(to_string = "Relabelled terms")]
    Relabelled,
    #[strum(to_string = "Moved terms")]
    Moved,
    #[strum(to_string = "Changed definitions")]
    Redefined,
}

/// The terms under which a change is listed. There are none if it is only counted.
fn places(change: &Change) -> Vec<(Section, &str)> {
    use ChangeType::{Add_Definition, Change_Definition, Change_Label, Delete_Definition};
    let about = change.about.as_str();
    let sources = change.sources.iter().map(|source| (Section::Ended, source.as_str()));
    let new = change.targets.iter().filter(|target| change.introduces(target));
    let new = new.map(|target| (Section::New, target.as_str()));
    match (change.effect, change.change_type()) {
        _ if change.severity == Severity::Cosmetic || change.is_in(Family::Header) => Vec::new(),
        (Some(Effect::Introduces | Effect::Revives), _) => vec![(Section::New, about)],
        (Some(Effect::Removes | Effect::Obsoletes), _) => vec![(Section::Ended, about)],
        (Some(Effect::Spawns), _) => new.collect(),
        (Some(Effect::Merges | Effect::Splits), _) => sources.chain(new).collect(),
        (Some(_), _) => sources.collect(),
        (_, Some(Change_Label)) => vec![(Section::Relabelled, about)],
        (_, Some(Add_Definition | Change_Definition | Delete_Definition)) => {
            vec![(Section::Redefined, about)]
        }
        _ if change.is_in(Family::Hierarchy) => {
            let members = Vec::from_iter(change.arguments.iris(Parameter::Members.name()));
            let moved = if members.is_empty() { vec![about] } else { members };
            moved.into_iter().map(|term| (Section::Moved, term)).collect()
        }
        _ => Vec::new(),
    }
}

/// Gives each change of a net effect the links of the `steps` that did the same to its terms.
pub(crate) fn link_to_steps(net: &mut [Change], steps: &[Change]) {
    // A term may have come under a temporary id, so it is known by its last.
    let mut renamed: HashMap<&str, &str> = HashMap::default();
    let mut links: HashMap<(Section, &str), Vec<&Link>> = HashMap::default();
    for step in steps.chunk_by(|a, b| a.to == b.to).rev() {
        let mut earlier = Vec::new();
        for change in step {
            let last = |term| renamed.get(term).copied().unwrap_or(term);
            for (section, term) in places(change) {
                let term = if section == Section::Ended { term } else { last(term) };
                links.entry((section, term)).or_default().extend(&change.links);
            }
            if change.effect == Some(Effect::Renames) {
                earlier
                    .extend(change.sources.first().map(|old| (old.as_str(), last(&change.about))));
            }
        }
        renamed.extend(earlier);
    }
    for change in net {
        let found = places(change).into_iter().filter_map(|place| links.get(&place));
        change.links =
            found.flat_map(|links| links.iter().rev()).map(|&link| link.clone()).collect();
    }
}

pub(super) fn write(listing: &Listing<'_>) -> String {
    let own = listing.changes.iter().filter(|change| !listing.is_borrowed(change));
    let new: HashSet<(Section, &str)> =
        own.flat_map(places).filter(|(section, _)| *section == Section::New).collect();
    let mut sections: BTreeMap<Section, BTreeMap<&str, Vec<&Change>>> = BTreeMap::new();
    let mut rest: BTreeMap<&str, usize> = BTreeMap::new();
    for change in listing.changes {
        let is_borrowed = change.severity != Severity::Cosmetic && listing.is_borrowed(change);
        let mut places = if is_borrowed { Vec::new() } else { places(change) };
        // Where a new term stands and what it is called is no further news.
        places.retain(|&(section, term)| {
            section <= Section::Ended || !new.contains(&(Section::New, term))
        });
        if places.is_empty() {
            *rest.entry(if is_borrowed { "borrowed terms" } else { topic(change) }).or_default() +=
                1;
        }
        for (section, term) in places {
            sections.entry(section).or_default().entry(term).or_default().push(change);
        }
    }
    let mut text = format!("# Changes from {} to {}\n", escaped(listing.from), escaped(listing.to));
    for (&section, terms) in &sections {
        let mut items = Vec::from_iter(
            terms.iter().map(|(term, changes)| item(listing, section, term, changes)),
        );
        items.sort_by_cached_key(|item| item.to_lowercase());
        text += &format!("\n## {section}\n\n{}", items.concat());
    }
    let mut rest = Vec::from_iter(rest);
    rest.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let counts = rest.iter().map(|(topic, count)| format!("{} to {topic}", prose::number(*count)));
    match (sections.is_empty(), prose::list(counts.collect::<Vec<_>>())) {
        (true, counts) if counts.is_empty() => text + "\nNo changes.\n",
        (false, counts) if counts.is_empty() => text,
        (true, counts) => format!("{text}\nChanges: {counts}.\n"),
        (false, counts) => format!("{text}\nOther changes: {counts}.\n"),
    }
}

/// What a change that is only counted is said to be a change to.
fn topic(change: &Change) -> &'static str {
    match change.severity {
        _ if change.is_in(Family::Header) => "the header",
        Severity::Breaking | Severity::Additive => "axioms",
        Severity::Editorial => "annotations",
        Severity::Cosmetic => "form alone",
    }
}

fn item(listing: &Listing<'_>, section: Section, term: &str, changes: &[&Change]) -> String {
    let remarks = changes.iter().map(|change| remark(listing, section, change));
    let remarks = Vec::from_iter(remarks.filter(|remark| !remark.is_empty()));
    let remarks = Vec::from_iter(remarks.iter().map(|remark| prose::one_line(remark, LONGEST)));
    let title = match changes[0].effect {
        Some(Effect::Moves) => format!("The namespace {term}"),
        // The id may have passed to another term, whose label it has now.
        Some(Effect::Renames)
            if !changes[0].is(ChangeType::Invert_Property) && section == Section::Ended =>
        {
            listing.title_as(term, (listing.labels)(&changes[0].about))
        }
        _ => listing.title(term),
    };
    let colon = if remarks.is_empty() { "" } else { ": " };
    let remarks = escaped(&remarks.join("; "));
    format!("- {}{colon}{remarks}{}\n", escaped(&title), references(changes))
}

/// What a change did to the term that it is listed under.
fn remark(listing: &Listing<'_>, section: Section, change: &Change) -> String {
    let named = |words: &str, parameter: Parameter| {
        let values = change.arguments.of(parameter).iter().map(|value| match value.iri() {
            Some(term) => listing.title(term),
            None => wording::show(value, Style::Label, listing.labels),
        });
        let values = Vec::from_iter(values);
        (!values.is_empty()).then(|| format!("{words} {}", prose::list(values)))
    };
    let text_of = |parameter: Parameter| change.arguments.get(parameter.name()).concat();
    let language = match text_of(Parameter::Language) {
        tag if tag.is_empty() || tag == "en" => String::new(),
        tag => format!(" ({tag})"),
    };
    let targets =
        prose::list(change.targets.iter().map(|it| listing.title(it)).collect::<Vec<_>>());
    let is_removal = ["Delete_", "Ungroup_"].iter().any(|verb| change.type_name.starts_with(verb));
    let remark = match (section, change.effect) {
        (Section::New, Some(Effect::Revives)) => "back in use".to_owned(),
        (Section::New, _)
            if change.arguments.iris(Parameter::Parents.name()).all(iri::is_reserved) =>
        {
            String::new()
        }
        (Section::New, _) => named("under", Parameter::Parents).unwrap_or_default(),
        (_, Some(Effect::Removes)) => "deleted".to_owned(),
        (_, Some(Effect::Obsoletes)) if targets.is_empty() => {
            named("obsoleted; consider", Parameter::Candidates)
                .unwrap_or_else(|| "obsoleted, with no replacement".to_owned())
        }
        (_, Some(Effect::Obsoletes)) => format!("obsoleted, replaced by {targets}"),
        (_, Some(Effect::Merges | Effect::Absorbs)) => format!("merged into {targets}"),
        (_, Some(Effect::Splits)) => format!("split into {targets}"),
        (_, Some(Effect::Moves)) => format!("now {}", change.about),
        _ if change.is(ChangeType::Invert_Property) => format!("replaced by its inverse {targets}"),
        (_, Some(Effect::Renames))
            if change
                .sources
                .iter()
                .any(|old| iri::local_name(old) == iri::local_name(&change.about)) =>
        {
            format!("now {}", change.about)
        }
        (Section::Ended, _) => format!("now replaced by {targets}"),
        (Section::Relabelled, _) if language.is_empty() => {
            format!("was \"{}\"", text_of(Parameter::Old))
        }
        (Section::Relabelled, _) => {
            format!("\"{}\"{language} was \"{}\"", text_of(Parameter::New), text_of(Parameter::Old))
        }
        (Section::Moved, _) => {
            let words = if is_removal { "no longer under" } else { "now under" };
            let now =
                [Parameter::New, Parameter::Parent, Parameter::Group].map(|it| named(words, it));
            let all = now.into_iter().chain([named("was under", Parameter::Old)]).flatten();
            Vec::from_iter(all).join(", ")
        }
        (Section::Redefined, _) if is_removal => format!("a definition{language} was removed"),
        (Section::Redefined, _) => {
            format!("\"{}{}\"{language}", text_of(Parameter::New), text_of(Parameter::Definition))
        }
    };
    match change.confidence.filter(|_| section == Section::Ended) {
        Some(confidence) => format!("{remark} (inferred, on {})", wording::strength(confidence)),
        None => remark,
    }
}

/// The pull requests of some changes or, if they came in none, their commits.
fn references(changes: &[&Change]) -> String {
    let all = || changes.iter().flat_map(|change| &change.links);
    let has_requests = all().any(|link| link.kind == LinkKind::PullRequest);
    let wanted = if has_requests { LinkKind::PullRequest } else { LinkKind::Commit };
    let mut seen = HashSet::default();
    let links = all().filter(|link| link.kind == wanted && seen.insert(&link.name));
    // Both were checked when the link was made, and a forge is meant to link a bare name.
    let written = links.map(|Link { name, url, .. }| match url {
        Some(url) => format!("[{name}]({url})"),
        None => name.clone(),
    });
    match Vec::from_iter(written).join(", ") {
        none if none.is_empty() => none,
        some => format!(" ({some})"),
    }
}
