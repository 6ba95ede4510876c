//! The step since which each axiom of a term has been there.
//!
//! Each axiom is followed back through the stored triples of every step, whichever change holds
//! them. Say that `Cat SubClassOf eats some Mouse` is asked about in version 4:
//!
//! ```text
//! step to 4:  - Cat SubClassOf hunts some Mouse   + Cat SubClassOf eats some Mouse
//! step to 3:  nothing is added to Cat
//! step to 2:                                      + Cat SubClassOf hunts some Mouse
//! ```
//!
//! If `eats` succeeds `hunts` in step 4, that step only rewrote the axiom. So it is followed on in
//! its earlier form, and came in step 2. An axiom that no step adds was in the first version.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::change::{Change, Place, Position, Severity};
use crate::error::Result;
use crate::graph::{Graph, Id, Terms, Vocab, iri, split_line};
use crate::model::{Root, Statement, manchester, skos_xl};
use crate::store::{History, Key, edits_by_change};

/// The triples of so many steps are read at a time.
const STEPS_AT_A_TIME: usize = 32;

/// Where an axiom came from.
#[derive(Clone)]
pub(super) struct Beginning {
    /// The version since which it has been there.
    pub(super) version: Place,
    /// There is none if no earlier version is known to lack it.
    pub(super) change: Option<Change>,
}

/// An axiom as one version has it.
struct Written {
    /// The subject of its first triple, as N-Triples writes it.
    subject: String,
    text: String,
}

impl Written {
    fn of(terms: &Terms, statement: &Statement) -> Self {
        let (Root::Triple([subject, ..]) | Root::Node(subject)) = statement.root;
        Self { subject: terms.text(subject).to_owned(), text: manchester::axiom(terms, statement) }
    }

    /// A label in SKOS-XL is edited in its own node, and so is followed there.
    fn to_follow(graph: &Graph, statement: &Statement) -> Self {
        let terms = graph.terms();
        match statement.root {
            Root::Triple(link @ [_, _, node]) if terms.is_iri(node) => {
                let plain @ [_, _, text] = skos_xl::plain(graph, link);
                let own = [node, terms.id(Vocab::LiteralForm), text];
                let root = Root::Triple(if plain == link { link } else { own });
                Self::of(terms, &Statement::new(graph, root))
            }
            _ => Self::of(terms, statement),
        }
    }
}

/// What one step did to an axiom whose triples it added.
enum Turn {
    Made(Box<Change>),
    Rewrote(Written),
}

/// A triple that a step adds or deletes, with the index of its change.
#[derive(Clone, Copy)]
struct Line<'a> {
    change: usize,
    text: &'a str,
    terms: [&'a str; 3],
}

/// The triples of a step.
struct StepLines<'a> {
    version: Place,
    added: Vec<Line<'a>>,
    deleted: Vec<Line<'a>>,
}

impl<'a> StepLines<'a> {
    fn new(version: Place, lines: &'a str) -> Self {
        let mut step = Self { version, added: Vec::new(), deleted: Vec::new() };
        for (change, text, is_added) in edits_by_change(lines) {
            let side = if is_added { &mut step.added } else { &mut step.deleted };
            side.extend(split_line(text).map(|terms| Line { change, text, terms }));
        }
        step
    }
}

/// The axioms that start at some lines of a step.
struct Stated<'a> {
    graph: Graph,
    starts: Vec<Line<'a>>,
}

