//! OBO Graphs JSON, mapped back to the OWL that ROBOT writes it from.

mod annotations;
mod axioms;
mod document;

use foldhash::HashMap;
use serde::Deserialize;
use serde::de::IgnoredAny;

use self::document::GraphDocument;
use super::TRUNCATED;
use super::syntax::{Notation, Opening, Signature, Syntax};
use crate::error::{Problem, Result};
use crate::graph::{Builder, Id, Prefixes, Vocab, iri};

pub(super) const SYNTAX: Syntax = Syntax {
    name: "OBO Graphs JSON",
    notation: Notation::OboGraphs,
    signature: Signature::Text(is_obo_graphs),
    read: |input, builder| read(input.text, builder),
};

/// The file is an object with the key `graphs`. That nearly always comes first. If it does not, the
/// other keys tell the file from JSON-LD.
fn is_obo_graphs(opening: &Opening<'_>) -> bool {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Keys {
        #[serde(rename = "graphs")]
        _graphs: Vec<IgnoredAny>,
        #[serde(rename = "meta")]
        _meta: Option<IgnoredAny>,
        #[serde(rename = "@context")]
        _context: Option<IgnoredAny>,
        #[serde(rename = "@type")]
        _type: Option<IgnoredAny>,
    }
    opening.after('{').is_some_and(|inside| {
        inside.starts_with("\"graphs\"") || serde_json::from_str::<Keys>(opening.text).is_ok()
    })
}

fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let document: GraphDocument = serde_json::from_str(text).map_err(problem)?;
    if let [_, _, ..] = document.graphs[..] {
        let count = document.graphs.len();
        builder.warn(Problem::new(format!("the file has {count} graphs, which are read as one")));
    }
    let mut reader = Reader { builder, kinds: HashMap::default() };
    document.graphs.iter().for_each(|graph| reader.declare_nodes(graph));
    document.graphs.iter().for_each(|graph| reader.graph(graph));
    Ok(())
}

fn problem(error: serde_json::Error) -> Problem {
    let cause = super::without_position(&error);
    let cause =
        if error.is_eof() { TRUNCATED.to_owned() } else { format!("not OBO Graphs JSON: {cause}") };
    Problem::at(error.line(), cause).caused_by(error)
}

struct Reader<'a> {
    builder: &'a mut Builder,
    /// What each node is declared to be, such as `owl:Class`.
    kinds: HashMap<Id, Vocab>,
}

impl Reader<'_> {
    /// ROBOT writes ids as IRIs, and OAK as CURIEs.
    fn id(&mut self, id: &str) -> Id {
        if iri::is_absolute(id) {
            return self.builder.iri(id);
        }
        if id.starts_with("_:") {
            return self.builder.labelled_blank(id);
        }
        let expanded = iri::expand(id, &Prefixes::new()).or_else(|| iri::expand_obo(id));
        self.builder.iri(expanded.as_deref().unwrap_or(id))
    }

    fn text(&mut self, text: &str) -> Id {
        self.builder.literal(text, None, None)
    }
}
