//! On seeded random ontologies, the classifier and all that stands on it agree with a naive
//! saturation.

mod naive;

use std::collections::{BTreeMap, BTreeSet};

use ontotrace::{
    Diff, DiffOptions, Graph, InferredKind, IngestOptions, Metadata, Store, Taxonomy, Window,
};

use self::naive::{Axiom, CLASSES, Closure, Dice, Expr, iri, text};
use crate::rig::read;

fn graph(axioms: &[Axiom]) -> Graph {
    read(text(axioms)).unwrap().graph
}

/// The names and keywords of an axiom in their order, which are the same in both syntaxes.
fn key(axiom: &str) -> Vec<&str> {
    let words = axiom.split(|next: char| !next.is_ascii_alphanumeric());
    let is_name = |word: &&str| word.len() == 2 || matches!(*word, "Thing" | "Nothing");
    words.filter(is_name).filter(|word| *word != "o").collect()
}

/// The axioms that an explanation names. One whose key is ambiguous gives None.
fn recognised(axioms: &[Axiom], explanation: &[String]) -> Option<Vec<Axiom>> {
    let texts = Vec::from_iter(axioms.iter().map(|axiom| match axiom {
        Axiom::Chain(links, upper) if links.len() > 1 => {
            [upper].into_iter().chain(links).map(|role| format!("r{role} ")).collect()
        }
        _ => axiom.functional(),
    }));
    let find = |named: &String| {
        let named = named.replace("http://www.w3.org/2002/07/owl#", "");
        let fitting =
            Vec::from_iter(axioms.iter().zip(&texts).filter(|(_, text)| key(text) == key(&named)));
        assert!(!fitting.is_empty(), "{named} is no axiom of {axioms:?}");
        (fitting.len() == 1).then(|| fitting[0].0.clone())
    };
    explanation.iter().map(find).collect()
}

#[test]
fn the_hierarchy_is_right_and_each_explanation_is_sufficient_and_minimal() {
    let (mut dice, mut sizes, mut empty) = (Dice(1), BTreeMap::<usize, usize>::new(), 0);
    for _ in 0..250 {
        let axioms = dice.ontology();
        let (closure, mut taxonomy) =
            (Closure::of(&axioms), Taxonomy::of(&graph(&axioms)).unwrap());
        assert_eq!(taxonomy.axioms_left_out(), 0);
        for class in 0..CLASSES {
            let (name, is_empty) = (iri(class), closure.gives(class, None));
            assert_eq!(taxonomy.is_satisfiable(&name), !is_empty, "{name} in {}", text(&axioms));
            let is_same = |&other: &u8| {
                other != class
                    && !is_empty
                    && closure.is_under(class, other)
                    && closure.is_under(other, class)
            };
            let same = Vec::from_iter((0..CLASSES).filter(is_same).map(iri));
            assert_eq!(taxonomy.equivalents(&name), same, "{name} in {}", text(&axioms));
            let parents = closure.parents(class);
            assert_eq!(
                taxonomy.parents(&name),
                Vec::from_iter(parents.iter().copied().map(iri)),
                "{name} in {}",
                text(&axioms)
            );

            empty += usize::from(is_empty);
            for parent in parents.into_iter().map(Some).chain(is_empty.then_some(None)) {
                let explanation =
                    taxonomy.explain(&name, parent.map(iri).as_deref()).unwrap().unwrap();
                let Some(needed) = recognised(&axioms, &explanation) else { continue };
                assert!(
                    Closure::of(&needed).gives(class, parent),
                    "{explanation:?} is not sufficient"
                );
                for index in 0..needed.len() {
                    let fewer = [&needed[..index], &needed[index + 1..]].concat();
                    assert!(
                        !Closure::of(&fewer).gives(class, parent),
                        "{explanation:?} is not minimal"
                    );
                }
                *sizes.entry(needed.len()).or_default() += 1;
            }
        }
    }
    assert!(
        empty > 20 && sizes.range(4..).map(|(_, count)| count).sum::<usize>() > 20,
        "{empty} {sizes:?}"
    );
}

fn edited(axioms: &[Axiom], dice: &mut Dice) -> Vec<Axiom> {
    let mut axioms: BTreeSet<Axiom> =
        axioms.iter().filter(|_| dice.below(10) > 0).cloned().collect();
    axioms.extend((0..dice.below(3)).map(|_| dice.axiom()));
    axioms.into_iter().collect()
}

