//! A change path as a graph: a row for each term, a column for each version, and a box where a term
//! changed.

use std::collections::{BTreeMap, BTreeSet};

use crate::change::{Change, Effect, Place};
use crate::graph::iri;
use crate::model::lexicon::squeeze;
use crate::prose;
use crate::provenance::{Lane, Namer, Path, is_inversion};
use crate::report::cycle_sentence;
use crate::report::terminal::inert;
use crate::store::History;

const MAX_ROWS: usize = 40;

/// A version has several columns if one succession follows another within its step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    /// The index of the version in its history.
    pub(super) version: Place,
    /// How many columns of the same version come before this one.
    depth: usize,
}

/// A box: a term in one version.
pub(super) struct Node<'a> {
    pub(super) row: usize,
    pub(super) column: Column,
    pub(super) iri: &'a str,
    /// The version that a link must name, if other terms have had the IRI too.
    pub(super) meant_in: Option<String>,
    pub(super) name: String,
    /// The short name, if the label does not already say it.
    pub(super) code: Option<String>,
    pub(super) changes: Vec<&'a Change>,
    /// How many editorial changes, from here to the term's next box, are not shown.
    pub(super) folded: usize,
    pub(super) is_ended: bool,
    pub(super) closes_cycle: bool,
}

/// It leads from one box to another. Both are given by their index in `nodes`.
pub(super) struct Arrow<'a> {
    pub(super) from: usize,
    pub(super) to: usize,
    /// `None` if the arrow joins two boxes of the same term.
    pub(super) succession: Option<&'a Change>,
}

pub(crate) struct Picture<'a> {
    pub(super) title: String,
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) arrows: Vec<Arrow<'a>>,
    /// The label and date of each version with a box.
    pub(super) versions: BTreeMap<Place, (String, Option<String>)>,
    pub(super) footnotes: Vec<String>,
}

impl<'a> Picture<'a> {
    /// `first` is the first version in view. Unless `unfolded`, a long path leaves its
    /// editorial changes out.
    pub(crate) fn new(
        history: &History<'_>,
        path: &'a Path,
        first: Place,
        unfolded: bool,
        namer: &Namer<'_>,
    ) -> Self {
        let lanes = &path.lanes[..path.lanes.len().min(MAX_ROWS)];
        let title = |lane: &Lane| namer.title_with(lane.iri(), lane.label_at(namer.version()));
        let title = format!("The change path of {}", lanes.first().map(title).unwrap_or_default());
        let mut layout = Layout {
            picture: Self {
                title,
                nodes: Vec::new(),
                arrows: Vec::new(),
                versions: BTreeMap::new(),
                footnotes: Vec::new(),
            },
            path,
            history,
            first,
            last: BTreeMap::new(),
        };
        let folded = path.folded();
        for (index, change) in path.changes.iter().enumerate() {
            let rows: Vec<usize> = (0..lanes.len()).filter(|&row| lanes[row].has(index)).collect();
            match rows.first() {
                _ if change.is_succession() => layout.succession(change, &rows),
                Some(&row) if folded[index] && !unfolded => {
                    let node = layout.before(row, change);
                    layout.picture.nodes[node].folded += 1;
                }
                Some(&row) => _ = layout.add(row, change, 0),
                None => {}
            }
        }
        if !layout.last.contains_key(&0) && !lanes.is_empty() {
            layout.open(0, Column { version: first, depth: 0 });
        }
        Self { footnotes: footnotes(path), ..layout.picture }
    }

    fn caption(&self, node: &Node<'_>) -> Vec<String> {
        let version = self.versions.get(&node.column.version).map_or("", |(label, _)| label);
        let changes = node.changes.iter().map(|change| prose::one_line(&change.summary, 80));
        let folded = (node.folded > 0)
            .then(|| format!("then {}", prose::counted(node.folded, "editorial change")));
        [format!("{} ({version})", node.name)]
            .into_iter()
            .chain(changes)
            .chain(folded)
            .map(|line| inert(&line))
            .collect()
    }

    /// The picture in the language of Graphviz.
    pub(crate) fn dot(&self) -> String {
        let escaped =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let nodes = self.nodes.iter().enumerate().map(|(index, node)| {
            format!(
                "  n{index} [label=\"{}\"];\n",
                self.caption(node).iter().map(|line| escaped(line) + "\\l").collect::<String>()
            )
        });
        let arrows = self.arrows.iter().map(|arrow| {
            format!("  n{} -> n{} [label=\"{}\"];\n", arrow.from, arrow.to, arrow.verb())
        });
        format!(
            "digraph path {{\n  rankdir=LR;\n  \
             node [shape=box, style=rounded, fontname=\"sans-serif\"];\n{}}}\n",
            nodes.chain(arrows).collect::<String>()
        )
    }

    /// The picture in Mermaid. Signs become numeric entities, so that none is read as syntax.
    pub(crate) fn mermaid(&self) -> String {
        let escape = |next: char| {
            if next.is_alphanumeric() || " .,-'".contains(next) {
                next.to_string()
            } else {
                format!("#{};", u32::from(next))
            }
        };
        let nodes = self.nodes.iter().enumerate().map(|(index, node)| {
            let escape_line = |line: &String| line.chars().map(escape).collect::<String>();
            let lines: Vec<String> = self.caption(node).iter().map(escape_line).collect();
            format!("  n{index}[\"{}\"]\n", lines.join("<br>"))
        });
        let arrows = self.arrows.iter().map(|arrow| match arrow.verb() {
            "" => format!("  n{} --> n{}\n", arrow.from, arrow.to),
            verb => format!("  n{} ==>|{verb}| n{}\n", arrow.from, arrow.to),
        });
        ["flowchart LR\n".to_owned()].into_iter().chain(nodes).chain(arrows).collect()
    }
}

