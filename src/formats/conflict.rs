//! The markers that git leaves in a file with a merge conflict.
//!
//! One marker alone may be a line of a long text, as `=======` under a heading is. So it is blamed
//! only where it cannot be that.

use memchr::memmem;

use crate::error::{Error, Problem, Result, line_at};

const MARKERS: [&str; 4] = ["<<<<<<<", ">>>>>>>", "|||||||", "======="];

/// The offsets of the lines that are a marker, perhaps with the name of a branch.
fn lines_of<'a>(text: &'a str, marker: &'static str) -> impl Iterator<Item = usize> + 'a {
    memmem::find_iter(text.as_bytes(), marker).filter(move |&at| {
        (at == 0 || text.as_bytes()[at - 1] == b'\n')
            && text[at + marker.len()..].chars().next().is_none_or(char::is_whitespace)
    })
}

fn all(text: &str) -> impl Iterator<Item = usize> {
    MARKERS.into_iter().flat_map(move |marker| lines_of(text, marker))
}

fn refusal(text: &str, offset: usize) -> Error {
    let cause = "a merge-conflict marker: resolve the conflict first";
    Problem::at_offset(text.as_bytes(), offset, cause).into()
}

/// Refuses a text with a whole conflict, or with a marker that would give no error at its line: one
/// that opens the file and so hides its syntax, or one between two XML tags.
pub(super) fn refuse(text: &str) -> Result<()> {
    let opening = lines_of(text, MARKERS[0]).next();
    let whole = opening.filter(|_| lines_of(text, MARKERS[1]).next().is_some());
    let is_between_tags = |&at: &usize| {
        let next = text[at..].split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        text.trim_end().ends_with('>')
            && text[..at].trim_end().ends_with('>')
            && next.starts_with('<')
    };
    let found = whole.or_else(|| {
        all(text).filter(|at| text[..*at].trim_end().is_empty() || is_between_tags(at)).min()
    });
    found.map_or(Ok(()), |offset| Err(refusal(text, offset)))
}

/// The real cause of a syntax error, if it is at a marker or just after one.
pub(super) fn explain(text: &str, error: Error) -> Error {
    let Error::Input(problems) = &error else { return error };
    let Some(problem) = problems.first().filter(|it| it.file.is_none()) else { return error };
    let mut markers = Vec::from_iter(all(text));
    markers.sort_unstable();
    let (mut line, mut counted) = (1, 0);
    let cause = markers.into_iter().find(|&at| {
        line += line_at(&text.as_bytes()[counted..], at - counted) - 1;
        counted = at;
        problem.line.is_some_and(|wrong| (line - 1..=line + 2).contains(&wrong))
    });
    cause.map_or(error, |offset| refusal(text, offset))
}
