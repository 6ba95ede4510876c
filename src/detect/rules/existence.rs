//! Terms that come and go with all that is said of them, and declarations that are only form.

use super::resource::{Resource, extract};
use super::term_kind::TermKind;
use crate::change::{ChangeType, Parameter, Value};
use crate::detect::difference::EditId;
use crate::detect::draft::Draft;
use crate::detect::incidental::{is_incidental, is_only_declared, is_standard};
use crate::graph::Side;
use crate::model::AxiomKind;

pub(super) fn explain(resource: &mut Resource<'_>) {
    let (step, id) = (resource.step, resource.id);
    if step.identity.is_reused(id) {
        // The id stands for two terms. Each that no succession explains was deleted, or is new.
        let unexplained =
            Side::BOTH.into_iter().filter(|&side| !step.identity.is_explained(id, side));
        return unexplained.for_each(|side| {
            let edits = extract(step, &mut resource.edits, |_, edit| edit.side == side);
            whole_term(resource, side, edits);
        });
    }
    for side in Side::BOTH {
        let name = step.name_on(id, side);
        if differs_only_in_form(resource, side) {
            declaration(resource, side);
        } else if step.is_only_on(id, side) && !step.identity.is_explained(name, side) {
            if step.ownership.is_own(step.terms.iri(name)) {
                let edits = std::mem::take(&mut resource.edits);
                whole_term(resource, side, edits);
            } else if is_only_declared(step.version(side), name) {
                declaration(resource, side);
            } else {
                borrowed_term(resource, side);
            }
        }
    }
}

/// Another ontology's term does not begin or end because this one describes it, or ceases to.
fn borrowed_term(resource: &mut Resource<'_>, side: Side) {
    let change_type = side.pick(ChangeType::Drop_Borrowed_Term, ChangeType::Add_Borrowed_Term);
    let edits = std::mem::take(&mut resource.edits);
    let draft = resource.draft(change_type, Parameter::Resource, edits);
    resource.push(Draft { role: resource.roles().main(), ..draft });
}

/// Whether all that one side says of the resource is what a converter would add of its own accord.
fn differs_only_in_form(resource: &Resource<'_>, side: Side) -> bool {
    let step = resource.step;
    let (here, there) = (step.version(side), step.version(side.other()));
    let [name_here, name_there] = [side, side.other()].map(|side| step.name_on(resource.id, side));
    if there.has(name_there) {
        is_standard(here, name_here)
            && is_only_declared(here, name_here)
            && is_only_declared(there, name_there)
    } else {
        // What is said of it, such as `A disjointWith B`, may stand at the other end there.
        let is_declaration = |&edit: &EditId| step[edit].kind == AxiomKind::Declaration;
        let is_all_said_there = || {
            there.uses(name_there)
                && !is_only_declared(here, name_here)
                && resource.edits.iter().all(is_declaration)
        };
        here.has(name_here)
            && (is_incidental(here, name_here, there, name_there) || is_all_said_there())
    }
}

fn declaration(resource: &mut Resource<'_>, side: Side) {
    let step = resource.step;
    let hunk = resource.take_where(|_, edit| {
        edit.side == side && !edit.annotates_axiom() && edit.kind != AxiomKind::Axiom
    });
    if hunk.is_empty() {
        return;
    }
    let declarations = hunk.all().filter(|&edit| step[edit].kind == AxiomKind::Declaration);
    let change_type = side.pick(ChangeType::Delete_Declaration, ChangeType::Add_Declaration);
    let draft = resource
        .draft(change_type, Parameter::Resource, hunk.all())
        .with_all(Parameter::Declarations, declarations.map(|edit| step.object(edit)));
    resource.push(draft);
}

fn whole_term(resource: &mut Resource<'_>, side: Side, edits: Vec<EditId>) {
    let step = resource.step;
    let term = TermKind::of(step.version(side), step.name_on(resource.id, side));
    let mut stated = edits.clone();
    stated.retain(|&edit| step[edit].side == side && !step[edit].annotates_axiom());
    let mut draft = resource.draft(side.pick(term.delete, term.add), term.subject, edits);

    let mut listed = vec![
        (term.parents, Parameter::Parents),
        (AxiomKind::Type, term.types),
        (AxiomKind::Label, Parameter::Labels),
        (AxiomKind::Comment, Parameter::Comments),
        (AxiomKind::Definition, Parameter::Definitions),
    ];
    if term.subject == Parameter::Property {
        listed
            .extend([(AxiomKind::Domain, Parameter::Domain), (AxiomKind::Range, Parameter::Range)]);
    }
    for (kind, parameter) in listed {
        let of_kind = stated.extract_if(.., |edit| step[*edit].kind == kind);
        draft = draft.with_all(parameter, of_kind.map(|edit| step.object(edit)));
    }
    // The logical axioms that have no parameter of their own are listed together.
    let axiom = |edit: EditId| match step[edit].kind {
        AxiomKind::Axiom => step.object(edit),
        _ => Value::of_clause(step.terms, &step[edit].statement),
    };
    let axioms = stated.into_iter().filter(|&edit| step[edit].kind.is_logical()).map(axiom);
    let role = resource.roles().main();
    resource.push(Draft { role, ..draft.with_all(Parameter::Axioms, axioms) });
}
