//! Shares out the triples that differ among the drafts, so that each is in exactly one.

use foldhash::HashMap;

use super::difference::{EditId, Status};
use super::draft::{Basis, Delta, Draft};
use super::step::Step;
use crate::change::ChangeType;
use crate::graph::{Side, Triple};

/// The triples of each draft, in the order of the drafts. Drafts that turn out to be side effects
/// of others lose their edits, and [`is_folded`] then tells them.
pub(super) fn share_out(step: &Step<'_>, drafts: &mut [Draft]) -> Vec<Delta> {
    if drafts.iter().any(is_rewrite) {
        fold_side_effects(step, drafts);
    }
    let owners = Owners::new(step, drafts);
    let triples = |side| triples_by_draft(step, side, &owners, drafts.len());
    let (deleted, added) = rayon::join(|| triples(Side::Old), || triples(Side::New));
    deleted.into_iter().zip(added).map(|(deleted, added)| Delta { added, deleted }).collect()
}

/// For each edit, the index of the draft that explains it.
struct Owners(Vec<Option<usize>>);

impl Owners {
    fn new(step: &Step<'_>, drafts: &[Draft]) -> Self {
        let mut owners = vec![None; step.edits.all().len()];
        for (index, draft) in drafts.iter().enumerate() {
            draft.edits.iter().for_each(|edit| owners[edit.index()] = Some(index));
        }
        for edit in step.edits.ids() {
            let mut whole = edit;
            while let Status::PartOf(other) = step[whole].status {
                whole = other;
            }
            owners[edit.index()] = owners[whole.index()];
        }
        Self(owners)
    }

    fn of(&self, edit: EditId) -> Option<usize> {
        self.0[edit.index()]
    }
}

/// A blank node that several statements share goes to the first of them.
fn triples_by_draft(
    step: &Step<'_>,
    side: Side,
    owners: &Owners,
    drafts: usize,
) -> Vec<Vec<Triple>> {
    let mut triples = vec![Vec::new(); drafts];
    let mut taken_nodes = vec![false; step.terms.len()];
    let graph = &step.version(side).graph;
    for (id, edit) in step.edits.iter().filter(|(_, edit)| edit.side == side) {
        // The last rule takes every edit that is left, so each has an owner.
        debug_assert!(owners.of(id).is_some(), "no change explains {:?}", edit.statement);
        let Some(owner) = owners.of(id) else { continue };
        let own = &mut triples[owner];
        edit.statement.root.collect(graph, &mut taken_nodes, &mut |triple| own.push(triple));
    }
    triples.iter_mut().for_each(|own| own.sort_unstable());
    triples
}

fn is_rewrite(draft: &Draft) -> bool {
    draft.basis == Basis::Detected(ChangeType::Rewrite_Axiom)
}

/// Gives the edits of a rewrite that another change caused to that change.
///
/// Blank nodes are named after the whole connected structure that they are in. Suppose that `A`
/// and `B` share one restriction node, and `B` stops using it. The node then has another name, so
/// the axiom of `A` looks rewritten, though nobody touched it.
fn fold_side_effects(step: &Step<'_>, drafts: &mut [Draft]) {
    let structure = |edit: EditId| {
        let blank = step[edit].statement.root.blank(step.terms)?;
        Some(step.terms.structure(blank))
    };
    let owners = Owners::new(step, drafts);
    let mut causes: HashMap<&str, usize> = HashMap::default();
    for edit in step.edits.ids() {
        let owner = owners.of(edit).filter(|&owner| !is_rewrite(&drafts[owner]));
        if let Some((owner, structure)) = owner.zip(structure(edit)) {
            causes.entry(structure).or_insert(owner);
        }
    }
    for index in 0..drafts.len() {
        if is_rewrite(&drafts[index])
            && let Some(&cause) =
                drafts[index].edits.iter().find_map(|&edit| causes.get(structure(edit)?))
        {
            let edits = std::mem::take(&mut drafts[index].edits);
            drafts[cause].edits.extend(edits);
        }
    }
}

pub(super) fn is_folded(draft: &Draft) -> bool {
    is_rewrite(draft) && draft.edits.is_empty()
}
