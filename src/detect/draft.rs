//! A change in the making, and the handing out of triples once all are made.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Delta;
use super::step::{Account, ItemId, Step};
use crate::change::{
    Argument, Arguments, Change, Language, Origin, Position, Severity, Value, wording,
};
use crate::changelog::Logged;
use crate::model::Role;

pub(super) struct Draft {
    pub(super) type_name: Cow<'static, str>,
    pub(super) arguments: Vec<(Cow<'static, str>, Vec<Value>)>,
    pub(super) items: Vec<ItemId>,
    /// The operation of the log that it is. Its own type and arguments are then not used.
    pub(super) logged: Option<usize>,
    pub(super) origin: Origin,
    pub(super) severity: Option<Severity>,
    pub(super) confidence: Option<f64>,
    pub(super) evidence: Vec<String>,
    pub(super) consequences: Vec<Consequence>,
    pub(super) role: Option<Role>,
}

/// A sentence about a change, with the arguments of its wording.
pub(super) struct Consequence(pub(super) String, pub(super) Vec<(&'static str, Value)>);

impl Draft {
    pub(super) fn new(
        type_name: impl Into<Cow<'static, str>>,
        items: impl IntoIterator<Item = ItemId>,
    ) -> Self {
        Self {
            type_name: type_name.into(),
            arguments: Vec::new(),
            items: items.into_iter().collect(),
            logged: None,
            origin: Origin::Exact,
            severity: None,
            confidence: None,
            evidence: Vec::new(),
            consequences: Vec::new(),
            role: None,
        }
    }

    pub(super) fn with(self, parameter: &'static str, value: Value) -> Self {
        self.with_all(parameter, [value])
    }

    pub(super) fn with_all(
        mut self,
        parameter: &'static str,
        values: impl IntoIterator<Item = Value>,
    ) -> Self {
        let mut values: Vec<Value> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        self.arguments.push((parameter.into(), values));
        self
    }

    /// Takes another severity than that of its type, if `condition` holds.
    pub(super) fn severity_if(self, condition: bool, severity: Severity) -> Self {
        Self { severity: condition.then_some(severity).or(self.severity), ..self }
    }

    pub(super) fn finish(self, log: &[Logged], labels: wording::Labels<'_>) -> Change {
        let (change_type, change) = match self.logged {
            Some(index) => (
                &log[index].change_type,
                Change { place: Position { version: 0, index }, ..log[index].change.clone() },
            ),
            None => {
                let change_type = Language::built_in().find(&self.type_name);
                debug_assert!(
                    change_type.is_some(),
                    "{} is not in the change ontology",
                    self.type_name
                );
                let Some(change_type) = change_type else {
                    return Change {
                        type_name: self.type_name.into(),
                        ..Change::blank(Severity::Breaking, self.origin)
                    };
                };
                (
                    change_type,
                    Change::new(change_type, change_type.arguments(self.arguments), self.origin),
                )
            }
        };
        let consequence = |Consequence(wording, values): Consequence| {
            let values = values.into_iter().map(|(name, value)| Argument {
                name: name.into(),
                many: false,
                values: vec![value],
            });
            wording::sentence(&wording, &Arguments(values.collect()), labels)
        };
        Change {
            summary: wording::sentence(&change_type.wording, &change.arguments, labels),
            severity: self.severity.unwrap_or(change.severity),
            confidence: self.confidence,
            evidence: self.evidence,
            consequences: self.consequences.into_iter().map(consequence).collect(),
            role: self.role,
            ..change
        }
    }
}

/// The triples of each draft. A blank node that several statements share goes to the first.
///
/// A structure is named after all its content, so editing one part of a shared structure renames the nodes of the other
/// parts too. Those are no change of their own: their triples go to the change that caused it.
pub(super) fn deltas(step: &Step<'_>, drafts: &mut Vec<Draft>) -> Vec<Delta> {
    let structure = |item: ItemId| {
        step.items[item].statement.root.blank(step.terms).map(|blank| step.terms.structure(blank))
    };
    let mut owners = vec![usize::MAX; step.items.len()];
    let assign = |owners: &mut Vec<usize>, drafts: &[Draft]| {
        for (index, draft) in drafts.iter().enumerate() {
            draft.items.iter().for_each(|&item| owners[item] = index);
        }
        for item in 0..owners.len() {
            let leaders = std::iter::successors(Some(item), |&item| {
                if let Account::With(leader) = step.items[item].account {
                    Some(leader)
                } else {
                    None
                }
            });
            owners[item] = leaders.last().map_or(usize::MAX, |leader| owners[leader]);
        }
    };
    assign(&mut owners, drafts);
    let is_rewrite = |draft: &Draft| draft.type_name == "Rewrite_Axiom";
    if drafts.iter().any(is_rewrite) {
        let edits = (0..owners.len())
            .filter(|&item| drafts.get(owners[item]).is_some_and(|draft| !is_rewrite(draft)));
        let edited: HashMap<&str, usize> =
            edits.rev().filter_map(|item| Some((structure(item)?, owners[item]))).collect();
        for index in
            (0..drafts.len()).filter(|&index| is_rewrite(&drafts[index])).collect::<Vec<_>>()
        {
            if let Some(&cause) =
                drafts[index].items.iter().find_map(|&item| edited.get(structure(item)?))
            {
                let items = std::mem::take(&mut drafts[index].items);
                drafts[cause].items.extend(items);
            }
        }
        drafts.retain(|draft| !is_rewrite(draft) || !draft.items.is_empty());
        assign(&mut owners, drafts);
    }
    let side = |added: bool| {
        let (mut triples, mut reached) =
            (vec![Vec::new(); drafts.len()], vec![false; step.terms.len()]);
        for (item, &owner) in step.items.iter().zip(&owners).filter(|(item, _)| item.added == added)
        {
            debug_assert!(owner != usize::MAX, "no change accounts for {:?}", item.statement);
            if let Some(own) = triples.get_mut(owner) {
                item.statement
                    .root
                    .collect(&step.side(added).graph, &mut reached, &mut |triple| own.push(triple));
            }
        }
        triples.iter_mut().for_each(|own| own.sort_unstable());
        triples
    };
    let (deleted, added) = rayon::join(|| side(false), || side(true));
    deleted.into_iter().zip(added).map(|(deleted, added)| Delta { added, deleted }).collect()
}