fn states(axioms: &[Axiom], class: u8, parent: u8) -> bool {
    axioms.iter().any(|axiom| match axiom {
        Axiom::Under(lower, upper) => [lower, upper] == [&Expr::Name(class), &Expr::Name(parent)],
        Axiom::Defined(defined, Expr::And(parts)) => {
            *defined == class && parts[0] == Expr::Name(parent)
        }
        _ => false,
    })
}

#[test]
fn a_step_gives_just_the_differences_between_the_two_hierarchies() {
    let (mut dice, mut counts) = (Dice(2), BTreeMap::<InferredKind, usize>::new());
    for _ in 0..250 {
        let old = dice.ontology();
        let new = edited(&old, &mut dice);
        let (before, after) = (Closure::of(&old), Closure::of(&new));
        let mut expected = BTreeSet::new();
        for class in 0..CLASSES {
            if after.gives(class, None) && !before.gives(class, None) {
                expected.insert((InferredKind::Unsatisfiable, iri(class), None));
            }
            for (kind, here, axioms, there) in [
                (InferredKind::Gained, &after, &new, &before),
                (InferredKind::Lost, &before, &old, &after),
            ] {
                let parents = here.parents(class).into_iter();
                let differing = parents.filter(|&parent| {
                    !there.is_under(class, parent) && !states(axioms, class, parent)
                });
                expected.extend(differing.map(|parent| (kind, iri(class), Some(iri(parent)))));
            }
            let is_same = |closure: &Closure, other| {
                closure.is_under(class, other) && closure.is_under(other, class)
            };
            let same = Vec::from_iter((0..CLASSES).filter(|&other| is_same(&after, other)));
            if !after.gives(class, None)
                && same[0] == class
                && !same.iter().all(|&other| is_same(&before, other))
            {
                expected.insert((InferredKind::Equivalent, iri(class), None));
            }
        }
        let diff = Diff::between(&graph(&old), &graph(&new), &DiffOptions::default()).unwrap();
        let inferred = diff.inferences().unwrap().inferred;
        let found = BTreeSet::from_iter(
            inferred.iter().map(|each| (each.kind, each.class.clone(), each.parent.clone())),
        );
        assert_eq!(found, expected, "from {} to {}", text(&old), text(&new));
        for each in inferred {
            let is_known = |cause: &String| diff.changes().iter().any(|change| change.id == *cause);
            assert!(!each.causes.is_empty() && each.causes.iter().all(is_known), "{each:?}");
            *counts.entry(each.kind).or_default() += 1;
        }
    }
    assert!(counts.len() == 4 && counts.values().all(|&count| count > 5), "{counts:?}");
}

#[test]
fn the_spans_of_a_pair_are_the_versions_in_which_it_followed() {
    let (mut dice, mut ended) = (Dice(3), 0);
    for _ in 0..8 {
        let (store, mut versions) = (Store::in_memory().unwrap(), vec![dice.ontology()]);
        while versions.len() < 10 {
            versions.push(edited(&versions[versions.len() - 1], &mut dice));
            versions.dedup();
        }
        let labelled = versions.iter().enumerate().map(|(number, axioms)| {
            let mut metadata = Metadata::default();
            metadata.label = Some(number.to_string());
            (read(text(axioms)).unwrap(), metadata)
        });
        store.ingest("h", labelled.collect(), &IngestOptions::default()).unwrap();
        let (history, closures) = (
            store.history("h").unwrap(),
            Vec::from_iter(versions.iter().map(|each| Closure::of(each))),
        );
        for (class, parent) in
            (0..CLASSES).flat_map(|a| (0..CLASSES).map(move |b| (a, b))).filter(|(a, b)| a != b)
        {
            let mut follows = vec![false; versions.len()];
            for span in
                history.why_under(&iri(class), &iri(parent), &Window::default()).unwrap().spans
            {
                let (from, until) = (
                    span.from.parse().unwrap(),
                    span.until.as_ref().map(|label| label.parse().unwrap()),
                );
                follows[from..until.unwrap_or(versions.len())].fill(true);
                assert_eq!(
                    (span.began.is_empty(), span.ended.is_empty()),
                    (from == 0, until.is_none()),
                    "{span:?}"
                );
                ended += usize::from(until.is_some());
            }
            let expected =
                Vec::from_iter(closures.iter().map(|closure| closure.gives(class, Some(parent))));
            assert_eq!(follows, expected, "C{class} under C{parent} in {versions:?}");
        }
    }
    assert!(ended > 20, "{ended}");
}
