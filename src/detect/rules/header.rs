//! What the ontology says of itself.

use super::annotation::{self, ONTOLOGY_ANNOTATION};
use super::resource::Resource;
use crate::change::ChangeType::*;
use crate::change::Parameter;
use crate::detect::draft::Draft;
use crate::detect::severity::project_of;
use crate::detect::step::Step;
use crate::graph::{Id, Sides, Vocab};
use crate::model::{AxiomKind, Role};

pub(super) fn draft_rename(step: &Step<'_>, names: Sides<Id>) -> Draft {
    let draft = Draft::new(Rename_Ontology, [])
        .with(Parameter::Old, step.value(names.old))
        .with(Parameter::New, step.value(names.new));
    Draft { role: Some(Role::Ontology), ..draft }
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    declarations(resource);
    if !resource.roles().is(Role::Ontology) {
        return;
    }
    let version = resource.take(AxiomKind::Version);
    if !version.is_empty() {
        resource.push(resource.draft_hunk(Change_Version, Parameter::Ontology, &version));
    }
    imports(resource);
    let rest = resource.take_where(|_, edit| edit.kind.is_annotation());
    annotation::explain_hunk(resource, rest, &ONTOLOGY_ANNOTATION);
}

fn declarations(resource: &mut Resource<'_>) {
    let step = resource.step;
    // An ontology with no IRI is a blank node, so its whole header is one anonymous axiom.
    let hunk = resource.take_where(|id, edit| {
        matches!(edit.kind, AxiomKind::Declaration | AxiomKind::Axiom)
            && step.named_object(id) == Some(step.terms.id(Vocab::Ontology))
    });
    for (side, edit) in hunk.each() {
        let change_type = side.pick(Delete_Ontology, Add_Ontology);
        resource.push(resource.draft(change_type, Parameter::Ontology, [edit]));
    }
}

fn imports(resource: &mut Resource<'_>) {
    let step = resource.step;
    let mut hunk = resource.take(AxiomKind::Import);
    let iri = |edit| Some(step.terms.iri(step.named_object(edit)?));
    let mut pairs = hunk.pair_by(|edit| iri(edit).map(project_of));
    pairs.extend(hunk.pair_by(|edit| Some(iri(edit)?.replace(char::is_numeric, ""))));
    for pair in pairs {
        resource.push(resource.draft_replacement(Change_Import, Parameter::Ontology, pair));
    }
    for (side, edit) in hunk.each() {
        let draft =
            resource.draft(side.pick(Delete_Import, Add_Import), Parameter::Ontology, [edit]);
        resource.push(draft.with(Parameter::Import, step.object(edit)));
    }
}
