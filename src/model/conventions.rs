//! What a user can say about how an ontology is written, where the defaults do not fit.

/// Each list overrides or adds to what is worked out from the ontology, and may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Conventions {
    /// The ontology's own terms, as beginnings of IRIs, prefixes or OBO id spaces.
    pub(crate) own: Vec<String>,
    /// Further predicates from a term to its replacement.
    pub(crate) replaced_by: Vec<String>,
}

impl Conventions {
    /// These conventions, with each empty list taken from `earlier`.
    pub(crate) fn or(&self, earlier: &Self) -> Self {
        let pick = |given: &Vec<String>, earlier: &Vec<String>| {
            if given.is_empty() { earlier.clone() } else { given.clone() }
        };
        Self {
            own: pick(&self.own, &earlier.own),
            replaced_by: pick(&self.replaced_by, &earlier.replaced_by),
        }
    }
}
