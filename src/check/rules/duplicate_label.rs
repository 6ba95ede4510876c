//! A term has been given the label of another that is in use.

use foldhash::{HashMap, HashSet};

use crate::check::step::{Finding, Step, is_in_use};
use crate::graph::{Id, Vocab, iri};
use crate::model::{Role, lexicon};
use crate::prose;

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let (new, labelled) = (&step.diff.new, step.newly_labelled());
    if labelled.is_empty() {
        return Vec::new();
    }
    // A class and a property may well be called alike, and two people may have one name. Case can
    // matter, as it does in the names of genes and units.
    let key = |id: Id| {
        let is_concept = new.graph.says(id, Vocab::Type, Vocab::Concept);
        let role = new.roles(id).main().filter(|&role| role != Role::Individual || is_concept)?;
        Some((role, evened(&lexicon::label(&new.graph, id, &[])?)))
    };
    let mut bearers: HashMap<_, Vec<Id>> =
        labelled.iter().filter_map(|&(id, _)| Some((key(id)?, Vec::new()))).collect();
    for id in new.graph.subjects().filter(|&id| is_in_use(new, id)) {
        key(id).and_then(|key| bearers.get_mut(&key)).into_iter().for_each(|all| all.push(id));
    }
    let (mut findings, mut reported) = (Vec::new(), HashSet::default());
    for (term, former) in labelled {
        let Some(key) = key(term) else { continue };
        let had_it = former.and_then(|former| lexicon::label(&step.diff.old.graph, former, &[]));
        if had_it.is_some_and(|label| evened(&label) == key.1) || !reported.insert(key.clone()) {
            continue;
        }
        let is_equivalent = |&other: &Id| {
            let says = |a: Id, b: Id| {
                new.graph.about(a).iter().any(|&[_, predicate, object]| {
                    object == b
                        && new.terms().vocab(predicate).is_some_and(|it| it.is_equivalence())
                })
            };
            says(term, other) || says(other, term)
        };
        let others =
            bearers[&key].iter().copied().filter(|other| *other != term && !is_equivalent(other));
        let others: Vec<Id> = others.collect();
        if !others.is_empty() {
            let id = |&id: &Id| iri::curie(new.terms().iri(id), &new.graph.prefixes).into_owned();
            let label = lexicon::label(&new.graph, term, &[]).unwrap_or_default();
            findings.push(Finding {
                subject: step.term(term),
                message: format!(
                    "{} is labelled \"{}\", like {}",
                    id(&term),
                    prose::one_line(&label, 72),
                    prose::list_some(&others, 3, id)
                ),
                remedy: "If they are one term, keep one. Otherwise give them different labels."
                    .to_owned(),
            });
        }
    }
    findings
}

/// A label with single spaces, and with a capital that only begins it made small.
fn evened(label: &str) -> String {
    let spaced = label.split_whitespace().collect::<Vec<_>>().join(" ");
    let has_other_capitals =
        spaced.split(' ').any(|word| word.chars().skip(1).any(char::is_uppercase));
    if has_other_capitals || spaced.len() <= 3 { spaced } else { spaced.to_lowercase() }
}
