//! Hands a query to Oxigraph's own engine, when the index alone can answer it.
//!
//! That engine joins and counts terms without turning them into text, so it is several times faster
//! than the same query over [`Dataset`]. But it has no bound on memory. So it gets only queries
//! whose rows are about as many as the changes: those whose triple patterns form one tree, such as
//! `?change a ?type ; ot:step ?step . ?type rdfs:subClassOf ?family`.

use std::collections::HashSet;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use oxigraph::sparql::{CancellationToken, SparqlEvaluator};
use oxigraph::store::StorageError;
use spareval::QueryEvaluationError;
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::{Answer, QueryLimits, budget, failure, gather};
use crate::error::Result;
use crate::store::Dataset;

const MAX_PATTERNS: usize = 12;

/// The answer, or None if the query is not for Oxigraph's engine.
pub(super) fn evaluate(
    query: &Query,
    dataset: &Dataset<'_>,
    limits: QueryLimits,
) -> Option<Result<Answer>> {
    let patterns = triple_patterns(query)?;
    let values = dataset.change_count().saturating_mul(patterns.len() + 1);
    if !patterns.iter().all(is_in_index) || !is_tree(patterns) || values > limits.values {
        return None;
    }
    let token = CancellationToken::new();
    let evaluator = SparqlEvaluator::new().with_cancellation_token(token.clone());
    let prepared = evaluator.for_query(query.clone()).on_store(dataset.as_oxigraph()?);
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
    dataset.as_oxigraph().map(|_| answer)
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

/// The triple patterns of a query that only filters, groups and sorts their rows.
fn triple_patterns(query: &Query) -> Option<&[TriplePattern]> {
    let (Query::Select { dataset: None, pattern, .. } | Query::Ask { dataset: None, pattern, .. }) =
        query
    else {
        return None;
    };
    // An expression can hold further patterns. This may also match a string, which does no harm.
    if query.to_string().contains("EXISTS") {
        return None;
    }
    let mut pattern = pattern;
    loop {
        match pattern {
            GraphPattern::Bgp { patterns } => return Some(patterns),
            GraphPattern::Filter { inner, .. }
            | GraphPattern::Extend { inner, .. }
            | GraphPattern::Group { inner, .. }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => pattern = inner,
            _ => return None,
        }
    }
}

fn is_in_index(pattern: &TriplePattern) -> bool {
    matches!(&pattern.predicate, NamedNodePattern::NamedNode(iri) if Dataset::is_in_index(iri.as_str()))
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
        let query = parse(query).unwrap();
        triple_patterns(&query).is_some_and(|all| all.iter().all(is_in_index) && is_tree(all))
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
