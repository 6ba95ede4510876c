//! How the shapes for one path, or one shape's own parameters, differ between two versions.

use std::collections::BTreeSet;

use super::phrases;
use super::shape::{Constraint, Shape};
use super::strictness::{Comparison, is_met_by_no_value};
use crate::change::ChangeType;
use crate::graph::{Id, Side, Sides};

/// Whether a shape that has no name is compared together with its property shapes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    WithoutProperties,
}

#[derive(Default)]
pub(super) struct Revision {
    /// Whether each side may accept data that the other does not.
    pub(super) accepts_more: Sides<bool>,
    /// What is so now, and what is no longer so.
    pub(super) phrases: Sides<Vec<String>>,
    /// The predicates that validation ignores, and whose values differ.
    pub(super) notes: BTreeSet<Id>,
}

impl Revision {
    /// Compares shapes that all hold at once. On a side that `forbids_values`, a closed shape
    /// allows no value for their path.
    pub(super) fn of(
        shapes: &Sides<Vec<Shape<'_>>>,
        extent: Extent,
        forbids_values: Sides<bool>,
    ) -> Self {
        let constraints = Sides::from_fn(|side| -> Vec<Constraint<'_>> {
            let all = shapes[side].iter().flat_map(|shape| shape.constraints());
            all.filter(|each| extent == Extent::Whole || each.name != "property").collect()
        });
        let mut revision = Self::default();
        let mut differing = Sides::<Vec<Constraint<'_>>>::default();
        for side in Side::BOTH {
            let others = &constraints[side.other()];
            for &own in &constraints[side] {
                let is_known = is_guaranteed(others, own, extent)
                    || (forbids_values[side.other()] && is_met_by_no_value(own));
                revision.accepts_more[side.other()] |= !is_known;
                // What a rule or a custom constraint does is not known, so neither is its absence.
                revision.accepts_more[side] |= !is_known && is_extension(own);
                let is_unchanged = is_known && others.iter().any(|other| other.key() == own.key());
                differing[side].extend((!is_unchanged).then_some(own));
            }
        }
        revision.describe(differing);
        revision.compare_settings(shapes);
        for side in Side::BOTH.into_iter().filter(|&side| !forbids_values[side.other()]) {
            if forbids_values[side] {
                revision.accepts_more[side.other()] = true;
                revision.phrases[side.other()] = vec!["may have values".to_owned()];
            }
        }
        revision
    }

    fn describe(&mut self, Sides { mut old, new }: Sides<Vec<Constraint<'_>>>) {
        for &added in &new {
            let is_single = |all: &[Constraint<'_>]| {
                all.iter().filter(|each| each.name == added.name).count() == 1
            };
            let replaced = old.iter().position(|each| each.name == added.name);
            let phrase = match replaced.filter(|_| is_single(&old) && is_single(&new)) {
                Some(index) => phrases::changed(old.remove(index), added),
                None => phrases::added(added),
            };
            self.phrases.new.push(phrase);
        }
        self.phrases.old.extend(old.into_iter().map(phrases::deleted));
    }

    /// Compares what is not a constraint: the path, the severity and the notes.
    fn compare_settings(&mut self, shapes: &Sides<Vec<Shape<'_>>>) {
        let notes = Sides::from_fn(|side| -> BTreeSet<(Id, u64)> {
            shapes[side].iter().flat_map(|shape| shape.notes()).collect()
        });
        self.notes = notes.old.symmetric_difference(&notes.new).map(|note| note.0).collect();
        let Some((old, new)) = shapes.old.first().zip(shapes.new.first()) else { return };
        if old.path_key() != new.path_key() {
            self.accepts_more = Sides { old: true, new: true };
            self.phrases.old.extend(phrases::path(*old).map(|path| format!("constrains {path}")));
            self.phrases.new.extend(phrases::path(*new).map(|path| format!("constrains {path}")));
        }
        let severity = Sides::from_fn(|side| shapes[side].iter().map(|each| each.severity()).max());
        if severity.old != severity.new {
            let milder = if severity.old < severity.new { Side::Old } else { Side::New };
            self.accepts_more[milder] = true;
            let [old, new] = [severity.old, severity.new].map(|level| match level {
                Some(0) => "a note",
                Some(1) => "a warning",
                _ => "a violation",
            });
            self.phrases.new.push(format!("gives {new}, not {old}"));
        }
        if new.is_set("deactivated") != old.is_set("deactivated") {
            let state = if new.is_set("deactivated") { "is switched off" } else { "is in force" };
            self.phrases = Sides { old: Vec::new(), new: vec![state.to_owned()] };
            // Its property shapes go with it, though they are not compared here.
            self.accepts_more[if new.is_set("deactivated") { Side::New } else { Side::Old }] = true;
        }
    }

    pub(super) fn change_type(&self) -> ChangeType {
        match (self.accepts_more.old, self.accepts_more.new) {
            (true, true) => ChangeType::Change_Shape,
            (true, false) => ChangeType::Tighten_Shape,
            (false, true) => ChangeType::Loosen_Shape,
            (false, false) if self.notes.is_empty() => ChangeType::Rewrite_Shape,
            (false, false) => ChangeType::Annotate_Shape,
        }
    }

    /// Such as "now takes at most 1 value, not 3".
    pub(super) fn sentence(&self) -> String {
        let clause = |side: Side| {
            let (adverb, phrases) = (side.pick("no longer", "now"), &self.phrases[side]);
            (!phrases.is_empty()).then(|| format!("{adverb} {}", phrases.join("; ")))
        };
        let clauses: Vec<String> = [Side::New, Side::Old].into_iter().filter_map(clause).collect();
        clauses.join("; ")
    }
}

fn is_guaranteed(given: &[Constraint<'_>], wanted: Constraint<'_>, extent: Extent) -> bool {
    if wanted.name == "closed" && extent == Extent::WithoutProperties {
        // The paths of its property shapes are compared one by one, which leaves the ignored ones.
        let allowed = wanted.shape.allowed_paths();
        let mut closed = given.iter().filter(|each| each.name == "closed");
        return closed.any(|each| each.shape.ignored_paths().all(|path| allowed.contains(&path)));
    }
    Comparison::default().guarantees(given, wanted)
}

/// Whether the parameter is a part of a rule, a query or a constraint component.
fn is_extension(constraint: Constraint<'_>) -> bool {
    const PARTS: [&str; 12] = [
        "rule",
        "values",
        "select",
        "ask",
        "construct",
        "condition",
        "parameter",
        "optional",
        "validator",
        "nodeValidator",
        "propertyValidator",
        "entailment",
    ];
    PARTS.contains(&constraint.name)
}
