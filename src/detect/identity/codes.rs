//! A code such as `E22` or a `skos:notation` is the best evidence there is, until the terms are
//! renumbered. Then it is the worst.

use foldhash::{HashMap, HashSet};

use super::names::Words;
use super::score::Described;
use crate::graph::{Side, Sides};

/// Takes their codes from the terms whose label went to another code. If that happened to most of
/// those that kept their label, no code can be trusted.
pub(super) fn drop_renumbered(pool: &mut Sides<Vec<Described>>) {
    // For each label, the codes of the one term that has it.
    let codes = Sides::from_fn(|side| {
        let mut by_label: HashMap<&Words, Option<&[String]>> = HashMap::default();
        for Described { profile, .. } in pool[side].iter().filter(|it| !it.profile.codes.is_empty())
        {
            let labels: HashSet<&Words> = profile.labels.iter().collect();
            for label in labels {
                by_label
                    .entry(label)
                    .and_modify(|known| *known = None)
                    .or_insert(Some(&profile.codes));
            }
        }
        by_label
    });
    let (mut kept, mut changed) = (HashSet::default(), HashSet::default());
    for (label, old) in &codes.old {
        let Some((old, new)) = old.zip(codes.new.get(label).copied().flatten()) else { continue };
        if old.iter().any(|code| new.contains(code)) {
            kept.insert(old);
        } else {
            changed.insert([old, new]);
        }
    }
    changed.retain(|[old, _]| !kept.contains(old));
    let is_general = changed.len() >= 2 && changed.len() > kept.len();
    // One label under two codes that nothing else has may as well be two terms.
    let all = Sides::from_fn(|side| -> HashSet<&String> {
        pool[side].iter().flat_map(|term| &term.profile.codes).collect()
    });
    changed.retain(|[old, new]| {
        old.iter().any(|code| all.new.contains(code))
            || new.iter().any(|code| all.old.contains(code))
    });
    let shifted: HashSet<String> = changed.into_iter().flatten().flatten().cloned().collect();
    for side in Side::BOTH {
        for term in &mut pool[side] {
            term.profile.codes.retain(|code| !is_general && !shifted.contains(code));
        }
    }
}
