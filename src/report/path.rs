//! A change path as a tree. The term that was asked for is the root, and each succession branches into the terms at its
//! other end: predecessors for `why`, which runs back in time, and successors for `fate`.

use super::answers::standing;
use super::remarks;
use super::terminal::Pen;
use super::text::{attribution, notes};
use crate::change::Change;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{Cycle, Fate, Lane, Namer, Path, Why};

/// Deeper branches are listed at this depth, so that a long chain of renames stays on the screen.
const MAX_DEPTH: usize = 12;

pub(crate) fn why(why: &Why, opening: &str, namer: &Namer<'_>, pen: Pen) -> String {
    let mut lines = vec![pen.bold(&namer.title(&why.resource)), pen.plain(opening)];
    lines.extend(tree(&why.path, true, namer, pen));
    lines.join("\n") + "\n"
}

pub(crate) fn fate(fate: &Fate, namer: &Namer<'_>, pen: Pen) -> String {
    let mut lines = vec![
        pen.bold(&namer.title(&fate.resource)),
        pen.plain(&standing(fate, &|iri| namer.title(iri))),
    ];
    lines.extend(tree(&fate.path, false, namer, pen));
    lines.join("\n") + "\n"
}

pub(crate) fn cycle_sentence(cycle: &Cycle) -> String {
    let names: Vec<_> = cycle.resources.iter().map(|iri| iri::short_name(iri)).collect();
    format!("Rename cycle: {}. The name was given up and taken again.", names.join(" → "))
}

fn tree(path: &Path, backwards: bool, namer: &Namer<'_>, pen: Pen) -> Vec<String> {
    let mut tree = Tree {
        path,
        backwards,
        namer,
        pen,
        shown: path.changes.iter().map(Change::is_namespace_move).collect(),
        lines: Vec::new(),
    };
    for (index, lane) in path.lanes.iter().enumerate() {
        if tree.pending(lane, None).next().is_some() {
            tree.lines.push(if index == 0 {
                pen.dim("│")
            } else {
                pen.bold(&namer.title(lane.iri()))
            });
            tree.branch(lane, None, "", 0);
        }
    }
    let moves: Vec<&Change> =
        path.changes.iter().filter(|change| change.is_namespace_move()).collect();
    let folded = match moves[..] {
        [] => None,
        [only] => Some(format!("Its namespace moved in {}, to {}", only.to, only.about)),
        [first, .., last] => Some(format!(
            "Its namespace moved {} times from {} to {}, last to {}",
            moves.len(),
            first.to,
            last.to,
            last.about
        )),
    };
    let closing: Vec<String> = path
        .cycles
        .iter()
        .map(|cycle| pen.notice(&format!("↺ {}", cycle_sentence(cycle))))
        .chain(folded.map(|text| pen.dim(&text)))
        .collect();
    tree.lines.extend((!closing.is_empty()).then(String::new).into_iter().chain(closing));
    tree.lines
}

struct Tree<'a> {
    path: &'a Path,
    backwards: bool,
    namer: &'a Namer<'a>,
    pen: Pen,
    shown: Vec<bool>,
    lines: Vec<String>,
}

impl<'a> Tree<'a> {
    /// The changes of a term that are still to be shown, beyond the succession that led to it.
    fn pending(&self, lane: &'a Lane, beyond: Option<usize>) -> impl Iterator<Item = usize> {
        let step = |place: usize| self.path.changes[place].place.version;
        let is_beyond = move |&place: &usize| {
            beyond.is_none_or(|from| {
                if self.backwards { step(place) <= step(from) } else { step(place) >= step(from) }
            })
        };
        let mut places: Vec<usize> = lane
            .changes
            .iter()
            .copied()
            .filter(|&place| !self.shown[place])
            .filter(is_beyond)
            .collect();
        if self.backwards {
            places.reverse();
        }
        places.into_iter()
    }

    fn branch(&mut self, lane: &'a Lane, beyond: Option<usize>, indent: &str, depth: usize) {
        let (path, pen) = (self.path, self.pen);
        let places: Vec<usize> = self.pending(lane, beyond).collect();
        places.iter().for_each(|&place| self.shown[place] = true);
        let mut last_version = None;
        for (index, &place) in places.iter().enumerate() {
            let change = &path.changes[place];
            let (twig, below) =
                if index + 1 == places.len() { ("└─", "   ") } else { ("├─", "│  ") };
            let below = format!("{indent}{below}");
            let tags = format!(
                "{}  {}",
                pen.severity(change.severity, change.severity.name()),
                pen.dim(change.reference.as_ref().unwrap_or(&change.id))
            );
            self.lines.push(format!(
                "{} {}  {}  {tags}",
                pen.dim(&format!("{indent}{twig}")),
                pen.version(&change.to),
                pen.plain(&change.summary)
            ));
            let who = attribution(change).filter(|_| {
                last_version.replace(change.place.version) != Some(change.place.version)
            });
            let reasons = Some(remarks(change).join("; "));
            let details =
                who.into_iter().chain(reasons.filter(|text| !text.is_empty())).chain(notes(change));
            self.lines.extend(
                details
                    .map(|detail| pen.dim(&format!("{below}· {}", prose::one_line(&detail, 200)))),
            );

            let (own, others) = if self.backwards {
                (&change.targets, &change.sources)
            } else {
                (&change.sources, &change.targets)
            };
            let others = path.lanes.iter().filter(|other| {
                depth < MAX_DEPTH
                    && change.is_succession()
                    && lane.holds_any(own)
                    && other.holds_any(others)
            });
            let others: Vec<&Lane> =
                others.filter(|other| self.pending(other, Some(place)).next().is_some()).collect();
            for (index, other) in others.iter().enumerate() {
                let (twig, further) =
                    if index + 1 == others.len() { ("└─", "   ") } else { ("├─", "│  ") };
                self.lines.push(format!(
                    "{} {}",
                    pen.dim(&format!("{below}{twig}")),
                    pen.bold(&self.namer.title(other.iri()))
                ));
                self.branch(other, Some(place), &format!("{below}{further}"), depth + 1);
            }
        }
    }
}
