//! A change path as a tree. The term that was asked for is the root, and each succession branches
//! into the terms at its other end: predecessors for `why`, which runs back in time, and successors
//! for `fate`.

use super::answers::{AskWith, other_lifetimes, reasons, standing};
use super::remarks;
use super::terminal::Pen;
use super::text::{attribution, notes};
use crate::change::Change;
use crate::graph::iri;
use crate::prose;
use crate::provenance::{Cycle, Fate, Lane, Namer, Path, Why};

/// Deeper branches are listed at this depth, so that a long chain of renames stays on the screen.
const MAX_DEPTH: usize = 12;

/// Which way in time a tree grows from its root.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Backwards,
    Forwards,
}

pub(crate) fn why(why: &Why, opening: &str, namer: &Namer<'_>, pen: Pen) -> String {
    let title = namer.title_with(&why.resource, why.label.as_deref());
    let mut lines = vec![pen.bold(&title), pen.plain(opening)];
    lines.extend(tree(&why.path, Direction::Backwards, namer, pen));
    lines.join("\n") + "\n" + &other_lifetimes(&why.other_lifetimes, AskWith::To, pen)
}

pub(crate) fn fate(fate: &Fate, namer: &Namer<'_>, pen: Pen) -> String {
    let name = |iri: &str| namer.title(iri);
    let title = namer.title_with(&fate.resource, fate.label.as_deref());
    let mut lines = vec![pen.bold(&title), pen.plain(&standing(fate, &name))];
    for each in &fate.suggestions {
        lines.push(pen.plain(&format!("  Consider {}{}", name(&each.target), reasons(each))));
    }
    lines.extend(tree(&fate.path, Direction::Forwards, namer, pen));
    lines.join("\n") + "\n" + &other_lifetimes(&fate.other_lifetimes, AskWith::From, pen)
}

pub(crate) fn cycle_sentence(cycle: &Cycle) -> String {
    let names: Vec<_> = cycle.resources.iter().map(|iri| iri::short_name(iri)).collect();
    format!("Rename cycle: {}. The name was given up and taken again.", names.join(" → "))
}

fn tree(path: &Path, direction: Direction, namer: &Namer<'_>, pen: Pen) -> Vec<String> {
    let mut tree = Tree {
        path,
        direction,
        namer,
        pen,
        shown: path.changes.iter().map(Change::is_namespace_move).collect(),
        lines: Vec::new(),
    };
    for (index, lane) in path.lanes.iter().enumerate() {
        if !tree.pending(lane, None).is_empty() {
            tree.lines.push(if index == 0 { pen.dim("│") } else { tree.heading(lane, None) });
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
    direction: Direction,
    namer: &'a Namer<'a>,
    pen: Pen,
    /// For each change of the path, whether the tree has it already.
    shown: Vec<bool>,
    lines: Vec<String>,
}

impl<'a> Tree<'a> {
    /// The indexes of a term's changes that are still to be shown. If a succession led to the term,
    /// only those on the far side of it count.
    fn pending(&self, lane: &Lane, reached_by: Option<&Change>) -> Vec<usize> {
        let is_beyond = |change: &Change| match (reached_by, self.direction) {
            (None, _) => true,
            (Some(by), Direction::Backwards) => change.place.version <= by.place.version,
            (Some(by), Direction::Forwards) => change.place.version >= by.place.version,
        };
        let mut pending = lane.changes.clone();
        pending.retain(|&index| !self.shown[index] && is_beyond(&self.path.changes[index]));
        if self.direction == Direction::Backwards {
            pending.reverse();
        }
        pending
    }

    /// A term by the label that it had when it gave way, or else by its last.
    fn heading(&self, lane: &Lane, reached_by: Option<&Change>) -> String {
        let version = match (reached_by, self.direction) {
            (Some(by), Direction::Backwards) => by.place.version - 1,
            _ => self.namer.version(),
        };
        let title = self.pen.bold(&self.namer.title_with(lane.iri(), lane.label_at(version)));
        if !lane.shares_its_iri {
            return title;
        }
        format!("{title}  {}", self.pen.dim("other terms have had this id too"))
    }

    /// The terms at the other end of a succession that still have something to show.
    fn lanes_beyond(&self, lane: &Lane, index: usize) -> Vec<&'a Lane> {
        let change = &self.path.changes[index];
        let (near, far) = match self.direction {
            Direction::Backwards => (&change.targets, &change.sources),
            Direction::Forwards => (&change.sources, &change.targets),
        };
        if !change.is_succession() || !lane.holds_any(near) {
            return Vec::new();
        }
        let others =
            self.path.lanes.iter().filter(|other| other.has(index) && other.holds_any(far));
        others.filter(|other| !self.pending(other, Some(change)).is_empty()).collect()
    }

    fn branch(&mut self, lane: &Lane, reached_by: Option<&Change>, indent: &str, depth: usize) {
        let (path, pen) = (self.path, self.pen);
        let pending = self.pending(lane, reached_by);
        for &index in &pending {
            self.shown[index] = true;
        }
        let mut attributed_version = None;
        for (&index, twig) in pending.iter().zip(twigs(indent, pending.len())) {
            let change = &path.changes[index];
            self.lines.push(format!(
                "{} {}  {}  {}  {}",
                pen.dim(&twig.start),
                pen.version(&change.to),
                pen.plain(&change.summary),
                pen.severity(change.severity, change.severity.name()),
                pen.dim(change.reference.as_ref().unwrap_or(&change.id)),
            ));
            // The changes of one step have one author, who is named only under the first.
            let version = Some(change.place.version);
            let who = attribution(change).filter(|_| attributed_version != version);
            if who.is_some() {
                attributed_version = version;
            }
            let remarks = Some(remarks(change).join("; ")).filter(|text| !text.is_empty());
            for detail in who.into_iter().chain(remarks).chain(notes(change)) {
                self.lines.push(pen.dim(&format!(
                    "{}· {}",
                    twig.below,
                    prose::one_line(&detail, 200)
                )));
            }
            if depth >= MAX_DEPTH {
                continue;
            }
            let others = self.lanes_beyond(lane, index);
            for (other, twig) in others.iter().zip(twigs(&twig.below, others.len())) {
                let title = self.heading(other, Some(change));
                self.lines.push(format!("{} {title}", pen.dim(&twig.start)));
                self.branch(other, Some(change), &twig.below, depth + 1);
            }
        }
    }
}

/// What is drawn before one child of a node, and before the lines below that child.
struct Twig {
    start: String,
    below: String,
}

fn twigs(indent: &str, count: usize) -> impl Iterator<Item = Twig> {
    (1..=count).map(move |number| {
        let (start, below) = if number == count { ("└─", "   ") } else { ("├─", "│  ") };
        Twig { start: format!("{indent}{start}"), below: format!("{indent}{below}") }
    })
}
