//! Constraints in words. Terms and values are written as in N-Triples, and get their labels when
//! the sentence is shown.

use foldhash::HashSet;

use super::shape::{Constraint, Shape};
use super::strictness::node_kinds;
use crate::prose;

/// A list shows at most so many of its items.
const MAX_LISTED: usize = 6;
/// Shapes inside shapes are spelt out to this depth.
const MAX_DEPTH: usize = 3;

/// What follows "now" for a constraint that was added.
pub(super) fn added(constraint: Constraint<'_>) -> String {
    let (verb, rest) = predicate(constraint, 0);
    format!("{verb} {rest}")
}

/// What follows "no longer" for one that was deleted.
pub(super) fn deleted(constraint: Constraint<'_>) -> String {
    match predicate(constraint, 0) {
        ("is", rest) => format!("has to be {rest}"),
        ("takes", rest) => format!("is limited to {}", rest.trim_start_matches("only ")),
        (verb, rest) => format!("{verb} {rest}"),
    }
}

/// What follows "now" for a parameter that got another value.
pub(super) fn changed(old: Constraint<'_>, new: Constraint<'_>) -> String {
    let only_in = |own: Constraint<'_>, other: Constraint<'_>| {
        let others: HashSet<u64> = other.items().map(Constraint::key).collect();
        let items = own.items().filter(|item| !others.contains(&item.key()));
        items.map(|item| value(item, 0)).collect::<Vec<_>>()
    };
    if matches!(new.name, "in" | "languageIn" | "or") {
        let verbs = [("also takes", only_in(new, old)), ("refuses", only_in(old, new))];
        let parts = verbs.iter().filter(|(_, items)| !items.is_empty());
        let parts: Vec<String> =
            parts.map(|(verb, items)| format!("{verb} {}", listed(items, "and"))).collect();
        if !parts.is_empty() {
            return parts.join(" and ");
        }
    }
    let before = match new.name {
        "qualifiedMinCount" | "qualifiedMaxCount" | "closed" => predicate(old, 0).1,
        _ => value(old, 0),
    };
    let is_number = before.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    let link = if is_number { ", not" } else { " instead of" };
    format!("{}{link} {before}", added(new))
}

/// A verb, and the rest of what the constraint says of its shape.
fn predicate(constraint: Constraint<'_>, depth: usize) -> (&'static str, String) {
    let (shape, shown) = (constraint.shape, value(constraint, depth));
    let counted = |noun: &str| match shown.parse() {
        Ok(count) => prose::counted(count, noun),
        Err(_) => format!("{shown} {noun}s"),
    };
    let qualified = || {
        let kind = shape.get("qualifiedValueShape").map(|each| describe(each.inner(), depth));
        let apart = if shape.is_set("qualifiedValueShapesDisjoint") { " alone" } else { "" };
        format!("{} of {}{apart}", counted("value"), kind.unwrap_or_default())
    };
    match constraint.name {
        "minCount" => ("needs", format!("at least {}", counted("value"))),
        "maxCount" => ("takes", format!("at most {}", counted("value"))),
        "qualifiedMinCount" => ("needs", format!("at least {}", qualified())),
        "qualifiedMaxCount" => ("takes", format!("at most {}", qualified())),
        "class" => ("takes", format!("instances of {shown}")),
        "datatype" | "nodeKind" | "or" => ("takes", shown),
        "in" => ("takes", format!("only {shown}")),
        "languageIn" => ("takes", format!("only the languages {shown}")),
        "minInclusive" => ("takes", format!("values of at least {shown}")),
        "maxInclusive" => ("takes", format!("values of at most {shown}")),
        "minExclusive" => ("takes", format!("values above {shown}")),
        "maxExclusive" => ("takes", format!("values below {shown}")),
        "minLength" => ("needs", format!("at least {}", counted("character"))),
        "maxLength" => ("takes", format!("at most {}", counted("character"))),
        "pattern" => ("takes", format!("text that matches {shown}")),
        "uniqueLang" => ("takes", "one value per language".to_owned()),
        "hasValue" => ("needs", format!("the value {shown}")),
        "equals" => ("needs", format!("the same values as {shown}")),
        "disjoint" => ("refuses", format!("the values of {shown}")),
        "lessThan" => ("is", format!("less than {shown}")),
        "lessThanOrEquals" => ("is", format!("no more than {shown}")),
        "node" | "and" | "property" => ("needs", format!("to conform to {shown}")),
        "xone" => ("takes", format!("exactly one of {shown}")),
        "not" => ("refuses", shown),
        "closed" => {
            let ignored = shape.all("ignoredProperties").flat_map(Constraint::items);
            let ignored: Vec<String> = ignored.map(term).collect();
            let but = if ignored.is_empty() { "" } else { " except for " };
            ("is", format!("closed{but}{}", listed(&ignored, "and")))
        }
        "targetClass" => ("applies", format!("to instances of {shown}")),
        "targetNode" => ("applies", format!("to {shown}")),
        "targetSubjectsOf" => ("applies", format!("to the subjects of {shown}")),
        "targetObjectsOf" => ("applies", format!("to the values of {shown}")),
        name => ("has", format!("the sh:{name} {shown}")),
    }
}

