//! A term becomes another kind of thing, or an instance of other classes.

use super::hierarchy::{Direction, direction};
use super::hunk::Replacement;
use super::resource::Resource;
use crate::change::ChangeType::{self, *};
use crate::change::Parameter;
use crate::detect::difference::EditId;
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::{Id, Sides, Vocab, iri};
use crate::model::{AxiomKind, Model, Role, Statement};

/// The types of change to what a term is an instance of.
struct Classification {
    subject: Parameter,
    add: ChangeType,
    delete: ChangeType,
    higher: ChangeType,
    lower: ChangeType,
    elsewhere: ChangeType,
}

const OF_CLASS: Classification = Classification {
    subject: Parameter::Class,
    add: Add_Type_To_Class,
    delete: Delete_Type_From_Class,
    higher: Reclassify_Class_Higher,
    lower: Reclassify_Class_Lower,
    elsewhere: Reclassify_Class,
};

const OF_PROPERTY: Classification = Classification {
    subject: Parameter::Property,
    add: Add_Type_To_Property,
    delete: Delete_Type_From_Property,
    higher: Reclassify_Property_Higher,
    lower: Reclassify_Property_Lower,
    elsewhere: Reclassify_Property,
};

const OF_INDIVIDUAL: Classification = Classification {
    subject: Parameter::Individual,
    add: Add_Type_To_Individual,
    delete: Delete_Type_From_Individual,
    higher: Reclassify_Individual_Higher,
    lower: Reclassify_Individual_Lower,
    elsewhere: Reclassify_Individual,
};

pub(super) fn explain(resource: &mut Resource<'_>) {
    match retyping(resource) {
        Some((change_type, roles)) => retype(resource, change_type, roles),
        None => declarations(resource),
    }
    classification(resource);
}

/// The type of change and the two roles, if the term has become another kind of thing altogether.
fn retyping(resource: &Resource<'_>) -> Option<(ChangeType, Sides<Role>)> {
    let step = resource.step;
    let (before, after) = (step.old.roles(resource.old_id()), step.new.roles(resource.id));
    let (old, new) = (before.main()?, after.main()?);
    let change_type = match (old, new) {
        _ if after.is(old) || before.is(new) => return None,
        (Role::Class, Role::Property) => Retype_Class_To_Property,
        (Role::Class, Role::Individual) => Retype_Class_To_Individual,
        (Role::Property, Role::Class) => Retype_Property_To_Class,
        (Role::Property, Role::Individual) => Retype_Property_To_Individual,
        (Role::Individual, Role::Class) => Retype_Individual_To_Class,
        (Role::Individual, Role::Property) => Retype_Individual_To_Property,
        _ => return None,
    };
    Some((change_type, Sides { old, new }))
}

fn retype(resource: &mut Resource<'_>, change_type: ChangeType, roles: Sides<Role>) {
    // An individual's types are what makes it one, so they count as its declarations.
    let hunk = resource.take_where(|_, edit| {
        edit.kind == AxiomKind::Declaration
            || (edit.kind == AxiomKind::Type && roles[edit.side] == Role::Individual)
    });
    if !hunk.is_empty() {
        let draft = resource.draft(change_type, Parameter::Resource, hunk.all());
        resource.push(Draft { role: Some(roles.new), ..draft });
    }
}

/// The class of RDF or OWL that a declaration names, such as `owl:ObjectProperty`.
fn declared_class(step: &Step<'_>, edit: EditId) -> Option<Vocab> {
    step.terms.vocab(step.named_object(edit)?)
}

fn declarations(resource: &mut Resource<'_>) {
    let step = resource.step;
    let role_of = |edit| declared_class(step, edit).and_then(Role::declared_by);
    let mut hunk = resource.take(AxiomKind::Declaration);
    for pair in hunk.pair_by(role_of) {
        resource.push(changed_declaration(resource, pair));
    }
    for (side, edit) in hunk.each() {
        let other = step.version(side.other());
        let name_there = step.name_on(resource.id, side.other());
        let is_only_form = other.roles(name_there).is_merged()
            || declared_class(step, edit).is_some_and(|class| is_implied(other, name_there, class));
        let (change_type, parameter) = if is_only_form {
            (side.pick(Delete_Declaration, Add_Declaration), Parameter::Declarations)
        } else {
            (side.pick(Delete_Role, Add_Role), Parameter::Role)
        };
        let draft = resource.draft(change_type, Parameter::Resource, [edit]);
        resource.push(Draft { role: role_of(edit), ..draft.with(parameter, step.object(edit)) });
    }
}

fn changed_declaration(resource: &Resource<'_>, pair: Replacement) -> Draft {
    let of_property =
        |change_type| resource.draft(change_type, Parameter::Property, [pair.old, pair.new]);
    match [pair.old, pair.new].map(|edit| declared_class(resource.step, edit)) {
        [Some(Vocab::ObjectProperty), Some(Vocab::DatatypeProperty)] => {
            of_property(Change_To_Datatype_Property)
        }
        [Some(Vocab::DatatypeProperty), Some(Vocab::ObjectProperty)] => {
            of_property(Change_To_Object_Property)
        }
        _ => resource.draft_replacement(Change_Role, Parameter::Resource, pair),
    }
}

/// Whether a version that lacks the declaration treats the term as such a thing all the same.
fn is_implied(model: &Model, id: Id, class: Vocab) -> bool {
    if class == Vocab::SwrlVariable || iri::is_reserved(model.terms().iri(id)) {
        return true;
    }
    let is_kind_of_property = |class: Vocab| {
        matches!(class, Vocab::ObjectProperty | Vocab::DatatypeProperty | Vocab::AnnotationProperty)
    };
    let mut declared = model.graph.values(id, Vocab::Type).filter_map(|id| model.terms().vocab(id));
    if is_kind_of_property(class) && declared.any(is_kind_of_property) {
        return false;
    }
    // A class that has a type or a value of a property is an individual too, declared or not.
    let is_of_individual = |said: Statement| {
        matches!(model.terms().vocab(said.predicate), Some(Vocab::SameAs | Vocab::DifferentFrom))
            || matches!(AxiomKind::of(&said, model), AxiomKind::Type | AxiomKind::Assertion)
    };
    let is_used_as_individual = || Statement::about(&model.graph, id).any(is_of_individual);
    // Converters declare each term that an axiom uses.
    let is_only_used = || model.roles(id).main().is_none() && model.uses(id);
    Role::declared_by(class).is_some_and(|role| {
        model.roles(id).is(role)
            || (role == Role::Individual && is_used_as_individual())
            || is_only_used()
    })
}

fn classification(resource: &mut Resource<'_>) {
    let step = resource.step;
    let hunk = resource.take(AxiomKind::Type);
    let types = match resource.roles().main() {
        Some(Role::Class) => &OF_CLASS,
        Some(Role::Property) => &OF_PROPERTY,
        _ => &OF_INDIVIDUAL,
    };
    if hunk.is_two_sided() {
        let change_type = match direction(step, &hunk) {
            Direction::Up => types.higher,
            Direction::Down => types.lower,
            Direction::Across | Direction::Mixed => types.elsewhere,
        };
        return resource.push(resource.draft_hunk(change_type, types.subject, &hunk));
    }
    for (side, edit) in hunk.each() {
        let draft = resource
            .draft(side.pick(types.delete, types.add), types.subject, [edit])
            .with(Parameter::Type, step.object(edit));
        resource.push(draft);
    }
}
