//! The process of one query. Its standard input and output lead to the server.

use std::cell::RefCell;
use std::io::{self, BufWriter, StdinLock, StdoutLock, Write};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::{Duration, Instant};

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use super::protocol::{self, Evaluate, FromWorker, Job, Page, Quad};
use crate::error::{Error, Result};
use crate::formats::query::{parse, with_stack_for};
use crate::formats::to_term;
use crate::sparql::answer::Answer;
use crate::sparql::erased::AnyDataset;
use crate::sparql::runner::{QueryLimits, Runner};
use crate::sparql::{engine, native};

/// Memory cannot be filled fast enough to get far past the limit in this time.
const WATCH_INTERVAL: Duration = Duration::from_millis(5);
/// The server parses a plain query again, and cannot stop while it does.
const QUICK_PARSE: Duration = Duration::from_millis(100);
/// About what the server needs to hold one value of an answer, apart from its text.
const BYTES_PER_CELL: usize = 80;

pub(crate) fn main() -> ExitCode {
    let Ok(job) = protocol::receive::<Job>(&mut io::stdin().lock()) else {
        return ExitCode::FAILURE;
    };
    // If the machine runs out of memory, Linux then ends this process before any other.
    _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    let limits = job.limits;
    std::thread::spawn(move || end_at_limits(limits));
    let last =
        with_stack_for(job.query.len(), || answer(&job)).unwrap_or_else(|error| match error {
            Error::Limit(problem) => FromWorker::PastLimit(problem),
            other => FromWorker::Refused(other.to_string()),
        });
    let mut output = BufWriter::new(io::stdout().lock());
    let sent = protocol::send(&mut output, &last).and_then(|()| output.flush());
    if sent.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The server kills a query that is out of time, but it may have been killed itself.
fn end_at_limits(limits: QueryLimits) {
    let started = Instant::now();
    let used = || memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem);
    while used() <= limits.bytes && started.elapsed().as_secs() <= limits.seconds {
        std::thread::sleep(WATCH_INTERVAL);
    }
    std::process::exit(1);
}

fn answer(job: &Job) -> Result<FromWorker> {
    let started = Instant::now();
    let query = parse(&job.query)?;
    let is_plain = started.elapsed() < QUICK_PARSE
        && job.query.len() <= native::MAX_BYTES
        && native::suits(&query);
    let server = Server::new();
    let Evaluate = server.ask(&FromWorker::Parsed { is_plain })?;
    let answer =
        engine::evaluate(&query, AnyDataset::new(server), &job.graphs, &Runner::local(job.limits))?;

    let mut left = job.limits.bytes / 4;
    let mut spend = |text: Option<String>| {
        let size = BYTES_PER_CELL + text.as_ref().map_or(0, String::len);
        left = left.checked_sub(size).ok_or_else(|| job.limits.out_of_memory())?;
        Ok::<_, Error>(text)
    };
    Ok(match answer {
        Answer::Boolean(truth) => FromWorker::Boolean(truth),
        Answer::Rows(variables, rows) => {
            let mut written = Vec::new();
            for row in rows {
                let cells = row.iter().map(|cell| spend(cell.as_ref().map(Term::to_string)));
                written.push(cells.collect::<Result<_>>()?);
            }
            FromWorker::Rows(
                variables.into_iter().map(|name| name.into_string()).collect(),
                written,
            )
        }
        Answer::Triples(triples) => {
            let mut written = Vec::new();
            for triple in triples {
                let mut text =
                    |term: Term| spend(Some(term.to_string())).map(Option::unwrap_or_default);
                let (subject, predicate) = (triple.subject.into(), triple.predicate.into());
                written.push([text(subject)?, text(predicate)?, text(triple.object)?]);
            }
            FromWorker::Triples(written)
        }
    })
}

/// The server, as a dataset whose terms are their texts.
#[derive(Clone)]
struct Server(Rc<RefCell<(StdinLock<'static>, BufWriter<StdoutLock<'static>>)>>);

impl Server {
    fn new() -> Self {
        Self(Rc::new(RefCell::new((io::stdin().lock(), BufWriter::new(io::stdout().lock())))))
    }

    fn ask<T: serde::de::DeserializeOwned>(&self, request: &FromWorker) -> Result<T> {
        let (input, output) = &mut *self.0.borrow_mut();
        let sent = protocol::send(output, request).and_then(|()| output.flush());
        let answer = sent.and_then(|()| protocol::receive(input));
        answer.map_err(|error| Error::system("the server has gone", error))
    }

    fn quads(&self, request: FromWorker) -> Quads {
        Quads { server: self.clone(), page: Vec::new().into_iter(), next: Some(request) }
    }
}

struct Quads {
    server: Server,
    page: std::vec::IntoIter<Quad>,
    /// The request for the next page, if there may be one.
    next: Option<FromWorker>,
}

impl Iterator for Quads {
    type Item = Result<InternalQuad<Rc<String>>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.page.len() == 0 {
            let Page { quads, cursor } = match self.server.ask(&self.next.take()?) {
                Ok(page) => page,
                Err(error) => return Some(Err(error)),
            };
            (self.page, self.next) = (quads.into_iter(), cursor.map(FromWorker::More));
        }
        let [subject, predicate, object, graph] = self.page.next()?.map(Rc::new);
        let graph_name = (!graph.is_empty()).then_some(graph);
        Some(Ok(InternalQuad { subject, predicate, object, graph_name }))
    }
}

impl Drop for Quads {
    fn drop(&mut self) {
        if let Some(FromWorker::More(cursor)) = self.next {
            _ = protocol::send(&mut self.server.0.borrow_mut().1, &FromWorker::Close(cursor));
        }
    }
}

impl<'a> QueryableDataset<'a> for Server {
    type InternalTerm = Rc<String>;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Rc<String>>,
        predicate: Option<&Rc<String>>,
        object: Option<&Rc<String>>,
        graph_name: Option<Option<&Rc<String>>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Rc<String>>>> + use<'a> {
        let text = |term: Option<&Rc<String>>| term.map(|term| term.to_string());
        let graph = graph_name.map(|name| text(name).unwrap_or_default());
        self.quads(FromWorker::Find([text(subject), text(predicate), text(object), graph]))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Rc<String>>> + use<'a> {
        self.quads(FromWorker::ListGraphs)
            .filter_map(|quad| quad.map(|it| it.graph_name).transpose())
    }

    fn internalize_term(&self, term: Term) -> Result<Rc<String>> {
        Ok(term.to_string().into())
    }

    fn externalize_term(&self, term: Rc<String>) -> Result<Term> {
        Ok(to_term(&term))
    }
}
