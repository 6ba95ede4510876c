//! Gives each inferred change its axioms, its causes and its sentence.

use foldhash::HashMap;

use super::compare::Shift;
use crate::change::wording::{self, Style};
use crate::change::{Change, InferredChange, InferredKind, Value};
use crate::detect::diff::Diff;
use crate::error::Result;
use crate::graph::{Id, Side, Sides, Triple};
use crate::logic::{Classifier, Explainer, may_be_logical};
use crate::model::{Root, Statement, manchester};
use crate::prose;

/// How many of the classes that became equivalent a sentence names.
const MAX_NAMED: usize = 6;

pub(super) fn explained(
    diff: &Diff,
    Sides { mut old, mut new }: Sides<Classifier>,
    shifts: &[Shift],
    languages: &[String],
) -> Result<Vec<InferredChange>> {
    let of_side = |side: Side, classifier: &mut Classifier| {
        let own = Vec::from_iter(shifts.iter().filter(|shift| shift.side() == side));
        if own.is_empty() {
            return Ok(Vec::new());
        }
        let explainer = Explainer::new(&classifier.fragment);
        let explain =
            |shift: &&Shift| Ok(explainer.explain(classifier, &shift.claims)?.unwrap_or_default());
        let explanations: Vec<Vec<usize>> = own.iter().map(explain).collect::<Result<_>>()?;
        let writer = Writer { diff, side, owners: owners(diff, side), languages };
        let write = |(shift, statements): (&&Shift, &Vec<usize>)| {
            let roots = statements.iter().map(|&statement| classifier.fragment.root(statement));
            writer.change(shift, &Vec::from_iter(roots))
        };
        let mut changes = Vec::from_iter(own.iter().zip(&explanations).map(write));
        let sources = sources(classifier, &own, &explanations)?;
        for (index, shift) in own.iter().enumerate() {
            let root = std::iter::successors(sources[index], |&source| sources[source]).last();
            changes[index].is_derived = root.is_some();
            root.into_iter().for_each(|root| changes[root].followers += shift.classes.len());
        }
        Ok(changes)
    };
    let (lost, others): (Result<Vec<_>>, Result<Vec<_>>) =
        rayon::join(|| of_side(Side::Old, &mut old), || of_side(Side::New, &mut new));
    let mut all = others?;
    all.extend(lost?);
    all.sort_by_key(|change| (change.kind, change.is_derived));
    Ok(all)
}

/// For each change, the index of one that it merely follows from. A class that became unsatisfiable
/// does so if its axioms make another such class unsatisfiable, which needs fewer of them. The same
/// goes for classes that became equivalent.
fn sources(
    classifier: &Classifier,
    shifts: &[&Shift],
    explanations: &[Vec<usize>],
) -> Result<Vec<Option<usize>>> {
    let is_fault = |shift: &Shift| shift.parent.is_none();
    let faults = shifts.iter().enumerate().filter(|(_, shift)| is_fault(shift));
    let by_class: HashMap<Id, usize> = faults
        .flat_map(|(index, shift)| shift.classes.iter().map(move |&class| (class, index)))
        .collect();
    let source = |(index, shift): (usize, &&Shift)| {
        if !is_fault(shift) {
            return Ok(None);
        }
        let mut part = Classifier::new(classifier.fragment.part(&explanations[index]));
        let mut others = Vec::from_iter(part.fragment.classes());
        others.retain(|class| {
            by_class.get(class).is_some_and(|&other| {
                shifts[other].kind == shift.kind
                    && (explanations[other].len(), other) < (explanations[index].len(), index)
            })
        });
        part.classify(&others)?;
        let source = others.iter().find(|&&class| match shift.kind {
            InferredKind::Unsatisfiable => !part.is_satisfiable(class),
            _ => part.equivalents(class).len() > 1,
        });
        Ok(source.map(|class| by_class[class]))
    };
    shifts.iter().enumerate().map(source).collect()
}

/// The index of the change that holds each logical triple which only one side has.
fn owners(diff: &Diff, side: Side) -> HashMap<Triple, usize> {
    let (model, mut owners) = (side.pick(&diff.old, &diff.new), HashMap::default());
    for (index, delta) in diff.deltas.iter().enumerate() {
        let triples = side.pick(&delta.deleted, &delta.added).iter();
        owners.extend(
            triples.filter(|&&triple| may_be_logical(model, triple)).map(|&triple| (triple, index)),
        );
    }
    owners
}

struct Writer<'a> {
    diff: &'a Diff,
    side: Side,
    owners: HashMap<Triple, usize>,
    languages: &'a [String],
}

impl Writer<'_> {
    fn change(&self, shift: &Shift, roots: &[Root]) -> InferredChange {
        let (diff, terms) = (self.diff, self.diff.terms());
        let graph = &self.side.pick(&diff.old, &diff.new).graph;
        let owner = |root: &Root| match root {
            Root::Triple(triple) => self.owners.get(triple),
            Root::Node(node) => {
                graph.about(*node).iter().find_map(|triple| self.owners.get(triple))
            }
        };
        let indexes = std::collections::BTreeSet::from_iter(roots.iter().filter_map(owner));
        let causes =
            Change::true_causes(indexes.into_iter().map(|&index| &diff.changes[index]).collect());
        let axiom =
            |&root| Value::of_expression(&manchester::axiom(terms, &Statement::new(graph, root)));
        let explanation: Vec<Value> = roots.iter().map(axiom).collect();

        let name = |&id: &Id| {
            wording::name(terms.iri(id), Style::Label, &|iri| diff.label(iri, self.languages))
        };
        let (classes, parent) =
            (prose::list_some(&shift.classes, MAX_NAMED, name), shift.parent.as_ref().map(name));
        let iris = Vec::from_iter(shift.classes.iter().map(|&id| terms.iri(id).to_owned()));
        InferredChange {
            kind: shift.kind,
            class: iris[0].clone(),
            parent: shift.parent.map(|id| terms.iri(id).to_owned()),
            summary: shift.kind.sentence(&classes, iris.len() > 1, &parent.unwrap_or_default()),
            classes: if iris.len() > 1 { iris } else { Vec::new() },
            causes: causes.iter().map(|change| change.id.clone()).collect(),
            cause_summaries: causes.iter().map(|change| change.summary.clone()).collect(),
            axioms: explanation.iter().map(|axiom| axiom.plain().into()).collect(),
            explanation,
            is_derived: false,
            followers: 0,
        }
    }
}
