//! Checks the operations of a log against the versions, and lets them claim their triples.

use foldhash::{HashMap, HashSet};

use super::Delta;
use super::draft::Draft;
use super::step::{Fate, Item, ItemId, Step};
use crate::change::{Argument, Change, Effect, Origin, Pattern, Slot, Value, wording};
use crate::changelog::{Log, Logged};
use crate::error::Problem;
use crate::graph::{Id, iri};
use crate::model::lexicon::Lexicon;
use crate::model::{Expr, Facet, Model, Role};

/// The operations whose names resolve and whose effects are borne out, and the faults of the others.
pub(super) fn resolve(log: &Log, old: &Model, new: &Model) -> (Vec<Logged>, Vec<Problem>) {
    let lexicons = [Lexicon::new(new), Lexicon::new(old)];
    let find = |name: &str| {
        let found =
            lexicons.iter().map(|lexicon| lexicon.find(name)).find(|found| !found.is_empty()).unwrap_or_default();
        found.into_iter().map(|id| new.terms().iri(id).to_owned()).collect()
    };
    let (mut logged, mut problems) = log.resolve(&find);
    let passing = passing_terms(&logged, old, new);
    let mut ended = HashSet::default();
    logged.retain_mut(|operation| {
        if log.untyped {
            retype(operation, log, old, new);
        }
        let twice = operation
            .change
            .subjects()
            .find(|iri| operation.change.removes(iri) && !passing.contains(*iri) && ended.contains(*iri));
        let fault = twice.map(|iri| format!("an earlier operation has already ended {}", iri::short_name(iri)));
        ended.extend(operation.change.subjects().filter(|iri| operation.change.removes(iri)).map(str::to_owned));
        let fault = fault.or_else(|| check_effect(&operation.change, old, new, &passing).err());
        problems.extend(fault.as_ref().map(|cause| operation.problem(cause)));
        fault.is_none()
    });
    (logged, problems)
}

/// The terms that one operation brings and another ends, so that neither version has them.
fn passing_terms(log: &[Logged], old: &Model, new: &Model) -> HashSet<String> {
    let ends = |test: fn(&Change, &str) -> bool| -> HashSet<&str> {
        log.iter().flat_map(|op| op.change.subjects().filter(move |iri| test(&op.change, iri))).collect()
    };
    let unknown = |iri: &&&str| old.find(iri).or(new.find(iri)).is_none();
    ends(Change::introduces).intersection(&ends(Change::removes)).filter(unknown).map(|&iri| iri.to_owned()).collect()
}

fn role_of(iri: &str, old: &Model, new: &Model) -> Option<Role> {
    new.terms().find_iri(iri).and_then(|id| new.roles(id).main().or(old.roles(id).main()))
}

/// Gives an operation that could only say "class" the type for what its resource really is.
fn retype(operation: &mut Logged, log: &Log, old: &Model, new: &Model) {
    let Some(role) = role_of(&operation.change.about, old, new) else { return };
    if let Some(fitting) = log.language.find(&operation.change.type_name.replace("Class", role.name())) {
        let mut given: Vec<_> = operation
            .change
            .arguments
            .iter()
            .map(|argument| (argument.name.clone(), argument.values.clone()))
            .collect();
        given[0].0 = fitting.parameters[0].name.clone().into();
        operation.change = Change::new(fitting, fitting.arguments(given), Origin::Log);
        operation.change_type = fitting.clone();
    }
}

fn check_effect(change: &Change, old: &Model, new: &Model, passing: &HashSet<String>) -> Result<(), String> {
    if change.is_namespace_move() {
        let holds = |model: &Model, namespace: &str| {
            model.graph.subjects().any(|id| model.terms().iri(id).starts_with(namespace))
        };
        let empty = [(old, "old", &change.sources[0]), (new, "new", &change.targets[0])]
            .into_iter()
            .find(|side| !holds(side.0, side.2));
        return empty
            .map_or(Ok(()), |(_, side, namespace)| Err(format!("the {side} version has no term in {namespace}")));
    }
    for name in change.subjects().filter(|name| !passing.contains(*name) && change.effect.is_some()) {
        let id = new.terms().find_iri(name);
        let [(before, was_obsolete), (after, is_obsolete)] =
            [old, new].map(|model| id.map_or((false, false), |id| (model.has(id), model.roles(id).is_obsolete())));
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
            Some(Effect::Obsoletes) if is_own && !is_obsolete => "is not obsolete in the new version",
            Some(Effect::Obsoletes) if is_own && was_obsolete => "is already obsolete in the old version",
            Some(Effect::Revives) if is_own && (is_obsolete || !after) => "is not in use in the new version",
            _ => match (
                role_of(name, old, new),
                change.type_name.rsplit('_').find(|word| ["Class", "Classes", "Property", "Properties"].contains(word)),
            ) {
                (Some(Role::Class), Some("Property" | "Properties")) if is_own => "is a class, not a property",
                (Some(Role::Property), Some("Class" | "Classes")) if is_own => "is a property, not a class",
                _ => continue,
            },
        };
        return Err(format!("{} {fault}", iri::short_name(name)));
    }
    Ok(())
}

