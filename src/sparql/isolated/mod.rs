//! Runs a client's query in a process of its own.
//!
//! A short query can take any amount of time or memory while it is parsed, planned or evaluated,
//! and a thread cannot be stopped from outside. So the server starts this program again as a
//! [`worker`], which it can kill. The worker has no store. It asks the server for the quads that
//! fit each pattern, a page at a time, and at last sends the answer.

mod protocol;
mod worker;

use std::io::{self, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use foldhash::HashMap;
use oxigraph::model::Variable;
use spareval::QueryableDataset;

use self::protocol::{Evaluate, FromWorker, Job, Page, Pattern, Quad};
pub(crate) use self::worker::main as worker_main;
use super::answer::Answer;
use super::engine::Graphs;
use super::runner::Runner;
use crate::error::{Error, Result};
use crate::formats::{to_term, to_triple};

/// The one argument with which the program is a worker.
pub(crate) const WORKER_ARGUMENT: &str = "--query-worker";

/// Most patterns of a join have few matches, or only the first is wanted. A scan has many.
const FIRST_PAGE: usize = 32;
const LATER_PAGE: usize = 4096;
const BYTES_PER_PAGE: usize = 1 << 20;

/// A process that has parsed a query. Dropping this ends it.
pub(super) struct Worker {
    process: Child,
    pipes: Pipes,
    pub(super) is_plain: bool,
}

struct Pipes {
    to_worker: BufWriter<ChildStdin>,
    from_worker: BufReader<ChildStdout>,
}

impl Pipes {
    fn send(&mut self, message: &impl serde::Serialize) -> io::Result<()> {
        protocol::send(&mut self.to_worker, message)?;
        self.to_worker.flush()
    }

    fn receive(&mut self) -> io::Result<FromWorker> {
        protocol::receive(&mut self.from_worker)
    }
}

/// The quads of a pattern that have not been sent yet.
type Cursor<'a> = Box<dyn Iterator<Item = Result<Quad>> + 'a>;

impl Worker {
    pub(super) fn start(
        program: &Path,
        query: &str,
        graphs: &Graphs,
        runner: &Runner,
    ) -> Result<Self> {
        let failed = |error| Error::system("cannot start a process for the query", error);

        let mut command = Command::new(program);
        command.arg(WORKER_ARGUMENT).env_remove("ONTOTRACE_TOKEN");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().map_err(failed)?;
        let ends = process.stdin.take().zip(process.stdout.take());
        let (input, output) = ends.ok_or_else(|| failed(io::ErrorKind::BrokenPipe.into()))?;
        let pipes = Pipes { to_worker: BufWriter::new(input), from_worker: BufReader::new(output) };
        let mut worker = Self { process, pipes, is_plain: false };

        let job = Job { query: query.to_owned(), graphs: graphs.clone(), limits: runner.limits };
        match worker.converse(runner, |pipes| pipes.send(&job).and_then(|()| pipes.receive()))? {
            FromWorker::Parsed { is_plain } => worker.is_plain = is_plain,
            other => _ = outcome(other)?,
        }
        Ok(worker)
    }

    pub(super) fn evaluate<'a>(
        mut self,
        dataset: &impl QueryableDataset<'a, Error = Error>,
        runner: &Runner,
    ) -> Result<Answer> {
        self.converse(runner, |pipes| {
            pipes.send(&Evaluate)?;
            let mut cursors: HashMap<usize, Cursor<'_>> = HashMap::default();
            for id in 0.. {
                let (found, size) = match pipes.receive()? {
                    FromWorker::Find(pattern) => (find(dataset, pattern), FIRST_PAGE),
                    FromWorker::ListGraphs => (Ok(graphs(dataset)), LATER_PAGE),
                    FromWorker::More(cursor) => {
                        (Ok(cursors.remove(&cursor).ok_or(io::ErrorKind::InvalidData)?), LATER_PAGE)
                    }
                    FromWorker::Close(cursor) => {
                        cursors.remove(&cursor);
                        continue;
                    }
                    last => return Ok(outcome(last)),
                };
                let (quads, rest) = match found.and_then(|cursor| page(cursor, size)) {
                    Ok(read) => read,
                    Err(error) => return Ok(Err(error)),
                };
                pipes.send(&Page { quads, cursor: rest.is_some().then_some(id) })?;
                cursors.extend(rest.map(|rest| (id, rest)));
            }
            Err(io::ErrorKind::InvalidData.into())
        })?
    }

    /// Talks to the process, which is killed if the query must stop.
    fn converse<T>(
        &mut self,
        runner: &Runner,
        talk: impl FnOnce(&mut Pipes) -> io::Result<T>,
    ) -> Result<T> {
        let Self { process, pipes, .. } = self;
        // A process that ends by itself has run out of memory or of stack.
        runner
            .watch(|| _ = process.kill(), || talk(pipes))?
            .map_err(|_| runner.limits.out_of_memory())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn find<'a, 'd, D>(dataset: &'d D, pattern: Pattern) -> Result<Cursor<'d>>
where
    D: QueryableDataset<'a, Error = Error>,
    'a: 'd,
{
    let is_in_default_graph = pattern[3].as_deref() == Some("");
    let [subject, predicate, object, graph] = pattern.map(|text| {
        let text = text.filter(|text| !text.is_empty());
        text.map(|text| dataset.internalize_term(to_term(&text))).transpose()
    });
    let (subject, predicate, object, graph) = (subject?, predicate?, object?, graph?);
    let graph = if is_in_default_graph { Some(None) } else { graph.as_ref().map(Some) };
    let found = dataset.internal_quads_for_pattern(
        subject.as_ref(),
        predicate.as_ref(),
        object.as_ref(),
        graph,
    );
    let text = |term| dataset.externalize_term(term).map(|term| term.to_string());
    Ok(Box::new(found.map(move |quad| {
        let quad = quad?;
        let graph = quad.graph_name.map(text).transpose()?.unwrap_or_default();
        Ok([text(quad.subject)?, text(quad.predicate)?, text(quad.object)?, graph])
    })))
}

fn graphs<'a: 'd, 'd>(dataset: &'d impl QueryableDataset<'a, Error = Error>) -> Cursor<'d> {
    Box::new(dataset.internal_named_graphs().map(|graph| {
        let name = dataset.externalize_term(graph?)?.to_string();
        Ok([String::new(), String::new(), String::new(), name])
    }))
}

/// The next quads, and the cursor if it may have more.
fn page(mut cursor: Cursor<'_>, size: usize) -> Result<(Vec<Quad>, Option<Cursor<'_>>)> {
    let (mut quads, mut bytes) = (Vec::new(), 0);
    while quads.len() < size && bytes < BYTES_PER_PAGE {
        let Some(quad) = cursor.next().transpose()? else { return Ok((quads, None)) };
        bytes += quad.iter().map(String::len).sum::<usize>();
        quads.push(quad);
    }
    Ok((quads, Some(cursor)))
}

/// What the last message of a worker means.
fn outcome(message: FromWorker) -> Result<Answer> {
    match message {
        FromWorker::Boolean(truth) => Ok(Answer::Boolean(truth)),
        FromWorker::Rows(variables, rows) => {
            let row = |cells: Vec<Option<String>>| {
                cells.iter().map(|cell| cell.as_deref().map(to_term)).collect()
            };
            let variables = variables.into_iter().map(Variable::new_unchecked);
            Ok(Answer::Rows(variables.collect(), rows.into_iter().map(row).collect()))
        }
        FromWorker::Triples(triples) => {
            let triple = |terms: [String; 3]| to_triple(terms.each_ref().map(String::as_str));
            Ok(Answer::Triples(triples.into_iter().filter_map(triple).collect()))
        }
        FromWorker::Refused(cause) => Err(Error::input(cause)),
        FromWorker::PastLimit(problem) => Err(Error::Limit(problem)),
        _ => Err(Error::system("the query failed", "its process spoke out of turn")),
    }
}