fn footnotes(path: &Path) -> Vec<String> {
    let cycles = path.cycles.iter().take(3);
    let mut notes: Vec<String> =
        cycles.map(|cycle| format!("↺ {}", cycle_sentence(cycle))).collect();
    let moves = path.changes.iter().filter(|change| change.is_namespace_move()).count();
    if moves > 0 {
        notes.push(format!("Not shown: {}.", prose::counted(moves, "namespace move")));
    }
    if path.lanes.len() > MAX_ROWS {
        notes.push(format!("Not shown: {} more terms.", path.lanes.len() - MAX_ROWS));
    }
    let shared = path.lanes.iter().filter(|lane| lane.shares_its_iri);
    let shared = Vec::from_iter(BTreeSet::from_iter(shared.map(Lane::iri)));
    if !shared.is_empty() {
        let ids = prose::list_some(&shared, 3, |iri| iri::short_name(iri).into_owned());
        notes.push(format!("Not shown: the other terms that have had {ids}."));
    }
    notes
}

impl Arrow<'_> {
    pub(super) fn verb(&self) -> &'static str {
        match self.succession.map(|change| change.effect) {
            None => "",
            Some(_) if self.succession.is_some_and(is_inversion) => "inverted",
            Some(Some(Effect::Renames)) => "renamed",
            Some(Some(Effect::Merges | Effect::Absorbs)) => "merged",
            Some(Some(Effect::Splits | Effect::Spawns)) => "split",
            Some(_) => "replaced",
        }
    }
}

struct Layout<'a, 'b> {
    picture: Picture<'a>,
    path: &'a Path,
    history: &'b History<'b>,
    first: Place,
    /// The latest box of each row.
    last: BTreeMap<usize, usize>,
}

impl<'a> Layout<'a, '_> {
    /// Makes a new box, and gives its index.
    fn open(&mut self, row: usize, column: Column) -> usize {
        let (lane, index) = (&self.path.lanes[row], self.picture.nodes.len());
        let iri = lane.iri();
        let short = iri::short_name(iri).into_owned();
        let label = lane.label_at(column.version).map(str::to_owned);
        let code =
            label.as_ref().filter(|label| squeeze(label) != squeeze(&short)).map(|_| short.clone());
        self.picture.nodes.push(Node {
            row,
            column,
            iri,
            meant_in: lane.shares_its_iri.then(|| self.history.label(column.version).to_owned()),
            name: label.unwrap_or(short),
            code,
            changes: Vec::new(),
            folded: 0,
            is_ended: false,
            closes_cycle: false,
        });
        let version = &self.history.stored()[column.version].version;
        self.picture.versions.insert(column.version, (version.label.clone(), version.date.clone()));
        self.last.insert(row, index);
        index
    }

    /// The box of a term before a change. If it has none, it gets one in the first version in view
    /// that has it.
    fn before(&mut self, row: usize, change: &Change) -> usize {
        if let Some(&node) = self.last.get(&row) {
            return node;
        }
        let mut starts = self.path.lanes[row].spans.iter().rev().map(|span| span.start);
        let introduced = starts.find(|&start| start < change.place.version).unwrap_or(Place::FIRST);
        let version = introduced.max(self.first).min(change.place.version - 1);
        self.open(row, Column { version, depth: 0 })
    }

    /// Puts a change in the term's box for its version, which lies at least `depth` into the step.
    fn add(&mut self, row: usize, change: &'a Change, depth: usize) -> usize {
        let iris = &self.path.lanes[row].iris;
        let is_new = iris.iter().any(|iri| change.introduces(iri));
        let previous =
            if is_new { self.last.get(&row).copied() } else { Some(self.before(row, change)) };
        let is_in_step = |node: &Node<'_>| node.column.version == change.place.version;
        let reusable = previous.filter(|&node| {
            is_in_step(&self.picture.nodes[node]) && self.picture.nodes[node].column.depth >= depth
        });
        let node = reusable.unwrap_or_else(|| {
            let node = self.open(row, Column { version: change.place.version, depth });
            self.picture.arrows.extend(previous.filter(|_| !is_new).map(|from| Arrow {
                from,
                to: node,
                succession: None,
            }));
            node
        });
        self.picture.nodes[node].changes.push(change);
        self.picture.nodes[node].is_ended |= iris.iter().any(|iri| change.removes(iri));
        node
    }

    /// Puts a succession in the box of each target, with an arrow from the box of each source.
    fn succession(&mut self, change: &'a Change, rows: &[usize]) {
        let lanes = &self.path.lanes;
        let (targets, others): (Vec<usize>, Vec<usize>) =
            rows.iter().partition(|&&row| lanes[row].holds_any(&change.targets));
        let sources: Vec<usize> =
            others.iter().copied().filter(|&row| lanes[row].holds_any(&change.sources)).collect();
        if targets.is_empty() {
            if let Some(&row) = others.first() {
                self.add(row, change, 0);
            }
            return;
        }
        let from: BTreeSet<usize> = sources.iter().map(|&row| self.before(row, change)).collect();
        let columns = from.iter().map(|&node| self.picture.nodes[node].column);
        let depth = columns
            .filter(|column| column.version == change.place.version)
            .map(|column| column.depth + 1)
            .max()
            .unwrap_or(0);
        for row in targets {
            let to = self.add(row, change, depth);
            self.picture.nodes[to].closes_cycle |=
                self.path.cycles.iter().any(|cycle| cycle.changes.last() == Some(&change.id));
            self.picture.arrows.extend(from.iter().map(|&from| Arrow {
                from,
                to,
                succession: Some(change),
            }));
        }
    }
}
