//! Change logs and hints: what people say happened. Each form of log is read into [`LogEntry`]s, which
//! are then bound to the types of a language.

mod bind;
mod calls;
mod hints;
mod instances;
mod kgcl;
mod names;
mod rows;
mod written;

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use written::Written;

use self::bind::bind;
use self::names::ValueReader;
use crate::change::{Change, Language, Origin, TypeDefinition};
use crate::error::{Error, Problem, Result, in_file};
use crate::formats::Source;
use crate::graph::Prefixes;
use crate::limits::Limits;
pub(crate) use calls::write_call;
pub(crate) use hints::Hint;
pub use hints::Hints;

/// An argument: its members, or None if it was left out.
type Given = Option<Vec<Written>>;

/// An operation as a log has it.
#[derive(Debug, Default)]
struct LogEntry {
    reference: Option<String>,
    line: Option<usize>,
    type_name: String,
    positional: Vec<Given>,
    named: Vec<(String, Vec<Written>)>,
    /// The versions it says it lies between.
    step: Option<(String, String)>,
}

/// What a reader finds.
#[derive(Debug, Default)]
struct Entries {
    entries: Vec<LogEntry>,
    base: Option<String>,
    prefixes: Prefixes,
    problems: Vec<Problem>,
    warnings: Vec<Problem>,
}

/// An entry whose type and arguments fit.
#[derive(Clone, Debug)]
struct Operation {
    reference: Option<String>,
    line: Option<usize>,
    definition: Arc<TypeDefinition>,
    /// One for each parameter.
    arguments: Vec<Given>,
    step: Option<(String, String)>,
}

/// An operation whose names are resolved.
#[derive(Clone, Debug)]
pub(crate) struct Logged {
    pub(crate) change: Change,
    pub(crate) definition: Arc<TypeDefinition>,
    pub(crate) line: Option<usize>,
    /// The parameters that the log left out, as against giving them as empty.
    pub(crate) omitted: Vec<String>,
}

/// Identifies an operation among those of its log that resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OperationId(usize);

/// Each operation with its id.
pub(crate) fn operations(log: &[Logged]) -> impl Iterator<Item = (OperationId, &Logged)> {
    (0..).map(OperationId).zip(log)
}

impl Index<OperationId> for [Logged] {
    type Output = Logged;

    fn index(&self, id: OperationId) -> &Logged {
        &self[id.0]
    }
}

impl IndexMut<OperationId> for [Logged] {
    fn index_mut(&mut self, id: OperationId) -> &mut Logged {
        &mut self[id.0]
    }
}

impl Logged {
    pub(crate) fn problem(&self, cause: &str) -> Problem {
        let reference = self
            .change
            .reference
            .as_ref()
            .map(|reference| format!("{reference}: "))
            .unwrap_or_default();
        Problem::at(self.line, format!("{reference}{}: {cause}", self.change.type_name))
    }
}

/// Gives the IRIs of the known terms that go by a name.
pub(crate) type Find<'a> = &'a dyn Fn(&str) -> Vec<String>;

/// A change log.
#[derive(Clone, Debug)]
pub struct Log {
    pub(crate) source: Arc<Source>,
    pub(crate) language: Language,
    operations: Vec<Operation>,
    base: Option<String>,
    prefixes: Prefixes,
    /// Whether it is KGCL, which has no way to tell classes from properties.
    pub(crate) untyped: bool,
    /// Its faults. They are reported together with those found by checking the rest against
    /// versions.
    problems: Vec<Problem>,
    pub(crate) warnings: Vec<Problem>,
}

