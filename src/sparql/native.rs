//! Hands a query to Oxigraph's own engine, when the index alone can answer it.
//!
//! That engine joins and counts terms without turning them into text, so it is several times faster
//! than the same query over [`Dataset`]. But it has no bound on memory. So it gets only queries
//! whose rows are about as many as the changes: those whose triple patterns form one tree, such as
//! `?change a ?type ; ot:step ?step . ?type rdfs:subClassOf ?family`.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use oxigraph::model::{Literal, NamedNodeRef};
use oxigraph::sparql::{CancellationToken, SparqlEvaluator};
use oxigraph::store::StorageError;
use spareval::QueryEvaluationError;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::{Answer, QueryLimits, budget, failure, gather};
use crate::error::Result;
use crate::store::Dataset;

const MAX_PATTERNS: usize = 12;
/// A query with more rows than these is run again over [`Dataset`].
const ROWS_PER_CHANGE: usize = 4;
const OTHER_ROWS: usize = 50_000;
const COUNT_ROW: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:ontotrace:_/count-row");

/// The answer, or None if the query is not for Oxigraph's engine.
pub(super) fn evaluate(
    query: &Query,
    dataset: &Dataset<'_>,
    limits: QueryLimits,
) -> Option<Result<Answer>> {
    let mut query = query.clone();
    let source = source_of_rows(&mut query)?;
    let GraphPattern::Bgp { patterns } = &*source else { return None };
    if !is_for_oxigraph(patterns) {
        return None;
    }
    let expected_rows = ROWS_PER_CHANGE * dataset.change_count() + OTHER_ROWS;
    let most_rows = expected_rows.min(limits.values / (patterns.len() + 1));
    cap(source, most_rows);

    let (token, rows) = (CancellationToken::new(), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&rows);
    let evaluator = SparqlEvaluator::new()
        .with_cancellation_token(token.clone())
        .with_custom_function(COUNT_ROW.into(), move |_| {
            counter.fetch_add(1, Ordering::Relaxed);
            Some(Literal::from(true).into())
        });
    let prepared = evaluator.for_query(query).on_store(dataset.as_oxigraph()?);
    let explain = |error| match error {
        QueryEvaluationError::Cancelled => budget::out_of_time(limits.seconds),
        QueryEvaluationError::Dataset(cause) => match cause.downcast::<StorageError>() {
            Ok(error) => dataset.report(&error),
            Err(cause) => failure(QueryEvaluationError::Dataset(cause)),
        },
        other => failure(other),
    };
    let answer = with_deadline(Duration::from_secs(limits.seconds), &token, || {
        gather(prepared.execute(), limits.rows, explain)
    });
    // Some parts of the engine pass over an error, so one that was cancelled may seem to succeed.
    if token.is_cancelled() {
        return Some(Err(budget::out_of_time(limits.seconds)));
    }
    // Another history may have been started meanwhile, and then the answer may have its changes.
    let is_right = rows.load(Ordering::Relaxed) < most_rows && dataset.as_oxigraph().is_some();
    is_right.then_some(answer)
}

/// Makes a pattern end after so many rows, and call [`COUNT_ROW`] for each.
///
/// This bounds what grouping and sorting hold. It is also what ends a query on a damaged index:
/// Oxigraph then gives one error after another for ever, and would collect them all.
fn cap(pattern: &mut GraphPattern, rows: usize) {
    let inner = Box::new(std::mem::take(pattern));
    *pattern = GraphPattern::Filter {
        expr: Expression::FunctionCall(Function::Custom(COUNT_ROW.into()), Vec::new()),
        inner: Box::new(GraphPattern::Slice { inner, start: 0, length: Some(rows) }),
    };
}

/// Runs `work`, and cancels the token if that takes too long.
fn with_deadline<T>(time: Duration, token: &CancellationToken, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        // Dropping the sender, when the work ends, wakes the watching thread.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            if ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                token.cancel();
            }
        });
        work()
    })
}

/// The pattern whose rows a query filters, groups and sorts.
fn source_of_rows(query: &mut Query) -> Option<&mut GraphPattern> {
    // An expression can hold further patterns. This may also match a string, which does no harm.
    let text = query.to_string();
    if text.contains("EXISTS") || text.contains(COUNT_ROW.as_str()) {
        return None;
    }
    let (Query::Select { dataset: None, pattern, .. } | Query::Ask { dataset: None, pattern, .. }) =
        query
    else {
        return None;
    };
    let mut pattern = pattern;
    loop {
        match pattern {
            GraphPattern::Filter { inner, .. }
            | GraphPattern::Extend { inner, .. }
            | GraphPattern::Group { inner, .. }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => pattern = inner,
            source => return Some(source),
        }
    }
}

fn is_for_oxigraph(patterns: &[TriplePattern]) -> bool {
    patterns.iter().all(is_in_index) && is_tree(patterns)
}

fn is_in_index(pattern: &TriplePattern) -> bool {
    match &pattern.predicate {
        NamedNodePattern::NamedNode(predicate) => Dataset::is_in_index(predicate.as_str()),
        NamedNodePattern::Variable(_) => false,
    }
}

fn is_variable(term: &TermPattern) -> bool {
    matches!(term, TermPattern::Variable(_) | TermPattern::BlankNode(_))
}

/// Whether every pattern hangs from one root, from subject to object, and no subject is asked for
/// the same predicate twice.
fn is_tree(patterns: &[TriplePattern]) -> bool {
    let objects =
        || patterns.iter().map(|pattern| &pattern.object).filter(|term| is_variable(term));
    let variables: HashSet<&TermPattern> = objects().collect();
    let edges: HashSet<_> = patterns.iter().map(|one| (&one.subject, &one.predicate)).collect();
    let has_repeats = variables.len() < objects().count() || edges.len() < patterns.len();
    let root = patterns.iter().map(|pattern| &pattern.subject).find(|it| !variables.contains(it));
    let Some(root) = root.filter(|_| !has_repeats && patterns.len() <= MAX_PATTERNS) else {
        return false;
    };
    let (mut open, mut reached) = (vec![root], 0);
    while let Some(subject) = open.pop() {
        for pattern in patterns.iter().filter(|pattern| pattern.subject == *subject) {
            reached += 1;
            open.extend(Some(&pattern.object).filter(|object| is_variable(object)));
        }
    }
    reached == patterns.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::query::parse;

    fn is_native(query: &str) -> bool {
        let mut query = parse(query).unwrap();
        let source = source_of_rows(&mut query);
        matches!(source, Some(GraphPattern::Bgp { patterns }) if is_for_oxigraph(patterns))
    }

    #[test]
    fn only_a_tree_of_indexed_patterns_goes_to_oxigraph() {
        assert!(is_native(include_str!("examples/counts.rq")));
        assert!(is_native(include_str!("examples/authors.rq")));
        for pattern in [
            "?c ot:summary ?text",
            "?c ?p ?o",
            "?a ot:severity ?s . ?b ot:severity ?s",
            "?a ot:severity ?s . ?b ot:origin ?o",
            "?c ot:about ?a, ?b",
            "?c a ?t . ?x ot:about ?y . ?y ot:about ?x",
            "?c a ?t FILTER NOT EXISTS { ?c ot:note ?n }",
            "GRAPH ?g { ?c a ?t }",
        ] {
            assert!(!is_native(&format!("SELECT * {{ {pattern} }}")), "{pattern}");
        }
    }
}