/// An operation that claimed nothing, by its place, and why.
pub(super) type Unmatched = Vec<(usize, String)>;

/// A draft for each operation that fits. What is spelt out is claimed first, and then what omitted arguments stand for.
pub(super) fn claim(step: &mut Step<'_>, log: &mut [Logged]) -> (Vec<Draft>, Unmatched) {
    let (mut drafts, mut unmatched) = (Vec::new(), Unmatched::new());
    if log.is_empty() {
        return (drafts, unmatched);
    }
    let claims = Claims::new(step, log);
    for (index, operation) in log.iter().enumerate() {
        match claims.spelt_out(step, operation) {
            Ok(items) => {
                items.iter().for_each(|&item| step.items[item].fate = Fate::Logged);
                drafts.push(Draft { logged: Some(index), ..Draft::new("", items) });
            }
            Err(cause) => unmatched.push((index, cause)),
        }
    }
    drafts.retain_mut(|draft| {
        let index = draft.logged.unwrap_or_default();
        draft.items.extend(claims.omitted(step, &mut log[index]));
        let change = &log[index].change;
        draft.role = role_of(&change.about, step.old, step.new);
        let fits = !draft.items.is_empty() || change.effect.is_some() || claims.cancels(step, &log[index]);
        unmatched.extend(
            (!fits).then(|| (index, format!("the versions show no such change to {}", iri::short_name(&change.about)))),
        );
        fits
    });
    (drafts, unmatched)
}

/// An operation whose templates did not fit may still be a change that detection found. The rest are faults.
pub(super) fn adopt(found: &mut [(Change, Delta)], log: &[Logged], unmatched: Unmatched) -> Vec<Problem> {
    let mut by_resource: HashMap<(String, String), Vec<&mut Change>> = HashMap::default();
    for (change, _) in found.iter_mut().filter(|(change, _)| !unmatched.is_empty() && change.origin != Origin::Log) {
        by_resource.entry((change.type_name.clone(), change.about.clone())).or_default().push(change);
    }
    let faults = unmatched.into_iter().filter_map(|(index, cause)| {
        let logged = &log[index].change;
        let agrees = |change: &&mut &mut Change| {
            let same = |given: &Argument| {
                given.values.iter().all(|value| {
                    change.arguments.values(&given.name).iter().any(|found| found.plain() == value.plain())
                })
            };
            change.origin != Origin::Log && logged.arguments.iter().all(same)
        };
        let Some(change) =
            by_resource.get_mut(&(logged.type_name.clone(), logged.about.clone())).into_iter().flatten().find(agrees)
        else {
            return Some(log[index].problem(&cause));
        };
        (change.origin, change.reference, change.place) = (Origin::Log, logged.reference.clone(), (0, index));
        None
    });
    faults.collect()
}

/// A template that is filled in, with its IRIs as the new version has them.
type Filled = (bool, [Value; 3]);

struct Claims {
    /// The items that can be claimed, under each term that they have as subject or object.
    by_term: HashMap<Id, Vec<ItemId>>,
    /// All that the log adds and deletes. What it both adds and deletes need be in neither version.
    stated: HashSet<Filled>,
}

fn templates(operation: &Logged) -> impl Iterator<Item = (bool, &Pattern)> {
    let change_type = &operation.change_type;
    change_type
        .deletes
        .iter()
        .map(|pattern| (false, pattern))
        .chain(change_type.adds.iter().map(|pattern| (true, pattern)))
}

