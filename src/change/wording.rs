//! A change as a sentence, from the wording of its type.
//!
//! `{name}` shows an argument by its labels. After a colon comes another style: `id` adds what identifies a term,
//! `name` shows its short name alone, `iri` shows it in full, `link` does so unless it has a label, `plain` drops the
//! quotes from text, and `typed` keeps text's language or datatype.

use std::borrow::Cow;

use super::{Arguments, Piece, Value};
use crate::graph::{Literal, Word, iri};

/// Gives the label of an IRI, if it has one.
pub(crate) type Labels<'a> = &'a (dyn Fn(&str) -> Option<String> + Sync);

const MAX_TEXT: usize = 72;
const MAX_LISTED: usize = 4;

/// The parameters that a wording names.
pub(super) fn parameters(wording: &str) -> impl Iterator<Item = &str> {
    wording.split('{').skip(1).filter_map(|slot| slot.split(['}', ':']).next())
}

pub(crate) fn sentence(wording: &str, arguments: &Arguments, labels: Labels<'_>) -> String {
    let mut sentence = String::with_capacity(96);
    // Every second part was in square brackets.
    for (index, part) in wording.split(['[', ']']).enumerate() {
        if index % 2 == 1 && parameters(part).any(|name| arguments.values(name).is_empty()) {
            continue;
        }
        for (index, piece) in part.split(['{', '}']).enumerate() {
            match (index % 2, piece.split_once(':').unwrap_or((piece, ""))) {
                (0, _) => sentence.push_str(piece),
                (_, (name, style)) => sentence.push_str(&argument(arguments, name, style, labels)),
            }
        }
    }
    sentence
}

fn argument(arguments: &Arguments, name: &str, style: &str, labels: Labels<'_>) -> String {
    // Two long texts are shown from where they begin to differ.
    let texts = match (name, arguments.values("old"), arguments.values("new")) {
        ("old" | "new", [old], [new]) => old.literal().zip(new.literal()).map(|(old, new)| (old.text, new.text)),
        _ => None,
    };
    let skip = match texts {
        Some((old, new)) if !old.split_whitespace().eq(new.split_whitespace()) => shared_start(&old, &new),
        Some((old, new)) if name == "new" && old != new => return "the same words, spaced otherwise".to_owned(),
        _ => 0,
    };
    let values = arguments.values(name);
    // "From source to source" says nothing, so two that are called alike are shown in full.
    let style = match (name, arguments.values("old"), arguments.values("new")) {
        ("old" | "new", [old], [new])
            if old.iri().is_some() && show(old, style, labels) == show(new, style, labels) =>
        {
            "iri"
        }
        _ => style,
    };
    let shown = if values.len() > MAX_LISTED + 1 { MAX_LISTED } else { values.len() };
    let mut items: Vec<String> = values[..shown].iter().map(|value| show_from(value, style, skip, labels)).collect();
    items.extend((shown < values.len()).then(|| format!("{} more", values.len() - shown)));
    if items.is_empty() { "(not given)".to_owned() } else { list(items) }
}

/// "a, b and c".
pub(crate) fn list(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// "1 change" or "1,234 changes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn number(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", number(count / 1000), count % 1000) }
}

/// How many words of two texts can be left out, so that their first difference is in view.
fn shared_start(old: &str, new: &str) -> usize {
    let same = old.split_whitespace().zip(new.split_whitespace()).take_while(|(a, b)| a == b);
    let (words, bytes) = same.fold((0usize, 0), |(words, bytes), (word, _)| (words + 1, bytes + word.len() + 1));
    if bytes < MAX_TEXT / 2 || old.len().max(new.len()) <= MAX_TEXT { 0 } else { words.saturating_sub(2) }
}

/// A value with labels for its IRIs.
pub(crate) fn show(value: &Value, style: &str, labels: Labels<'_>) -> String {
    show_from(value, style, 0, labels)
}

