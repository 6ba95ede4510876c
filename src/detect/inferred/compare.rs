//! Classifies the classes that a step can bear on, and compares their places in the two versions.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::change::{Effect, InferredKind};
use crate::detect::diff::Diff;
use crate::error::Result;
use crate::graph::{Id, Side, Sides, Vocab};
use crate::logic::{Claim, Classifier, Fragment};
use crate::model::{Model, Root};

/// Of more classes that became equivalent, only so many are explained.
const MAX_EXPLAINED: usize = 12;

/// An inferred change that is not yet explained. It is told in new names, and its claims in the
/// names of the version where they hold.
pub(super) struct Shift {
    pub(super) kind: InferredKind,
    pub(super) classes: Vec<Id>,
    pub(super) parent: Option<Id>,
    pub(super) claims: Vec<Claim>,
}

impl Shift {
    pub(super) fn side(&self) -> Side {
        if self.kind == InferredKind::Lost { Side::Old } else { Side::New }
    }
}

pub(super) struct Hierarchies<'a> {
    names: Renaming<'a>,
    pub(super) classifiers: Sides<Classifier>,
    /// The classes whose place may differ, by their new names.
    touched: Vec<Id>,
}

/// Which old term is which new one, through renames and merges.
struct Renaming<'a> {
    diff: &'a Diff,
    merged_into: HashMap<Id, Id>,
    former: HashMap<Id, Vec<Id>>,
}

impl<'a> Renaming<'a> {
    fn of(diff: &'a Diff) -> Self {
        let (terms, mut merged_into) = (diff.terms(), HashMap::default());
        for change in &diff.changes {
            if let (Some(Effect::Merges | Effect::Absorbs), [target]) =
                (change.effect, &change.targets[..])
            {
                let sources = change.sources.iter().filter_map(|source| terms.find_iri(source));
                merged_into.extend(sources.filter_map(|id| Some((id, terms.find_iri(target)?))));
            }
        }
        let mut names = Self { diff, merged_into, former: HashMap::default() };
        for old in terms.iris() {
            let new = names.new_name(old);
            if new != old {
                names.former.entry(new).or_default().push(old);
            }
        }
        names
    }

    fn new_name(&self, old: Id) -> Id {
        self.merged_into.get(&old).copied().unwrap_or(self.diff.new_name(old))
    }

    /// The terms of the old version that it stands for. A new term has none.
    fn old_names(&self, new: Id) -> impl Iterator<Item = Id> {
        let old = &self.diff.old;
        let own = (self.new_name(new) == new && (old.has(new) || old.uses(new))).then_some(new);
        own.into_iter().chain(self.former.get(&new).into_iter().flatten().copied())
    }
}

impl<'a> Hierarchies<'a> {
    /// None if nothing can follow from either version but what it states.
    pub(super) fn of(diff: &'a Diff, Sides { old, new }: Sides<Fragment>) -> Result<Option<Self>> {
        let is_plain = |fragment: &Fragment, model: &Model| {
            fragment.is_plain()
                && !model.hierarchy().has_cycle()
                && !model.uses(diff.terms().id(Vocab::EquivalentClass))
        };
        if is_plain(&old, &diff.old) && is_plain(&new, &diff.new) {
            return Ok(None);
        }
        let names = Renaming::of(diff);
        let (before, after) = rayon::join(|| touched(&old, &diff.new), || touched(&new, &diff.old));
        let mut touched =
            Vec::from_iter(before.into_iter().map(|id| names.new_name(id)).chain(after));
        touched.sort_unstable();
        touched.dedup();
        let former = Vec::from_iter(touched.iter().flat_map(|&class| names.old_names(class)));
        let classified = |fragment: Fragment, classes: &[Id]| {
            let mut classifier = Classifier::new(fragment);
            classifier.classify(classes).map(|()| classifier)
        };
        let (old, new) = rayon::join(|| classified(old, &former), || classified(new, &touched));
        Ok(Some(Self { names, classifiers: Sides { old: old?, new: new? }, touched }))
    }

