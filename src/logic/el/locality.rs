//! Which statements can bear on which classes.
//!
//! An axiom says nothing unless all that its left side needs can have members. So the axioms that
//! bear on a class are found by starting from its name, taking each axiom whose left side has only
//! names that were reached, and reaching the names on its right. That is its ⊥-locality *module*.

use foldhash::HashSet;

use super::fragment::Fragment;
use crate::graph::{Groups, Id, group};
use crate::logic::axiom::Axiom;
use crate::logic::concept::{Concept, Concepts, Shape};

/// Names are numbered by their concept, and then by their property.
pub(crate) struct Locality {
    /// The statements that have each name on the left of an axiom. The last group has those that
    /// need no name.
    by_need: Groups<u32>,
    names: usize,
}

/// The statements that bear on some classes.
pub(crate) struct Module {
    pub(crate) statements: Vec<usize>,
    reached: Vec<bool>,
}

/// An axiom as what it needs and what it gives. A property stands as `some Thing` would.
struct Implication<'a> {
    concepts: &'a Concepts,
    axiom: &'a Axiom,
}

impl Implication<'_> {
    fn names_in(&self, concept: Concept, visit: &mut impl FnMut(usize)) {
        let concepts = self.concepts;
        concepts.walk(concept, &mut |part| match concepts.restricted(part) {
            Some(property) => visit(concepts.len() + property.index() / 2),
            None if concepts.name(part).is_some() => visit(part.index()),
            None => {}
        })
    }

    fn left(&self, visit: &mut impl FnMut(usize)) {
        match self.axiom {
            &Axiom::SubClass(lower, upper) => match self.concepts[upper] {
                Shape::Only(property, _) => visit(self.concepts.len() + property.index() / 2),
                _ => self.names_in(lower, visit),
            },
            Axiom::SubProperty(links, _) => {
                links.iter().for_each(|link| visit(self.concepts.len() + link.index() / 2))
            }
            Axiom::AllDisjoint(members) => {
                members.iter().for_each(|&each| self.names_in(each, visit))
            }
            _ => {}
        }
    }

    fn right(&self, visit: &mut impl FnMut(usize)) {
        match *self.axiom {
            Axiom::SubClass(_, upper) if !matches!(self.concepts[upper], Shape::Not(_)) => {
                self.names_in(upper, visit)
            }
            Axiom::SubProperty(_, upper) => visit(self.concepts.len() + upper.index() / 2),
            _ => {}
        }
    }

    /// Whether its left side can have members if only the names that pass do.
    fn applies(&self, has: &impl Fn(usize) -> bool) -> bool {
        let of_property = |index: usize| has(self.concepts.len() + index / 2);
        match self.axiom {
            &Axiom::SubClass(lower, upper) => match self.concepts[upper] {
                Shape::Only(property, _) => of_property(property.index()),
                Shape::Not(other) => self.can_hold(lower, has) && self.can_hold(other, has),
                _ => self.can_hold(lower, has),
            },
            Axiom::SubProperty(links, _) => links.iter().all(|link| of_property(link.index())),
            Axiom::AllDisjoint(members) => members.iter().any(|&each| self.can_hold(each, has)),
            _ => false,
        }
    }

    fn can_hold(&self, concept: Concept, has: &impl Fn(usize) -> bool) -> bool {
        match self.concepts[concept] {
            Shape::Top => true,
            Shape::And(ref parts) => parts.iter().all(|&part| self.can_hold(part, has)),
            Shape::Or(ref parts) => parts.iter().any(|&part| self.can_hold(part, has)),
            Shape::AtLeast(_, property, filler) => {
                has(self.concepts.len() + property.index() / 2) && self.can_hold(filler, has)
            }
            _ => has(concept.index()),
        }
    }
}

