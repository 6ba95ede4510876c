//! Since when it has followed that a class is under another, and why.
//!
//! The history is walked backwards. While the pair follows, only a step that added one of the
//! axioms of its explanation can have begun that. While it does not, only a step that deleted an
//! axiom which bears on the class can have ended it. At the other steps nothing is worked out.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::timeline::Timeline;
use super::{Namer, Window};
use crate::change::wording::{self, Style};
use crate::change::{Change, Effect, Place, Position, Value};
use crate::error::{Error, Result};
use crate::graph::{Id, iri};
use crate::logic::{Claim, Classifier, Explainer, Module};
use crate::model::{Statement, lexicon, manchester};
use crate::store::{History, Key};

/// One axiom of an explanation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Ground {
    /// The axiom in Manchester syntax with full IRIs.
    pub axiom: String,
    /// The same with labels.
    pub text: String,
    /// Whether the step in question added or deleted it.
    pub changed: bool,
}

/// The versions in which a class was under another without a break.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct InferredSpan {
    /// The first version in which it followed.
    pub from: String,
    /// The first version in which it no longer followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// The changes that made it follow. There are none if it did from the start.
    pub began: Vec<Change>,
    /// A minimal set of axioms from which it followed in the first version.
    pub axioms: Vec<Ground>,
    /// The changes that ended it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ended: Vec<Change>,
    /// A minimal set of axioms from which it followed in the last version, if it has ended.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub last_axioms: Vec<Ground>,
}

/// When it has followed, in OWL 2 EL, that a class is under another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Under {
    /// The IRI of the class at the end of the window.
    pub resource: String,
    /// The IRI of the other class, likewise.
    pub parent: String,
    /// The first version that was looked at. An earlier one may be known only from a log.
    pub from: String,
    /// The last.
    pub to: String,
    /// The spans, oldest first. There are none if it never followed.
    pub spans: Vec<InferredSpan>,
    /// How many axioms of the last version are wholly or partly outside OWL 2 EL.
    pub axioms_left_out: usize,
}

/// A direct parent that follows for a class, and is not stated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct InferredParent {
    /// Its IRI.
    pub parent: String,
    /// The version since which it has followed.
    pub version: String,
    /// The changes that made it follow. There are none if it did from the start.
    pub changes: Vec<Change>,
    /// A minimal set of axioms from which it follows now.
    pub axioms: Vec<Ground>,
}

/// What was worked out for one version.
enum Standing {
    Follows(Vec<usize>),
    DoesNot(Module),
}

/// The walk back through a history for one pair of classes.
struct Walk<'a> {
    history: &'a History<'a>,
    timeline: &'a Timeline,
    namer: Namer<'a>,
    version: Place,
    present: Vec<bool>,
    /// The IRIs that the class and the parent stand for in that version.
    names: [Bearers; 2],
}

/// The IRIs of a class, and of those that were merged into it.
struct Bearers(Vec<Bearer>);

struct Bearer {
    iri: String,
    /// The renames and merges that led to it.
    successions: Vec<Change>,
    /// The version before which the IRI stood for another term, if it did.
    reused_in: Option<Place>,
}

