//! Changes to SHACL shapes.
//!
//! A node shape's property shapes are paired by their path, whether or not they have names. Each
//! path with edits gives one change, and so do the shape's own parameters. The change *tightens*
//! the shape if data that conformed may no longer, and *loosens* it if the reverse is so.

mod phrases;
mod revision;
mod shape;
mod strictness;

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use self::revision::{Extent, Revision};
use self::shape::{Constraint, Shape, is_validating};
use super::difference::{EditId, StatementEdit};
use super::draft::{Consequence, Draft};
use super::step::Step;
use crate::change::{ChangeType, Parameter, Value};
use crate::graph::{Id, Side, Sides, Vocab};
use crate::model::{Role, Root, shacl_name};

/// The parameters under which a shape that accepts more can make another accept less.
const REVERSING: [&str; 3] = ["not", "xone", "qualifiedValueShape"];

/// What one change to shapes is about. Terms go by their new names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    /// A named shape that only one version has.
    Whole(Id, Side),
    /// The property shapes of a named shape that have the path with this key.
    Path(Id, Option<u64>),
    /// The other parameters of a named shape.
    Own(Id),
    /// The shapes that have no name, and have the targets with this key.
    Anonymous(u64),
}

struct Shapes<'a> {
    step: &'a Step<'a>,
    /// For each named property shape, a shape that has it.
    holders: Sides<HashMap<Id, Id>>,
    /// The nodes that stand under one of the [`REVERSING`] parameters, at any depth.
    reversed: Sides<HashSet<Id>>,
}

/// Drafts the changes that some edits make to shapes. The edits that are in no draft are left to
/// the other rules.
pub(super) fn drafts(step: &Step<'_>, edits: impl Iterator<Item = EditId>) -> Vec<Draft> {
    if !step.terms.iris().any(|id| shacl_name(step.terms, id).is_some()) {
        return Vec::new();
    }
    let shapes = Shapes::new(step);
    let mut by_subject: BTreeMap<Subject, Vec<EditId>> = BTreeMap::new();
    for edit in edits {
        if let Some(subject) = shapes.subject(&step[edit]) {
            by_subject.entry(subject).or_default().push(edit);
        }
    }
    by_subject.values_mut().for_each(|edits| edits.sort_unstable());
    by_subject.into_iter().filter_map(|(subject, edits)| shapes.draft(subject, edits)).collect()
}

/// Whether a new shape leaves alone all data that was written for the old version.
pub(super) fn spares_old_data(step: &Step<'_>, id: Id) -> bool {
    let is_new = |term: Id| step.is_only_on(term, Side::New) && !step.old.uses(term);
    let has_no_old_members =
        |term: Id| is_new(term) && step.new.hierarchy().descendants(term).all(is_new);
    let shape = Shape { step, side: Side::New, id };
    !step.old.uses(id) && shape.targets().all(|target| has_no_old_members(target.value))
}

impl<'a> Shapes<'a> {
    fn new(step: &'a Step<'a>) -> Self {
        let mut shapes = Self { step, holders: Sides::default(), reversed: Sides::default() };
        for side in Side::BOTH {
            let (graph, mut open) = (&step.version(side).graph, Vec::new());
            for &[subject, predicate, object] in graph.triples() {
                let shape = Shape { step, side, id: subject };
                match shacl_name(step.terms, predicate) {
                    Some("property") if step.terms.is_iri(subject) => {
                        shapes.holders[side].entry(object).or_insert(subject);
                    }
                    Some("qualifiedValueShape") if !has_upper_bound(shape) => {}
                    Some(name) if REVERSING.contains(&name) => open.push(object),
                    _ => {}
                }
            }
            while let Some(node) = open.pop() {
                if shapes.reversed[side].insert(node) {
                    let is_link = |predicate: Id| {
                        is_validating(step.terms, predicate)
                            || matches!(
                                step.terms.vocab(predicate),
                                Some(Vocab::First | Vocab::Rest)
                            )
                    };
                    let links = graph.about(node).iter().filter(|triple| is_link(triple[1]));
                    open.extend(links.map(|triple| triple[2]));
                }
            }
        }
        shapes
    }

