//! The rules that need inference. Domains, ranges and upper cardinalities are read as constraints on what is stated,
//! as a database would read them, and not as OWL does.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Check, Level, Rule};
use crate::graph::{Id, Vocab, iri, ns};
use crate::model::{Expr, Model};

/// Past this many derived values, only the stated ones are judged.
const MAX_FACTS: usize = 5_000_000;

/// A rule, the term at fault, and two more terms that say how.
type Fault = (Rule, Id, Id, Id);

pub(super) fn check(check: &mut Check<'_>) {
    let rules = [
        Rule::DisjointParents,
        Rule::ViolatedCardinality,
        Rule::ViolatedDomain,
        Rule::ViolatedRange,
    ];
    if rules.iter().all(|&rule| check.options.policy.level(rule) == Level::Off) {
        return;
    }
    let diff = check.diff;
    let (before, after) = rayon::join(|| faults(&diff.old), || faults(&diff.new));
    let known: HashSet<Fault> = before
        .into_iter()
        .flat_map(|(rule, term, a, b)| {
            [(a, b), (b, a)].map(|(a, b)| (rule, diff.same(term), diff.same(a), diff.same(b)))
        })
        .collect();
    let new: BTreeSet<Fault> = after.into_iter().filter(|fault| !known.contains(fault)).collect();
    for &(rule, term, a, b) in &new {
        let [name, first] = [term, a].map(|id| check.name_of(id));
        let second = diff.terms().literal(b).map_or_else(
            || {
                if diff.terms().is_blank(b) {
                    "an unnamed value".to_owned()
                } else {
                    check.name_of(b)
                }
            },
            |literal| format!("\"{:.60}\"", literal.text),
        );
        let (message, remedy) = match rule {
            // What is under a class at fault is at fault too, and is mended with it.
            Rule::DisjointParents
                if diff
                    .new
                    .hierarchy()
                    .parents(term)
                    .any(|parent| new.contains(&(rule, parent, a, b))) =>
            {
                continue;
            }
            Rule::DisjointParents => (
                format!("{name} is under both {first} and {second}, which are disjoint"),
                "Remove one of its parents, or the disjointness.".to_owned(),
            ),
            Rule::ViolatedCardinality => (
                format!("{name} has more values of {first} than {second} allows"),
                "Remove a value, or raise the cardinality.".to_owned(),
            ),
            Rule::ViolatedDomain => (
                format!("{name} has {first}, but is not of its domain"),
                format!("Give {name} the type that {first} needs, or widen the domain."),
            ),
            _ => (
                format!("{name} has {second} as {first}, which is not of its range"),
                "Correct the value or its type, or widen the range.".to_owned(),
            ),
        };
        check.report_term(rule, term, message, remedy);
    }
}

fn faults(model: &Model) -> Vec<Fault> {
    let mut faults = disjoint_parents(model);
    let (graph, terms) = (&model.graph, model.terms());
    let facts: Vec<_> = model
        .facts(MAX_FACTS)
        .map_or_else(|| model.assertions().collect(), |facts| facts.into_iter().collect());
    let mut values: BTreeMap<(Id, Id), Vec<Id>> = BTreeMap::new();
    for [subject, property, object] in facts.into_iter().filter(|triple| terms.is_iri(triple[0])) {
        let breaks = |word: Vocab, value: Id| {
            graph.values(property, word).any(|class| !may_be(model, value, &Expr::of(graph, class)))
        };
        faults.extend(breaks(Vocab::Domain, subject).then_some((
            Rule::ViolatedDomain,
            subject,
            property,
            property,
        )));
        faults.extend(breaks(Vocab::Range, object).then_some((
            Rule::ViolatedRange,
            subject,
            property,
            object,
        )));
        values.entry((subject, property)).or_default().push(object);
    }
    for ((subject, property), values) in values {
        let is_functional =
            values.len() > 1 && graph.says(property, Vocab::Type, Vocab::FunctionalProperty);
        let classes = types(model, subject)
            .flat_map(|class| [class].into_iter().chain(model.hierarchy().ancestors(class)));
        let limiting = classes.into_iter().find(|&class| {
            graph
                .values(class, Vocab::SubClassOf)
                .any(|restriction| exceeds(model, restriction, property, &values))
        });
        faults.extend(
            is_functional
                .then_some(terms.id(Vocab::FunctionalProperty))
                .or(limiting)
                .map(|by| (Rule::ViolatedCardinality, subject, property, by)),
        );
    }
    faults
}

