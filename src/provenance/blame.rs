//! Each axiom of a term, with the change that put it there.
//!
//! A rename or a namespace move rewrites the triples of an axiom without making it, so axioms are compared with every
//! term under the name that it has in the version asked for.

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::path::moment;
use super::walk::Walk;
use super::{Namer, Scope, Window};
use crate::change::wording::{self, Style};
use crate::change::{Change, Effect, Piece, Severity, Value};
use crate::error::{Error, Result};
use crate::graph::{Graph, iri};
use crate::model::{AxiomKind, Statement, manchester, statements};
use crate::store::{History, Key};

/// An axiom, and where it came from.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Blamed {
    /// What it says of the term, in Manchester syntax with full IRIs.
    pub axiom: String,
    /// The same with labels.
    pub text: String,
    /// The version since which it has been there.
    pub version: String,
    /// The change that put it there, unless it was in the first version.
    pub change: Option<Change>,
    #[serde(skip)]
    pub(crate) value: Value,
}

/// The axioms of a term in one version.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Blame {
    /// The term's IRI in that version.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The version.
    pub version: String,
    /// The logical axioms, then the annotations.
    pub axioms: Vec<Blamed>,
}

impl History<'_> {
    /// Each axiom that a term has at the end of a window, with the change that put it there.
    pub fn blame(&self, resource: &str, window: &Window) -> Result<Blame> {
        let (term, (from, to)) = (self.resolved(resource)?.term, self.places(window)?);
        let (model, iri) = (self.model(to)?, term.iri_at(to).to_owned());
        let Some(id) = model.find(&iri) else {
            let message = format!(
                "{} is not in version {}; `fate` says what became of it",
                iri::short_name(&iri),
                self.label(to)
            );
            return Err(Error::unknown(message));
        };
        let makers = self.makers(&iri, window)?;
        let namer = Namer::new(self, &window.languages);
        let mut own: Vec<(AxiomKind, Statement)> = Statement::about(&model.graph, id)
            .map(|statement| (AxiomKind::of(&statement, &model), statement))
            .collect();
        own.sort_by_key(|(facet, _)| *facet);
        let axioms = own.iter().map(|(_, statement)| {
            let whole = Value::of_expression(&manchester::axiom(model.terms(), statement));
            let is_own = statement.subject.term() == Some(id);
            let value = if is_own {
                Value::of_expression(&manchester::clause(model.terms(), statement))
            } else {
                whole.clone()
            };
            let change = makers.get(&likeness(&whole)).cloned();
            Blamed {
                axiom: value.plain().into(),
                text: wording::show(&value, Style::Whole, &|other| {
                    namer.label_at(other, to).or_else(|| wording::namesake(other, &iri))
                }),
                version: self
                    .label(change.as_ref().map_or(from, |change| change.place.version))
                    .to_owned(),
                change,
                value,
            }
        });
        Ok(Blame {
            label: term.label(to, &window.languages).map(str::to_owned),
            version: self.label(to).to_owned(),
            axioms: axioms.collect(),
            resource: iri,
        })
    }

    /// For each axiom that the path of a term adds, the latest change that really made it.
    fn makers(&self, iri: &str, window: &Window) -> Result<HashMap<Vec<String>, Change>> {
        let (from, to) = self.places(window)?;
        let path = self.why(iri, Scope::About, window)?.path;
        let mut walk = Walk::new(self);
        let start = walk.visit(iri)?;
        // A symmetric axiom may have come with the term at its other end.
        let mut changes = walk.changes_with(Key::Mentions, &walk.visited[start].term)?;
        let term = &walk.visited[start].term;
        // Deep in an expression it is no end, and a top class is in thousands of those.
        let is_end = |value: &Value| {
            value
                .pieces()
                .all(|piece| if let Piece::Iri(iri) = piece { term.is(iri) } else { true })
        };
        let is_symmetric = |change: &Change| {
            let is_equivalence = change.type_name.contains("Equivalence");
            let arguments = change
                .arguments
                .iter()
                .filter(|argument| is_equivalence || argument.name == "axioms");
            arguments.flat_map(|argument| &argument.values).any(|value| {
                value.encoded().contains('<')
                    && !value.encoded().starts_with("=SubClassOf")
                    && is_end(value)
            })
        };
        changes.retain(|change| change.is_between(from, to) && is_symmetric(change));
        changes.extend(path.changes);
        changes
            .retain(|change| !change.is_namespace_move() && change.severity != Severity::Cosmetic);
        changes.sort_by_key(moment);
        let mut filled = changes.clone();
        self.add_triples(&mut filled)?;

        let mut makers = HashMap::default();
        for (change, filled) in changes.iter().zip(filled) {
            let mut said = |lines: Option<Vec<String>>, version: usize| -> HashSet<Vec<String>> {
                let graph = Graph::of_lines(lines.iter().flatten().map(String::as_str));
                let found = graph.iter().flat_map(|graph| {
                    statements(graph, graph.triples())
                        .into_iter()
                        .map(move |statement| (graph, statement))
                });
                let axioms = found
                    .filter(|(_, statement)| statement.annotations.is_none())
                    .map(|(graph, statement)| manchester::axiom(graph.terms(), &statement));
                axioms
                    .map(|axiom| {
                        likeness(
                            &Value::of_expression(&axiom)
                                .renamed(&mut |iri| later_name(&mut walk, iri, version, to)),
                        )
                    })
                    .collect()
            };
            if filled.added.as_ref().is_none_or(Vec::is_empty) {
                continue;
            }
            let (before, after) = (
                said(filled.deleted, change.place.version - 1),
                said(filled.added, change.place.version),
            );
            makers.extend(after.difference(&before).map(|axiom| (axiom.clone(), change.clone())));
        }
        Ok(makers)
    }
}

/// What a term of the version `since` is called in the version `to`, after moves, renames and merges.
fn later_name(walk: &mut Walk<'_>, iri: &str, mut since: usize, to: usize) -> String {
    let mut name = iri.to_owned();
    while let Some(place) = (!iri::is_reserved(&name)).then(|| walk.visit(&name).ok()).flatten() {
        let visited = &walk.visited[place];
        let goes_on = |change: &&Change| {
            change.is_between(since, to)
                && change.targets.len() == 1
                && change.effect != Some(Effect::Splits)
                && visited.term.ends_with(change)
        };
        match visited.changes.iter().find(goes_on) {
            Some(change) => (name, since) = (change.targets[0].clone(), change.place.version),
            None => return visited.term.iri_at(to).to_owned(),
        }
    }
    name
}

/// The terms and keywords of an axiom with its subject first, in an order that renaming does not disturb.
fn likeness(axiom: &Value) -> Vec<String> {
    let mut pieces: Vec<String> = (axiom.pieces())
        .flat_map(|piece| match piece {
            Piece::Iri(iri) => vec![iri.to_owned()],
            Piece::Literal(literal) => vec![format!("{literal:?}")],
            Piece::Syntax(syntax) => syntax
                .split([' ', '(', ')', ','])
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect(),
        })
        .collect();
    let is_symmetric = pieces.get(1).is_some_and(|keyword| {
        ["EquivalentTo", "DisjointWith", "InverseOf", "SameAs", "DifferentFrom"]
            .contains(&keyword.as_str())
    });
    let fixed = usize::from(!is_symmetric).min(pieces.len());
    pieces[fixed..].sort_unstable();
    pieces
}
