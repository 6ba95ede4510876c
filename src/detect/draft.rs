//! A change in the making: its type, its arguments and the edits that it explains.

use super::difference::EditId;
use crate::change::wording::{self, Labels};
use crate::change::{Argument, Arguments, Change, ChangeType, Origin, Parameter, Severity, Value};
use crate::changelog::{Logged, OperationId};
use crate::graph::Triple;
use crate::model::Role;

pub(super) struct Draft {
    pub(super) basis: Basis,
    /// The arguments of a detected change.
    pub(super) arguments: Vec<(Parameter, Vec<Value>)>,
    pub(super) edits: Vec<EditId>,
    pub(super) origin: Origin,
    /// Only the module `severity` sets it. None stands for the default severity of its type.
    pub(super) severity: Option<Severity>,
    pub(super) confidence: Option<f64>,
    pub(super) evidence: Vec<String>,
    pub(super) consequences: Vec<Consequence>,
    pub(super) role: Option<Role>,
}

/// Where a draft's type and arguments come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Detected(ChangeType),
    Logged(OperationId),
}

/// A sentence about what follows from a change. Its terms are put in once labels are at hand.
#[derive(PartialEq)]
pub(super) struct Consequence {
    /// The sentence, with `{name}` for each term.
    pub(super) wording: String,
    pub(super) terms: Vec<(&'static str, Value)>,
}

/// The triples of one change.
#[derive(Default)]
pub(crate) struct Delta {
    pub(crate) added: Vec<Triple>,
    pub(crate) deleted: Vec<Triple>,
}

/// A change with its triples. It has no id and no position yet.
pub(super) struct Finished {
    pub(super) change: Change,
    pub(super) delta: Delta,
    /// The operation of the log that it is, if any.
    pub(super) operation: Option<OperationId>,
}

impl Draft {
    pub(super) fn new(change_type: ChangeType, edits: impl IntoIterator<Item = EditId>) -> Self {
        Self::based_on(Basis::Detected(change_type), edits.into_iter().collect())
    }

    pub(super) fn based_on(basis: Basis, edits: Vec<EditId>) -> Self {
        Self {
            basis,
            arguments: Vec::new(),
            edits,
            origin: Origin::Exact,
            severity: None,
            confidence: None,
            evidence: Vec::new(),
            consequences: Vec::new(),
            role: None,
        }
    }

    pub(super) fn with(self, parameter: Parameter, value: Value) -> Self {
        self.with_all(parameter, [value])
    }

    /// Gives a parameter a set of values, which may be empty.
    pub(super) fn with_all(
        mut self,
        parameter: Parameter,
        values: impl IntoIterator<Item = Value>,
    ) -> Self {
        let mut values: Vec<Value> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        if !values.is_empty() {
            self.arguments.push((parameter, values));
        }
        self
    }

    pub(super) fn operation(&self) -> Option<OperationId> {
        if let Basis::Logged(operation) = self.basis { Some(operation) } else { None }
    }

    pub(super) fn finish(self, delta: Delta, log: &[Logged], labels: Labels<'_>) -> Finished {
        let operation = self.operation();
        let (definition, change) = match self.basis {
            Basis::Logged(id) => (&*log[id].definition, log[id].change.clone()),
            Basis::Detected(change_type) => {
                let (definition, arguments) =
                    (change_type.definition(), change_type.arguments(self.arguments));
                (definition, Change::new(definition, arguments, self.origin))
            }
        };
        let consequences = self.consequences.into_iter().map(|each| each.sentence(labels));
        let change = Change {
            summary: wording::sentence(&definition.wording, &change.arguments, labels),
            severity: self.severity.unwrap_or(change.severity),
            confidence: self.confidence,
            evidence: self.evidence,
            consequences: consequences.collect(),
            role: self.role,
            ..change
        };
        Finished { change, delta, operation }
    }
}

impl Consequence {
    pub(super) fn plain(sentence: &str) -> Self {
        Self { wording: sentence.to_owned(), terms: Vec::new() }
    }

    /// A sentence with one `{term}` in it.
    pub(super) fn about(wording: &str, term: Value) -> Self {
        Self { wording: wording.to_owned(), terms: vec![("term", term)] }
    }

    pub(super) fn sentence(self, labels: Labels<'_>) -> String {
        let argument = |(name, term): (&'static str, _)| Argument {
            name: name.into(),
            many: false,
            values: vec![term],
        };
        let arguments = Arguments(self.terms.into_iter().map(argument).collect());
        wording::sentence(&self.wording, &arguments, labels)
    }
}
