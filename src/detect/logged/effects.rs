//! Whether the versions bear out what a log says came, went or was renamed.

use std::sync::Arc;

use foldhash::HashSet;

use crate::change::{Change, ChangeType, Effect, Origin};
use crate::changelog::{Log, Logged};
use crate::error::Problem;
use crate::graph::{Side, Sides, iri};
use crate::model::lexicon::Lexicon;
use crate::model::{Model, Role};

/// The operations whose names resolve and whose effects are borne out, and the faults of the
/// others.
pub(in crate::detect) fn resolve(
    log: &Log,
    old: &Model,
    new: &Model,
) -> (Vec<Logged>, Vec<Problem>) {
    let lexicons = [Lexicon::new(new), Lexicon::new(old)];
    let find = |name: &str| {
        let found = lexicons.iter().map(|lexicon| lexicon.find(name)).find(|ids| !ids.is_empty());
        found.into_iter().flatten().map(|id| new.terms().iri(id).to_owned()).collect()
    };
    let (mut logged, mut problems) = log.resolve(&find);
    let mut checker = Checker {
        versions: Sides { old, new },
        intermediates: intermediate_terms(&logged, old, new),
        ended: HashSet::default(),
    };
    logged.retain_mut(|operation| {
        if log.untyped {
            fit_type_to_role(operation, log, old, new);
        }
        let fault = checker.check(operation).err();
        problems.extend(fault.as_ref().map(|cause| operation.problem(cause)));
        fault.is_none()
    });
    (logged, problems)
}

/// The terms that one operation brings and another ends, so that neither version has them.
fn intermediate_terms(log: &[Logged], old: &Model, new: &Model) -> HashSet<String> {
    let terms_that = |passes: fn(&Change, &str) -> bool| -> HashSet<&str> {
        let changes = log.iter().map(|operation| &operation.change);
        changes
            .flat_map(|change| change.subjects().filter(move |iri| passes(change, iri)))
            .collect()
    };
    let (introduced, removed) = (terms_that(Change::introduces), terms_that(Change::removes));
    let passing = introduced.intersection(&removed).copied();
    passing.filter(|iri| old.find(iri).or(new.find(iri)).is_none()).map(str::to_owned).collect()
}

pub(super) fn role_of(iri: &str, old: &Model, new: &Model) -> Option<Role> {
    new.terms().find_iri(iri).and_then(|id| new.roles(id).main().or(old.roles(id).main()))
}

/// KGCL has one command for all kinds of term, and it is read as the type for classes. This gives
/// the operation the type for what its resource really is.
fn fit_type_to_role(operation: &mut Logged, log: &Log, old: &Model, new: &Model) {
    use ChangeType::*;
    let role = role_of(&operation.change.about, old, new);
    let fitting = match operation.change.change_type().zip(role) {
        Some((Add_Class, Role::Property)) => Add_Property,
        Some((Add_Class, Role::Individual)) => Add_Individual,
        Some((Add_Class, Role::Ontology)) => Add_Ontology,
        Some((Delete_Class, Role::Property)) => Delete_Property,
        Some((Delete_Class, Role::Individual)) => Delete_Individual,
        Some((Delete_Class, Role::Ontology)) => Delete_Ontology,
        Some((Obsolete_Class, Role::Property)) => Obsolete_Property,
        Some((Obsolete_Class, Role::Individual)) => Obsolete_Individual,
        Some((Unobsolete_Class, Role::Property)) => Unobsolete_Property,
        Some((Unobsolete_Class, Role::Individual)) => Unobsolete_Individual,
        Some((Pull_Up_Class, Role::Property)) => Pull_Up_Property,
        Some((Pull_Down_Class, Role::Property)) => Pull_Down_Property,
        Some((Move_Class, Role::Property)) => Move_Property,
        _ => return,
    };
    // The log's own language may have redefined that type.
    let Some(definition) = log.language.find(fitting.name()) else { return };
    let mut arguments = operation.change.arguments.named();
    // The first parameter is named after the role: `class`, `property` and so on.
    arguments[0].0 = definition.parameters[0].name.clone().into();
    operation.change = Change::new(definition, definition.arguments(arguments), Origin::Log);
    operation.definition = Arc::clone(definition);
}

struct Checker<'a> {
    versions: Sides<&'a Model>,
    intermediates: HashSet<String>,
    /// The terms that the operations so far have ended.
    ended: HashSet<String>,
}

impl Checker<'_> {
    fn check(&mut self, operation: &Logged) -> Result<(), String> {
        let change = &operation.change;
        let ends = || change.subjects().filter(|iri| change.removes(iri));
        let again =
            ends().find(|&iri| self.ended.contains(iri) && !self.intermediates.contains(iri));
        self.ended.extend(ends().map(str::to_owned));
        if let Some(iri) = again {
            return Err(format!("an earlier operation has already ended {}", iri::short_name(iri)));
        }
        match change.effect {
            None => Ok(()),
            Some(Effect::Moves) => self.check_move(change),
            Some(effect) => {
                let mut terms = change.subjects().filter(|&iri| !self.intermediates.contains(iri));
                terms.try_for_each(|iri| match self.fault(operation, effect, iri) {
                    Some(fault) => Err(format!("{} {fault}", iri::short_name(iri))),
                    None => Ok(()),
                })
            }
        }
    }

    fn check_move(&self, change: &Change) -> Result<(), String> {
        for side in Side::BOTH {
            let (model, namespace) =
                (self.versions[side], side.pick(&change.sources, &change.targets));
            let namespace = &namespace[0];
            if !model.graph.subjects().any(|id| model.terms().iri(id).starts_with(namespace)) {
                let version = side.pick("old", "new");
                return Err(format!("the {version} version has no term in {namespace}"));
            }
        }
        Ok(())
    }

    /// How the versions contradict what the operation does to one of its terms.
    fn fault(&self, operation: &Logged, effect: Effect, iri: &str) -> Option<&'static str> {
        let (change, Sides { old, new }) = (&operation.change, self.versions);
        let id = new.terms().find_iri(iri);
        let exists = Sides::from_fn(|side| id.is_some_and(|id| self.versions[side].has(id)));
        let is_obsolete =
            Sides::from_fn(|side| id.is_some_and(|id| self.versions[side].roles(id).is_obsolete()));
        let (begins, ends) = (change.introduces(iri), change.removes(iri));
        // A term that gives way to a successor may stay behind as an obsolete one.
        let may_stay = is_obsolete.new && !change.targets.is_empty();
        Some(match effect {
            _ if begins && !exists.new => "is not in the new version",
            Effect::Introduces | Effect::Renames if begins && exists.old => {
                "is already in the old version"
            }
            Effect::Merges if begins && exists.old => {
                "is already in the old version, so this is a merge into an existing term"
            }
            _ if ends && !exists.old => "is not in the old version",
            _ if ends && exists.new && !may_stay => "is still in the new version",
            Effect::Absorbs if change.leads_to(iri) && !exists.new => "is not in the new version",
            _ if iri != change.about => return None,
            Effect::Obsoletes if !is_obsolete.new => "is not obsolete in the new version",
            Effect::Obsoletes if is_obsolete.old => "is already obsolete in the old version",
            Effect::Revives if is_obsolete.new || !exists.new => "is not in use in the new version",
            _ => match (role_of(iri, old, new)?, operation.definition.role?) {
                (Role::Class, Role::Property) => "is a class, not a property",
                (Role::Property, Role::Class) => "is a property, not a class",
                _ => return None,
            },
        })
    }
}
