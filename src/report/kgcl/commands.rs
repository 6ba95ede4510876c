//! The commands for one change.

use super::facts::{self, Fact, Says, id};
use crate::change::Change;
use crate::graph::iri;
use crate::model::Role;

/// When a command is applied within its step. A term must exist before it is used, and a synonym
/// that changes its scope must go before it comes again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    CreateTerms,
    TakeAway,
    Add,
    RetireTerms,
}

/// Each fact is taken off its list once a command stands for it.
pub(super) struct Translation<'a> {
    deleted: Vec<Fact<'a>>,
    added: Vec<Fact<'a>>,
    pub(super) commands: Vec<(Phase, String)>,
}

impl<'a> Translation<'a> {
    pub(super) fn of(change: &'a Change) -> Self {
        let [deleted, added] = [&change.deleted, &change.added]
            .map(|lines| facts::read(lines.as_deref().unwrap_or_default()));
        let mut translation = Self { deleted, added, commands: Vec::new() };
        if !is_within_reach(change) {
            return translation;
        }
        for term in change.subjects() {
            translation.create_or_delete(change, term);
            translation.obsolete(term);
            translation.rename(term);
            translation.redefine(term);
        }
        translation.take_away_and_add();
        translation
    }

    /// Whether the commands do all that the change does.
    pub(super) fn is_whole(&self) -> bool {
        self.deleted.is_empty() && self.added.is_empty() && !self.commands.is_empty()
    }

    fn create_or_delete(&mut self, change: &Change, term: &str) {
        let declaration = Fact { subject: term, says: Says::IsClass };
        let is_described = self.added.iter().any(|fact| fact.subject == term);
        if change.removes(term) && !is_described && self.deleted.contains(&declaration) {
            self.deleted.retain(|fact| fact.subject != term);
            self.commands.push((Phase::RetireTerms, format!("delete {}", id(term))));
        }
        if change.introduces(term) && self.added.contains(&declaration) {
            self.added.retain(|fact| *fact != declaration);
            let label = take(&mut self.added, term, |says| match says {
                Says::Label(text) => text.tagged(),
                _ => None,
            });
            let command = match label {
                Some(label) => format!("create node {} {label}", id(term)),
                None => format!("create {}", id(term)),
            };
            self.commands.push((Phase::CreateTerms, command));
        }
    }

