//! Each axiom of a term, with the change that put it there.
//!
//! A rename or a namespace move rewrites the triples of an axiom, but is not where the axiom came
//! from. So before axioms are compared, each term in them is given the name that it has in the
//! version that was asked for.

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lifetime::Followed;
use super::path::moment;
use super::walk::Walk;
use super::{Lifetime, Namer, Scope, Window};
use crate::change::wording::{self, Style};
use crate::change::{Change, ChangeType, Effect, Parameter, Piece, Severity, Value};
use crate::error::{Error, Result};
use crate::graph::{Graph, iri};
use crate::model::{AxiomKind, Statement, manchester, statements};
use crate::store::{History, Term};

/// An axiom, and where it came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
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
    /// The axiom in pieces, for pages that link its terms. JSON does not carry it.
    #[serde(skip, default = "no_value")]
    pub(crate) value: Value,
}

fn no_value() -> Value {
    Value::of_expression("")
}

/// The axioms of a term in one version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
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
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
}

impl History<'_> {
    /// Each axiom that a term has at the end of a window, with the change that put it there.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let blame = history.blame("stringCount", &Window::default())?;
    /// let domain = blame.axioms.iter().find(|axiom| axiom.text.starts_with("Domain")).unwrap();
    /// assert_eq!(domain.version, "2.0.0");
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn blame(&self, resource: &str, window: &Window) -> Result<Blame> {
        let (from, to) = self.places(window)?;
        let Followed { life, others, .. } =
            self.follow(self.resolved(resource)?, to, &window.languages)?;
        let (model, iri) = (self.model(to)?, life.term.iri_at(to).to_owned());
        let Some(id) = model.find(&iri).filter(|_| life.covers(to)) else {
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
        own.sort_by_key(|(kind, _)| *kind);
        let axioms = own.iter().map(|(_, statement)| {
            let whole = Value::of_expression(&manchester::axiom(model.terms(), statement));
            let is_own = statement.subject.term() == Some(id);
            let value = if is_own {
                Value::of_expression(&manchester::clause(model.terms(), statement))
            } else {
                whole.clone()
            };
            let change = makers.get(&Fingerprint::of(&whole)).cloned();
            let since = change.as_ref().map_or(from, |change| change.place.version);
            Blamed {
                axiom: value.plain().into(),
                text: wording::show(&value, Style::Whole, &|other| {
                    namer.label_at(other, to).or_else(|| wording::namesake(other, &iri))
                }),
                version: self.label(since).to_owned(),
                change,
                value,
            }
        });
        Ok(Blame {
            label: life.term.label(to, &window.languages).map(str::to_owned),
            version: self.label(to).to_owned(),
            axioms: axioms.collect(),
            resource: iri,
            other_lifetimes: others,
        })
    }

    /// For each axiom that was added to a term, the latest change that added it and did not merely
    /// rewrite it.
    fn makers(&self, iri: &str, window: &Window) -> Result<HashMap<Fingerprint, Change>> {
        let (from, to) = self.places(window)?;
        let path = self.why(iri, Scope::About, window)?.path;
        let mut walk = Walk::new(self);
        let start = walk.visit_at(iri, to)?;
        let term = &walk[start].term;
        // A symmetric axiom may have come in a change about the term at its other end.
        let mut changes = walk.mentions(start)?;
        changes.retain(|change| change.is_between(from, to) && may_be_symmetric_with(change, term));
        changes.extend(path.changes);
        changes
            .retain(|change| !change.is_namespace_move() && change.severity != Severity::Cosmetic);
        changes.sort_by_key(moment);
        let mut with_triples = changes.clone();
        self.add_triples(&mut with_triples)?;

        let mut makers = HashMap::default();
        for (change, Change { added, deleted, .. }) in changes.iter().zip(with_triples) {
            let (added, deleted) = (added.unwrap_or_default(), deleted.unwrap_or_default());
            if added.is_empty() {
                continue;
            }
            let version = change.place.version;
            let before = axioms_in(&deleted, |iri| later_name(&mut walk, iri, version - 1, to));
            let after = axioms_in(&added, |iri| later_name(&mut walk, iri, version, to));
            makers.extend(after.difference(&before).map(|axiom| (axiom.clone(), change.clone())));
        }
        Ok(makers)
    }
}

/// Whether a change may hold a symmetric axiom that has the term as one whole side. A term deep in
/// an expression does not count, since a top class is in thousands of those.
fn may_be_symmetric_with(change: &Change, term: &Term) -> bool {
    let is_another_iri = |piece: Piece<'_>| matches!(piece, Piece::Iri(iri) if !term.is(iri));
    let names_only_the_term = |value: &Value| {
        value.pieces().any(|piece| matches!(piece, Piece::Iri(_)))
            && !value.is_subclass_clause()
            && !value.pieces().any(is_another_iri)
    };
    let is_equivalence = matches!(
        change.change_type(),
        Some(
            ChangeType::Add_Equivalence
                | ChangeType::Delete_Equivalence
                | ChangeType::Change_Equivalence
        )
    );
    let arguments = change
        .arguments
        .iter()
        .filter(|argument| is_equivalence || argument.name == Parameter::Axioms.name());
    arguments.flat_map(|argument| &argument.values).any(names_only_the_term)
}

/// The axioms in some lines of N-Triples, with each IRI renamed.
fn axioms_in(lines: &[String], mut rename: impl FnMut(&str) -> String) -> HashSet<Fingerprint> {
    let mut axioms = HashSet::default();
    let Some(graph) = Graph::of_lines(lines.iter().map(String::as_str)) else { return axioms };
    for statement in statements(&graph, graph.triples()) {
        if statement.annotations.is_none() {
            let axiom = Value::of_expression(&manchester::axiom(graph.terms(), &statement));
            axioms.insert(Fingerprint::of(&axiom.renamed(&mut rename)));
        }
    }
    axioms
}

/// What a term of the version `since` is called in the version `to`, after moves, renames and
/// merges.
fn later_name(walk: &mut Walk<'_>, iri: &str, mut since: usize, to: usize) -> String {
    let mut name = iri.to_owned();
    while !iri::is_reserved(&name) {
        let Ok(visit) = walk.visit_at(&name, since) else { break };
        let visited = &walk[visit];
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

/// The terms and keywords of an axiom, sorted. Operands are written in the order of their names, so
/// only a form that ignores their order stays the same through a rename.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fingerprint(Vec<String>);

impl Fingerprint {
    fn of(axiom: &Value) -> Self {
        const SYMMETRIC: [&str; 5] =
            ["EquivalentTo", "DisjointWith", "InverseOf", "SameAs", "DifferentFrom"];
        let mut tokens = Vec::new();
        for piece in axiom.pieces() {
            match piece {
                Piece::Iri(iri) => tokens.push(iri.to_owned()),
                Piece::Literal(literal) => tokens.push(format!("{literal:?}")),
                Piece::Syntax(syntax) => {
                    let keywords =
                        syntax.split([' ', '(', ')', ',']).filter(|token| !token.is_empty());
                    tokens.extend(keywords.map(str::to_owned));
                }
            }
        }
        // The subject stays first, unless the axiom means the same with its sides exchanged.
        let is_symmetric =
            tokens.get(1).is_some_and(|keyword| SYMMETRIC.contains(&keyword.as_str()));
        match &mut tokens[..] {
            [_subject, rest @ ..] if !is_symmetric => rest.sort_unstable(),
            all => all.sort_unstable(),
        }
        Self(tokens)
    }
}
