//! All the logical axioms that a history has ever had, and the steps in which each came and went.
//!
//! A blank node is named by its content, so the logical triples of all versions fit in one graph.
//! That graph is read once. A version is then just a choice of its statements, and going from one
//! version to the next costs as much as the step's edit.

use std::ops::RangeInclusive;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vocab, split_line};
use crate::logic::{Fragment, Locality};
use crate::model::{Model, Root};
use crate::store::{History, edits_by_change};

/// The triples of so many steps are read at a time.
const STEPS_AT_A_TIME: usize = 32;

/// A statement that a step added or deleted.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub(super) statement: usize,
    pub(super) is_added: bool,
    /// The index of the change that did it, in its step.
    pub(super) change: usize,
}

pub(super) struct Timeline {
    pub(super) model: Model,
    pub(super) fragment: Fragment,
    pub(super) locality: Locality,
    /// The versions that it covers. The triples of each are stored.
    pub(super) versions: RangeInclusive<Place>,
    /// Which statements the last of them has.
    at_end: Vec<bool>,
    /// What each step after the first version did.
    steps: Vec<Vec<Turn>>,
}

/// A logical triple of a step: the index of its change, its line, and whether it is added.
type Line = (usize, String, bool);

impl History<'_> {
    /// The timeline of the versions around one, as far as none is known only from a log.
    pub(super) fn timeline(&self, around: Place) -> Result<Arc<Timeline>> {
        let has_content = |place: &Place| self.stored()[*place].has_content();
        let up_to = Place::all(around.index() + 1);
        let first = up_to.rev().take_while(has_content).last().unwrap_or(around);
        let onwards = Place::all(self.stored().len()).skip(around.index());
        let last = onwards.take_while(has_content).last().unwrap_or(around);
        self.kept(first.index(), || self.read_timeline(first..=last))
    }

    fn read_timeline(&self, versions: RangeInclusive<Place>) -> Result<Timeline> {
        let graph = self.graph_view().rebuild(*versions.start())?;
        let terms = graph.terms();
        let logical =
            graph.triples().iter().filter(|triple| may_matter(triple.map(|id| terms.text(id))));
        let first: Vec<String> = logical.map(|triple| terms.line(triple)).collect();
        let mut steps: Vec<Vec<Line>> = Vec::new();
        for places in
            Vec::from_iter(versions.start().steps_to(*versions.end())).chunks(STEPS_AT_A_TIME)
        {
            let read = |&place: &Place| Ok(logical_lines(&self.graph_view().delta_lines(place)?));
            steps.extend(places.par_iter().map(read).collect::<Result<Vec<_>>>()?);
        }
        let added = steps.iter().flatten().filter(|line| line.2).map(|line| &line.1);
        let all = Graph::of_lines(first.iter().chain(added).map(String::as_str));
        let model =
            Model::new(all.ok_or_else(|| Error::input("the triples of a step are damaged"))?);
        let fragment = Fragment::of(&model);

        let line_of = |statement: usize| match fragment.root(statement) {
            Root::Triple(triple) => Some(model.terms().line(&triple)),
            Root::Node(node) => {
                model.graph.about(node).first().map(|triple| model.terms().line(triple))
            }
        };
        let by_line: HashMap<String, usize> = (0..fragment.len())
            .filter_map(|statement| Some((line_of(statement)?, statement)))
            .collect();
        let turn = |(change, line, is_added): Line| {
            Some(Turn { statement: *by_line.get(&line)?, is_added, change })
        };
        let steps: Vec<Vec<Turn>> =
            steps.into_iter().map(|lines| lines.into_iter().filter_map(turn).collect()).collect();
        let mut at_end = vec![false; fragment.len()];
        first
            .iter()
            .filter_map(|line| by_line.get(line))
            .for_each(|&statement| at_end[statement] = true);
        steps.iter().flatten().for_each(|turn| at_end[turn.statement] = turn.is_added);
        Ok(Timeline { locality: Locality::of(&fragment), model, fragment, versions, at_end, steps })
    }
}

impl Timeline {
    /// What the step to a version did.
    pub(super) fn step(&self, version: Place) -> &[Turn] {
        let index = version.index().checked_sub(self.versions.start().index() + 1);
        index.and_then(|index| self.steps.get(index)).map_or(&[], Vec::as_slice)
    }

    /// Turns the statements of a version into those of the one before.
    pub(super) fn undo(&self, version: Place, present: &mut [bool]) {
        self.step(version).iter().for_each(|turn| present[turn.statement] = !turn.is_added);
    }

    /// Which statements a version has.
    pub(super) fn at(&self, version: Place) -> Vec<bool> {
        let mut present = self.at_end.clone();
        version
            .steps_to(*self.versions.end())
            .rev()
            .for_each(|later| self.undo(later, &mut present));
        present
    }
}

fn logical_lines(lines: &str) -> Vec<Line> {
    let edits =
        edits_by_change(lines).filter(|(_, line, _)| split_line(line).is_some_and(may_matter));
    edits.map(|(change, line, is_added)| (change, line.to_owned(), is_added)).collect()
}

/// False for most annotations, and for the nodes that carry those on an axiom.
fn may_matter([subject, predicate, object]: [&str; 3]) -> bool {
    use Vocab::{AnnotatedProperty, AnnotatedSource, AnnotatedTarget, Axiom, Comment, Label};
    if !predicate.starts_with("<http://www.w3.org/") || predicate.contains("/skos") {
        // It may be an assertion about an individual.
        return subject.starts_with('<') && object.starts_with('<');
    }
    let of_notes = [AnnotatedSource, AnnotatedProperty, AnnotatedTarget, Label, Comment];
    object != Axiom.text() && !of_notes.iter().any(|known| known.text() == predicate)
}
