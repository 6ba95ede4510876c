//! A change as a sentence, from the wording of its type.
//!
//! `{name}` shows an argument, and `{name:id}` does so in another [`Style`]. A part in square
//! brackets is left out if an argument in it is empty.

use std::borrow::Cow;

use super::{Arguments, Parameter, Piece, Value};
use crate::graph::{Literal, Vocab, iri};
use crate::prose::{list_some, one_line};

/// Gives the label of an IRI, if it has one.
pub(crate) type Labels<'a> = &'a (dyn Fn(&str) -> Option<String> + Sync);

/// How a value is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Style {
    /// A term by its label.
    #[default]
    Label,
    /// A term by its name and, if that is a mere code, its label too.
    Id,
    /// A term by its short name alone.
    Name,
    /// A term by its IRI.
    Iri,
    /// The same, unless it has a label.
    Link,
    /// Text with no quotes.
    Plain,
    /// Text with its language or datatype.
    Typed,
    /// Text with its language, however long it is.
    Whole,
}

const MAX_TEXT: usize = 72;
const MAX_LISTED: usize = 4;

/// The parameters that a wording names.
pub(super) fn parameters(wording: &str) -> impl Iterator<Item = &str> {
    wording.split('{').skip(1).filter_map(|slot| slot.split(['}', ':']).next())
}

pub(crate) fn sentence(wording: &str, arguments: &Arguments, labels: Labels<'_>) -> String {
    let subject =
        arguments.iter().next().and_then(|first| first.values.first()?.iri()).unwrap_or_default();
    let labels = &|iri: &str| labels(iri).or_else(|| namesake(iri, subject));
    let mut sentence = String::with_capacity(96);
    // Every second part was in square brackets.
    for (index, part) in wording.split(['[', ']']).enumerate() {
        if index % 2 == 1 && parameters(part).any(|name| arguments.values(name).is_empty()) {
            continue;
        }
        for (index, piece) in part.split(['{', '}']).enumerate() {
            match (index % 2, piece.split_once(':').unwrap_or((piece, ""))) {
                (0, _) => sentence.push_str(piece),
                (_, (name, style)) => sentence.push_str(&argument(
                    arguments,
                    name,
                    style.parse().unwrap_or_default(),
                    labels,
                )),
            }
        }
    }
    sentence
}

/// The full IRI of `other`, if it has the same local name as `subject`. A sentence about both could
/// not tell them apart by that name.
pub(crate) fn namesake(other: &str, subject: &str) -> Option<String> {
    (other != subject && iri::local_name(other) == iri::local_name(subject))
        .then(|| other.to_owned())
}

fn argument(arguments: &Arguments, name: &str, style: Style, labels: Labels<'_>) -> String {
    let is_new = name == Parameter::New.name();
    let replaced = arguments.replacement().filter(|_| name == Parameter::Old.name() || is_new);
    // Two long texts are shown from where they begin to differ.
    let skip =
        match replaced.and_then(|(old, new)| Some((old.literal()?.text, new.literal()?.text))) {
            Some((old, new)) if !old.split_whitespace().eq(new.split_whitespace()) => {
                shared_start(&old, &new)
            }
            Some((old, new)) if is_new && old != new => {
                return "the same words, spaced otherwise".to_owned();
            }
            _ => 0,
        };
    // "From source to source" says nothing, so two that are called alike are shown in full.
    let are_alike = |(old, new): (&Value, &Value)| {
        old.iri().is_some() && show(old, style, labels) == show(new, style, labels)
    };
    let style = if replaced.is_some_and(are_alike) { Style::Iri } else { style };
    match arguments.values(name) {
        [] => "(not given)".to_owned(),
        values => list_some(values, MAX_LISTED, |value| show_from(value, style, skip, labels)),
    }
}

/// How many words of two texts can be left out, so that their first difference is in view.
fn shared_start(old: &str, new: &str) -> usize {
    let same = old.split_whitespace().zip(new.split_whitespace()).take_while(|(a, b)| a == b);
    let (words, bytes) =
        same.fold((0usize, 0), |(words, bytes), (word, _)| (words + 1, bytes + word.len() + 1));
    if bytes < MAX_TEXT / 2 || old.len().max(new.len()) <= MAX_TEXT {
        0
    } else {
        words.saturating_sub(2)
    }
}

/// A value with labels for its IRIs.
pub(crate) fn show(value: &Value, style: Style, labels: Labels<'_>) -> String {
    show_from(value, style, 0, labels)
}

fn show_from(value: &Value, style: Style, skip: usize, labels: Labels<'_>) -> String {
    let shown = value.pieces().map(|piece| match piece {
        Piece::Iri(iri) => name(iri, style, labels),
        Piece::Literal(literal) => text(&literal, style, skip),
        Piece::Syntax(syntax) => syntax.to_owned(),
    });
    shown.collect()
}

/// What to call a resource.
pub(crate) fn name(iri: &str, style: Style, labels: Labels<'_>) -> String {
    let short = iri::short_name(iri);
    let label = || {
        labels(iri)
            .map(|label| one_line(&label, MAX_TEXT * 2))
            .or_else(|| standard_label(iri).map(str::to_owned))
    };
    match style {
        Style::Iri => iri.to_owned(),
        Style::Name => short.into(),
        Style::Link => label().map_or_else(
            || if short == iri::local_name(iri) { iri.to_owned() } else { short.into() },
            quoted,
        ),
        Style::Id if !iri::is_opaque(iri) => short.into(),
        Style::Id => label()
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
fn standard_label(iri: &str) -> Option<&'static str> {
    const LABELS: [(Vocab, &str); 17] = [
        (Vocab::FunctionalProperty, "functional"),
        (Vocab::InverseFunctionalProperty, "inverse-functional"),
        (Vocab::TransitiveProperty, "transitive"),
        (Vocab::SymmetricProperty, "symmetric"),
        (Vocab::AsymmetricProperty, "asymmetric"),
        (Vocab::ReflexiveProperty, "reflexive"),
        (Vocab::IrreflexiveProperty, "irreflexive"),
        (Vocab::OboDefinition, "definition"),
        (Vocab::ReplacedBy, "replaced_by"),
        (Vocab::HasDbXref, "xref"),
        (Vocab::HasExactSynonym, "exact synonym"),
        (Vocab::HasBroadSynonym, "broad synonym"),
        (Vocab::HasNarrowSynonym, "narrow synonym"),
        (Vocab::HasRelatedSynonym, "related synonym"),
        (Vocab::HasAlternativeId, "alt_id"),
        (Vocab::InSubset, "subset"),
        (Vocab::Consider, "consider"),
    ];
    LABELS.iter().find(|(known, _)| known.iri() == iri).map(|(_, label)| *label)
}

fn text(literal: &Literal<'_>, style: Style, skip: usize) -> String {
    let rest = (0..skip).fold(&*literal.text, |rest, _| {
        rest.trim_start().trim_start_matches(|next: char| !next.is_whitespace())
    });
    let shown = one_line(rest, if style == Style::Whole { usize::MAX } else { MAX_TEXT });
    let shown: Cow<'_, str> = if skip > 0 { format!("…{shown}").into() } else { shown.into() };
    match (style, literal.language, literal.datatype) {
        (Style::Plain, ..) => shown.into(),
        (Style::Typed | Style::Whole, Some(language), _) => format!("\"{shown}\"@{language}"),
        (Style::Typed, _, Some(datatype)) => format!("\"{shown}\"^^{}", iri::short_name(datatype)),
        _ => format!("\"{shown}\""),
    }
}