    pub(super) fn differences(&self, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Shift> {
        let (Sides { old, new }, mut shifts) = (&self.classifiers, Vec::new());
        let mut grouped = BTreeSet::new();
        for &class in self.touched.iter().filter(|&&class| self.is_there(class)) {
            if !new.is_satisfiable(class) {
                if self.names.old_names(class).all(|former| old.is_satisfiable(former)) {
                    let (classes, claims) = (vec![class], vec![Claim { class, parent: None }]);
                    shifts.push(Shift {
                        kind: InferredKind::Unsatisfiable,
                        classes,
                        parent: None,
                        claims,
                    });
                }
                continue;
            }
            if !grouped.contains(&class) {
                let same = new.equivalents(class);
                grouped.extend(same.iter().copied().filter(|_| same.len() > 1));
                shifts.extend(self.equivalence(same));
            }
            if is_wanted(self.names.diff.terms().iri(class)) {
                self.gains(class, &mut shifts);
                self.losses(class, &mut shifts);
            }
        }
        shifts.sort_by_key(|shift| shift.kind);
        shifts
    }

    /// A borrowed class may be used and never described.
    fn is_there(&self, class: Id) -> bool {
        let model = &self.names.diff.new;
        model.has(class) || (model.uses(class) && !model.roles(class).is_merged())
    }

    fn is_live(&self, class: Id) -> bool {
        self.is_there(class) && !self.names.diff.new.roles(class).is_obsolete()
    }

    fn was_under(&self, class: Id, parent: Id) -> bool {
        let was_under = |lower| {
            self.names.old_names(parent).any(|upper| self.classifiers.old.is_under(lower, upper))
        };
        self.names.old_names(class).any(was_under)
    }

    fn gains(&self, class: Id, shifts: &mut Vec<Shift>) {
        let new = &self.classifiers.new;
        for parent in new.parents(class).into_iter().filter(|&parent| !new.states(class, parent)) {
            let is_new = |id: Id| self.names.old_names(id).next().is_none();
            let kind = if is_new(class) || is_new(parent) {
                InferredKind::Placed
            } else {
                InferredKind::Gained
            };
            if !self.was_under(class, parent) {
                let claims = vec![Claim { class, parent: Some(parent) }];
                shifts.push(Shift { kind, classes: vec![class], parent: Some(parent), claims });
            }
        }
    }

    fn losses(&self, class: Id, shifts: &mut Vec<Shift>) {
        let (Sides { old, new }, mut lost) = (&self.classifiers, BTreeSet::new());
        for former in self.names.old_names(class).filter(|_| self.is_live(class)) {
            for upper in old.parents(former).into_iter().filter(|&upper| !old.states(former, upper))
            {
                let parent = self.names.new_name(upper);
                if self.is_live(parent) && !new.is_under(class, parent) && lost.insert(parent) {
                    let claims = vec![Claim { class: former, parent: Some(upper) }];
                    shifts.push(Shift {
                        kind: InferredKind::Lost,
                        classes: vec![class],
                        parent: Some(parent),
                        claims,
                    });
                }
            }
        }
    }

    /// The change for some classes that are equivalent, unless they all were before or are stated
    /// to be.
    fn equivalence(&self, classes: Vec<Id>) -> Option<Shift> {
        let graph = &self.names.diff.new.graph;
        let is_stated =
            |a: Id, b: Id| graph.values(a, Vocab::EquivalentClass).any(|other| other == b);
        let is_no_news = |a: Id, b: Id| {
            is_stated(a, b) || is_stated(b, a) || (self.was_under(a, b) && self.was_under(b, a))
        };
        let (&first, rest) = classes.split_first()?;
        let (mut joined, mut apart, mut next) = (vec![first], rest.to_vec(), 0);
        while let Some(&known) = joined.get(next) {
            joined.extend(apart.extract_if(.., |&mut other| is_no_news(known, other)));
            next += 1;
        }
        apart.first()?;
        let others = apart.into_iter().chain(joined.into_iter().skip(1)).take(MAX_EXPLAINED - 1);
        let pairs = others.flat_map(|other| [(first, other), (other, first)]);
        let claims = pairs.map(|(class, parent)| Claim { class, parent: Some(parent) }).collect();
        Some(Shift { kind: InferredKind::Equivalent, classes, parent: None, claims })
    }
}

/// The classes of a version that a statement which the other version lacks can bear on.
fn touched(fragment: &Fragment, other: &Model) -> Vec<Id> {
    let differs = |&statement: &usize| match fragment.root(statement) {
        Root::Triple(triple) => !other.graph.contains(&triple),
        Root::Node(node) => other.graph.about(node).is_empty(),
    };
    let differing = Vec::from_iter((0..fragment.len()).filter(differs));
    if differing.is_empty() {
        return Vec::new();
    }
    fragment.classes_touched_by(&differing).unwrap_or_else(|| fragment.classes().collect())
}
