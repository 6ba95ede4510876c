//! A term's axioms in Graphol notation, at one version or with the differences between two.
//!
//! Graphol lets a predicate be drawn many times. So only the term itself is shared, and each assertion hangs from it as a
//! tree. Trees can be laid out with no crossing.

mod notation;
mod svg;

use std::collections::{BTreeMap, BTreeSet};

use self::notation::{Assertion, Figure, Link, Notation, Shape, join_cardinalities};
use crate::change::Value;
use crate::change::wording::{self, Style};
use crate::error::{Error, Result};
use crate::graph::{Id, Word, iri};
use crate::model::{Facet, Model, Root, Statement, manchester};
use crate::prose;
use crate::provenance::Namer;
use crate::store::History;

/// More neighbours of one kind than this fold into a count.
const MAX_ALIKE: usize = 6;
const MAX_INPUTS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Kept,
    Added,
    Removed,
}

/// A node, with all that hangs from it.
#[derive(Clone, Debug)]
struct Branch {
    shape: Shape,
    label: String,
    iri: Option<String>,
    /// What it was called, if it was renamed.
    was: Option<String>,
    mark: Mark,
    /// The edge to the node that it hangs from, and whether the edge points there.
    edge: (Link, bool),
    /// The place of that edge in a chain.
    number: Option<usize>,
    children: Vec<Branch>,
}

pub(crate) struct Drawing {
    title: String,
    term: Branch,
    /// What is included in the term. The rest are its `children`.
    below: Vec<Branch>,
    /// The boxes that its double border stands for.
    borders: Vec<Shape>,
    compares: bool,
    /// The axioms that Graphol has no notation for, in Manchester syntax.
    undrawn: Vec<String>,
}

/// The logical axioms that a term is a side of.
fn axioms(model: &Model, id: Id) -> Vec<Statement> {
    use Word::{
        DisjointWith, Domain, EquivalentClass, EquivalentProperty, InverseOf, PropertyDisjointWith, Range, SubClassOf,
        SubPropertyOf, Type,
    };
    let (graph, terms) = (&model.graph, model.terms());
    let linking = [
        SubClassOf,
        SubPropertyOf,
        EquivalentClass,
        EquivalentProperty,
        DisjointWith,
        PropertyDisjointWith,
        InverseOf,
        Domain,
        Range,
        Type,
    ]
    .map(|word| terms.id(word));
    let groups = [Word::AllDisjointClasses, Word::AllDisjointProperties, Word::AllDifferent].map(|word| terms.id(word));
    let mut found: Vec<Statement> = Statement::about(graph, id).collect();
    for &triple @ [subject, predicate, object] in
        graph.triples().iter().filter(|triple| triple[0] != id && linking.contains(&triple[1]))
    {
        let root = match terms.is_blank(subject) {
            false if object == id => Root::Triple(triple),
            true if groups.contains(&object) => Root::Node(subject),
            true if linking[..6].contains(&predicate) => Root::Triple(triple),
            _ => continue,
        };
        found.extend(Some(Statement::new(graph, root)).filter(|statement| statement.mentions(id)));
    }
    found.retain(|statement| {
        let is_fact = graph.says(statement.predicate, Type, Word::ObjectProperty)
            || graph.says(statement.predicate, Type, Word::DatatypeProperty);
        is_fact || Facet::of(statement, model).is_logical()
    });
    found
}

/// One version's view of a term.
#[derive(Default)]
struct Side {
    shape: Option<Shape>,
    assertions: Vec<Assertion>,
    undrawn: BTreeSet<String>,
}

impl Side {
    fn of(model: &Model, term: &str, labels: wording::Labels<'_>) -> Self {
        let Some(id) = model.find(term) else { return Self::default() };
        let mut side = Self { shape: Some(Notation(model).shape_of(id)), ..Self::default() };
        for statement in axioms(model, id) {
            match Notation(model).assertion(&statement) {
                Some(assertion) => side.assertions.push(assertion),
                None => {
                    let axiom = Value::of_expression(&manchester::axiom(model.terms(), &statement));
                    side.undrawn.insert(wording::show(&axiom, Style::Label, labels));
                }
            }
        }
        join_cardinalities(&mut side.assertions);
        side
    }

