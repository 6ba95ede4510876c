//! Change logs and hints: what people say happened. Each form of log is read into [`Entry`]s, which are then bound to
//! the types of a language.

mod calls;
mod hints;
mod instances;
mod kgcl;
mod rows;
mod written;

use std::borrow::Cow;
use std::sync::Arc;

use written::Written;

use crate::change::{Change, ChangeType, Effect, Language, Origin, Parameter, Value, ValueKind};
use crate::error::{Error, Problem, Result, in_file};
use crate::formats::Source;
use crate::graph::{Prefixes, iri, ns};
use crate::limits::Limits;
use crate::model::lexicon::squeeze;
pub(crate) use calls::write_call;
pub(crate) use hints::Hint;
pub use hints::Hints;

/// An argument: its members, or None if it was left out.
type Given = Option<Vec<Written>>;

/// An operation as a log has it.
#[derive(Debug, Default)]
struct Entry {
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
    entries: Vec<Entry>,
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
    change_type: Arc<ChangeType>,
    /// One for each parameter.
    arguments: Vec<Given>,
    step: Option<(String, String)>,
}

/// An operation whose names are resolved.
#[derive(Clone, Debug)]
pub(crate) struct Logged {
    pub(crate) change: Change,
    pub(crate) change_type: Arc<ChangeType>,
    pub(crate) line: Option<usize>,
    /// The parameters that the log left out, as against giving them as empty.
    pub(crate) omitted: Vec<String>,
}

impl Logged {
    pub(crate) fn problem(&self, cause: &str) -> Problem {
        let reference = self.change.reference.as_ref().map(|reference| format!("{reference}: ")).unwrap_or_default();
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
    /// Whether its form has no way to tell classes from properties.
    pub(crate) untyped: bool,
    /// Its faults. They are reported together with those found by checking the rest against versions.
    problems: Vec<Problem>,
    pub(crate) warnings: Vec<Problem>,
}

impl Log {
    /// Reads a log in any of its forms. A fault in one operation is kept, and reported with all others when the log is used.
    pub fn read(source: Source, language: &Language, limits: &Limits) -> Result<Self> {
        let (_, text) = source.clone().decode(limits)?;
        let untyped = kgcl::is_kgcl(&text);
        let read = match () {
            () if untyped => Ok(kgcl::read(&text)),
            () if !text.contains("</")
                && let Some(table) = rows::read(&text, language) =>
            {
                Ok(table)
            }
            () if instances::is_rdf(&text) => instances::read(text, language, limits),
            () => Ok(calls::read(&text)),
        };
        let Entries { entries, base, prefixes, mut problems, warnings } =
            read.map_err(|error| error.in_file(&source.name))?;
        let mut operations: Vec<Operation> = Vec::new();
        let mut references = foldhash::HashSet::default();
        for entry in entries {
            let fault = |cause: String| Problem::at(entry.line, cause);
            if let Some(reference) =
                entry.reference.as_ref().filter(|&used| !references.insert((used.clone(), entry.step.clone())))
            {
                problems.push(fault(format!("the label {reference} is used twice")));
            }
            bind(&entry, language)
                .map_or_else(|cause| problems.push(fault(cause)), |operation| operations.push(operation));
        }
        if operations.is_empty() && problems.is_empty() {
            problems.push(Problem::new("the log has no operations"));
        }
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

    /// The steps that the operations say they are in, in the order in which they follow one another.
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

    pub(crate) fn prefixes(&self) -> Prefixes {
        self.prefixes.clone().into_iter().chain(self.base.clone().map(|base| (String::new(), base))).collect()
    }

    /// The part of the log for one step: what says it is in that step, or does not say.
    pub(crate) fn for_step(&self, from: &str, to: &str) -> Self {
        let mut part = self.clone();
        if self.steps().len() > 1 {
            part.operations
                .retain(|operation| operation.step.as_ref().is_none_or(|step| step.0 == from && step.1 == to));
        }
        part
    }

    /// The operations that can be resolved, and the faults of all the others.
    pub(crate) fn resolve(&self, find: Find<'_>) -> (Vec<Logged>, Vec<Problem>) {
        let (mut logged, mut problems) = (Vec::new(), self.problems.clone());
        // With no base, a name that is not known is put beside the first that is.
        let members = self.operations.iter().flat_map(|operation| operation.arguments.iter().flatten().flatten());
        let beside =
            members.take(100).find_map(|member| if let Written::Name(name) = member { find(name).pop() } else { None });
        let beside = beside.map(|known| known[..known.len() - iri::local_name(&known).len()].to_owned());
        let names = Names { log: self, find, home: beside.unwrap_or_else(|| ns::RELATIVE.to_owned()) };
        for Operation { reference, line, change_type, arguments, .. } in &self.operations {
            let (mut values, mut omitted, faults) = (Vec::new(), Vec::new(), problems.len());
            for (parameter, given) in change_type.parameters.iter().zip(arguments) {
                let members = given.iter().flatten().map(|written| names.value(written, parameter));
                let members =
                    members.filter_map(|member| member.map_err(|cause| problems.push(Problem::at(*line, cause))).ok());
                values.push((Cow::Owned(parameter.name.clone()), members.collect()));
                omitted.extend(given.is_none().then(|| parameter.name.clone()));
            }
            let change = Change {
                reference: reference.clone(),
                ..Change::new(change_type, change_type.arguments(values), Origin::Log)
            };
            if problems.len() == faults {
                logged.push(Logged { change, change_type: Arc::clone(change_type), line: *line, omitted });
            }
        }
        (logged, problems)
    }

    /// Fails with all the problems, in the order of their lines, if there are any.
    pub(crate) fn refuse(&self, mut problems: Vec<Problem>) -> Result<()> {
        problems.sort_by_key(|problem| problem.line);
        problems.dedup();
        if problems.is_empty() { Ok(()) } else { Err(Error::Input(problems).in_file(&self.source.name)) }
    }
}

/// Turns what a log writes into values.
struct Names<'a> {
    log: &'a Log,
    find: Find<'a>,
    /// The namespace for a new name, if the log has no base.
    home: String,
}

impl Names<'_> {
    fn value(&self, written: &Written, parameter: &Parameter) -> Result<Value, String> {
        Ok(match (written, parameter.kind) {
            (Written::Iri(text) | Written::Name(text), ValueKind::Text) => Value::of_text(text, None, None),
            (Written::Text { text, .. }, ValueKind::Expression) => Value::of_expression(text),
            // A class expression, such as a union, may stand where a class does.
            (Written::Text { text, .. }, ValueKind::Resource) if text.contains('<') => Value::of_expression(text),
            (Written::Text { text, .. }, ValueKind::Resource) | (Written::Name(text), _) => match self.resource(text) {
                Err(_) if parameter.kind == ValueKind::Value => Value::of_text(text, None, None),
                resource => Value::of_iri(&resource?),
            },
            (Written::Iri(text), _) if text.contains(':') => Value::of_iri(&iri::mend(text)),
            (Written::Iri(text), _) => Value::of_iri(&self.resource(text)?),
            (Written::Text { text, language, datatype }, _) => {
                let datatype =
                    datatype.as_ref().map(|name| self.resource(name.trim_matches(['<', '>']))).transpose()?;
                Value::of_text(text, language.as_deref(), datatype.as_deref())
            }
            (Written::Relationship(property, filler), _) => {
                Value::of_expression(&format!("<{}> some <{}>", self.resource(property)?, self.resource(filler)?))
            }
        })
    }

