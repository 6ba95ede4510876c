//! Finds the statements that fit an operation's templates.

use foldhash::{HashMap, HashSet};

use crate::change::wording::{self, Style};
use crate::change::{Change, Effect, Origin, Pattern, Slot, Value};
use crate::changelog::Logged;
use crate::detect::step::{Account, Item, ItemId, Step};
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Expr, lexicon};

/// A template that is filled in, with its IRIs as the new version has them.
type Filled = (bool, [Value; 3]);

pub(super) struct Claims {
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
    pub(super) fn new(step: &Step<'_>, log: &[Logged]) -> Self {
        let mut by_term: HashMap<Id, Vec<ItemId>> = HashMap::default();
        for (index, item) in step.items.iter().enumerate().filter(|(_, item)| {
            item.statement.annotations.is_none() && !matches!(item.account, Account::With(_))
        }) {
            let object = step.named_object(index).filter(|&id| step.terms.is_iri(id));
            for id in [Some(item.owner), object.map(|id| step.current(id, item.added))]
                .into_iter()
                .flatten()
            {
                by_term.entry(step.identity.merged(id)).or_default().push(index);
            }
        }
        Self {
            by_term,
            stated: log.iter().flat_map(|operation| Self::filled(step, operation)).collect(),
        }
    }

    fn filled(step: &Step<'_>, operation: &Logged) -> Vec<Filled> {
        let triples = templates(operation).flat_map(|(added, pattern)| {
            pattern.fill(&operation.change.arguments).map(move |triple| (added, triple))
        });
        triples.map(|(added, triple)| (added, triple.map(|value| canonical(step, value)))).collect()
    }

    pub(super) fn cancels(&self, step: &Step<'_>, operation: &Logged) -> bool {
        Self::filled(step, operation)
            .into_iter()
            .any(|(added, triple)| self.stated.contains(&(!added, triple)))
    }

    /// The unclaimed items that fit a triple, in which None stands for anything.
    fn fitting(&self, step: &Step<'_>, added: bool, triple: [Option<&Value>; 3]) -> Vec<ItemId> {
        let wanted = triple.map(|value| value.map(|value| canonical(step, value)));
        let anchor = wanted[0]
            .as_ref()
            .or(wanted[2].as_ref())
            .and_then(|value| step.terms.find(value.encoded()));
        let facet = facet_of(step, &wanted);
        let fits = |&index: &ItemId| {
            let item = &step.items[index];
            let ends =
                [step.value(item.owner), step.object(index)].map(|value| canonical(step, &value));
            let is = |slot: usize, found: &Value| {
                wanted[slot].as_ref().is_none_or(|wanted| same_value(wanted, found))
            };
            let marks = matches!(facet, Some(AxiomKind::Declaration | AxiomKind::Deprecation));
            let says = match facet {
                Some(AxiomKind::Relationship) => {
                    (AxiomKind::Relationship..=AxiomKind::Restriction).contains(&item.facet)
                }
                Some(AxiomKind::Annotation | AxiomKind::Other) | None => {
                    is(1, &step.value(step.predicate(index)))
                }
                Some(facet) => facet == item.facet,
            };
            says && ((is(0, &ends[0]) && (marks || is(2, &ends[1])))
                || (item.statement.is_symmetric(step.terms) && is(0, &ends[1]) && is(2, &ends[0])))
        };
        let near =
            anchor.and_then(|anchor| self.by_term.get(&anchor)).into_iter().flatten().copied();
        let mut found: Vec<ItemId> = near
            .filter(|&item| {
                step.items[item].added == added && step.items[item].account != Account::Logged
            })
            .filter(fits)
            .collect();
        found.dedup();
        // Of the terms that are merged into one, the one that the log names.
        lexicon::narrow(&mut found, |&item| {
            triple[0].is_some_and(|named| {
                step.items[item].statement.subject.term().map(|id| step.value(id)).as_ref()
                    == Some(named)
            })
        });
        found
    }

    pub(super) fn spelt_out(
        &self,
        step: &Step<'_>,
        operation: &Logged,
    ) -> Result<Vec<ItemId>, String> {
        let mut items = Vec::new();
        for (added, pattern) in templates(operation) {
            for triple in pattern.fill(&operation.change.arguments) {
                let wanted = triple.map(|value| canonical(step, value));
                // The effect has been checked, and vocabularies differ in how they mark it.
                let is_mark = operation.change.effect.is_some()
                    && matches!(
                        facet_of(step, &wanted.clone().map(Some)),
                        Some(AxiomKind::Declaration | AxiomKind::Deprecation)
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
                    let said =
                        triple.map(|value| wording::show(value, Style::Name, &|_| None)).join(" ");
                    return Err(format!(
                        "the new version does not {} `{said}`",
                        if added { "add" } else { "delete" }
                    ));
                }
                items.extend(found);
            }
        }
        Ok(items)
    }

