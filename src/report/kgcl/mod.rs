//! Changes in KGCL. The commands are made from each change's triples, so that they do what the
//! change does. KGCL has no comments, so what it cannot express is told apart from the commands.

mod commands;
mod facts;

use std::collections::BTreeMap;

use self::commands::Translation;
use super::Listing;
use crate::change::Severity;
use crate::prose;

/// How many changes of each type there are.
type Tally<'a> = BTreeMap<&'a str, usize>;

/// The commands, and a remark if they leave something out.
pub(super) fn write(listing: &Listing<'_>) -> (String, Option<String>) {
    let (mut text, mut missed, mut partial) = (String::new(), Tally::new(), Tally::new());
    for step in listing.changes.chunk_by(|a, b| a.to == b.to) {
        let mut commands = Vec::new();
        for change in step.iter().filter(|change| change.severity != Severity::Cosmetic) {
            let translation = Translation::of(change);
            if !translation.is_whole() {
                let tally =
                    if translation.commands.is_empty() { &mut missed } else { &mut partial };
                *tally.entry(&change.type_name).or_default() += 1;
            }
            commands.extend(translation.commands);
        }
        commands.sort_by_key(|(phase, _)| *phase);
        text.extend(commands.into_iter().map(|(_, command)| command + "\n"));
    }
    let remarks = [remark("cannot express", &missed), remark("expresses only a part of", &partial)];
    let remarks: Vec<String> = remarks.into_iter().flatten().collect();
    (text, (!remarks.is_empty()).then(|| remarks.join(". ")))
}

fn remark(verb: &str, tally: &Tally<'_>) -> Option<String> {
    let all = prose::counted(tally.values().sum(), "change");
    let types: Vec<String> =
        tally.iter().map(|(name, &count)| format!("{} {name}", prose::number(count))).collect();
    (!tally.is_empty()).then(|| format!("KGCL {verb} {all}: {}", types.join(", ")))
}