fn value(constraint: Constraint<'_>, depth: usize) -> String {
    let items = |separator: &str| {
        let items: Vec<String> = constraint.items().map(|item| value(item, depth)).collect();
        listed(&items, separator)
    };
    let is_list = constraint.items().next().is_some();
    match constraint.name {
        "in" | "languageIn" | "or" | "xone" if is_list && depth <= MAX_DEPTH => items("or"),
        "and" if is_list && depth <= MAX_DEPTH => items("and"),
        "or" | "xone" | "and" | "node" | "not" | "property" => describe(constraint.inner(), depth),
        "nodeKind" => {
            let kinds = node_kinds(constraint).into_iter().map(|kind| match kind {
                "BlankNode" => "blank nodes".to_owned(),
                "Literal" => "literals".to_owned(),
                other => format!("{other}s"),
            });
            listed(&kinds.collect::<Vec<_>>(), "or")
        }
        "pattern" if let Some(flags) = constraint.shape.get("flags") => {
            format!("{} with the flags {}", term(constraint), term(flags))
        }
        _ => term(constraint),
    }
}

/// A number as it is written, and any other term as in N-Triples.
fn term(constraint: Constraint<'_>) -> String {
    let terms = constraint.terms();
    match terms.literal(constraint.value) {
        Some(literal) if literal.number().is_some() => literal.text.trim().to_owned(),
        _ if terms.is_blank(constraint.value) => {
            let select = constraint.inner().get("select");
            select.map_or("[…]".to_owned(), |query| terms.text(query.value).to_owned())
        }
        _ => terms.text(constraint.value).to_owned(),
    }
}

/// A shape inside another: its name, the class or datatype that is all it asks for, or its rules.
fn describe(shape: Shape<'_>, depth: usize) -> String {
    let constraints = shape.constraints();
    match &constraints[..] {
        _ if shape.name().is_some() => shape.step.terms.text(shape.id).to_owned(),
        &[only] if matches!(only.name, "class" | "datatype") && shape.get("path").is_none() => {
            term(only)
        }
        _ if depth >= MAX_DEPTH => "[…]".to_owned(),
        _ => {
            let rules = constraints.iter().take(MAX_LISTED).map(|&each| match each.name {
                "property" => describe(each.inner(), depth + 1),
                _ => {
                    let (verb, rest) = predicate(each, depth + 1);
                    format!("{verb} {rest}")
                }
            });
            let subject = path(shape).map_or(String::new(), |path| path + " ");
            format!("[{subject}{}]", rules.collect::<Vec<_>>().join(", "))
        }
    }
}

/// The path of a property shape, as SPARQL writes it.
pub(super) fn path(shape: Shape<'_>) -> Option<String> {
    shape.get("path").map(|path| path_text(path, 0))
}

fn path_text(path: Constraint<'_>, depth: usize) -> String {
    if !path.terms().is_blank(path.value) || depth > MAX_DEPTH {
        return term(path);
    }
    let joined = |list: Constraint<'_>, separator: &str| {
        let steps = list.items().take(MAX_LISTED).map(|step| path_text(step, depth + 1));
        let steps = steps.collect::<Vec<_>>().join(separator);
        if depth == 0 { steps } else { format!("({steps})") }
    };
    if let Some(alternatives) = path.inner().get("alternativePath") {
        return joined(alternatives, "|");
    }
    let operators = [
        ("inversePath", "^", ""),
        ("zeroOrMorePath", "", "*"),
        ("oneOrMorePath", "", "+"),
        ("zeroOrOnePath", "", "?"),
    ];
    let applied = operators.into_iter().find_map(|(name, before, after)| {
        Some(format!("{before}{}{after}", path_text(path.inner().get(name)?, depth + 1)))
    });
    applied.unwrap_or_else(|| joined(path, "/"))
}

pub(super) fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MAX_LISTED => {
            let more = items.len() - MAX_LISTED;
            format!("{} {conjunction} {more} more", items[..MAX_LISTED].join(", "))
        }
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}
