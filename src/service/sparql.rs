//! A SPARQL query as a request.

use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use super::parameters::without_blanks;
use super::reply::Reply;
use crate::error::{Error, Result};
use crate::report::Format;
use crate::report::terminal::Pen;
use crate::sparql::{Answer, Graphs, Runner, Target};
use crate::store::Store;

#[derive(Clone, Debug, Default, Serialize, Deserialize, IntoParams)]
#[serde(default, rename_all = "kebab-case")]
#[into_params(parameter_in = Query)]
pub(crate) struct SparqlParameters {
    /// The query
    pub(crate) query: Option<String>,
    /// Only this history
    pub(crate) history: Option<String>,
    /// Query the ontology as it stood at this version of the history, and not the changes
    pub(crate) version: Option<String>,
    /// With a version, add what light-weight inference gives
    #[serde(deserialize_with = "crate::service::message::flag")]
    pub(crate) infer: bool,
    #[doc = "A format, in place of the Accept header. One that is unknown is passed over, as stock \
             clients send their own"]
    pub(crate) format: Option<String>,
    /// The graphs of histories to query as the default graph
    pub(crate) default_graph_uri: Vec<String>,
    /// The graphs of histories to query as named graphs
    pub(crate) named_graph_uri: Vec<String>,
}

impl SparqlParameters {
    /// Runs the query, and writes its answer in the format that it names, or else in one of those
    /// `accepted`.
    pub(crate) fn answer(
        &self,
        store: &Store,
        accepted: &[Format],
        pen: Pen,
        runner: &Runner,
    ) -> Result<Reply> {
        let query = self.query.as_deref().ok_or_else(|| {
            Error::input("give a `query`; updates are not taken, since SPARQL here is read-only")
        })?;
        let given = |value: &Option<String>| value.clone().filter(|value| !value.is_empty());
        let target = Target {
            history: given(&self.history),
            version: given(&self.version),
            infer: self.infer,
            graphs: Graphs {
                default: without_blanks(&self.default_graph_uri),
                named: without_blanks(&self.named_graph_uri),
            },
        };
        let is_named = |format: &&Format| Some(format.name()) == self.format.as_deref();
        let named = Answer::FORMATS.iter().find(is_named);
        let wanted: Vec<Format> = named.into_iter().chain(accepted).copied().collect();
        let written = runner.run(store, query, &target)?.write(&wanted, pen);
        let (media_type, body) = written.map_err(|error| {
            Error::input(format!("the answer cannot be written in that format: {error}"))
        })?;
        let history = target.history.as_deref().and_then(|name| store.history(name).ok());
        let reply = Reply { media_type: media_type.to_owned(), ..Reply::new(Format::Json, body) };
        Ok(reply.with_warnings(&history.map(|history| history.gaps()).unwrap_or_default()))
    }
}
