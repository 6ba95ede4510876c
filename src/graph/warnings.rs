//! What a reader had to mend or leave out.

use crate::error::{Problem, line_at};

/// A file gets at most so many warnings, and a count of the rest.
const MAX_WARNINGS: usize = 20;

#[derive(Debug)]
pub(crate) struct Warning {
    pub(crate) problem: Problem,
    /// If its line is not known, a text to look for in the file.
    pub(crate) about: Option<String>,
}

/// The first warnings about a file, each with its line, and a count of the rest.
pub(crate) fn located(warnings: &[Warning], file: &str) -> Vec<Problem> {
    let locate = |Warning { problem, about }: &Warning| match about
        .as_ref()
        .and_then(|text| file.find(text))
    {
        Some(offset) => {
            let mut problem = problem.clone();
            problem.line = Some(line_at(file.as_bytes(), offset));
            problem
        }
        None => problem.clone(),
    };
    let more = warnings.len().saturating_sub(MAX_WARNINGS);
    let count = (more > 0).then(|| Problem::new(format!("and {more} more warnings")));
    warnings.iter().take(MAX_WARNINGS).map(locate).chain(count).collect()
}