impl History<'_> {
    /// Each span of a window in which it followed that a class is under a parent. Both are followed
    /// through renames and merges.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let under = history.why_under("Piano", "StringInstrument", &Window::default())?;
    /// assert_eq!((&*under.spans[0].from, &under.spans[0].until), ("1.1.0", &None));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn why_under(&self, class: &str, parent: &str, window: &Window) -> Result<Under> {
        let (from, to) = self.places(window)?;
        let [resource, parent] =
            [self.name_at(class, to, window)?, self.name_at(parent, to, window)?];
        if resource == parent {
            return Err(Error::input(format!(
                "both names stand for {}; give two classes",
                iri::short_name(&parent)
            )));
        }
        let timeline = self.timeline(to)?;
        let from = from.max(*timeline.versions.start());
        let mut walk = Walk::new(self, &timeline, [&resource, &parent], to, window)?;
        let is_cut =
            |&statement: &usize| walk.present[statement] && timeline.fragment.is_cut(statement);
        let axioms_left_out = (0..walk.present.len()).filter(is_cut).count();
        let (mut spans, mut standing) = (Vec::new(), Some(walk.find()?));
        while let Some(span) = walk.next_span(&mut standing, (from, to))? {
            spans.push(span);
        }
        spans.reverse();
        let [from, to] = [from, to].map(|place| self.label(place).to_owned());
        Ok(Under { resource, parent, from, to, spans, axioms_left_out })
    }

    /// The direct parents that follow for a term at the end of a window, and are not stated.
    pub fn inferred_parents(&self, resource: &str, window: &Window) -> Result<Vec<InferredParent>> {
        let (from, to) = self.places(window)?;
        let (resource, timeline) = (self.name_at(resource, to, window)?, self.timeline(to)?);
        let (terms, from) = (timeline.model.terms(), from.max(*timeline.versions.start()));
        let Some(class) = terms.find_iri(&resource) else { return Ok(Vec::new()) };
        let module = timeline.locality.module(&timeline.fragment, &[class], &timeline.at(to));
        let mut classifier = Classifier::new(timeline.fragment.part(&module.statements));
        classifier.classify(&[class])?;
        let mut found = Vec::new();
        for parent in
            classifier.parents(class).into_iter().filter(|&each| !classifier.states(class, each))
        {
            let parent = terms.iri(parent).to_owned();
            let mut walk = Walk::new(self, &timeline, [&resource, &parent], to, window)?;
            let Standing::Follows(statements) = walk.find()? else { continue };
            let mut axioms = walk.grounds(&statements, to, |_| false);
            let Some(span) =
                walk.next_span(&mut Some(Standing::Follows(statements)), (from, to))?
            else {
                continue;
            };
            for ground in &mut axioms {
                ground.changed =
                    span.axioms.iter().any(|first| first.changed && first.axiom == ground.axiom);
            }
            found.push(InferredParent { parent, version: span.from, changes: span.began, axioms });
        }
        Ok(found)
    }

    /// The IRI that a term has in a version, or else that of the term it was renamed or merged to.
    fn name_at(&self, name: &str, version: Place, window: &Window) -> Result<String> {
        let found = match self.resolved(name) {
            // A borrowed class may be used and never described.
            Err(unknown @ Error::Unknown { .. }) => {
                return self.borrowed_class(name, version)?.ok_or(unknown);
            }
            found => found?,
        };
        let life = self.follow(found, version, &window.languages)?.life;
        let spans = life.term.spans();
        if spans.iter().rfind(|span| span.start <= version).is_some_and(|span| span.end <= version)
        {
            let fate = self.fate(name, &Window { from: None, ..window.clone() })?;
            let is_kept = |change: &Change| change.effect.is_some_and(keeps_meaning);
            if let ([successor], true) = (
                &fate.current[..],
                fate.path.changes.iter().filter(|each| each.is_succession()).all(is_kept),
            ) {
                return Ok(successor.clone());
            }
        }
        Ok(life.term.iri_at(version).to_owned())
    }

    fn borrowed_class(&self, name: &str, version: Place) -> Result<Option<String>> {
        let timeline = self.timeline(version)?;
        let readings = lexicon::readings(name, &self.prefixes());
        Ok(readings.into_iter().find(|iri| timeline.model.terms().find_iri(iri).is_some()))
    }
}

fn keeps_meaning(effect: Effect) -> bool {
    matches!(effect, Effect::Renames | Effect::Merges | Effect::Absorbs)
}

impl Bearers {
    fn of(history: &History<'_>, iris: Vec<String>, version: Place) -> Result<Self> {
        let name = |iri: String| {
            let mut successions = history.changes_with(Key::About, &iri)?;
            successions
                .retain(|each| each.leads_to(&iri) && each.effect.is_some_and(keeps_meaning));
            let lives = history.lives(history.term(&iri)?)?;
            let starts =
                lives.iter().skip(1).filter_map(|life| Some(life.term.spans().first()?.start));
            Ok(Bearer {
                reused_in: starts.filter(|&start| start <= version).max(),
                iri,
                successions,
            })
        };
        iris.into_iter().map(name).collect::<Result<_>>().map(Self)
    }

    /// Goes back over the step to a version, and tells whether that changed the IRIs.
    fn undo(&mut self, history: &History<'_>, version: Place) -> Result<bool> {
        let mut earlier = Vec::new();
        for Bearer { iri, successions, reused_in } in &self.0 {
            let mut was_there = *reused_in != Some(version);
            for change in successions.iter().filter(|change| change.place.version == version) {
                was_there &= change.effect != Some(Effect::Renames);
                earlier.extend(change.sources.iter().cloned());
            }
            let moves = history.stored()[version].moves.iter();
            let moved = moves.filter_map(|(from, to)| Some([from, iri.strip_prefix(to)?].concat()));
            earlier.extend(moved.chain([iri.clone()]).filter(|_| was_there));
        }
        earlier.sort_unstable();
        earlier.dedup();
        let differs = !earlier.iter().eq(self.0.iter().map(|name| &name.iri));
        if differs {
            *self = Self::of(history, earlier, version - 1)?;
        }
        Ok(differs)
    }
}

impl<'a> Walk<'a> {
    fn new(
        history: &'a History<'a>,
        timeline: &'a Timeline,
        [class, parent]: [&str; 2],
        version: Place,
        window: &'a Window,
    ) -> Result<Self> {
        let names = |iri: &str| Bearers::of(history, vec![iri.to_owned()], version);
        let (namer, present) = (Namer::new(history, &window.languages), timeline.at(version));
        Ok(Self {
            history,
            timeline,
            namer,
            version,
            present,
            names: [names(class)?, names(parent)?],
        })
    }

