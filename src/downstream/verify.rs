//! Checks that a rewritten file says what the old one did, with only the terms replaced.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::edits::Replacements;
use crate::graph::Vocab;

/// Stands for any blank node, since the names of those follow from the terms around them.
pub(super) const BLANK: &str = "_";

/// A triple with its IRIs bare, and its literals as N-Triples has them.
pub(super) type Fact<'a> = [&'a str; 3];

/// What a rewrite is meant to do.
pub(super) struct Intent<'a> {
    pub(super) replacements: &'a Replacements,
    /// Literals that may change too, because OBO gives some ids both as a term and as text.
    pub(super) literals: HashMap<String, String>,
}

/// A triple as a rewrite may have written it.
struct Image<'a> {
    fact: Fact<'a>,
    /// The terms that were to be replaced, and are still in it.
    stale: Vec<&'a str>,
}

impl<'a> Intent<'a> {
    /// The terms that were to be replaced and are still there. None if the new file has lost a
    /// triple, or has one that does not come from the old file.
    pub(super) fn stale_terms(
        &'a self,
        old: &HashSet<Fact<'a>>,
        new: &HashSet<Fact<'a>>,
    ) -> Option<BTreeSet<&'a str>> {
        let (mut explained, mut stale) = (HashSet::default(), BTreeSet::new());
        for &fact in old {
            let mut images = self.images(fact);
            images.retain(|image| new.contains(&image.fact));
            stale.extend(&images.iter().min_by_key(|image| image.stale.len())?.stale);
            explained.extend(images.iter().map(|image| image.fact));
        }
        (explained.len() == new.len()).then_some(stale)
    }

    /// Each way to write a triple with some or all of its terms replaced.
    fn images(&'a self, fact: Fact<'a>) -> Vec<Image<'a>> {
        let mut images = vec![Image { fact, stale: Vec::new() }];
        // The predicate is last, since an inverse exchanges the other two.
        for position in [0, 2, 1] {
            let term = fact[position];
            let replacement = self.replacements.get(term);
            let turns = replacement.is_some_and(|to| to.is_inverse) && !is_declaration(fact);
            let new = match replacement {
                _ if turns && (position != 1 || fact[2].starts_with('"')) => None,
                Some(to) => Some(&to.new),
                None => self.literals.get(term),
            };
            for index in 0..images.len() {
                if let Some(new) = new {
                    let mut fact = images[index].fact;
                    fact[position] = new;
                    if turns {
                        fact.swap(0, 2);
                    }
                    images.push(Image { fact, stale: images[index].stale.clone() });
                }
                images[index].stale.extend(replacement.map(|_| term));
            }
        }
        images
    }
}

/// The readers of OWL declare each property that is used, and a declaration has no direction.
fn is_declaration([_, predicate, object]: Fact<'_>) -> bool {
    predicate == Vocab::Type.iri() && object == Vocab::ObjectProperty.iri()
}
