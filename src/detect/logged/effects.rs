//! Whether the versions bear out what a log says came, went or was renamed.

use foldhash::HashSet;

use crate::change::{Change, Effect, Origin};
use crate::changelog::{Log, Logged};
use crate::error::Problem;
use crate::graph::iri;
use crate::model::lexicon::Lexicon;
use crate::model::{Model, Role};

/// The operations whose names resolve and whose effects are borne out, and the faults of the others.
pub(in crate::detect) fn resolve(
    log: &Log,
    old: &Model,
    new: &Model,
) -> (Vec<Logged>, Vec<Problem>) {
    let lexicons = [Lexicon::new(new), Lexicon::new(old)];
    let find = |name: &str| {
        let found = lexicons
            .iter()
            .map(|lexicon| lexicon.find(name))
            .find(|found| !found.is_empty())
            .unwrap_or_default();
        found.into_iter().map(|id| new.terms().iri(id).to_owned()).collect()
    };
    let (mut logged, mut problems) = log.resolve(&find);
    let passing = passing_terms(&logged, old, new);
    let mut ended = HashSet::default();
    logged.retain_mut(|operation| {
        if log.untyped {
            retype(operation, log, old, new);
        }
        let twice = operation.change.subjects().find(|iri| {
            operation.change.removes(iri) && !passing.contains(*iri) && ended.contains(*iri)
        });
        let fault = twice
            .map(|iri| format!("an earlier operation has already ended {}", iri::short_name(iri)));
        ended.extend(
            operation
                .change
                .subjects()
                .filter(|iri| operation.change.removes(iri))
                .map(str::to_owned),
        );
        let fault = fault.or_else(|| check_effect(&operation.change, old, new, &passing).err());
        problems.extend(fault.as_ref().map(|cause| operation.problem(cause)));
        fault.is_none()
    });
    (logged, problems)
}

/// The terms that one operation brings and another ends, so that neither version has them.
fn passing_terms(log: &[Logged], old: &Model, new: &Model) -> HashSet<String> {
    let ends = |test: fn(&Change, &str) -> bool| -> HashSet<&str> {
        log.iter()
            .flat_map(|op| op.change.subjects().filter(move |iri| test(&op.change, iri)))
            .collect()
    };
    let unknown = |iri: &&&str| old.find(iri).or(new.find(iri)).is_none();
    ends(Change::introduces)
        .intersection(&ends(Change::removes))
        .filter(unknown)
        .map(|&iri| iri.to_owned())
        .collect()
}

pub(super) fn role_of(iri: &str, old: &Model, new: &Model) -> Option<Role> {
    new.terms().find_iri(iri).and_then(|id| new.roles(id).main().or(old.roles(id).main()))
}

/// Gives an operation that could only say "class" the type for what its resource really is.
fn retype(operation: &mut Logged, log: &Log, old: &Model, new: &Model) {
    let Some(role) = role_of(&operation.change.about, old, new) else { return };
    if let Some(fitting) =
        log.language.find(&operation.change.type_name.replace("Class", role.name()))
    {
        let mut given = operation.change.arguments.named();
        given[0].0 = fitting.parameters[0].name.clone().into();
        operation.change = Change::new(fitting, fitting.arguments(given), Origin::Log);
        operation.change_type = fitting.clone();
    }
}

fn check_effect(
    change: &Change,
    old: &Model,
    new: &Model,
    passing: &HashSet<String>,
) -> Result<(), String> {
    if change.is_namespace_move() {
        let holds = |model: &Model, namespace: &str| {
            model.graph.subjects().any(|id| model.terms().iri(id).starts_with(namespace))
        };
        let empty = [(old, "old", &change.sources[0]), (new, "new", &change.targets[0])]
            .into_iter()
            .find(|side| !holds(side.0, side.2));
        return empty.map_or(Ok(()), |(_, side, namespace)| {
            Err(format!("the {side} version has no term in {namespace}"))
        });
    }
    for name in change.subjects().filter(|name| !passing.contains(*name) && change.effect.is_some())
    {
        let id = new.terms().find_iri(name);
        let [(before, was_obsolete), (after, is_obsolete)] = [old, new].map(|model| {
            id.map_or((false, false), |id| (model.has(id), model.roles(id).is_obsolete()))
        });
        let is_own = name == change.about;
        let fault = match change.effect {
            _ if change.introduces(name) && !after => "is not in the new version",
            Some(Effect::Introduces | Effect::Renames) if change.introduces(name) && before => {
                "is already in the old version"
            }
            Some(Effect::Merges) if change.introduces(name) && before => {
                "is already in the old version, so this is a merge into an existing term"
            }
            _ if change.removes(name) && !before => "is not in the old version",
            _ if change.removes(name) && after && (!is_obsolete || change.targets.is_empty()) => {
                "is still in the new version"
            }
            Some(Effect::Absorbs) if change.leads_to(name) && !after => "is not in the new version",
            Some(Effect::Obsoletes) if is_own && !is_obsolete => {
                "is not obsolete in the new version"
            }
            Some(Effect::Obsoletes) if is_own && was_obsolete => {
                "is already obsolete in the old version"
            }
            Some(Effect::Revives) if is_own && (is_obsolete || !after) => {
                "is not in use in the new version"
            }
            _ => match (
                role_of(name, old, new),
                change
                    .type_name
                    .rsplit('_')
                    .find(|word| ["Class", "Classes", "Property", "Properties"].contains(word)),
            ) {
                (Some(Role::Class), Some("Property" | "Properties")) if is_own => {
                    "is a class, not a property"
                }
                (Some(Role::Property), Some("Class" | "Classes")) if is_own => {
                    "is a property, not a class"
                }
                _ => continue,
            },
        };
        return Err(format!("{} {fault}", iri::short_name(name)));
    }
    Ok(())
}