    /// The assertions under other names, each written in one way.
    fn renamed(&self, term: &str, rename: &impl Fn(&str) -> String) -> BTreeSet<Assertion> {
        let one = |Assertion { mut source, mut target }: Assertion| {
            source.rename(rename);
            if let Some((link, other)) = &mut target {
                other.rename(rename);
                // What is symmetric is said from the term.
                let is_turnable = (*link == Link::Equivalence && other.text == "inv")
                    || (*link == Link::Inclusion && other.text == "not");
                match other.inputs.first_mut() {
                    Some(inner) if is_turnable && inner.text == term => std::mem::swap(&mut source, inner),
                    None if *link == Link::Equivalence && other.text == term => std::mem::swap(&mut source, other),
                    _ => {}
                }
            }
            Assertion { source, target }
        };
        self.assertions.iter().cloned().map(one).collect()
    }
}

impl Drawing {
    /// The term at version `to`, with what differs from version `from` if that is given.
    pub(crate) fn new(
        history: &History<'_>,
        resource: &str,
        from: Option<usize>,
        to: usize,
        namer: &Namer<'_>,
    ) -> Result<Self> {
        let found = history.resolved(resource)?.term;
        let spans = found.spans();
        let seen = [to].into_iter().chain(from).find(|version| spans.iter().any(|span| span.contains(version)));
        let seen = seen.or(spans.last().map(|span| span.start)).unwrap_or(to);
        let name_at = |version| history.counterpart(found.iri_at(seen), seen, version);
        let side = |version| {
            Ok::<_, Error>(Side::of(&*history.model(version)?, &name_at(version)?, &|iri| namer.label_at(iri, version)))
        };
        let (term, new, old) = (name_at(to)?, side(to)?, from.map(side).transpose()?);
        let Some(shape) = new.shape.or(old.as_ref().and_then(|old| old.shape)) else {
            let message = format!("{} is not in version {}", iri::short_name(&term), history.label(to));
            return Err(Error::unknown(message));
        };

        let now = new.renamed(&term, &str::to_owned);
        let model = history.model(to)?;
        let former = std::cell::RefCell::new(BTreeMap::from([(term.clone(), name_at(from.unwrap_or(to))?)]));
        let carry = |iri: &str| {
            let stays = iri::is_reserved(iri) || model.find(iri).is_some();
            let later = from.filter(|_| !stays).and_then(|from| history.counterpart(iri, from, to).ok());
            later
                .inspect(|later| _ = former.borrow_mut().insert(later.clone(), iri.to_owned()))
                .unwrap_or_else(|| iri.to_owned())
        };
        let before = old.as_ref().map_or_else(|| now.clone(), |old| old.renamed(&term, &carry));
        let mark = |was: bool, is: bool| {
            if was == is {
                Mark::Kept
            } else if is {
                Mark::Added
            } else {
                Mark::Removed
            }
        };
        let grower = Grower { term: &term, former: former.take(), label: &|iri| namer.label_at(iri, to) };

        let (mut borders, mut branches) = (Vec::new(), Vec::new());
        for assertion in before.union(&now) {
            let mark = mark(before.contains(assertion), now.contains(assertion));
            match assertion.functionality().filter(|_| mark == Mark::Kept && shape != Shape::Concept) {
                Some(border) => borders.push(border),
                None => branches.extend(grower.hang(assertion, mark)),
            }
        }
        let (below, children) = fold(branches).into_iter().partition(|branch| branch.edge == (Link::Inclusion, true));
        let own = mark(old.as_ref().is_none_or(|old| old.shape.is_some()), new.shape.is_some());
        let term = Branch { children, ..grower.branch(&Figure { shape, text: term.clone(), inputs: Vec::new() }, own) };
        let dropped = old.iter().flat_map(|old| old.undrawn.difference(&new.undrawn)).map(|axiom| format!("− {axiom}"));
        let is_new = |axiom: &String| old.as_ref().is_some_and(|old| !old.undrawn.contains(axiom));
        let undrawn = new.undrawn.iter().map(|axiom| format!("{}{axiom}", if is_new(axiom) { "+ " } else { "" }));
        let versions = match from {
            Some(from) => format!("from {} to {}", history.label(from), history.label(to)),
            None => format!("in {}", history.label(to)),
        };
        let (title, undrawn) = (format!("{} {versions}", term.label), undrawn.chain(dropped).collect());
        Ok(Self { title, term, below, borders, compares: from.is_some(), undrawn })
    }
}

