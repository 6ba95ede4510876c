//! `blame` on random histories, against what their edits really were.

use std::collections::BTreeMap;

use ontotrace::{IngestOptions, Metadata, Store, Window};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::rig::{PREFIXES, read};

const CLASSES: usize = 6;
/// The terms after the classes are properties.
const TERMS: usize = CLASSES + 2;
const STEPS: usize = 10;

/// What is said of a class, with terms by their numbers, which no rename alters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Axiom {
    Parent(usize),
    Relationship(usize, usize),
    Equivalence(usize, usize, usize),
}

struct Zoo {
    site: usize,
    /// How often each term has been given a new id.
    renames: [usize; TERMS],
    /// The ids that stay as obsolete terms, each with the term and the id that replaced it.
    obsolete: Vec<(usize, usize)>,
    /// Each axiom of each class, with the version that brought it.
    axioms: BTreeMap<(usize, Axiom), usize>,
}

impl Zoo {
    fn id(&self, term: usize, renames: usize) -> String {
        format!("<http://zoo.org/v{}/T{term}r{renames}>", self.site)
    }

    fn name(&self, term: usize) -> String {
        self.id(term, self.renames[term])
    }

    fn edit(&mut self, random: &mut TestRng, version: usize) {
        let mut below = |end: usize| random.next_u32() as usize % end;
        let (class, property) = (1 + below(CLASSES - 1), CLASSES + below(2));
        let axiom = [
            Axiom::Parent(below(class)),
            Axiom::Relationship(property, below(CLASSES)),
            Axiom::Equivalence(below(class), property, below(CLASSES)),
        ][below(3)];
        let term = below(TERMS);
        match below(8) {
            0 if version > 0 => self.renames[term] += 1,
            1 if version > 0 => {
                self.obsolete.push((term, self.renames[term]));
                // The replacement is a new term, so all that is said of it is new.
                let own = self.axioms.iter_mut().filter(|((class, _), _)| *class == term);
                own.for_each(|(_, since)| *since = version);
                self.renames[term] += 1;
            }
            2 if version > 0 => self.site += 1,
            3 if !self.axioms.is_empty() => {
                let doomed = *self.axioms.keys().nth(below(self.axioms.len())).unwrap();
                self.axioms.remove(&doomed);
            }
            _ => _ = self.axioms.entry((class, axiom)).or_insert(version),
        }
    }

    /// An axiom in Turtle, and as `blame` writes it.
    fn written(&self, axiom: Axiom) -> (String, String) {
        let some = |property, filler| {
            let (property, filler) = (self.name(property), self.name(filler));
            let parts = format!("owl:onProperty {property} ; owl:someValuesFrom {filler}");
            (format!("[ a owl:Restriction ; {parts} ]"), format!("{property} some {filler}"))
        };
        let (turtle, text) = match axiom {
            Axiom::Parent(parent) => (self.name(parent), self.name(parent)),
            Axiom::Relationship(property, filler) => some(property, filler),
            Axiom::Equivalence(genus, property, filler) => {
                let (genus, (turtle, text)) = (self.name(genus), some(property, filler));
                return (
                    format!("owl:equivalentClass [ owl:intersectionOf ({genus} {turtle}) ]"),
                    format!("EquivalentTo {genus} and ({text})"),
                );
            }
        };
        (format!("rdfs:subClassOf {turtle}"), format!("SubClassOf {text}"))
    }

    fn file(&self) -> String {
        let kind = |term| if term < CLASSES { "owl:Class" } else { "owl:ObjectProperty" };
        let mut text = PREFIXES.to_owned();
        for term in 0..TERMS {
            let word = ["ant", "bee", "cat", "dog", "eel", "fox", "hunts", "visits"][term];
            let about = format!("rdfs:label '{word}' ; skos:definition 'All about {word}s.'");
            text += &format!("{} a {} ; {about} .\n", self.name(term), kind(term));
        }
        for &(term, renames) in &self.obsolete {
            let (old, new) = (self.id(term, renames), self.name(term));
            let marks = format!("owl:deprecated true ; obo:IAO_0100001 {new}");
            text += &format!("{old} a {} ; {marks} .\n", kind(term));
        }
        for &(class, axiom) in self.axioms.keys() {
            text += &format!("{} {} .\n", self.name(class), self.written(axiom).0);
        }
        text
    }
}

#[test]
fn each_axiom_is_blamed_on_the_version_before_which_it_was_absent_under_any_name() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut later_than_baseline = 0;
    for _ in 0..25 {
        let (renames, obsolete, axioms) = Default::default();
        let mut zoo = Zoo { site: 1, renames, obsolete, axioms };
        (0..4).for_each(|_| zoo.edit(&mut random, 0));
        let (mut files, mut versions) = (Vec::new(), Vec::new());
        for version in 0..=STEPS {
            zoo.edit(&mut random, version);
            let mut metadata = Metadata::default();
            metadata.label = Some(version.to_string());
            files.push(zoo.file());
            versions.push((read(zoo.file()).unwrap(), metadata));
        }
        let store = Store::in_memory().unwrap();
        store.ingest("zoo", versions, &IngestOptions::default()).unwrap();
        let history = store.history("zoo").unwrap();
        for (&(class, axiom), since) in &zoo.axioms {
            let (name, text) = (zoo.name(class), zoo.written(axiom).1);
            let blame = history.blame(name.trim_matches(['<', '>']), &Window::default()).unwrap();
            let blamed = blame.axioms.iter().find(|blamed| blamed.axiom == text).unwrap();
            let found = (blamed.version.clone(), blamed.change.is_some());
            assert_eq!(found, (since.to_string(), *since > 0), "{name} {text}\n{files:#?}");
            later_than_baseline += usize::from(*since > 0);
        }
    }
    assert!(later_than_baseline > 50);
}