    fn find(&self) -> Result<Standing> {
        let Timeline { model, fragment, locality, .. } = self.timeline;
        let [classes, parents] = self.names.each_ref().map(|names| -> Vec<Id> {
            names.0.iter().filter_map(|name| model.terms().find_iri(&name.iri)).collect()
        });
        let module = locality.module(fragment, &classes, &self.present);
        let mut classifier = Classifier::new(fragment.part(&module.statements));
        let explainer = Explainer::new(&classifier.fragment);
        for &class in &classes {
            for &parent in parents.iter().filter(|&&parent| parent != class) {
                if let Some(found) =
                    explainer.explain(&mut classifier, &[Claim { class, parent: Some(parent) }])?
                {
                    return Ok(Standing::Follows(
                        found.iter().map(|&own| module.statements[own]).collect(),
                    ));
                }
            }
        }
        Ok(Standing::DoesNot(module))
    }

    /// Goes back one version. Gives what holds there, unless the standing is sure to stand.
    fn back(&mut self, standing: &Standing) -> Result<Option<Standing>> {
        let mut may_differ = self.timeline.step(self.version).iter().any(|turn| match standing {
            Standing::Follows(statements) => turn.is_added && statements.contains(&turn.statement),
            Standing::DoesNot(module) => {
                !turn.is_added && module.would_take(&self.timeline.fragment, turn.statement)
            }
        });
        for names in &mut self.names {
            may_differ |= names.undo(self.history, self.version)?;
        }
        self.timeline.undo(self.version, &mut self.present);
        self.version -= 1;
        may_differ.then(|| self.find()).transpose()
    }

    /// The latest span that is still ahead. `standing` is what holds in the current version, or None
    /// once the walk is over.
    fn next_span(
        &mut self,
        standing: &mut Option<Standing>,
        (from, to): (Place, Place),
    ) -> Result<Option<InferredSpan>> {
        let Some(mut current) = standing.take() else { return Ok(None) };
        while matches!(current, Standing::DoesNot(_)) && self.version > from {
            current = self.back(&current)?.unwrap_or(current);
        }
        let Standing::Follows(last) = &current else { return Ok(None) };
        let until = (self.version < to).then_some(self.version + 1);
        let (ended, last_axioms) = match until {
            Some(until) => self.causes(last, until, false)?,
            None => Default::default(),
        };
        let (mut first, mut statements) = (self.version, last.clone());
        while self.version > from && standing.is_none() {
            match self.back(&Standing::Follows(statements.clone()))? {
                Some(earlier @ Standing::DoesNot(_)) => *standing = Some(earlier),
                Some(Standing::Follows(earlier)) => (first, statements) = (self.version, earlier),
                None => first = self.version,
            }
        }
        let (began, axioms) = match standing {
            Some(_) => self.causes(&statements, first, true)?,
            None => (Vec::new(), self.grounds(&statements, first, |_| false)),
        };
        let label = |place: Place| self.history.label(place).to_owned();
        Ok(Some(InferredSpan {
            from: label(first),
            until: until.map(label),
            began,
            axioms,
            ended,
            last_axioms,
        }))
    }

    /// The changes of the step to a version that added, or deleted, some of the statements.
    fn causes(
        &self,
        statements: &[usize],
        version: Place,
        is_added: bool,
    ) -> Result<(Vec<Change>, Vec<Ground>)> {
        let step = self.timeline.step(version).iter();
        let turns = Vec::from_iter(
            step.filter(|turn| turn.is_added == is_added && statements.contains(&turn.statement)),
        );
        let mut positions =
            Vec::from_iter(turns.iter().map(|turn| Position { version, index: turn.change }));
        positions.dedup();
        let mut changes = Change::true_causes(self.history.change_view().at(&positions)?);
        self.history.translate(&mut changes, self.namer.languages());
        let is_cause = |statement: usize| {
            let mut own = turns.iter().filter(|turn| turn.statement == statement);
            own.any(|turn| changes.iter().any(|change| change.place.index == turn.change))
        };
        let grounds = self.grounds(statements, version - usize::from(!is_added), is_cause);
        Ok((changes, grounds))
    }

    fn grounds(
        &self,
        statements: &[usize],
        version: Place,
        is_changed: impl Fn(usize) -> bool,
    ) -> Vec<Ground> {
        let Timeline { model, fragment, .. } = self.timeline;
        let ground = |&statement: &usize| {
            let read = Statement::new(&model.graph, fragment.root(statement));
            let value = Value::of_expression(&manchester::axiom(model.terms(), &read));
            let text =
                wording::show(&value, Style::Whole, &|iri| self.namer.label_at(iri, version));
            Ground { axiom: value.plain().into(), text, changed: is_changed(statement) }
        };
        statements.iter().map(ground).collect()
    }
}