    /// A named shape on one side, given by its new name.
    fn named(&self, id: Id, side: Side) -> Shape<'a> {
        Shape { step: self.step, side, id: self.step.name_on(id, side) }
    }

    fn is_shape(&self, shape: Shape<'_>) -> bool {
        let terms = self.step.terms;
        shape.graph().about(shape.id).iter().any(|&[_, predicate, object]| {
            is_validating(terms, predicate) || self.declares_shape(predicate, object)
        })
    }

    fn declares_shape(&self, predicate: Id, object: Id) -> bool {
        let terms = self.step.terms;
        terms.vocab(predicate) == Some(Vocab::Type)
            && matches!(shacl_name(terms, object), Some("NodeShape" | "PropertyShape" | "Shape"))
    }

    fn subject(&self, edit: &StatementEdit) -> Option<Subject> {
        let (step, side) = (self.step, edit.side);
        let [id, predicate, object] = match edit.statement.root {
            _ if edit.annotates_axiom() => return None,
            Root::Triple(triple) if step.terms.is_iri(triple[0]) => triple,
            Root::Triple(_) => return None,
            Root::Node(id) => {
                let shape = Shape { step, side, id };
                let targets = shape.targets().map(Constraint::key).fold(0, u64::wrapping_add);
                return self.is_shape(shape).then_some(Subject::Anonymous(targets));
            }
        };
        let (shape, name) = (Shape { step, side, id }, step.new_name(id, side));
        if !self.is_shape(shape) {
            return None;
        }
        if !step.version(side.other()).has(step.name_on(name, side.other())) {
            return self.subject_of_one_sided(shape, name);
        }
        // A class that becomes a shape, or a shape that becomes a class, gains a target.
        let is_class = matches!(step.terms.vocab(object), Some(Vocab::Class | Vocab::RdfsClass))
            && step.terms.vocab(predicate) == Some(Vocab::Type)
            && !self.named(name, side.other()).is_class();
        match shacl_name(step.terms, predicate) {
            Some("property") => Some(Subject::Path(name, shape.at(object).path_key())),
            Some(_) => Some(Subject::Own(name)),
            None => {
                (is_class || self.declares_shape(predicate, object)).then_some(Subject::Own(name))
            }
        }
    }

    /// A property shape that comes or goes with the link to it is a part of the shape that has it.
    fn subject_of_one_sided(&self, shape: Shape<'a>, name: Id) -> Option<Subject> {
        let (step, side) = (self.step, shape.side);
        let roles = step.version(side).roles(shape.id);
        if roles.main().is_some_and(|role| role != Role::Individual) {
            return None;
        }
        let other = step.version(side.other());
        let holder = self.holders[side].get(&shape.id).map(|&holder| step.new_name(holder, side));
        Some(match holder.filter(|_| !shape.has_targets() && !other.uses(shape.id)) {
            Some(holder) if other.has(step.name_on(holder, side.other())) => {
                Subject::Path(holder, shape.path_key())
            }
            Some(holder) if self.is_plain_node_shape(holder, side) => Subject::Whole(holder, side),
            _ => Subject::Whole(name, side),
        })
    }

    fn is_plain_node_shape(&self, id: Id, side: Side) -> bool {
        let shape = self.named(id, side);
        shape.get("path").is_none() && !shape.is_class()
    }

    fn draft(&self, subject: Subject, edits: Vec<EditId>) -> Option<Draft> {
        let step = self.step;
        let on_each_side = |id: Id| Sides::from_fn(|side| self.named(id, side));
        let (id, shapes, revision) = match subject {
            Subject::Whole(id, side) => return Some(self.draft_whole(id, side, edits)),
            Subject::Own(id) => {
                let shapes = Sides::from_fn(|side| vec![self.named(id, side)]);
                let revision = self.revise_own(on_each_side(id), &shapes);
                (id, shapes, revision)
            }
            Subject::Path(id, path) => {
                let shapes = Sides::from_fn(|side| -> Vec<Shape<'_>> {
                    let properties = self.named(id, side).properties();
                    properties.filter(|property| property.path_key() == path).collect()
                });
                let revision = revise_path(on_each_side(id), path, &shapes);
                (id, shapes, revision)
            }
            Subject::Anonymous(_) => {
                let mut shapes = Sides::<Vec<Shape<'_>>>::default();
                for edit in edits.iter().map(|&edit| &step[edit]) {
                    let id = edit.statement.root.blank(step.terms)?;
                    shapes[edit.side].push(Shape { step, side: edit.side, id });
                }
                let revision = Revision::of(&shapes, Extent::Whole, Sides::default());
                (step[*edits.first()?].resource, shapes, revision)
            }
        };
        let shape = *shapes.new.first().or(shapes.old.first())?;
        Some(self.draft_revision(id, shape, revision, edits))
    }

    fn revise_own(&self, own: Sides<Shape<'_>>, shapes: &Sides<Vec<Shape<'_>>>) -> Revision {
        let mut revision = Revision::of(shapes, Extent::WithoutProperties, Sides::default());
        // The labels and comments of a named shape are changes of their own.
        revision.notes.retain(|&predicate| shacl_name(self.step.terms, predicate).is_some());
        for side in Side::BOTH {
            let targets_itself = |shape: Shape<'_>| shape.is_class() && self.is_shape(shape);
            if targets_itself(own[side])
                && !own[side.other()].is_class()
                && !own[side].constraints().is_empty()
            {
                revision.accepts_more[side.other()] = true;
                revision.phrases[side].push("applies to its own instances".to_owned());
            }
        }
        let holder = self.holders.new.get(&own.new.id).map(|&holder| own.new.at(holder));
        let mut siblings = holder.into_iter().flat_map(Shape::properties);
        if siblings.any(|sibling| is_rival_changed(sibling, shapes)) {
            revision.accepts_more = Sides { old: true, new: true };
        }
        revision
    }

    fn draft_whole(&self, id: Id, side: Side, edits: Vec<EditId>) -> Draft {
        let step = self.step;
        let shape = self.named(id, side);
        // The edits to the shape itself come first, since the first tells whose change it is.
        let (mut own, of_properties): (Vec<_>, Vec<_>) =
            edits.into_iter().partition(|&edit| step[edit].resource == id);
        own.extend(of_properties);
        let paths = shape.properties().chain([shape]).filter_map(phrases::path);
        let draft = Draft::new(side.pick(ChangeType::Delete_Shape, ChangeType::Add_Shape), own)
            .with(Parameter::Shape, step.value(id))
            .with_all(Parameter::Targets, shape.targets().filter_map(|each| target(step, each)))
            .with_all(Parameter::Paths, paths.map(|path| Value::of_expression(&path)));
        Draft { role: step.version(side).roles(shape.id).main(), ..draft }
    }

    fn draft_revision(
        &self,
        id: Id,
        shape: Shape<'a>,
        mut revision: Revision,
        edits: Vec<EditId>,
    ) -> Draft {
        let step = self.step;
        let mut consequences = Vec::new();
        let is_reversed = |side: Side| self.reversed[side].contains(&step.name_on(id, side));
        if revision.change_type() == ChangeType::Loosen_Shape
            && Side::BOTH.into_iter().any(is_reversed)
        {
            revision.accepts_more.old = true;
            let why = "Another shape excludes or counts what conforms to it, and so accepts less";
            consequences.push(Consequence::plain(why));
        }
        // A path is shown on the class that its shape applies to, where there is just one.
        let own = self.named(id, shape.side);
        let holder = self.holders[shape.side].get(&own.id).map_or(own, |&holder| own.at(holder));
        let holder = if shape.has_targets() { shape } else { holder };
        let classes: Vec<_> =
            holder.all("targetClass").filter_map(|each| target(step, each)).collect();
        let path = phrases::path(shape);
        let scope = match &classes[..] {
            [class] if path.is_some() => class.clone(),
            _ => step.value(holder.name().filter(|_| path.is_some()).unwrap_or(id)),
        };
        let change_type = revision.change_type();
        let mut draft = Draft::new(change_type, edits)
            .with(Parameter::Shape, step.value(id))
            .with_all(Parameter::Path, path.map(|path| Value::of_expression(&path)))
            .with(Parameter::Scope, scope);
        draft = match change_type {
            ChangeType::Rewrite_Shape => draft,
            ChangeType::Annotate_Shape => {
                let notes = revision.notes.iter().map(|&predicate| step.value(predicate));
                draft.with_all(Parameter::Annotations, notes)
            }
            _ => draft.with(Parameter::Constraints, Value::of_expression(&revision.sentence())),
        };
        Draft { consequences, role: step.new.roles(id).main(), ..draft }
    }
}