    /// Whether another operation has the triple, as when a new class lists its child and the child lists its parent.
    fn is_taken(&self, step: &Step<'_>, added: bool, triple: &[Value; 3]) -> bool {
        let near = step
            .terms
            .find(triple[0].encoded())
            .and_then(|anchor| self.by_term.get(&anchor))
            .into_iter()
            .flatten();
        near.copied().any(|index| {
            let item = &step.items[index];
            item.account == Account::Logged
                && item.added == added
                && step.value(step.predicate(index)) == triple[1]
                && canonical(step, &step.object(index)) == triple[2]
        })
    }

    /// Claims what the omitted arguments could be, and fills them in.
    pub(super) fn omitted(&self, step: &mut Step<'_>, operation: &mut Logged) -> Vec<ItemId> {
        let (mut items, change_type) = (Vec::new(), operation.change_type.clone());
        let mut given = operation.change.arguments.named();
        for (added, Pattern(slots)) in templates(operation) {
            // A term that now points at the resource has a change of its own, so only an object can be left open.
            let Slot::Parameter(open) = &slots[2] else { continue };
            let [subject, predicate] = [&slots[0], &slots[1]].map(|slot| match slot {
                Slot::Parameter(name) => operation.change.arguments.values(name).first(),
                Slot::Constant(value) => Some(value),
            });
            let Some(parameter) =
                change_type.parameters.iter().find(|parameter| parameter.name == *open)
            else {
                continue;
            };
            if !operation.omitted.contains(open) || subject.is_none() || predicate.is_none() {
                continue;
            }
            let mut found = self.fitting(step, added, [subject, predicate, None]);
            found.retain(|&item| step.items[item].account == Account::Open);
            found.truncate(if parameter.many { usize::MAX } else { 1 });
            found.iter().for_each(|&item| step.items[item].account = Account::Logged);
            given
                .push((open.clone().into(), found.iter().map(|&item| step.object(item)).collect()));
            items.extend(found);
        }
        // A term comes or goes with all that is said of it, where the log has no way to list that.
        let listed: Vec<_> = templates(operation)
            .map(|(_, Pattern(slots))| constant_facet(step, &slots[1]))
            .collect();
        let own = step
            .terms
            .find_iri(&operation.change.about)
            .filter(|_| matches!(change_type.effect, Some(Effect::Introduces | Effect::Removes)));
        for &item in own.and_then(|own| self.by_term.get(&own)).into_iter().flatten() {
            let Item { owner, account, facet, .. } = step.items[item];
            if Some(owner) == own && account == Account::Open && !listed.contains(&Some(facet)) {
                step.items[item].account = Account::Logged;
                items.push(item);
            }
        }
        let reference = operation.change.reference.take();
        operation.change = Change {
            reference,
            ..Change::new(&change_type, change_type.arguments(given), Origin::Log)
        };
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
fn facet_of(step: &Step<'_>, [_, predicate, object]: &[Option<Value>; 3]) -> Option<AxiomKind> {
    let id = |value: &Value| step.terms.find_or_vocab(value.encoded());
    let predicate = id(predicate.as_ref()?)?;
    if step.terms.vocab(predicate) == Some(Vocab::Deprecated) {
        return Some(AxiomKind::Deprecation);
    }
    let is_expression = object.as_ref().is_some_and(|object| object.expression().is_some());
    let stand_in = if is_expression {
        Expr::Cycle(0)
    } else {
        Expr::Term(object.as_ref().and_then(id).unwrap_or(predicate))
    };
    AxiomKind::of_predicate(step.terms, predicate, &stand_in)
        .map(|facet| if facet == AxiomKind::Restriction { AxiomKind::Relationship } else { facet })
}

fn constant_facet(step: &Step<'_>, predicate: &Slot) -> Option<AxiomKind> {
    let Slot::Constant(predicate) = predicate else { return None };
    facet_of(step, &[None, Some(predicate.clone()), None])
}

/// Text that a log gives with no language fits text in any, and an expression may use short names.
fn same_value(wanted: &Value, found: &Value) -> bool {
    match (wanted.literal(), wanted.expression()) {
        _ if wanted == found => true,
        (Some(text), _) => {
            text.language.is_none() && text.datatype.is_none() && found.plain() == text.text
        }
        (_, Some(expression)) => wording::show(found, Style::Name, &|_| None) == expression,
        _ => false,
    }
}