fn show_from(value: &Value, style: &str, skip: usize, labels: Labels<'_>) -> String {
    let shown = value.pieces().map(|piece| match piece {
        Piece::Iri(iri) => name(iri, style, labels),
        Piece::Literal(literal) => text(&literal, style, skip),
        Piece::Syntax(syntax) => syntax.to_owned(),
    });
    shown.collect()
}

/// What to call a resource.
pub(crate) fn name(iri: &str, style: &str, labels: Labels<'_>) -> String {
    let short = iri::short_name(iri);
    let label =
        || labels(iri).map(|label| one_line(&label, MAX_TEXT * 2)).or_else(|| stock_label(iri).map(str::to_owned));
    match style {
        "iri" => iri.to_owned(),
        "name" => short.into(),
        "link" => {
            label().map_or_else(|| if short == iri::local_name(iri) { iri.to_owned() } else { short.into() }, quoted)
        }
        "id" if !iri::is_opaque(iri) => short.into(),
        "id" => label()
            .filter(|label| *label != short)
            .map_or_else(|| short.to_string(), |label| format!("{} ({short})", quoted(label))),
        _ => label().map_or_else(|| short.into(), quoted),
    }
}

/// A label with a space in it is set off as Manchester syntax does it.
fn quoted(label: String) -> String {
    if label.contains(' ') { format!("'{label}'") } else { label }
}

/// Words for the terms of OWL and OBO that files seldom label.
fn stock_label(iri: &str) -> Option<&'static str> {
    const STOCK: [(Word, &str); 17] = [
        (Word::FunctionalProperty, "functional"),
        (Word::InverseFunctionalProperty, "inverse-functional"),
        (Word::TransitiveProperty, "transitive"),
        (Word::SymmetricProperty, "symmetric"),
        (Word::AsymmetricProperty, "asymmetric"),
        (Word::ReflexiveProperty, "reflexive"),
        (Word::IrreflexiveProperty, "irreflexive"),
        (Word::OboDefinition, "definition"),
        (Word::ReplacedBy, "replaced_by"),
        (Word::HasDbXref, "xref"),
        (Word::HasExactSynonym, "exact synonym"),
        (Word::HasBroadSynonym, "broad synonym"),
        (Word::HasNarrowSynonym, "narrow synonym"),
        (Word::HasRelatedSynonym, "related synonym"),
        (Word::HasAlternativeId, "alt_id"),
        (Word::InSubset, "subset"),
        (Word::Consider, "consider"),
    ];
    STOCK.iter().find(|(word, _)| word.iri() == iri).map(|(_, label)| *label)
}

fn text(literal: &Literal<'_>, style: &str, skip: usize) -> String {
    let rest = (0..skip)
        .fold(&*literal.text, |rest, _| rest.trim_start().trim_start_matches(|next: char| !next.is_whitespace()));
    let shown = one_line(rest, if style == "whole" { usize::MAX } else { MAX_TEXT });
    let shown: Cow<'_, str> = if skip > 0 { format!("…{shown}").into() } else { shown.into() };
    match (style, literal.language, literal.datatype) {
        ("plain", ..) => shown.into(),
        ("typed" | "whole", Some(language), _) => format!("\"{shown}\"@{language}"),
        ("typed", _, Some(datatype)) => format!("\"{shown}\"^^{}", iri::short_name(datatype)),
        _ => format!("\"{shown}\""),
    }
}

/// Text on one line, cut to `max` characters.
pub(crate) fn one_line(text: &str, max: usize) -> String {
    let mut line = String::with_capacity(text.len().min(max.saturating_add(8)));
    let spaced = text
        .split_whitespace()
        .enumerate()
        .flat_map(|(index, word)| (index > 0).then_some(' ').into_iter().chain(word.chars()));
    for (count, next) in spaced.enumerate() {
        if count == max {
            line.truncate(line.rfind(' ').filter(|&space| space + 16 > line.len()).unwrap_or(line.len()));
            line.push('…');
            break;
        }
        line.push(next);
    }
    line
}
