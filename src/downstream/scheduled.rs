//! The terms that are still in use, and that the ontology has announced it will make obsolete.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::change::Place;
use crate::error::Result;
use crate::graph::{Id, Vocab, iri, ns};
use crate::model::{Model, lexicon};
use crate::store::History;

/// A term that is to become obsolete.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Scheduled {
    /// Its IRI. It is a term that is used, or the successor of one.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The day on or after which it is to become obsolete, as the ontology writes it.
    pub date: Option<String>,
}

/// Those of the terms whose obsoletion a version announces.
pub(super) fn among<'a>(
    history: &History<'_>,
    version: Place,
    iris: impl IntoIterator<Item = &'a String>,
    languages: &[String],
) -> Result<Vec<Scheduled>> {
    if !history.stored()[version].has_content() {
        return Ok(Vec::new());
    }
    let model = history.model(version)?;
    let date_predicate = model.terms().find_iri(&format!("{}IAO_0006012", ns::OBO));
    let scheduled = |iri: &String| {
        let id = model.find(iri).filter(|&id| !model.roles(id).is_obsolete())?;
        let mut dates = date_predicate.into_iter().flat_map(|it| model.graph.objects(id, it));
        let date = dates.find_map(|date| Some(model.terms().literal(date)?.text.into_owned()));
        (date.is_some() || is_candidate(&model, id)).then(|| Scheduled {
            resource: iri.clone(),
            label: lexicon::label(&model.graph, id, languages).map(String::from),
            date,
        })
    };
    Ok(iris.into_iter().filter_map(scheduled).collect())
}

/// Projects also keep such terms in a subset, before they have set a day.
fn is_candidate(model: &Model, id: Id) -> bool {
    let mut subsets =
        model.graph.values(id, Vocab::InSubset).filter(|&it| model.terms().is_iri(it));
    subsets.any(|subset| iri::local_name(model.terms().iri(subset)) == "obsoletion_candidate")
}