    fn resource(&self, name: &str) -> Result<String, String> {
        if let Some(full) =
            iri::is_absolute(name).then(|| name.to_owned()).or_else(|| iri::expand(name, &self.log.prefixes))
        {
            return Ok(iri::mend(&full).into());
        }
        let local = name.strip_prefix(':').unwrap_or(name);
        let based = self.log.base.as_ref().map(|base| iri::mend(&format!("{base}{local}")).into_owned());
        let known = based.as_ref().map(|based| (self.find)(based)).filter(|known| !known.is_empty());
        match &known.unwrap_or_else(|| (self.find)(local))[..] {
            [only] => Ok(only.clone()),
            [] if local.contains(':') => iri::expand_obo(name)
                .filter(|_| name.starts_with(char::is_uppercase))
                .ok_or_else(|| format!("the prefix of {name} is not declared; add an @prefix line")),
            [] => {
                Ok(based
                    .unwrap_or_else(|| iri::mend(&format!("{}{}", self.home, local.trim_start_matches('#'))).into()))
            }
            several => Err(format!("{name} could be {}; write the one you mean", several.join(" or "))),
        }
    }
}

/// Matches an entry's arguments to the parameters of its type.
fn bind(entry: &Entry, language: &Language) -> Result<Operation, String> {
    let change_type = language.find(&entry.type_name).ok_or_else(|| language.unknown(&entry.type_name))?;
    let (parameters, signature) = (&change_type.parameters, change_type.signature());
    let place = |name: &str| parameters.iter().position(|parameter| squeeze(&parameter.name) == squeeze(name));
    let mut arguments: Vec<Given> = vec![None; parameters.len()];
    let count = entry.positional.len();
    if count > parameters.len() {
        return Err(format!("{count} arguments are too many for {signature}"));
    }
    let short = (count == change_type.short_parameters.len()).then_some(&change_type.short_parameters);
    for (index, given) in entry.positional.iter().enumerate() {
        arguments[short.and_then(|names| place(&names[index])).unwrap_or(index)].clone_from(given);
    }
    for (name, members) in &entry.named {
        let alias = match squeeze(name).as_str() {
            "renamefrom" | "source" => change_type.source.as_deref(),
            "renameto" | "target" => change_type.target.as_deref(),
            "about" | "uri" => change_type.about.first().map(String::as_str),
            _ => None,
        };
        let index =
            place(name).or(alias.and_then(place)).or(parameters.get(1).filter(|_| squeeze(name) == "uri2").map(|_| 1));
        let known = arguments[index.ok_or_else(|| format!("{name} is not a parameter of {signature}"))?]
            .get_or_insert_default();
        known.extend(members.iter().filter(|member| !known.contains(member)).cloned().collect::<Vec<_>>());
    }
    let ends = [&change_type.source, &change_type.target].into_iter().flatten();
    let needed: Vec<&String> = ends
        .filter(|_| change_type.effect.is_some_and(Effect::needs_both_ends))
        .chain(change_type.about.first())
        .collect();
    for (index, (parameter, given)) in parameters.iter().zip(&arguments).enumerate() {
        let size = given.as_ref().map_or(0, Vec::len);
        if size == 0 && (index == 0 || needed.contains(&&parameter.name)) {
            return Err(format!("`{}` is missing in {signature}", parameter.name));
        } else if size > 1 && !parameter.many {
            return Err(format!("`{}` takes one value, not a set, in {signature}", parameter.name));
        }
    }
    let Entry { reference, line, step, .. } = entry;
    Ok(Operation {
        reference: reference.clone(),
        line: *line,
        change_type: Arc::clone(change_type),
        arguments,
        step: step.clone(),
    })
}