impl<'a> Stated<'a> {
    /// Takes the blank nodes that the lines lead to as well.
    fn among(lines: &[Line<'a>], is_start: impl Fn([&str; 3]) -> bool) -> Self {
        let starts: Vec<Line<'a>> =
            lines.iter().filter(|one| is_start(one.terms)).copied().collect();
        let mut of_blanks: HashMap<&str, Vec<Line<'a>>> = HashMap::default();
        for line in lines.iter().filter(|line| line.terms[0].starts_with("_:")) {
            of_blanks.entry(line.terms[0]).or_default().push(*line);
        }
        let (mut open, mut taken) = (starts.clone(), Vec::new());
        while let Some(Line { text, terms: [subject, _, object], .. }) = open.pop() {
            taken.push(text);
            open.extend([subject, object].iter().filter_map(|end| of_blanks.remove(end)).flatten());
        }
        Self { graph: Graph::of_lines(taken.into_iter()).unwrap_or_else(Graph::empty), starts }
    }

    /// Each axiom, with the index of its change.
    fn axioms(&self) -> Vec<(usize, Statement)> {
        let axiom = |line: &Line<'_>| {
            let [subject, predicate, object] = line.terms.map(|term| self.graph.terms().find(term));
            let root = Root::Triple([subject?, predicate?, object?]);
            Some((line.change, Statement::new(&self.graph, root)))
        };
        self.starts.iter().filter_map(axiom).collect()
    }
}

/// The changes about each IRI that has been looked up.
type About = HashMap<String, Vec<Change>>;