impl Claims {
    fn new(step: &Step<'_>, log: &[Logged]) -> Self {
        let mut by_term: HashMap<Id, Vec<ItemId>> = HashMap::default();
        for (index, item) in step
            .items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.statement.annotations.is_none() && !matches!(item.fate, Fate::With(_)))
        {
            let object = step.named_object(index).filter(|&id| step.terms.is_iri(id));
            for id in [Some(item.owner), object.map(|id| step.current(id, item.added))].into_iter().flatten() {
                by_term.entry(step.identity.merged(id)).or_default().push(index);
            }
        }
        Self { by_term, stated: log.iter().flat_map(|operation| Self::filled(step, operation)).collect() }
    }

    fn filled(step: &Step<'_>, operation: &Logged) -> Vec<Filled> {
        let triples = templates(operation)
            .flat_map(|(added, pattern)| pattern.fill(&operation.change.arguments).map(move |triple| (added, triple)));
        triples.map(|(added, triple)| (added, triple.map(|value| canonical(step, value)))).collect()
    }

    fn cancels(&self, step: &Step<'_>, operation: &Logged) -> bool {
        Self::filled(step, operation).into_iter().any(|(added, triple)| self.stated.contains(&(!added, triple)))
    }

    /// The unclaimed items that fit a triple, in which None stands for anything.
    fn fitting(&self, step: &Step<'_>, added: bool, triple: [Option<&Value>; 3]) -> Vec<ItemId> {
        let wanted = triple.map(|value| value.map(|value| canonical(step, value)));
        let anchor = wanted[0].as_ref().or(wanted[2].as_ref()).and_then(|value| step.terms.find(value.encoded()));
        let facet = facet_of(step, &wanted);
        let fits = |&index: &ItemId| {
            let item = &step.items[index];
            let ends = [step.value(item.owner), step.object(index)].map(|value| canonical(step, &value));
            let is = |slot: usize, found: &Value| wanted[slot].as_ref().is_none_or(|wanted| same_value(wanted, found));
            let marks = matches!(facet, Some(Facet::Declaration | Facet::Deprecation));
            let says = match facet {
                Some(Facet::Relationship) => (Facet::Relationship..=Facet::Restriction).contains(&item.facet),
                Some(Facet::Annotation | Facet::Other) | None => is(1, &step.value(step.predicate(index))),
                Some(facet) => facet == item.facet,
            };
            says && ((is(0, &ends[0]) && (marks || is(2, &ends[1])))
                || (item.statement.is_symmetric(step.terms) && is(0, &ends[1]) && is(2, &ends[0])))
        };
        let near = anchor.and_then(|anchor| self.by_term.get(&anchor)).into_iter().flatten().copied();
        let mut found: Vec<ItemId> = near
            .filter(|&item| step.items[item].added == added && step.items[item].fate != Fate::Logged)
            .filter(fits)
            .collect();
        found.dedup();
        // Of the terms that are merged into one, the one that the log names.
        crate::model::lexicon::narrow(&mut found, |&item| {
            triple[0].is_some_and(|named| {
                step.items[item].statement.subject.term().map(|id| step.value(id)).as_ref() == Some(named)
            })
        });
        found
    }

    fn spelt_out(&self, step: &Step<'_>, operation: &Logged) -> Result<Vec<ItemId>, String> {
        let mut items = Vec::new();
        for (added, pattern) in templates(operation) {
            for triple in pattern.fill(&operation.change.arguments) {
                let wanted = triple.map(|value| canonical(step, value));
                // The effect has been checked, and vocabularies differ in how they mark it.
                let is_mark = operation.change.effect.is_some()
                    && matches!(
                        facet_of(step, &wanted.clone().map(Some)),
                        Some(Facet::Declaration | Facet::Deprecation)
                    );
                let found = self.fitting(step, added, triple.map(Some));
                let found = found
                    .into_iter()
                    .filter(|item| !items.contains(item))
                    .take(if is_mark { usize::MAX } else { 1 })
                    .collect::<Vec<_>>();
                if found.is_empty()
                    && !is_mark
                    && !self.stated.contains(&(!added, wanted.clone()))
                    && !self.is_taken(step, added, &wanted)
                {
                    let said = triple.map(|value| wording::show(value, "name", &|_| None)).join(" ");
                    return Err(format!("the new version does not {} `{said}`", if added { "add" } else { "delete" }));
                }
                items.extend(found);
            }
        }
        Ok(items)
    }

    /// Whether another operation has the triple, as when a new class lists its child and the child lists its parent.
    fn is_taken(&self, step: &Step<'_>, added: bool, triple: &[Value; 3]) -> bool {
        let near =
            step.terms.find(triple[0].encoded()).and_then(|anchor| self.by_term.get(&anchor)).into_iter().flatten();
        near.copied().any(|index| {
            let item = &step.items[index];
            item.fate == Fate::Logged
                && item.added == added
                && step.value(step.predicate(index)) == triple[1]
                && canonical(step, &step.object(index)) == triple[2]
        })
    }

    /// Claims what the omitted arguments could be, and fills them in.
    fn omitted(&self, step: &mut Step<'_>, operation: &mut Logged) -> Vec<ItemId> {
        let (mut items, change_type) = (Vec::new(), operation.change_type.clone());
        let mut given: Vec<_> = operation
            .change
            .arguments
            .iter()
            .map(|argument| (argument.name.clone(), argument.values.clone()))
            .collect();
        for (added, Pattern(slots)) in templates(operation) {
            // A term that now points at the resource has a change of its own, so only an object can be left open.
            let Slot::Parameter(open) = &slots[2] else { continue };
            let [subject, predicate] = [&slots[0], &slots[1]].map(|slot| match slot {
                Slot::Parameter(name) => operation.change.arguments.values(name).first(),
                Slot::Constant(value) => Some(value),
            });
            let Some(parameter) = change_type.parameters.iter().find(|parameter| parameter.name == *open) else {
                continue;
            };
            if !operation.omitted.contains(open) || subject.is_none() || predicate.is_none() {
                continue;
            }
            let mut found = self.fitting(step, added, [subject, predicate, None]);
            found.retain(|&item| step.items[item].fate == Fate::Open);
            found.truncate(if parameter.many { usize::MAX } else { 1 });
            found.iter().for_each(|&item| step.items[item].fate = Fate::Logged);
            given.push((open.clone().into(), found.iter().map(|&item| step.object(item)).collect()));
            items.extend(found);
        }
        // A term comes or goes with all that is said of it, where the log has no way to list that.
        let listed: Vec<_> = templates(operation).map(|(_, Pattern(slots))| constant_facet(step, &slots[1])).collect();
        let own = step
            .terms
            .find_iri(&operation.change.about)
            .filter(|_| matches!(change_type.effect, Some(Effect::Introduces | Effect::Removes)));
        for &item in own.and_then(|own| self.by_term.get(&own)).into_iter().flatten() {
            let Item { owner, fate, facet, .. } = step.items[item];
            if Some(owner) == own && fate == Fate::Open && !listed.contains(&Some(facet)) {
                step.items[item].fate = Fate::Logged;
                items.push(item);
            }
        }
        let reference = operation.change.reference.take();
        operation.change = Change { reference, ..Change::new(&change_type, change_type.arguments(given), Origin::Log) };
        items
    }
}

