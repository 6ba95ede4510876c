//! Writes another IRI at a place, as nearly as can be in the way that the file wrote the old one.

use std::collections::BTreeMap;

use quick_xml::escape::escape;

use super::edits::{Edits, Replacements};
use super::scan::{Form, Mention, Scan};
use crate::graph::iri;

/// The prefix that is declared on an XML element whose new name no other prefix can write.
const NEW_PREFIX: &str = "migrated";

/// What is done about a prefix whose terms have moved to another namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MovedPrefixes {
    /// It is declared for the new namespace, so that most of its names can stay as they are.
    Follow,
    /// It stays, and the terms are written without it.
    Stay,
}

pub(super) struct Speller<'a> {
    text: &'a str,
    scan: &'a Scan,
    /// The new namespace of each prefix that gets one, by its index in the scan.
    rebound: BTreeMap<usize, &'a str>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(
        text: &'a str,
        scan: &'a Scan,
        replacements: &'a Replacements,
        moved: MovedPrefixes,
    ) -> Self {
        let rebound = match moved {
            MovedPrefixes::Follow => moved_prefixes(scan, replacements),
            MovedPrefixes::Stay => BTreeMap::new(),
        };
        Self { text, scan, rebound }
    }

    pub(super) fn declare_prefixes(&self, edits: &mut Edits) {
        for (&index, &namespace) in &self.rebound {
            edits.put(self.scan.bindings[index].range.clone(), namespace.to_owned());
        }
    }

    /// Keeps the IRI of a place, even if its prefix gets another namespace.
    pub(super) fn keep(&self, mention: &Mention, edits: &mut Edits) {
        if mention.binding.is_some_and(|index| self.rebound.contains_key(&index))
            && let Some(same) = self.spell(mention, &mention.iri)
        {
            edits.put(mention.range.clone(), same);
        }
    }

    /// The text that says `target` at a place. None if the syntax cannot say it there.
    pub(super) fn spell(&self, mention: &Mention, target: &str) -> Option<String> {
        if let Some(same_way) = self.with_other_name(mention, target) {
            return Some(same_way);
        }
        let prefixed = || self.prefixed(mention, target);
        let (namespace, name) = target.split_at(target.len() - iri::local_name(target).len());
        let declared = || format!("xmlns:{NEW_PREFIX}=\"{}\"", escape(namespace));
        let if_a_name = |written: String| is_name(name, &mention.form).then_some(written);
        match &mention.form {
            Form::Bracketed => Some(format!("<{target}>")),
            Form::Prefixed => prefixed().or(Some(format!("<{target}>"))),
            Form::OboId if iri::is_absolute(&self.text[mention.range.clone()]) => {
                Some(target.into())
            }
            Form::OboId => prefixed().or_else(|| iri::obo_curie(target)).or(Some(target.into())),
            Form::JsonIri => Some(target.to_owned()),
            Form::JsonName => prefixed().or(Some(target.to_owned())),
            Form::XmlValue { before, after } => Some(format!("{before}{}{after}", escape(target))),
            Form::XmlStartTag => {
                prefixed().or_else(|| if_a_name(format!("{NEW_PREFIX}:{name} {}", declared())))
            }
            Form::XmlEndTag => prefixed().or_else(|| if_a_name(format!("{NEW_PREFIX}:{name}"))),
            Form::XmlAttribute => prefixed().or_else(|| {
                // Each attribute of a tag needs a prefix of its own.
                let prefix = format!("{NEW_PREFIX}{}", mention.range.start);
                if_a_name(format!("xmlns:{prefix}=\"{}\" {prefix}:{name}", escape(namespace)))
            }),
            Form::Bare => None,
        }
    }

    fn namespace(&self, binding: usize) -> &str {
        self.rebound.get(&binding).copied().unwrap_or(&self.scan.bindings[binding].namespace)
    }

    /// The place with only its local name changed, if the namespace can stay.
    fn with_other_name(&self, mention: &Mention, target: &str) -> Option<String> {
        let Mention { iri, range, local, binding, form } = mention;
        let old_name = &self.text[local.clone()];
        let namespace = match binding {
            Some(index) => self.namespace(*index),
            None => iri.strip_suffix(old_name).filter(|_| !old_name.is_empty())?,
        };
        let name = target.strip_prefix(namespace)?;
        let (before, after) = (range.start..local.start, local.end..range.end);
        (name == old_name || is_name(name, form))
            .then(|| [&self.text[before], name, &self.text[after]].concat())
    }

    /// The target with any prefix that holds at a place. The longest namespace wins.
    fn prefixed(&self, mention: &Mention, target: &str) -> Option<String> {
        let has_default_prefix = mention.form == Form::Prefixed;
        let spellings = self.scan.bindings.iter().enumerate().filter_map(|(index, bound)| {
            let name = target.strip_prefix(self.namespace(index))?;
            let is_usable = is_name(name, &mention.form)
                && (has_default_prefix || !bound.prefix.is_empty())
                && self.scan.binding_of(&bound.prefix, mention.range.start) == Some(index);
            is_usable.then_some((&bound.prefix, name))
        });
        let (prefix, name) = spellings.min_by_key(|(_, name)| name.len())?;
        Some(format!("{prefix}:{name}"))
    }
}

/// The prefixes that more terms have left for one namespace than have stayed under, each with that
/// namespace. One that the file already has a prefix for does not count.
fn moved_prefixes<'a>(scan: &Scan, replacements: &'a Replacements) -> BTreeMap<usize, &'a str> {
    let mut stayed: BTreeMap<usize, usize> = BTreeMap::new();
    let mut moved: BTreeMap<usize, BTreeMap<&str, usize>> = BTreeMap::new();
    for mention in &scan.mentions {
        let Some(index) = mention.binding else { continue };
        let old = &scan.bindings[index].namespace;
        let Some(to) = replacements.get(&mention.iri).filter(|to| !to.new.starts_with(old)) else {
            *stayed.entry(index).or_default() += 1;
            continue;
        };
        if let Some(new) = mention.iri.strip_prefix(old).and_then(|name| to.new.strip_suffix(name))
        {
            *moved.entry(index).or_default().entry(new).or_default() += 1;
        }
    }
    let mut rebound = BTreeMap::new();
    for (index, counts) in moved {
        let Some((new, count)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
            continue;
        };
        let has_prefix = scan.bindings.iter().any(|bound| bound.namespace == new);
        if count > stayed.get(&index).copied().unwrap_or(0) && !has_prefix {
            rebound.insert(index, new);
        }
    }
    rebound
}

/// Whether a local name needs no escape in any syntax.
fn is_name(name: &str, form: &Form) -> bool {
    let is_xml = matches!(form, Form::XmlStartTag | Form::XmlEndTag | Form::XmlAttribute);
    let may_begin =
        |first: char| first == '_' || first.is_alphabetic() || (first.is_ascii_digit() && !is_xml);
    name.starts_with(may_begin)
        && !name.ends_with('.')
        && name.chars().all(|next| next.is_alphanumeric() || "_-.".contains(next))
}
