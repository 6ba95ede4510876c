//! Hands a query to Oxigraph's own engine, when the index alone can answer it.
//!
//! That engine joins and counts terms without turning them into text, so it is several times faster
//! than the same query over [`Dataset`]. But it has no bound on memory. So it gets only queries
//! whose rows are about as many as the changes: those whose triple patterns form one tree, such as
//! `?change a ?type ; ot:step ?step . ?type rdfs:subClassOf ?family`.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use oxigraph::model::{Literal, NamedNodeRef};
use oxigraph::sparql::{CancellationToken, SparqlEvaluator};
use oxigraph::store::StorageError;
use spareval::QueryEvaluationError;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::answer::Answer;
use super::engine::{failure, gather};
use super::runner::Runner;
use crate::error::Result;
use crate::store::Dataset;

/// A server gives no longer query to Oxigraph.
pub(super) const MAX_BYTES: usize = 4000;
const MAX_PATTERNS: usize = 12;
const MAX_OPERATORS: usize = 12;
const MAX_VARIABLES: usize = 13;
const MAX_CONSTANT_BYTES: usize = 200;
/// A query with more rows than these is run again over [`Dataset`].
const ROWS_PER_CHANGE: usize = 4;
const OTHER_ROWS: usize = 50_000;
const COUNT_ROW: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:ontotrace:_/count-row");

/// The answer, or None if the query is not for Oxigraph's engine.
pub(super) fn evaluate(
    mut query: Query,
    dataset: &Dataset<'_>,
    runner: &Runner,
) -> Option<Result<Answer>> {
    let limits = runner.limits;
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
        QueryEvaluationError::Dataset(cause) => match cause.downcast::<StorageError>() {
            Ok(error) => dataset.report(&error),
            Err(cause) => failure(QueryEvaluationError::Dataset(cause)),
        },
        other => failure(other),
    };
    let answer = match runner
        .watch(|| token.cancel(), || gather(prepared.execute(), limits.rows, explain))
    {
        Ok(answer) => answer,
        Err(stopped) => return Some(Err(stopped)),
    };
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

/// Whether Oxigraph's engine can be trusted with the query.
pub(super) fn suits(query: &Query) -> bool {
    let mut query = query.clone();
    matches!(source_of_rows(&mut query), Some(GraphPattern::Bgp { patterns }) if is_for_oxigraph(patterns))
}

/// The pattern whose rows a query filters, groups and sorts, if it does so with few and plain
/// expressions.
fn source_of_rows(query: &mut Query) -> Option<&mut GraphPattern> {
    let (Query::Select { dataset: None, pattern, .. } | Query::Ask { dataset: None, pattern, .. }) =
        query
    else {
        return None;
    };
    let mut pattern = pattern;
    for _ in 0..MAX_OPERATORS {
        pattern = match pattern {
            GraphPattern::Filter { inner, expr: expression }
            | GraphPattern::Extend { inner, expression, .. } => {
                is_plain(expression).then_some(inner)?
            }
            GraphPattern::Group { inner, aggregates, .. } => {
                let are_plain =
                    aggregates.iter().all(|(_, aggregate)| is_plain_aggregate(aggregate));
                (are_plain && aggregates.len() <= MAX_OPERATORS).then_some(inner)?
            }
            GraphPattern::OrderBy { inner, expression } => {
                let is_plain_key = |key: &OrderExpression| {
                    let (OrderExpression::Asc(key) | OrderExpression::Desc(key)) = key;
                    is_plain(key)
                };
                expression.iter().all(is_plain_key).then_some(inner)?
            }
            GraphPattern::Project { inner, variables } => {
                (variables.len() <= MAX_VARIABLES).then_some(inner)?
            }
            GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => inner,
            source => return Some(source),
        };
    }
    None
}

/// Whether the expression only compares. One that builds text can take any amount of memory.
fn is_plain(expression: &Expression) -> bool {
    use Expression::*;
    match expression {
        Variable(_) | Bound(_) => true,
        NamedNode(node) => node.as_str().len() <= MAX_CONSTANT_BYTES,
        Literal(literal) => literal.value().len() <= MAX_CONSTANT_BYTES,
        Not(inner) => is_plain(inner),
        Or(a, b)
        | And(a, b)
        | Equal(a, b)
        | SameTerm(a, b)
        | Greater(a, b)
        | GreaterOrEqual(a, b)
        | Less(a, b)
        | LessOrEqual(a, b) => is_plain(a) && is_plain(b),
        In(member, list) => is_plain(member) && list.iter().all(is_plain),
        FunctionCall(
            Function::Str | Function::Contains | Function::StrStarts | Function::StrEnds,
            arguments,
        ) => arguments.iter().all(is_plain),
        _ => false,
    }
}

fn is_plain_aggregate(aggregate: &AggregateExpression) -> bool {
    match aggregate {
        AggregateExpression::CountSolutions { .. } => true,
        AggregateExpression::FunctionCall {
            name: AggregateFunction::GroupConcat { .. }, ..
        } => false,
        AggregateExpression::FunctionCall { expr, .. } => is_plain(expr),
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
        suits(&parse(query).unwrap())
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
            "?c a ?t BIND(CONCAT(STR(?c), STR(?c)) AS ?twice)",
        ] {
            assert!(!is_native(&format!("SELECT * {{ {pattern} }}")), "{pattern}");
        }
    }
}
