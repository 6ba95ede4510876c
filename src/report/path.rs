//! A change path as a tree. The term that was asked for is the root, and each succession branches
//! into the terms at its other end: predecessors for `why`, which runs back in time, and successors
//! for `fate`.

use super::answers::{AskWith, other_lifetimes, reasons, standing};
use super::gist::Gist;
use super::terminal::Pen;
use super::text::notes;
use super::{background, remarks};
use crate::change::{Change, Place, Position};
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

/// How a tree is written.
#[derive(Clone, Copy)]
pub(crate) struct TreeStyle {
    pub(crate) pen: Pen,
    /// Whether a long path shows its editorial changes too.
    pub(crate) is_unfolded: bool,
}

/// What the path of `why` leads to.
#[derive(Clone, Copy)]
pub(crate) enum Opening<'a> {
    /// A term, with the sentence that says how it began.
    Term(&'a str),
    /// The change with this id.
    Change(&'a str),
}

pub(crate) fn why(why: &Why, opening: Opening<'_>, namer: &Namer<'_>, style: TreeStyle) -> String {
    let (pen, title) = (style.pen, namer.title_with(&why.resource, why.label.as_deref()));
    let (sentences, turning_point) = match (opening, Gist::of(&why.path)) {
        (Opening::Change(id), _) => (vec![format!("The path to {id}.")], None),
        (Opening::Term(beginning), None) => (vec![beginning.to_owned()], None),
        (Opening::Term(beginning), Some(gist)) => {
            let mut sentences = gist.sentences(&|iri| namer.title(iri));
            sentences.push(beginning.to_owned());
            (sentences, gist.turning_point())
        }
    };
    let mut lines = vec![pen.bold(&title), pen.plain(&sentences.join(" "))];
    lines.extend(tree(&why.path, Direction::Backwards, turning_point, namer, style));
    lines.join("\n") + "\n" + &other_lifetimes(&why.other_lifetimes, AskWith::To, pen)
}

pub(crate) fn fate(fate: &Fate, namer: &Namer<'_>, style: TreeStyle) -> String {
    let (pen, name) = (style.pen, |iri: &str| namer.title(iri));
    let title = namer.title_with(&fate.resource, fate.label.as_deref());
    let mut lines = vec![pen.bold(&title), pen.plain(&standing(fate, &name))];
    for each in &fate.suggestions {
        lines.push(pen.plain(&format!("  Consider {}{}", name(&each.target), reasons(each))));
    }
    let ending = Gist::of(&fate.path).and_then(|gist| gist.ending());
    lines.extend(tree(&fate.path, Direction::Forwards, ending, namer, style));
    lines.join("\n") + "\n" + &other_lifetimes(&fate.other_lifetimes, AskWith::From, pen)
}

pub(crate) fn cycle_sentence(cycle: &Cycle) -> String {
    let names: Vec<_> = cycle.resources.iter().map(|iri| iri::short_name(iri)).collect();
    format!("Rename cycle: {}. The name was given up and taken again.", names.join(" → "))
}

/// Who made the `turning_point`, and why, is said above the tree.
fn tree(
    path: &Path,
    direction: Direction,
    turning_point: Option<&Change>,
    namer: &Namer<'_>,
    TreeStyle { pen, is_unfolded }: TreeStyle,
) -> Vec<String> {
    let folded: Vec<bool> = path.folded().into_iter().map(|folds| folds && !is_unfolded).collect();
    let is_left_out = |(change, &is_folded): (&Change, _)| is_folded || change.is_namespace_move();
    let mut tree = Tree {
        path,
        lanes_by_change: path.lanes_by_change(),
        direction,
        namer,
        pen,
        shown: path.changes.iter().zip(&folded).map(is_left_out).collect(),
        said: Default::default(),
        told_above: None,
        lines: Vec::new(),
    };
    if let Some(change) = turning_point.filter(|one| one.has_background()) {
        let background = tree.not_yet_said(change);
        tree.told_above = Some(change.place);
        tree.lines.extend(background.iter().map(|line| pen.plain(&format!("  {line}"))));
    }
    for (index, lane) in path.lanes.iter().enumerate() {
        if !tree.pending(lane, None).is_empty() {
            tree.lines.push(if index == 0 { pen.dim("│") } else { tree.heading(lane, None) });
            tree.branch(lane, None, "", 0);
            tree.said = Default::default();
        }
    }
    let cycles =
        path.cycles.iter().map(|cycle| pen.notice(&format!("↺ {}", cycle_sentence(cycle))));
    let left_out = namespace_moves(path).into_iter().chain(folded_count(&folded));
    let closing: Vec<String> = cycles.chain(left_out.map(|text| pen.dim(&text))).collect();
    tree.lines.extend((!closing.is_empty()).then(String::new).into_iter().chain(closing));
    tree.lines
}

fn namespace_moves(path: &Path) -> Option<String> {
    let moves: Vec<&Change> =
        path.changes.iter().filter(|change| change.is_namespace_move()).collect();
    match moves[..] {
        [] => None,
        [only] => Some(format!("Its namespace moved in {}, to {}", only.to, only.about)),
        [first, .., last] => Some(format!(
            "Its namespace moved {} times from {} to {}, last to {}",
            moves.len(),
            first.to,
            last.to,
            last.about
        )),
    }
}

fn folded_count(folded: &[bool]) -> Option<String> {
    let count = folded.iter().filter(|&&is_folded| is_folded).count();
    let changes = prose::counted(count, "editorial change");
    (count > 0).then(|| format!("Not shown: {changes}. --unfold shows all."))
}

struct Tree<'a> {
    path: &'a Path,
    lanes_by_change: Vec<Vec<&'a Lane>>,
    direction: Direction,
    namer: &'a Namer<'a>,
    pen: Pen,
    /// For each change of the path, whether the tree has it already.
    shown: Vec<bool>,
    /// The lines of background that were given last, and the index of the version they are about.
    said: (Place, Vec<String>),
    /// The change whose background stands above the tree.
    told_above: Option<Position>,
    lines: Vec<String>,
}

impl<'a> Tree<'a> {
    /// Who made a change and why, without the lines that the change above it has too.
    fn not_yet_said(&mut self, change: &Change) -> Vec<String> {
        if self.told_above == Some(change.place) {
            return Vec::new();
        }
        let mut lines = background::lines(change);
        let (version, above) =
            std::mem::replace(&mut self.said, (change.place.version, lines.clone()));
        lines.retain(|line| version != change.place.version || !above.contains(line));
        lines
    }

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
            self.lanes_by_change[index].iter().copied().filter(|other| other.holds_any(far));
        others.filter(|other| !self.pending(other, Some(change)).is_empty()).collect()
    }

    fn branch(&mut self, lane: &Lane, reached_by: Option<&Change>, indent: &str, depth: usize) {
        let (path, pen) = (self.path, self.pen);
        let pending = self.pending(lane, reached_by);
        for &index in &pending {
            self.shown[index] = true;
        }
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
            let remarks = Some(remarks(change).join("; ")).filter(|text| !text.is_empty());
            let others = remarks.into_iter().chain(notes(change));
            let others = others.map(|detail| prose::one_line(&detail, 200));
            for detail in self.not_yet_said(change).into_iter().chain(others) {
                self.lines.push(pen.dim(&format!("{}· {detail}", twig.below)));
            }
            if depth >= MAX_DEPTH {
                continue;
            }
            let others = self.lanes_beyond(lane, index);
            for (other, twig) in others.iter().zip(twigs(&twig.below, others.len())) {
                let title = self.heading(other, Some(change));
                self.said = Default::default();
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
