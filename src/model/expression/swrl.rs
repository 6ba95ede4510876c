//! SWRL rules, which mean the same whatever their variables are called.

use super::Expr;
use crate::graph::{Graph, Id, Terms, Vocab, mix};

/// How often variables are told apart by their neighbours. A chain of seven needs three rounds.
const ROUNDS: usize = 3;
/// The variables of a rule that has more keep their names.
const MAX_VARIABLES: usize = 32;

/// Turns the terms that the graph declares to be variables into [`Expr::Variable`].
pub(crate) fn mark_variables(graph: &Graph, expr: &mut Expr) {
    let variable = graph.terms().id(Vocab::SwrlVariable);
    match expr {
        Expr::Term(id) if graph.values(*id, Vocab::Type).any(|class| class == variable) => {
            *expr = Expr::Variable(*id);
        }
        Expr::List(items) => items.iter_mut().for_each(|item| mark_variables(graph, item)),
        Expr::Node(parts) => parts.iter_mut().for_each(|part| mark_variables(graph, &mut part.1)),
        _ => {}
    }
}

/// The key of a rule's body and head, or None if the node is no rule.
///
/// The variables are numbered by the atoms that they stand in, so that `p(x, y) -> q(y, x)` and
/// `p(a, b) -> q(b, a)` get one key. No two get the same number, so rules that differ never do.
pub(crate) fn key(rule: &Expr, terms: &Terms, rename: &dyn Fn(Id) -> Id) -> Option<u64> {
    let halves = [rule.part(terms, Vocab::SwrlBody)?, rule.part(terms, Vocab::SwrlHead)?];
    let mut variables = Vec::new();
    halves.iter().for_each(|half| collect_variables(half, &mut variables));
    variables.sort_unstable();
    variables.dedup();

    let key_with = |number: &dyn Fn(Id) -> u64| {
        let atom_key = |atom| mix(numbered(atom, number).key(terms, &rename), 0);
        let [body, head] = halves.map(|half| match half {
            Expr::List(atoms) => atoms.iter().map(atom_key).fold(0, u64::wrapping_add),
            other => atom_key(other),
        });
        mix(body, head)
    };
    if variables.len() > MAX_VARIABLES {
        return Some(key_with(&|variable| variable.index() as u64));
    }
    let position = |variable: Id| variables.partition_point(|&other| other < variable);
    // A variable's mark is the key of the rule in which it alone is singled out.
    let mut marks = vec![1; variables.len()];
    for _ in 0..ROUNDS {
        let mark = |&own: &Id| key_with(&|id| if id == own { 0 } else { marks[position(id)] });
        marks = variables.iter().map(mark).collect();
    }
    let rank = |variable: Id| {
        let own = (marks[position(variable)], variable);
        marks.iter().zip(&variables).filter(|&(&mark, &other)| (mark, other) < own).count() as u64
    };
    Some(key_with(&rank))
}

fn collect_variables(expr: &Expr, found: &mut Vec<Id>) {
    match expr {
        Expr::Variable(id) => found.push(*id),
        Expr::List(items) => items.iter().for_each(|item| collect_variables(item, found)),
        Expr::Node(parts) => parts.iter().for_each(|part| collect_variables(&part.1, found)),
        Expr::Term(_) | Expr::Cycle(_) => {}
    }
}

/// An atom in which a number stands for each variable. No term has the key of a cycle.
fn numbered(expr: &Expr, number: &dyn Fn(Id) -> u64) -> Expr {
    match expr {
        Expr::Variable(id) => Expr::Cycle(number(*id) as usize),
        Expr::List(items) => Expr::List(items.iter().map(|item| numbered(item, number)).collect()),
        Expr::Node(parts) => {
            Expr::Node(parts.iter().map(|(name, value)| (*name, numbered(value, number))).collect())
        }
        Expr::Term(_) | Expr::Cycle(_) => expr.clone(),
    }
}
