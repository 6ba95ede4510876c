//! A term becomes another kind of thing, or an instance of other classes.

use super::{Resource, hierarchy};
use crate::change::Severity;
use crate::detect::draft::Draft;
use crate::graph::Vocab;
use crate::model::{AxiomKind, Role, Statement};

pub(super) fn explain(resource: &mut Resource<'_>) {
    if !retyping(resource) {
        declarations(resource);
    }
    let types = resource.take(AxiomKind::Type);
    let (kind, parameter) =
        super::kind_and_parameter(resource.roles().main().unwrap_or(Role::Individual));
    if types.is_two_sided() {
        let type_name = match hierarchy::direction(resource.step, &types) {
            hierarchy::Direction::Up => format!("Reclassify_{kind}_Higher"),
            hierarchy::Direction::Down => format!("Reclassify_{kind}_Lower"),
            _ => format!("Reclassify_{kind}"),
        };
        let draft = resource.draft(type_name, parameter, types.all());
        return resource.push(
            draft
                .with_all("old", resource.objects(&types.deleted))
                .with_all("new", resource.objects(&types.added)),
        );
    }
    for (verb, item) in types.verbs() {
        let step = resource.step;
        let lost = step.named_object(item).map(|class| step.identity.same(class));
        let implied = lost.is_some_and(|lost| {
            step.new
                .graph
                .values(resource.owner, Vocab::Type)
                .any(|kept| step.new.hierarchy().is_within(kept, lost))
        });
        let type_name = format!("{verb}_Type_{}_{kind}", if verb == "Add" { "To" } else { "From" });
        resource.push(
            resource
                .draft(type_name, parameter, [item])
                .with("type", step.object(item))
                .severity_if(implied, Severity::Additive),
        );
    }
}

/// Says whether the term has become another kind of thing altogether.
fn retyping(resource: &mut Resource<'_>) -> bool {
    let (step, owner) = (resource.step, resource.owner);
    let (before, after) = (step.old.roles(step.identity.former(owner)), step.new.roles(owner));
    if let Some((old, new)) = before.main().zip(after.main()).filter(|&(old, new)| {
        !after.is(old) && !before.is(new) && old != Role::Ontology && new != Role::Ontology
    }) {
        // The types of an individual go with its being one.
        let marks = resource.take_where(|_, item| {
            item.facet == AxiomKind::Declaration
                || (item.facet == AxiomKind::Type
                    && Role::Individual == if item.added { new } else { old })
        });
        if !marks.is_empty() {
            let draft = resource.draft(
                format!("Retype_{}_To_{}", old.name(), new.name()),
                "resource",
                marks.all(),
            );
            resource.push(Draft { role: Some(new), ..draft });
        }
        return true;
    }
    false
}

fn declarations(resource: &mut Resource<'_>) {
    let (step, owner) = (resource.step, resource.owner);
    let class = |item| step.named_object(item).and_then(|class| step.terms.vocab(class));
    let mut edit = resource.take(AxiomKind::Declaration);
    for pair @ (old, new) in edit.pair_by(|item| class(item).and_then(Role::declared_by)) {
        resource.push(match (class(old), class(new)) {
            (Some(Vocab::ObjectProperty), Some(Vocab::DatatypeProperty)) => {
                resource.draft("Change_To_Datatype_Property".into(), "property", [old, new])
            }
            (Some(Vocab::DatatypeProperty), Some(Vocab::ObjectProperty)) => {
                resource.draft("Change_To_Object_Property".into(), "property", [old, new])
            }
            // From RDFS to OWL, nothing is taken away.
            (from, _) => resource.draft_change("Role", "resource", pair).severity_if(
                matches!(from, Some(Vocab::RdfsClass | Vocab::Property)),
                Severity::Additive,
            ),
        });
    }
    for (verb, item) in edit.verbs() {
        let role = class(item).and_then(Role::declared_by);
        let (other, there) =
            if verb == "Add" { (step.old, step.identity.former(owner)) } else { (step.new, owner) };
        let is_specific = |word: Vocab| {
            matches!(
                word,
                Vocab::ObjectProperty | Vocab::DatatypeProperty | Vocab::AnnotationProperty
            )
        };
        let other_is_specific = other
            .graph
            .values(there, Vocab::Type)
            .any(|kept| step.terms.vocab(kept).is_some_and(is_specific));
        // A class that has a type, or a value of a property, is an individual too whether or not it is declared one.
        let is_used_as_one = || {
            let mut said = Statement::about(&other.graph, there);
            said.any(|statement| {
                matches!(AxiomKind::of(&statement, other), AxiomKind::Type | AxiomKind::Assertion)
            })
        };
        let implied = role.is_some_and(|role| {
            other.roles(there).is(role) || (role == Role::Individual && is_used_as_one())
        }) && !(class(item).is_some_and(is_specific) && other_is_specific);
        let draft = match implied || other.roles(there).is_merged() {
            true => resource
                .draft(format!("{verb}_Declaration"), "resource", [item])
                .with("declarations", step.object(item)),
            false => resource
                .draft(format!("{verb}_Role"), "resource", [item])
                .with("role", step.object(item)),
        };
        resource.push(Draft { role, ..draft });
    }
}