fn types(model: &Model, individual: Id) -> impl Iterator<Item = Id> {
    model
        .graph
        .values(individual, Vocab::Type)
        .filter(|&class| model.terms().is_iri(class) && !iri::is_reserved(model.terms().iri(class)))
}

/// False only if the value's stated types show that it is not of the class.
fn may_be(model: &Model, value: Id, class: &Expr) -> bool {
    let terms = model.terms();
    let Some(class) = class.term() else {
        return class.part(terms, Vocab::UnionOf).is_none_or(|members| {
            members.items().iter().any(|member| may_be(model, value, member))
        });
    };
    let is_datatype = terms.iri(class).starts_with(ns::XSD);
    match terms.literal(value) {
        _ if matches!(terms.vocab(class), Some(Vocab::Resource | Vocab::Thing)) => true,
        Some(literal) if is_datatype => {
            let datatype =
                literal.datatype.map_or_else(|| format!("{}string", ns::XSD), str::to_owned);
            let is_number = |iri: &str| {
                ["int", "nteger", "decimal", "long", "short", "Int"]
                    .iter()
                    .any(|name| iri.ends_with(name))
            };
            datatype == terms.iri(class)
                || (is_number(&datatype) && is_number(terms.iri(class)))
                || terms
                    .find_iri(&datatype)
                    .is_some_and(|datatype| model.hierarchy().is_within(datatype, class))
        }
        Some(_) => !model.graph.says(class, Vocab::Type, Vocab::Class),
        None if is_datatype => false,
        None => {
            iri::is_reserved(terms.iri(class))
                || types(model, value).next().is_none()
                || types(model, value).any(|own| model.hierarchy().is_within(own, class))
        }
    }
}

/// Whether the values of a property are more than a restriction allows.
fn exceeds(model: &Model, restriction: Id, property: Id, values: &[Id]) -> bool {
    let (graph, terms) = (&model.graph, model.terms());
    let bounds = [
        Vocab::Cardinality,
        Vocab::MaxCardinality,
        Vocab::QualifiedCardinality,
        Vocab::MaxQualifiedCardinality,
    ];
    let most = bounds
        .into_iter()
        .flat_map(|word| graph.values(restriction, word))
        .find_map(|count| terms.literal(count)?.text.parse::<usize>().ok());
    let counts = |&&value: &&Id| {
        graph
            .values(restriction, Vocab::OnClass)
            .all(|class| types(model, value).any(|own| model.hierarchy().is_within(own, class)))
    };
    graph.values(restriction, Vocab::OnProperty).any(|on| on == property)
        && most.is_some_and(|most| values.iter().filter(counts).count() > most)
}

/// Marks what is under each class of a disjoint set. A class that is marked twice is at fault.
fn disjoint_parents(model: &Model) -> Vec<Fault> {
    let (graph, terms, hierarchy) = (&model.graph, model.terms(), model.hierarchy());
    let mut sets: Vec<Vec<Id>> = Vec::new();
    let members = |list: Id| Expr::of(graph, list).items().iter().filter_map(Expr::term).collect();
    for &[subject, predicate, object] in graph.triples() {
        match terms.vocab(predicate) {
            Some(Vocab::DisjointWith) if terms.is_iri(subject) && terms.is_iri(object) => {
                sets.push(vec![subject, object])
            }
            Some(Vocab::Members) if graph.says(subject, Vocab::Type, Vocab::AllDisjointClasses) => {
                sets.push(members(object))
            }
            Some(Vocab::DisjointUnionOf) => sets.push(members(object)),
            _ => {}
        }
    }
    let mut faults = Vec::new();
    for mut set in sets {
        set.sort_unstable();
        set.dedup();
        let mut marks: HashMap<Id, Id> = HashMap::default();
        for class in set {
            for below in [class].into_iter().chain(hierarchy.descendants(class)) {
                let other = *marks.entry(below).or_insert(class);
                faults.extend((other != class).then_some((
                    Rule::DisjointParents,
                    below,
                    other,
                    class,
                )));
            }
        }
    }
    faults
}
