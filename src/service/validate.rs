//! Checking a log without storing it.

use serde::Serialize;
use utoipa::ToSchema;

use super::compare::Comparison;
use super::parameters::OutputOptions;
use super::reply::Reply;
use crate::change::wording;
use crate::changelog::Log;
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::ingest::upload::{UploadedVersion, read_language};
use crate::limits::Limits;
use crate::report::Format;

/// One operation of a log.
#[derive(Serialize, ToSchema)]
pub(crate) struct Operation {
    line: Option<usize>,
    #[serde(rename = "ref")]
    reference: Option<String>,
    #[serde(rename = "type")]
    type_name: String,
    summary: String,
}

/// What is right and wrong with a log.
#[derive(Serialize, ToSchema)]
pub(crate) struct Validation {
    valid: bool,
    /// The operations that could be read.
    operations: Vec<Operation>,
    problems: Vec<Problem>,
    /// The lines of the log, whatever its encoding was.
    lines: Vec<String>,
}

/// Reads a log and, if there are versions, checks it against them. Nothing is stored.
pub(crate) fn validate(
    source: Source,
    language: Option<Source>,
    versions: Option<[UploadedVersion; 2]>,
    options: &OutputOptions,
    limits: &Limits,
) -> Result<Reply> {
    let log = Log::read(source.clone(), &read_language(language.clone(), limits)?, limits)?;
    let (logged, problems) = log.resolve(&|_| Vec::new());
    let outcome = match versions {
        Some(versions) => {
            let (log, conventions) = (Some(source.clone()), Default::default());
            Comparison { versions, log, hints: None, language, policy: None, conventions }
                .run(options, limits)
                .map(drop)
        }
        None => log.refuse(problems),
    };
    // In JSON, the faults of the log are the answer. Any other failure stays an error.
    let problems = match outcome {
        Err(Error::Input(problems))
            if options.format() == Format::Json
                && problems.iter().all(|problem| problem.file.as_ref() == Some(&source.name)) =>
        {
            problems
        }
        other => other.map(|()| Vec::new())?,
    };
    let operations = logged.into_iter().map(|operation| Operation {
        line: operation.line,
        summary: wording::sentence(
            &operation.definition.wording,
            &operation.change.arguments,
            &|_| None,
        ),
        reference: operation.change.reference,
        type_name: operation.change.type_name,
    });
    let lines = source.decode_table(limits)?.0.lines().map(str::to_owned).collect();
    let validation = Validation {
        valid: problems.is_empty(),
        operations: operations.collect(),
        problems,
        lines,
    };
    let reply = Reply::json_or_text(options, &validation, || text(&validation, options))?;
    Ok(Reply { failed: !validation.valid, ..reply.with_warnings(&log.warnings) })
}

fn text(validation: &Validation, options: &OutputOptions) -> String {
    let row = |operation: &Operation| {
        vec![
            operation.line.map(|line| line.to_string()).unwrap_or_default(),
            operation.reference.clone().unwrap_or_default(),
            operation.summary.clone(),
        ]
    };
    let rows: Vec<_> = validation.operations.iter().map(row).collect();
    options.pen().table(&["line", "ref", "change"], &rows) + "\nThe log is valid.\n"
}