impl Log {
    /// Reads a log in any of its forms. A fault in one operation is kept, and reported with all
    /// others when the log is used.
    ///
    /// ```
    /// use ontotrace::{Diff, DiffOptions, Document, Language, Limits, Log, Origin, Source};
    ///
    /// let limits = Limits::default();
    /// let version = |name: &str| {
    ///     let turtle = format!("<urn:zoo:{name}> a <http://www.w3.org/2002/07/owl#Class> .");
    ///     Document::read(Source::new("zoo.ttl", turtle), &limits)
    /// };
    /// let log = Source::new("zoo.log", "u1: Rename_Class(<urn:zoo:Cat>, <urn:zoo:Feline>)");
    /// let mut options = DiffOptions::default();
    /// options.log = Some(Log::read(log, &Language::default(), &limits)?);
    /// let diff = Diff::between(&version("Cat")?.graph, &version("Feline")?.graph, &options)?;
    /// assert_eq!(diff.changes()[0].origin, Origin::Log);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn read(source: Source, language: &Language, limits: &Limits) -> Result<Self> {
        let (text, guess) = source.clone().decode_table(limits)?;
        let kgcl = kgcl::read(&text);
        let untyped = kgcl.is_some();
        let read = if let Some(kgcl) = kgcl {
            Ok(kgcl)
        } else if !text.contains("</")
            && let Some(table) = rows::read(&text, language)
        {
            Ok(table)
        } else if instances::is_rdf(&text) {
            instances::read(text, language, limits)
        } else {
            Ok(calls::read(&text))
        };
        let Entries { entries, base, prefixes, mut problems, mut warnings } =
            read.map_err(|error| error.in_file(&source.name))?;
        let mut operations: Vec<Operation> = Vec::new();
        let mut references = foldhash::HashSet::default();
        for entry in entries {
            let fault = |cause: String| Problem::at(entry.line, cause);
            if let Some(reference) = entry
                .reference
                .as_ref()
                .filter(|&used| !references.insert((used.clone(), entry.step.clone())))
            {
                problems.push(fault(format!("the label {reference} is used twice")));
            }
            match bind(&entry, language) {
                Ok(operation) => operations.push(operation),
                Err(cause) => problems.push(fault(cause)),
            }
        }
        if operations.is_empty() && problems.is_empty() {
            problems.push(Problem::new("the log has no operations"));
        }
        warnings.extend(guess);
        let warnings = in_file(warnings, &source.name);
        Ok(Self {
            source: Arc::new(source),
            language: language.clone(),
            operations,
            base,
            prefixes,
            untyped,
            problems,
            warnings,
        })
    }

    /// The steps that the operations say they are in, in the order in which they follow one
    /// another.
    pub(crate) fn steps(&self) -> Vec<(String, String)> {
        let mut left: Vec<(String, String)> =
            self.operations.iter().filter_map(|operation| operation.step.clone()).collect();
        left.sort();
        left.dedup();
        let mut ordered = Vec::new();
        while !left.is_empty() {
            let first = left.iter().position(|step| left.iter().all(|other| other.1 != step.0));
            ordered.push(left.remove(first.unwrap_or(0)));
        }
        ordered
    }

    /// Whether every line of it could be read.
    pub(crate) fn is_sound(&self) -> bool {
        self.problems.is_empty()
    }

    pub(crate) fn prefixes(&self) -> Prefixes {
        self.prefixes
            .clone()
            .into_iter()
            .chain(self.base.clone().map(|base| (String::new(), base)))
            .collect()
    }

    /// The part of the log for one step: what says it is in that step, or does not say.
    pub(crate) fn for_step(&self, from: &str, to: &str) -> Self {
        let mut part = self.clone();
        if self.steps().len() > 1 {
            part.operations.retain(|operation| {
                operation.step.as_ref().is_none_or(|step| step.0 == from && step.1 == to)
            });
        }
        part
    }

    /// The operations that can be resolved, and the faults of all the others.
    pub(crate) fn resolve(&self, find: Find<'_>) -> (Vec<Logged>, Vec<Problem>) {
        let (mut logged, mut problems) = (Vec::new(), self.problems.clone());
        let names = ValueReader::new(self, find);
        for Operation { reference, line, definition, arguments, .. } in &self.operations {
            let (mut values, mut omitted, faults) = (Vec::new(), Vec::new(), problems.len());
            for (parameter, given) in definition.parameters.iter().zip(arguments) {
                let mut members = Vec::new();
                for written in given.iter().flatten() {
                    match names.value(written, parameter) {
                        Ok(member) => members.push(member),
                        Err(cause) => problems.push(Problem::at(*line, cause)),
                    }
                }
                values.push((Cow::Owned(parameter.name.clone()), members));
                omitted.extend(given.is_none().then(|| parameter.name.clone()));
            }
            let change = Change {
                reference: reference.clone(),
                ..Change::new(definition, definition.arguments(values), Origin::Log)
            };
            if problems.len() == faults {
                logged.push(Logged {
                    change,
                    definition: Arc::clone(definition),
                    line: *line,
                    omitted,
                });
            }
        }
        (logged, problems)
    }

    /// Fails with all the problems, in the order of their lines, if there are any.
    pub(crate) fn refuse(&self, mut problems: Vec<Problem>) -> Result<()> {
        problems.sort_by_key(|problem| problem.line);
        problems.dedup();
        if problems.is_empty() {
            Ok(())
        } else {
            Err(Error::Input(problems).in_file(&self.source.name))
        }
    }
}
