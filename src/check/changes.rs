//! The rules that judge single changes, and their numbers.

use super::{Check, Rule};
use crate::change::{Change, Effect, Severity};
use crate::error::Result;
use crate::model::lexicon::squeeze;
use crate::prose;
use crate::store::{History, Key};

pub(super) fn check(check: &mut Check<'_>) -> Result<()> {
    for change in check.changes.clone() {
        let before = check.found.len();
        judge(check, change);
        if let Some(history) = check.options.history {
            against_history(check, history, change)?;
        }
        check.found[before..]
            .iter_mut()
            .for_each(|violation| violation.change = Some(change.id.clone()));
    }
    for (key, &most) in &check.options.policy.limits {
        let key = squeeze(key.get_ref());
        let counts = |change: &&&Change| {
            key == "total"
                || [change.severity.name(), &change.family, &change.type_name]
                    .iter()
                    .any(|name| squeeze(name) == key)
        };
        let count = check.changes.iter().filter(counts).count();
        if count > most {
            let message = format!(
                "{} count towards the limit on `{key}`, which is {most}",
                prose::counted(count, "change")
            );
            check.report(
                Rule::Limit,
                None,
                message,
                "Release these changes in smaller parts, or raise the limit in the policy."
                    .to_owned(),
            );
        }
    }
    Ok(())
}

fn judge(check: &mut Check<'_>, change: &Change) {
    let diff = check.diff;
    let is_deprecated = |iri: &str| {
        diff.terms()
            .find_iri(iri)
            .is_some_and(|id| diff.old.roles(id).is_obsolete() || diff.new.roles(id).is_obsolete())
    };
    let ended: Vec<&str> = change.subjects().filter(|iri| change.removes(iri)).collect();
    if !ended.is_empty() {
        for iri in ended.into_iter().filter(|iri| !is_deprecated(iri)) {
            let (name, successors) = (
                check.name(iri),
                prose::list(change.targets.iter().map(|target| check.name(target)).collect()),
            );
            let (rule, remedy) = match change.targets.is_empty() {
                true => (
                    Rule::DeletedTerm,
                    format!(
                        "Keep {name} and mark it owl:deprecated. Delete it in a later release."
                    ),
                ),
                false => (
                    Rule::RenamedTerm,
                    format!(
                        "Keep {name}, mark it owl:deprecated, and name {successors} as its replacement."
                    ),
                ),
            };
            check.report(
                rule,
                Some(iri),
                format!("{}, without deprecation", change.summary),
                remedy,
            );
        }
    } else if change.severity == Severity::Breaking {
        let message = [change.summary.clone()]
            .into_iter()
            .chain(change.consequences.iter().take(2).cloned())
            .collect::<Vec<_>>()
            .join(": ");
        check.report(
            Rule::BreakingChange,
            Some(&change.about),
            message,
            "Undo it, or waive it in the policy with a reason.".to_owned(),
        );
    }
}

/// A name that the history gave up should stay given up, since old data still uses it in its old sense.
fn against_history(check: &mut Check<'_>, history: &History<'_>, change: &Change) -> Result<()> {
    // The history may already have the version that is checked, and later ones.
    let old_hash = Some(check.diff.old.graph.content_hash());
    let until = history
        .stored()
        .iter()
        .rposition(|stored| stored.version.hash == old_hash)
        .unwrap_or(history.last());
    for iri in change
        .subjects()
        .filter(|iri| change.introduces(iri))
        .collect::<std::collections::BTreeSet<_>>()
    {
        let Some(term) = history.former_bearer(iri, &check.diff.namespace_moves())? else {
            continue;
        };
        let Some(end) = term.spans().into_iter().map(|span| span.end).rfind(|&end| end <= until)
        else {
            continue;
        };
        let changes = history.changes_of(Key::About, &term)?;
        let ending =
            changes.iter().find(|earlier| earlier.place.version == end && term.ends_with(earlier));
        let (name, version) = (check.name(iri), history.label(end));
        let how =
            ending.as_ref().map(|earlier| format!(" ({})", earlier.summary)).unwrap_or_default();
        if change.effect == Some(Effect::Renames)
            && ending.is_some_and(|earlier| earlier.effect == Some(Effect::Renames))
        {
            let message =
                format!("{}, which goes back to a name given up in {version}{how}", change.summary);
            check.report(
                Rule::RenameUndone,
                Some(iri),
                message,
                "Keep the current name, or waive this if the old name means just what it did."
                    .to_owned(),
            );
        } else {
            let message =
                format!("{name} is introduced again, though it was given up in {version}{how}");
            check.report(
                Rule::ReusedIri,
                Some(iri),
                message,
                "Give the new term a new IRI, or waive this if it is the old term brought back."
                    .to_owned(),
            );
        }
    }
    Ok(())
}