fn revise_path(
    holder: Sides<Shape<'_>>,
    path: Option<u64>,
    shapes: &Sides<Vec<Shape<'_>>>,
) -> Revision {
    let forbids_values = Sides::from_fn(|side| {
        // Closing a shape bears only on paths that are one property.
        let mut paths = shapes[side.other()].iter().filter_map(|shape| shape.get("path"));
        holder[side].is_set("closed")
            && paths.any(|path| path.terms().is_iri(path.value))
            && path.is_some_and(|path| !holder[side].allowed_paths().contains(&path))
    });
    let mut revision = Revision::of(shapes, Extent::Whole, forbids_values);
    if holder.new.properties().any(|each| is_rival_changed(each, shapes)) {
        revision.accepts_more = Sides { old: true, new: true };
    }
    revision
}

/// With `sh:qualifiedValueShapesDisjoint`, a shape leaves out of its count what its siblings count.
/// So any change to what a sibling counts can work both ways.
fn is_rival_changed(sibling: Shape<'_>, shapes: &Sides<Vec<Shape<'_>>>) -> bool {
    let counted = Sides::from_fn(|side| -> HashSet<u64> {
        let counted = shapes[side].iter().filter_map(|shape| shape.get("qualifiedValueShape"));
        counted.map(Constraint::key).collect()
    });
    sibling.is_set("qualifiedValueShapesDisjoint") && counted.old != counted.new
}

fn has_upper_bound(shape: Shape<'_>) -> bool {
    shape.get("qualifiedMaxCount").is_some() || shape.is_set("qualifiedValueShapesDisjoint")
}

fn target(step: &Step<'_>, target: Constraint<'_>) -> Option<Value> {
    step.terms.is_iri(target.value).then(|| step.value(target.value))
}
