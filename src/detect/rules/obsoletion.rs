//! Terms that become obsolete or come back, and the replacements of those that stay so.

use super::{Open, Resource, extract};
use crate::change::Origin;
use crate::detect::draft::Draft;
use crate::detect::identity::Succession;
use crate::detect::step::{ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Role};

/// The draft for a term that has become obsolete.
pub(super) fn draft(step: &Step<'_>, succession: &Succession, open: &mut Open) -> Draft {
    let Some(id) = succession.sources.first().map(|&source| step.identity.same(source)) else {
        return Draft::new("Obsolete_Class", []);
    };
    retire(step, id, true, &succession.targets, open.entry(id).or_default())
}

/// Takes the marks of obsolescence from the side `obsolete`, and the logical axioms that the term has on the other.
fn retire(
    step: &Step<'_>,
    id: Id,
    obsolete: bool,
    replacements: &[Id],
    open: &mut Vec<ItemId>,
) -> Draft {
    let unmarked = |item: ItemId| {
        let text = step
            .text(item)
            .filter(|_| matches!(step.items[item].facet, AxiomKind::Label | AxiomKind::Definition))?
            .text
            .to_lowercase();
        let text = text.trim_start_matches(['[', '(']);
        let rest =
            text.strip_prefix("obsolete").or(text.strip_prefix("deprecated")).unwrap_or(text);
        Some((
            step.items[item].facet,
            rest.trim_start_matches(|next: char| !next.is_alphanumeric()).to_owned(),
        ))
    };
    let texts: Vec<_> = open
        .iter()
        .filter_map(|&item| Some((step.items[item].added, unmarked(item)?)))
        .take(256)
        .collect();
    let items = extract(step, open, |index, item| match item.facet {
        AxiomKind::Deprecation | AxiomKind::Replacement | AxiomKind::Candidate => true,
        _ if step.terms.vocab(item.statement.predicate) == Some(Vocab::ObsolescenceReason) => true,
        facet if facet.is_logical() => item.added != obsolete,
        _ => {
            item.statement.annotations.is_none()
                && unmarked(index).is_some_and(|text| texts.contains(&(!item.added, text)))
        }
    });
    let (model, own) = (step.side(obsolete), step.on_side(id, obsolete));
    let candidates =
        model.graph.values(own, Vocab::Consider).filter_map(|object| model.named(object));
    let (kind, parameter) =
        super::kind_and_parameter(model.roles(own).main().unwrap_or(Role::Class));
    Draft::new(format!("{}_{kind}", if obsolete { "Obsolete" } else { "Unobsolete" }), items)
        .with(parameter, step.value(id))
        .with_all("replacements", replacements.iter().map(|&target| step.value(target)))
        .with_all("candidates", candidates.map(|candidate| step.value(candidate)))
}

pub(super) fn explain(resource: &mut Resource<'_>) {
    let (step, owner) = (resource.step, resource.owner);
    let former = step.identity.former(owner);
    let is_marked = |&item: &ItemId| {
        matches!(step.items[item].facet, AxiomKind::Deprecation | AxiomKind::Replacement)
    };
    if step.old.roles(former).is_obsolete()
        && step.old.has(former)
        && step.new.has(owner)
        && !step.new.roles(owner).is_obsolete()
        && resource.items.iter().any(is_marked)
    {
        let draft = retire(step, owner, false, &step.old.replacements(former), &mut resource.items);
        return resource.push(Draft { role: resource.roles().main(), ..draft });
    }
    let named = |item: ItemId| {
        step.named_object(item).and_then(|object| step.side(step.items[item].added).named(object))
    };
    let edit = resource.take_where(|index, item| {
        item.facet == AxiomKind::Replacement
            && item.statement.annotations.is_none()
            && named(index).is_some()
    });
    let [old, new] = [&edit.deleted, &edit.added].map(|items| {
        items.iter().filter_map(|&item| named(item)).map(|id| step.value(id)).collect::<Vec<_>>()
    });
    let draft = |type_name: &str| Draft {
        origin: Origin::Declared,
        ..resource.draft(type_name.to_owned(), "resource", edit.all())
    };
    let draft = match (old.is_empty(), new.is_empty()) {
        (true, true) => return,
        (true, false) => draft("Add_Replacement").with_all("replacements", new),
        (false, true) => draft("Delete_Replacement").with_all("replacements", old),
        (false, false) => draft("Change_Replacement").with_all("old", old).with_all("new", new),
    };
    resource.push(draft);
}
