//! The warnings of many commits, each given once.

use crate::error::Problem;
use crate::prose;

/// Each warning, and how many more commits have had it.
#[derive(Default)]
pub(super) struct Warnings(Vec<(Problem, usize)>);

impl Warnings {
    /// A fault stays in a file for many commits, while its line and its count change.
    pub(super) fn add(&mut self, warning: Problem) {
        let gist = |problem: &Problem| match problem.file {
            Some(_) => {
                problem.message.replace(|next: char| next.is_ascii_digit() || next == ',', "")
            }
            None => problem.message.clone(),
        };
        match self.0.iter_mut().find(|(known, _)| gist(known) == gist(&warning)) {
            Some((known, repeats)) => *repeats += usize::from(known.file != warning.file),
            None => self.0.push((warning, 0)),
        }
    }

    pub(super) fn skip(&mut self, mut problem: Problem) {
        problem.file = Some(format!("skipped {}", problem.file.take().unwrap_or_default()));
        self.add(problem);
    }

    pub(super) fn finish(self) -> impl Iterator<Item = Problem> {
        self.0.into_iter().map(|(mut warning, repeats)| {
            if repeats > 0 {
                warning.message +=
                    &format!(" (likewise in {})", prose::counted(repeats, "more commit"));
            }
            warning
        })
    }
}
