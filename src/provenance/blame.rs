//! Each axiom of a term, with the change that put it there.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lifetime::Followed;
use super::origins::Beginning;
use super::{InferredParent, Lifetime, Namer, Window};
use crate::change::wording::{self, Style};
use crate::change::{Change, Value};
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::model::{AxiomKind, Statement, manchester};
use crate::store::History;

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
    /// The direct parents that follow and are not stated, if they were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inferred: Option<Vec<InferredParent>>,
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
        let namer = Namer::new(self, &window.languages);
        let mut own: Vec<(AxiomKind, Statement)> = Statement::about(&model.graph, id)
            .map(|statement| (AxiomKind::of(&statement, &model), statement))
            .collect();
        own.sort_by_key(|(kind, _)| *kind);
        let beginnings =
            self.beginnings(&model.graph, own.iter().map(|(_, axiom)| axiom), (from, to))?;
        let axioms = own.iter().zip(beginnings).map(
            |((_, statement), Beginning { version, mut change })| {
                let is_own = statement.subject.term() == Some(id);
                let write = if is_own { manchester::clause } else { manchester::axiom };
                let value = Value::of_expression(&write(model.terms(), statement));
                self.translate(change.as_mut_slice(), &window.languages);
                Blamed {
                    axiom: value.plain().into(),
                    text: wording::show(&value, Style::Whole, &|other| {
                        namer.label_at(other, to).or_else(|| wording::namesake(other, &iri))
                    }),
                    version: self.label(version).to_owned(),
                    change,
                    value,
                }
            },
        );
        Ok(Blame {
            label: life.term.label(to, &window.languages).map(str::to_owned),
            version: self.label(to).to_owned(),
            axioms: axioms.collect(),
            inferred: None,
            resource: iri,
            other_lifetimes: others,
        })
    }
}