/// The value with each term as the new version has it, after renames and merges.
fn canonical(step: &Step<'_>, value: &Value) -> Value {
    value.renamed(&mut |iri| {
        step.terms
            .find_iri(iri)
            .map_or(iri, |id| step.terms.iri(step.identity.merged(step.identity.same(id))))
            .to_owned()
    })
}

/// The facet that a triple asks for, if its predicate has one.
fn facet_of(step: &Step<'_>, [_, predicate, object]: &[Option<Value>; 3]) -> Option<Facet> {
    let id = |value: &Value| step.terms.find_or_word(value.encoded());
    let predicate = id(predicate.as_ref()?)?;
    if step.terms.word(predicate) == Some(crate::graph::Word::Deprecated) {
        return Some(Facet::Deprecation);
    }
    let is_expression = object.as_ref().is_some_and(|object| object.expression().is_some());
    let stand_in =
        if is_expression { Expr::Cycle(0) } else { Expr::Term(object.as_ref().and_then(id).unwrap_or(predicate)) };
    Facet::of_predicate(step.terms, predicate, &stand_in)
        .map(|facet| if facet == Facet::Restriction { Facet::Relationship } else { facet })
}

fn constant_facet(step: &Step<'_>, predicate: &Slot) -> Option<Facet> {
    let Slot::Constant(predicate) = predicate else { return None };
    facet_of(step, &[None, Some(predicate.clone()), None])
}

/// Text that a log gives with no language fits text in any, and an expression may use short names.
fn same_value(wanted: &Value, found: &Value) -> bool {
    match (wanted.literal(), wanted.expression()) {
        _ if wanted == found => true,
        (Some(text), _) => text.language.is_none() && text.datatype.is_none() && found.plain() == text.text,
        (_, Some(expression)) => wording::show(found, "name", &|_| None) == expression,
        _ => false,
    }
}
