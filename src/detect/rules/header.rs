//! What the ontology says of itself.

use super::{Resource, annotation};
use crate::change::Severity;
use crate::detect::draft::Draft;
use crate::detect::step::Step;
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Role};

pub(super) fn draft_rename(step: &Step<'_>, (old, new): (Id, Id)) -> Draft {
    Draft {
        role: Some(Role::Ontology),
        ..Draft::new("Rename_Ontology", [])
            .with("old", step.value(old))
            .with("new", step.value(new))
    }
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let step = resource.step;
    let declares = |index| step.named_object(index) == Some(step.terms.id(Vocab::Ontology));
    // An ontology with no name is one anonymous axiom.
    let headers = resource.take_where(|index, item| {
        matches!(item.facet, AxiomKind::Declaration | AxiomKind::Axiom) && declares(index)
    });
    for (verb, item) in headers.verbs() {
        let is_blank = step.items[item].facet == AxiomKind::Axiom;
        let says_nothing = is_blank && step.items[item].statement.subject.parts().len() == 1;
        let draft = resource.draft(format!("{verb}_Ontology"), "ontology", [item]);
        resource.push(draft.severity_if(says_nothing, Severity::Cosmetic));
    }
    if !resource.roles().is(Role::Ontology) {
        return;
    }
    let version = resource.take(AxiomKind::Version);
    if !version.is_empty() {
        let draft = resource.draft("Change_Version".to_owned(), "ontology", version.all());
        resource.push(
            draft
                .with_all("old", resource.objects(&version.deleted))
                .with_all("new", resource.objects(&version.added)),
        );
    }
    let mut imports = resource.take(AxiomKind::Import);
    // Another version of the same ontology has the same IRI but for its digits.
    for pair in imports.pair_by(|item| {
        Some(step.terms.text(step.named_object(item)?).replace(char::is_numeric, ""))
    }) {
        resource.push(resource.draft_change("Import", "ontology", pair));
    }
    for (verb, item) in imports.verbs() {
        resource.push(
            resource
                .draft(format!("{verb}_Import"), "ontology", [item])
                .with("import", step.object(item)),
        );
    }
    let rest = resource.take_where(|_, item| item.facet.is_annotation());
    annotation::edits(
        resource,
        rest,
        &annotation::Kind {
            noun: "Ontology_Annotation",
            subject: "ontology",
            value: "value",
            usual: None,
            single: true,
        },
    );
}