impl History<'_> {
    /// Where some axioms of the version `to` came from, looking no further back than `from`.
    pub(super) fn beginnings<'s>(
        &self,
        graph: &Graph,
        axioms: impl Iterator<Item = &'s Statement>,
        (from, to): (Place, Place),
    ) -> Result<Vec<Beginning>> {
        let mut open: Vec<(usize, Written)> =
            axioms.map(|axiom| Written::to_follow(graph, axiom)).enumerate().collect();
        // A log tells only a part of its step, so it does not show that an axiom was there before.
        let known = from.steps_to(to).rev().map(|step| step - 1);
        let known = known.take_while(|&place| self.stored()[place].has_content());
        let mut beginnings =
            vec![Beginning { version: known.last().unwrap_or(to), change: None }; open.len()];
        let mut about = About::default();
        let versions: Vec<Place> = from.steps_to(to).rev().collect();
        for versions in versions.chunks(STEPS_AT_A_TIME) {
            if open.is_empty() {
                break;
            }
            let texts = versions.par_iter().map(|&version| self.graph_view().delta_lines(version));
            for (&version, lines) in versions.iter().zip(texts.collect::<Result<Vec<_>>>()?) {
                let subjects: HashSet<&str> = open.iter().map(|(_, form)| &*form.subject).collect();
                if !subjects.iter().any(|subject| lines.contains(subject)) {
                    continue;
                }
                let step = StepLines::new(version, &lines);
                let mut turns = self.turns(&step, &open, &subjects, &mut about)?;
                open.retain_mut(|(index, form)| match turns.remove(index) {
                    Some(Turn::Made(change)) => {
                        beginnings[*index] = Beginning { version, change: Some(*change) };
                        false
                    }
                    Some(Turn::Rewrote(earlier)) => {
                        *form = earlier;
                        true
                    }
                    None => true,
                });
            }
        }
        Ok(beginnings)
    }

    /// What a step did to those of the `open` axioms whose triples it added.
    fn turns(
        &self,
        step: &StepLines<'_>,
        open: &[(usize, Written)],
        subjects: &HashSet<&str>,
        about: &mut About,
    ) -> Result<HashMap<usize, Turn>> {
        let mut added = Stated::among(&step.added, |[subject, ..]| subjects.contains(subject));
        if added.starts.is_empty() {
            return Ok(HashMap::default());
        }
        let terms = added.graph.terms();
        // The name after the step of each term that these axioms may have had before it.
        let mut successors = HashMap::default();
        for new in terms.iris().map(|id| terms.iri(id)).filter(|new| !iri::is_reserved(new)) {
            let is_subject = subjects.contains(&*format!("<{new}>"));
            for old in self.predecessors(new, is_subject, step.version, about)? {
                successors.insert(format!("<{old}>"), format!("<{new}>"));
            }
        }
        let is_end = |end: &str| {
            subjects.contains(end)
                || successors.get(end).is_some_and(|new| subjects.contains(&**new))
        };
        let mut deleted =
            Stated::among(&step.deleted, |[subject, _, object]| is_end(subject) || is_end(object));
        (deleted.graph, added.graph) = Graph::align(&deleted.graph, &added.graph);

        let (terms, gone) = (added.graph.terms(), deleted.axioms());
        let renamed =
            |id: Id| successors.get(terms.text(id)).and_then(|new| terms.find(new)).unwrap_or(id);
        // An obsolete term may stay in an axiom that is only written another way.
        let keys = |(_, old): &(usize, Statement)| {
            [old.axiom_key(terms, &renamed), old.axiom_key(terms, &|id| id)]
        };
        let earlier: HashMap<u64, &Statement> =
            gone.iter().flat_map(|old| keys(old).map(|key| (key, &old.1))).collect();
        let came = added.axioms();
        let by_text: HashMap<String, &(usize, Statement)> =
            came.iter().rev().map(|new| (manchester::axiom(terms, &new.1), new)).collect();

        let mut turns = HashMap::default();
        for (axiom, form) in open {
            let Some((index, new)) = by_text.get(&form.text) else { continue };
            if let Some(old) = earlier.get(&new.axiom_key(terms, &|id| id)) {
                turns.insert(*axiom, Turn::Rewrote(Written::of(terms, old)));
                continue;
            }
            let place = Position { version: step.version, index: *index };
            let Some(change) = self.change_view().at(&[place])?.pop() else { continue };
            let mut same = None;
            if change.severity == Severity::Cosmetic {
                let mut own = gone.iter().filter(|old| old.0 == *index);
                same = match (own.next(), own.next()) {
                    (Some((_, old)), None) => Some(Written::of(terms, old)),
                    _ => self.already_stated(terms, new, step.version - 1)?,
                };
            }
            turns.insert(*axiom, same.map_or_else(|| Turn::Made(change.into()), Turn::Rewrote));
        }
        Ok(turns)
    }

    /// The IRIs that the step to a version may have rewritten as this one. The term that
    /// replaces an obsolete one takes over the references to it, but its own axioms are new.
    fn predecessors(
        &self,
        new: &str,
        is_subject: bool,
        version: Place,
        about: &mut About,
    ) -> Result<Vec<String>> {
        if !about.contains_key(new) {
            let mut changes = self.changes_with(Key::About, new)?;
            changes.retain(|change| change.is_succession() && change.targets == [new]);
            about.insert(new.to_owned(), changes);
        }
        let successions = about[new].iter().filter(|change| change.place.version == version);
        let stays = |change: &Change| !change.sources.iter().any(|old| change.removes(old));
        let successions = successions.filter(|change| !(is_subject && stays(change)));
        let moves = self.stored()[version].moves.iter();
        let moved = moves.filter_map(|(from, to)| Some([from, new.strip_prefix(to)?].concat()));
        Ok(moved.chain(successions.flat_map(|change| change.sources.clone())).collect())
    }

    /// An axiom as a version has it, if it does: perhaps as another copy, or the other way round.
    fn already_stated(
        &self,
        terms: &Terms,
        axiom: &Statement,
        place: Place,
    ) -> Result<Option<Written>> {
        if !self.stored()[place].has_content() {
            return Ok(None);
        }
        let mut ways = vec![axiom.clone()];
        if axiom.is_symmetric(terms) {
            ways.push(axiom.clone());
            ways[1].turn();
        }
        let graph = &self.model(place)?.graph;
        Ok(ways.iter().find_map(|way| {
            let subject = graph.terms().find(terms.text(way.subject.term()?))?;
            let text = manchester::axiom(terms, way);
            let forms =
                Statement::about(graph, subject).map(|old| Written::of(graph.terms(), &old));
            forms.into_iter().find(|form| form.text == text)
        }))
    }
}
