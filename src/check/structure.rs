//! The rules about how the new version's terms refer to one another.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use super::{Check, Rule};
use crate::graph::{Id, Vocab, iri};
use crate::model::{AxiomKind, Model, Root, Statement};
use crate::prose;

pub(super) fn check(check: &mut Check<'_>) {
    let diff = check.diff;
    let (before, after) =
        rayon::join(|| Faults::of(&diff.old, None), || Faults::of(&diff.new, Some(&diff.old)));
    let known: HashSet<(Rule, Id, Id)> = before
        .0
        .into_iter()
        .map(|(rule, term, other)| (rule, diff.same(term), diff.same(other)))
        .collect();
    let mut users: BTreeMap<(Rule, Id), Vec<Id>> = BTreeMap::new();
    for (rule, term, other) in after.0.into_iter().filter(|fault| !known.contains(fault)) {
        users.entry((rule, term)).or_default().push(other);
    }
    for ((rule, term), others) in users {
        let (name, others) =
            (check.name_of(term), prose::list_some(&others, 3, |&other| check.name_of(other)));
        let replacement = diff.new.replacements(term).first().map(|&id| check.name_of(id));
        let (message, remedy) = match rule {
            Rule::ObsoleteInUse => (
                format!("{name} is obsolete, but is still used by {others}"),
                replacement.map_or_else(
                    || "Remove those axioms, or use another term in them.".to_owned(),
                    |other| format!("Use {other} there instead."),
                ),
            ),
            Rule::BadReplacement => (
                format!("{name} is replaced by {others}, which is missing or itself obsolete"),
                "Name a term that is in use as the replacement.".to_owned(),
            ),
            _ => (
                format!("{name} is not defined, but is used by {others}"),
                format!("Define {name}, or correct the axioms that use it."),
            ),
        };
        check.report_term(rule, term, message, remedy);
    }
    cycles(check);
}

/// Each fault as its rule, the term at fault, and the other term in it.
struct Faults(BTreeSet<(Rule, Id, Id)>);

impl Faults {
    /// `before` is the version before, whose terms count as the ontology's own even if their namespace is now empty.
    fn of(model: &Model, before: Option<&Model>) -> Self {
        let terms = model.terms();
        // A namespace is the ontology's own if it defines more terms there than it leaves undefined.
        let mut balance: BTreeMap<&str, isize> = BTreeMap::new();
        for id in terms.iris().filter(|&id| model.roles(id).is_term() || model.uses(id)) {
            *balance.entry(iri::split(terms.iri(id)).0).or_default() +=
                if model.roles(id).is_term() { 2 } else { -1 };
        }
        let is_missing = |id: Id| {
            let is_own = before.is_some_and(|before| before.roles(id).is_term())
                || balance.get(iri::split(terms.iri(id)).0).is_some_and(|&balance| balance > 0);
            !model.has(id)
                && !model.roles(id).is_merged()
                && is_own
                && !iri::is_reserved(terms.iri(id))
        };
        let mut suspect = vec![false; terms.id_count()];
        terms
            .iris()
            .filter(|&id| model.uses(id) && (model.roles(id).is_obsolete() || is_missing(id)))
            .for_each(|id| suspect[id.index()] = true);

        let mut faults = BTreeSet::new();
        for user in model.graph.subjects().filter(|&id| model.has(id)) {
            if model.roles(user).is_obsolete() {
                let bad = model
                    .replacements(user)
                    .into_iter()
                    .filter(|&other| suspect[other.index()] || model.roles(other).is_obsolete());
                faults.extend(bad.map(|other| (Rule::BadReplacement, user, other)));
                continue;
            }
            let may_refer = |triple: &&[Id; 3]| {
                suspect[triple[2].index()]
                    || suspect[triple[1].index()]
                    || terms.is_blank(triple[2])
            };
            for &triple in model.graph.about(user).iter().filter(may_refer) {
                let statement = Statement::new(&model.graph, Root::Triple(triple));
                let is_logical = AxiomKind::of(&statement, model).is_logical();
                statement.walk(&mut |id| {
                    let rule = if model.roles(id).is_obsolete() {
                        Rule::ObsoleteInUse
                    } else {
                        Rule::DanglingReference
                    };
                    faults.extend((is_logical && suspect[id.index()]).then_some((rule, id, user)));
                });
            }
        }
        Self(faults)
    }
}

/// A new cycle has a new edge in it.
fn cycles(check: &mut Check<'_>) {
    let diff = check.diff;
    let (before, after) = (diff.old.hierarchy(), diff.new.hierarchy());
    if !after.has_cycle() {
        return;
    }
    let old_edges: HashSet<(Id, Id)> = diff
        .old
        .graph
        .subjects()
        .flat_map(|id| before.parents(id).map(move |parent| (diff.same(id), diff.same(parent))))
        .collect();
    let mut reported = HashSet::default();
    for (child, parent) in diff
        .terms()
        .iris()
        .flat_map(|id| after.parents(id).map(move |parent| (id, parent)))
        .filter(|edge| !old_edges.contains(edge))
    {
        let is_equivalence =
            || diff.new.graph.values(child, Vocab::EquivalentClass).any(|other| other == parent);
        let Some(way) = (!reported.contains(&child) && !is_equivalence())
            .then(|| after.way_up(parent, child))
            .flatten()
        else {
            continue;
        };
        reported.extend(way.iter().copied());
        let names: Vec<String> =
            [child].iter().chain(way.iter().take(12)).map(|&id| check.name_of(id)).collect();
        let remedy = format!(
            "Remove {} as a parent of {}, or another edge of the cycle.",
            names[1], names[0]
        );
        check.report_term(
            Rule::HierarchyCycle,
            child,
            format!("{} is under itself: {}", names[0], names.join(" → ")),
            remedy,
        );
    }
}
