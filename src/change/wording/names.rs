//! What a sentence calls a term.

use std::borrow::Cow;

use super::{MAX_TEXT, Style};
use crate::graph::{Prefixes, Vocab, iri};
use crate::model::lexicon::squeeze;
use crate::prose::one_line;

/// Gives the label of an IRI, if it has one.
pub(crate) type Labels<'a> = &'a (dyn Fn(&str) -> Option<String> + Sync);

/// All that is known of what to call terms.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(crate) labels: Labels<'a>,
    pub(crate) prefixes: &'a Prefixes,
    /// Whether a term is the ontology's own, so that its name needs no prefix.
    pub(crate) is_own: &'a (dyn Fn(&str) -> bool + Sync),
    /// Whether another term has its local name, so that this does not say which is meant.
    pub(crate) has_namesake: &'a (dyn Fn(&str) -> bool + Sync),
}

impl<'a> Names<'a> {
    /// Names that use no prefixes, and so are the same whatever the syntax of a file.
    pub(crate) fn of_labels(labels: Labels<'a>) -> Self {
        static NO_PREFIXES: Prefixes = Prefixes::new();
        Self { labels, prefixes: &NO_PREFIXES, is_own: &|_| true, has_namesake: &|_| false }
    }

    pub(crate) fn name(&self, iri: &str, style: Style) -> String {
        let with_label = |short: Cow<'_, str>, label: Option<String>| match label {
            Some(label) => format!("{} ({short})", quoted(label)),
            None => short.into_owned(),
        };
        match style {
            Style::Iri => iri.to_owned(),
            Style::Name => self.short(iri).into(),
            Style::Link => self.label(iri).map_or_else(|| self.qualified(iri), quoted),
            Style::Id if !iri::is_opaque(iri) => self.short(iri).into(),
            Style::Id => {
                let short = self.short(iri);
                let label = self.label(iri).filter(|label| *label != short);
                with_label(short, label)
            }
            Style::Both => match self.label(iri) {
                Some(label) if squeeze(&label) == squeeze(iri::local_name(iri)) => quoted(label),
                label => with_label(self.short(iri), label),
            },
            _ => self.label(iri).map_or_else(|| self.short(iri).into(), quoted),
        }
    }

    pub(super) fn label(&self, iri: &str) -> Option<String> {
        let stated = (self.labels)(iri).map(|label| one_line(&label, MAX_TEXT * 2));
        stated.or_else(|| standard_label(iri).map(str::to_owned))
    }

    fn short<'i>(&self, iri: &'i str) -> Cow<'i, str> {
        match (self.is_own)(iri) {
            true if (self.has_namesake)(iri) => self.qualified(iri).into(),
            true => iri::short_name(iri),
            false => iri::curie(iri, self.prefixes),
        }
    }

    /// A name that no other term has: the CURIE if there is one, and else the IRI.
    pub(super) fn qualified(&self, iri: &str) -> String {
        let curie = iri::curie(iri, self.prefixes);
        if curie == iri::local_name(iri) { iri.to_owned() } else { curie.into() }
    }

    /// A name that tells a term from another one with the same label or the same local name.
    pub(super) fn distinct(&self, iri: &str, other: &str) -> String {
        match self.label(iri) {
            Some(label) if self.short(iri) != self.short(other) && iri::is_opaque(iri) => {
                format!("{} ({})", quoted(label), self.short(iri))
            }
            _ if iri::local_name(iri) == iri::local_name(other) => self.qualified(iri),
            _ => self.short(iri).into(),
        }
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
