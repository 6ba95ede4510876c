//! The triples that an operation says it adds and deletes, and whether an edit fits one.

use crate::change::wording::{self, Style};
use crate::change::{Pattern, Value};
use crate::changelog::Logged;
use crate::detect::difference::EditId;
use crate::detect::step::Step;
use crate::graph::{Side, Vocab};
use crate::model::{AxiomKind, Expr};

/// The templates of an operation's type. Those of the old side are what it deletes.
pub(super) fn templates(operation: &Logged) -> impl Iterator<Item = (Side, &Pattern)> {
    let deletes = operation.definition.deletes.iter().map(|pattern| (Side::Old, pattern));
    deletes.chain(operation.definition.adds.iter().map(|pattern| (Side::New, pattern)))
}

/// The templates, filled in with the operation's arguments.
pub(super) fn triples(operation: &Logged) -> impl Iterator<Item = (Side, [&Value; 3])> {
    templates(operation).flat_map(|(side, pattern)| {
        pattern.fill(&operation.change.arguments).map(move |triple| (side, triple))
    })
}

/// The value with each term as the new version has it, after renames and merges.
pub(super) fn with_new_names(step: &Step<'_>, value: &Value) -> Value {
    value.renamed(&mut |iri| match step.terms.find_iri(iri) {
        Some(id) => {
            step.terms.iri(step.identity.after_merges(step.identity.new_name(id))).to_owned()
        }
        None => iri.to_owned(),
    })
}

/// A triple to look for among the edits of one side, with new names for its terms.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Wanted {
    pub(super) side: Side,
    pub(super) subject: Value,
    pub(super) predicate: Value,
    /// None stands for any object.
    pub(super) object: Option<Value>,
}

impl Wanted {
    pub(super) fn new(step: &Step<'_>, side: Side, triple: [&Value; 3]) -> Self {
        let [subject, predicate, object] = triple.map(|value| with_new_names(step, value));
        Self { side, subject, predicate, object: Some(object) }
    }

    pub(super) fn with_any_object(step: &Step<'_>, side: Side, start: [&Value; 2]) -> Self {
        let [subject, predicate] = start.map(|value| with_new_names(step, value));
        Self { side, subject, predicate, object: None }
    }

    /// The same triple, deleted in place of added or the reverse.
    pub(super) fn undone(&self) -> Self {
        let Self { side, subject, predicate, object } = self;
        let (subject, predicate, object) = (subject.clone(), predicate.clone(), object.clone());
        Self { side: side.other(), subject, predicate, object }
    }

    pub(super) fn kind(&self, step: &Step<'_>) -> Option<AxiomKind> {
        kind_of(step, &self.predicate, self.object.as_ref())
    }

    /// Whether it declares a term or marks it as deprecated. Each vocabulary has its own way to do
    /// that, so any edit of the same kind fits.
    pub(super) fn is_mark(&self, step: &Step<'_>) -> bool {
        matches!(self.kind(step), Some(AxiomKind::Declaration | AxiomKind::Deprecation))
    }

    pub(super) fn fits(&self, step: &Step<'_>, id: EditId) -> bool {
        let edit = &step[id];
        let has_predicate = match self.kind(step) {
            Some(AxiomKind::Relationship) => edit.kind.is_restriction(),
            Some(AxiomKind::Annotation | AxiomKind::Other) | None => {
                is_same(&self.predicate, &step.value(step.predicate(id)))
            }
            Some(kind) => kind == edit.kind,
        };
        if edit.side != self.side || !has_predicate {
            return false;
        }
        let subject = with_new_names(step, &step.value(edit.resource));
        let object = with_new_names(step, &step.object(id));
        let is_object = |found| self.object.as_ref().is_none_or(|wanted| is_same(wanted, found));
        let fits_as_written =
            is_same(&self.subject, &subject) && (self.is_mark(step) || is_object(&object));
        let fits_turned = || is_same(&self.subject, &object) && is_object(&subject);
        fits_as_written || (edit.statement.is_symmetric(step.terms) && fits_turned())
    }
}

/// The kind of axiom that a template stands for, if its predicate and object tell. Any restriction
/// counts as a relationship, because a log gives it as text.
pub(super) fn kind_of(
    step: &Step<'_>,
    predicate: &Value,
    object: Option<&Value>,
) -> Option<AxiomKind> {
    let id = |value: &Value| step.terms.find_or_vocab(value.encoded());
    let predicate = id(predicate)?;
    if step.terms.vocab(predicate) == Some(Vocab::Deprecated) {
        return Some(AxiomKind::Deprecation);
    }
    let object = match object {
        Some(Value::Expression(_)) => Expr::Node(Vec::new()),
        // If the versions do not have the object, any other IRI gives the same kind.
        named => Expr::Term(named.and_then(id).unwrap_or(predicate)),
    };
    let kind = AxiomKind::of_predicate(step.terms, predicate, &object)?;
    Some(if kind.is_restriction() { AxiomKind::Relationship } else { kind })
}

/// Text that a log gives with no language fits text in any, and an expression may use short names.
fn is_same(wanted: &Value, found: &Value) -> bool {
    match (wanted.literal(), wanted.expression()) {
        _ if wanted == found => true,
        (Some(text), _) => {
            text.language.is_none() && text.datatype.is_none() && found.plain() == text.text
        }
        (_, Some(expression)) => wording::show(found, Style::Name, &|_| None) == expression,
        _ => false,
    }
}