impl Fragment {
    fn sides(&self, statement: usize) -> impl Iterator<Item = Implication<'_>> {
        self.axioms_of(statement)
            .iter()
            .map(|axiom| Implication { concepts: &self.concepts, axiom })
    }

    fn count_names(&self) -> usize {
        self.concepts.len() + self.concepts.properties().count() / 2
    }

    /// The classes that may have one of the statements in their module, or None if any may.
    pub(crate) fn classes_touched_by(&self, statements: &[usize]) -> Option<Vec<Id>> {
        let (names, all) =
            (self.count_names(), || (0..self.len()).flat_map(|each| self.sides(each)));
        let mut uses = vec![0u32; names];
        all().for_each(|axiom| axiom.left(&mut |name| uses[name] += 1));
        // It is enough to follow one name that an axiom cannot do without, and the rarest leads
        // to the fewest classes. The number past the last name stands for everything.
        let keys = |axiom: &Implication<'_>, keys: &mut Vec<usize>| {
            keys.clear();
            axiom.left(&mut |name| keys.push(name));
            let vital = keys.iter().filter(|&&name| !axiom.applies(&|other| other != name));
            let is_list = matches!(axiom.axiom, Axiom::AllDisjoint(_));
            match vital.take_while(|_| !is_list).min_by_key(|&&name| uses[name]) {
                Some(&rarest) => *keys = vec![rarest],
                None if axiom.applies(&|_| false) => *keys = vec![names],
                None => {}
            }
        };
        let (mut edges, mut own) = (Vec::new(), Vec::new());
        for axiom in all() {
            match *axiom.axiom {
                Axiom::SubClass(lower, _) if self.concepts.name(lower).is_some() => {
                    axiom.right(&mut |name| edges.push((name, lower.index() as u32)))
                }
                _ => {
                    keys(&axiom, &mut own);
                    axiom
                        .right(&mut |name| edges.extend(own.iter().map(|&key| (name, key as u32))));
                }
            }
        }
        let (sources, mut open) = (group(edges.iter().copied(), names + 1), Vec::new());
        for axiom in statements.iter().flat_map(|&each| self.sides(each)) {
            keys(&axiom, &mut own);
            open.extend(&own);
        }
        let mut is_touched = vec![false; names + 1];
        while let Some(name) = open.pop() {
            if !std::mem::replace(&mut is_touched[name], true) {
                open.extend(sources.get(name).iter().map(|&source| source as usize));
            }
        }
        let touched = self.concepts.all().filter(|concept| is_touched[concept.index()]);
        (!is_touched[names]).then(|| touched.filter_map(|each| self.concepts.class(each)).collect())
    }
}

impl Locality {
    pub(crate) fn of(fragment: &Fragment) -> Self {
        let (names, mut needs) = (fragment.count_names(), Vec::new());
        for statement in 0..fragment.len() {
            for axiom in fragment.sides(statement) {
                let mut need = |name| needs.push((name, statement as u32));
                axiom.left(&mut need);
                match *axiom.axiom {
                    _ if axiom.applies(&|_| false) => need(names),
                    Axiom::SubClass(_, upper)
                        if let Shape::Not(other) = fragment.concepts[upper] =>
                    {
                        need(other.index())
                    }
                    _ => {}
                }
            }
        }
        Self { by_need: group(needs.iter().copied(), names + 1), names }
    }

    /// The module of some classes, among the statements that are present.
    pub(crate) fn module(&self, fragment: &Fragment, classes: &[Id], present: &[bool]) -> Module {
        let mut reached = vec![false; self.names + 1];
        let named = classes.iter().filter_map(|&class| fragment.concepts.find_class(class));
        let mut open: Vec<usize> = named.map(Concept::index).chain([self.names]).collect();
        open.iter().for_each(|&name| reached[name] = true);
        let mut taken = HashSet::default();
        while let Some(next) = open.pop() {
            let statements = self.by_need.get(next).iter().map(|&each| each as usize);
            for statement in statements.filter(|&each| present[each]) {
                for axiom in fragment.sides(statement) {
                    if axiom.applies(&|name| reached[name]) {
                        taken.insert(statement);
                        axiom.right(&mut |name| {
                            open.extend(
                                (!std::mem::replace(&mut reached[name], true)).then_some(name),
                            )
                        });
                    }
                }
            }
        }
        let mut statements = Vec::from_iter(taken);
        statements.sort_unstable();
        Module { statements, reached }
    }
}

impl Module {
    /// Whether a further statement would belong to it.
    pub(crate) fn would_take(&self, fragment: &Fragment, statement: usize) -> bool {
        fragment.sides(statement).any(|axiom| axiom.applies(&|name| self.reached[name]))
    }
}
