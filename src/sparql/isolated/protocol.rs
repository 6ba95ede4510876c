//! What a server and the process of a query say to each other. Each message is a line of JSON, and
//! each term in it is written as in N-Triples.

use std::io::{self, BufRead, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::Problem;
use crate::sparql::engine::Graphs;
use crate::sparql::runner::QueryLimits;

/// The server's first message.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) query: String,
    pub(super) graphs: Graphs,
    pub(super) limits: QueryLimits,
}

/// The server's second message, unless it answers the query by itself.
#[derive(Serialize, Deserialize)]
pub(super) struct Evaluate;

/// A subject, a predicate, an object and a graph. The default graph is an empty text.
pub(super) type Quad = [String; 4];

/// A quad in which None stands for any term, or for any named graph.
pub(super) type Pattern = [Option<String>; 4];

/// The server's answer to a request for quads.
#[derive(Serialize, Deserialize)]
pub(super) struct Page {
    pub(super) quads: Vec<Quad>,
    /// Where to ask for more, if there may be more.
    pub(super) cursor: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum FromWorker {
    /// A plain query is one that the server can safely parse and answer by itself.
    Parsed {
        is_plain: bool,
    },
    Find(Pattern),
    More(usize),
    /// This has no answer.
    Close(usize),
    /// The answer is a page with a quad for each graph.
    ListGraphs,
    Boolean(bool),
    Rows(Vec<String>, Vec<Vec<Option<String>>>),
    Triples(Vec<[String; 3]>),
    Refused(String),
    PastLimit(Problem),
}

/// The message waits in the buffer of `out` until that is flushed.
pub(super) fn send(out: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, message)?;
    out.write_all(b"\n")
}

pub(super) fn receive<T: DeserializeOwned>(input: &mut impl BufRead) -> io::Result<T> {
    let mut line = Vec::new();
    input.read_until(b'\n', &mut line)?;
    Ok(serde_json::from_slice(&line)?)
}