    fn obsolete(&mut self, term: &str) {
        let is_deprecation = |says: &Says<'_>| (*says == Says::IsDeprecated).then_some(());
        if take(&mut self.deleted, term, is_deprecation).is_some() {
            self.commands.push((Phase::CreateTerms, format!("unobsolete {}", id(term))));
        }
        if take(&mut self.added, term, is_deprecation).is_none() {
            return;
        }
        let replacement = |says: &Says<'_>| match says {
            Says::ReplacedBy(other) => Some(format!(" with replacement {other}")),
            _ => None,
        };
        // To name one of several replacements would say that it is the only one.
        let own = self.added.iter().filter(|fact| fact.subject == term);
        let is_alone = own.filter_map(|fact| replacement(&fact.says)).count() == 1;
        let ending = is_alone.then(|| take(&mut self.added, term, replacement)).flatten();
        let command = format!("obsolete {}{}", id(term), ending.unwrap_or_default());
        self.commands.push((Phase::RetireTerms, command));
    }

    fn rename(&mut self, term: &str) {
        let label = |says: &Says<'_>| match says {
            Says::Label(text) => text.tagged(),
            _ => None,
        };
        if let Some([old, new]) = self.take_pair(term, label) {
            self.commands.push((Phase::Add, format!("rename {} from {old} to {new}", id(term))));
        }
    }

    fn redefine(&mut self, term: &str) {
        let definition = |says: &Says<'_>| match says {
            Says::Definition(text) if text.language.is_none() => Some(text.quoted.clone()),
            _ => None,
        };
        let Some([old, new]) = self.take_pair(term, definition) else { return };
        let Some(new) = new else {
            return self.added.push(Fact { subject: "", says: Says::Other });
        };
        let from = old.map(|old| format!(" from {old}")).unwrap_or_default();
        self.commands
            .push((Phase::Add, format!("change definition of {}{from} to {new}", id(term))));
        // The new text keeps the sources of the old one, so only a change to those is left over.
        let is_note =
            |fact: &Fact<'_>| matches!(fact.says, Says::Notes { is_on_definition: true, .. });
        for note in self.deleted.extract_if(.., |fact| is_note(fact)).collect::<Vec<_>>() {
            match self.added.iter().position(|fact| *fact == note) {
                Some(same) => _ = self.added.remove(same),
                None => self.added.push(note),
            }
        }
    }

    /// Takes a deleted and an added fact of one sort, if there are both.
    fn take_pair<T>(
        &mut self,
        term: &str,
        read: impl Fn(&Says<'_>) -> Option<T>,
    ) -> Option<[T; 2]> {
        let has = |facts: &[Fact<'_>]| {
            facts.iter().any(|fact| fact.subject == term && read(&fact.says).is_some())
        };
        (has(&self.deleted) && has(&self.added)).then_some(())?;
        Some([take(&mut self.deleted, term, &read)?, take(&mut self.added, term, &read)?])
    }

    fn take_away_and_add(&mut self) {
        let mut translate = |facts: &mut Vec<Fact<'_>>, phase, command: fn(&Fact<'_>) -> _| {
            facts.retain(|fact| {
                let command: Option<String> = command(fact);
                command.map(|command| self.commands.push((phase, command))).is_none()
            });
        };
        translate(&mut self.deleted, Phase::TakeAway, removal);
        translate(&mut self.added, Phase::Add, addition);
        // The annotations on an axiom go with it.
        let has_removed = self.commands.iter().any(|(phase, _)| *phase == Phase::TakeAway);
        if has_removed && self.deleted.iter().all(|fact| matches!(fact.says, Says::Notes { .. })) {
            self.deleted.clear();
        }
    }
}

/// KGCL can create and delete only classes. And OAK knows an OBO relation by a short name, which
/// its IRI does not give.
fn is_within_reach(change: &Change) -> bool {
    let comes_or_goes =
        change.subjects().any(|term| change.introduces(term) || change.removes(term));
    match change.role {
        Some(Role::Class) | None => true,
        Some(Role::Property) => !comes_or_goes && iri::obo_curie(&change.about).is_none(),
        Some(Role::Individual) => !comes_or_goes,
        Some(_) => false,
    }
}

/// Takes the first fact about a term that `read` makes something of.
fn take<T>(
    facts: &mut Vec<Fact<'_>>,
    term: &str,
    read: impl Fn(&Says<'_>) -> Option<T>,
) -> Option<T> {
    let mut own = facts.iter().enumerate().filter(|(_, fact)| fact.subject == term);
    let (index, found) = own.find_map(|(index, fact)| Some((index, read(&fact.says)?)))?;
    facts.remove(index);
    Some(found)
}

fn removal(fact: &Fact<'_>) -> Option<String> {
    let term = id(fact.subject);
    Some(match &fact.says {
        Says::Edge { predicate, object } => format!("delete edge {term} {predicate} {object}"),
        Says::Synonym { text, .. } => format!("remove synonym {} for {term}", text.tagged()?),
        Says::InSubset(subset) => format!("remove {term} from subset {subset}"),
        Says::Definition(text) if text.language.is_none() => {
            format!("remove definition for {term}")
        }
        _ => return None,
    })
}

fn addition(fact: &Fact<'_>) -> Option<String> {
    let term = id(fact.subject);
    Some(match &fact.says {
        Says::Edge { predicate, object } => format!("create edge {term} {predicate} {object}"),
        Says::Synonym { scope, text } => {
            format!("create {scope}synonym {} for {term}", text.tagged()?)
        }
        Says::InSubset(subset) => format!("add {term} to subset {subset}"),
        Says::Definition(text) => format!("add definition {} to {term}", text.untagged()?),
        _ => return None,
    })
}