/// Makes branches of assertions.
struct Grower<'a> {
    term: &'a str,
    /// The earlier IRI of each term whose IRI changed.
    former: BTreeMap<String, String>,
    label: wording::Labels<'a>,
}

impl Grower<'_> {
    fn branch(&self, figure: &Figure, mark: Mark) -> Branch {
        let iri = figure.is_named().then(|| figure.text.clone());
        let was = self.former.get(&figure.text).filter(|old| iri::local_name(old) != iri::local_name(&figure.text));
        let label = match &iri {
            Some(iri) if iri == Word::Thing.iri() => "Top".to_owned(),
            Some(iri) if iri == Word::Nothing.iri() => "Bottom".to_owned(),
            // A label can lag behind a rename, so a new name stands beside the old one.
            Some(iri) => (self.label)(iri)
                .filter(|_| was.is_none() || iri::is_opaque(iri))
                .unwrap_or_else(|| iri::short_name(iri).into()),
            None => figure.text.clone(),
        };
        let mut children: Vec<Branch> = figure.inputs.iter().map(|input| self.branch(input, mark)).collect();
        children.iter_mut().zip(1..).for_each(|(child, place)| child.number = figure.is_chain().then_some(place));
        let was = was.map(|old| iri::short_name(old).into());
        Branch { shape: figure.shape, label, iri, was, mark, edge: (Link::Input, true), number: None, children }
    }

    /// The assertion as it hangs from the term: the tree is picked up by the term's nearest node.
    fn hang(&self, assertion: &Assertion, mark: Mark) -> Vec<Branch> {
        let mut root = self.branch(&assertion.source, mark);
        if let Some((link, target)) = &assertion.target {
            root.children.push(Branch { edge: (*link, false), ..self.branch(target, mark) });
        }
        for place in self.way_to_term(&root).unwrap_or_default().into_iter().rev() {
            let child = root.children.remove(place);
            let turned = Branch { edge: (child.edge.0, !child.edge.1), number: child.number, ..root };
            root = child;
            root.children.push(turned);
        }
        root.children.iter_mut().for_each(shorten);
        root.children
    }

    /// The children to take, the last first.
    fn way_to_term(&self, branch: &Branch) -> Option<Vec<usize>> {
        if branch.iri.as_deref() == Some(self.term) {
            return Some(Vec::new());
        }
        let ways = branch
            .children
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(place, child)| Some([self.way_to_term(child)?, vec![place]].concat()));
        ways.min_by_key(Vec::len)
    }
}

/// Puts a count in the place of the branches past `most`.
fn cut(branches: &mut Vec<Branch>, most: usize) {
    if branches.len() > most + 1 {
        let label = format!("{} more", prose::number(branches.len() - most));
        let Branch { mark, edge, .. } = branches[most];
        branches.truncate(most);
        branches.push(Branch {
            shape: Shape::Folded,
            label,
            iri: None,
            was: None,
            mark,
            edge,
            number: None,
            children: Vec::new(),
        });
    }
}

fn shorten(branch: &mut Branch) {
    branch.children.sort_by_key(|child| child.edge.0 == Link::Input);
    cut(&mut branch.children, MAX_INPUTS);
    branch.children.iter_mut().for_each(shorten);
}

/// Sorts the branches by kind, and folds the crowded kinds. Those with a renamed term are the last to go.
fn fold(branches: Vec<Branch>) -> Vec<Branch> {
    let mut kinds: BTreeMap<_, Vec<Branch>> = BTreeMap::new();
    for branch in branches {
        kinds.entry((branch.edge, branch.shape, branch.mark)).or_default().push(branch);
    }
    for alike in kinds.values_mut() {
        alike.sort_by_key(|branch| branch.was.is_none() && branch.children.iter().all(|child| child.was.is_none()));
        cut(alike, MAX_ALIKE);
    }
    kinds.into_values().flatten().collect()
}
