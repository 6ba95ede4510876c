//! Text for a terminal or a CI log. Every piece goes through a [`Pen`], which is what makes it
//! harmless there.

use anstyle::{AnsiColor, Style};

use crate::change::Severity;

/// Text with no control character, nothing that turns the direction of writing, and no workflow
/// command.
pub(crate) fn inert(text: &str) -> String {
    let is_unsafe = |next: char| {
        next.is_control()
            || matches!(next, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let mut inert: String = text
        .chars()
        .map(|next| {
            if !is_unsafe(next) {
                next
            } else if next.is_whitespace() {
                ' '
            } else {
                '\u{fffd}'
            }
        })
        .collect();
    if inert.contains("##") || inert.trim_start().starts_with("::") {
        inert = inert.replace("##[", "# #[").replace("##vso[", "# #vso[").replacen(
            "::",
            ": :",
            usize::from(inert.trim_start().starts_with("::")),
        );
    }
    inert
}

/// Writes text in colour, or plainly.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pen {
    pub(crate) color: bool,
}

impl Pen {
    fn styled(self, style: Style, text: &str) -> String {
        if self.color && !text.is_empty() {
            format!("{style}{}{style:#}", inert(text))
        } else {
            inert(text)
        }
    }

    pub(crate) fn plain(self, text: &str) -> String {
        inert(text)
    }

    pub(crate) fn bold(self, text: &str) -> String {
        self.styled(Style::new().bold(), text)
    }

    pub(crate) fn dim(self, text: &str) -> String {
        self.styled(Style::new().dimmed(), text)
    }

    pub(crate) fn version(self, text: &str) -> String {
        self.styled(AnsiColor::Cyan.on_default(), text)
    }

    pub(crate) fn notice(self, text: &str) -> String {
        self.styled(AnsiColor::Yellow.on_default(), text)
    }

    pub(crate) fn severity(self, severity: Severity, text: &str) -> String {
        let styles = [
            AnsiColor::Red.on_default(),
            AnsiColor::Green.on_default(),
            AnsiColor::Blue.on_default(),
            Style::new().dimmed(),
        ];
        self.styled(styles[severity as usize], text)
    }

    /// Rows in columns, under a heading. A column with nothing in it is left out, and one of
    /// numbers is set to the right.
    pub(crate) fn table(self, headings: &[&str], rows: &[Vec<String>]) -> String {
        struct Column {
            index: usize,
            width: usize,
            is_numeric: bool,
        }
        let is_number = |cell: &str| cell.chars().all(|next| next.is_ascii_digit() || next == ',');
        let mut columns = Vec::new();
        for (index, heading) in headings.iter().enumerate() {
            let cells = || rows.iter().map(|row| row[index].as_str());
            let widest = cells().map(|cell| cell.chars().count()).max().unwrap_or(0);
            if widest > 0 {
                let is_numeric = index > 0 && cells().all(is_number);
                columns.push(Column { index, width: widest.clamp(heading.len(), 60), is_numeric });
            }
        }
        let line = |cells: Vec<&str>| {
            let padded = columns.iter().map(|&Column { index, width, is_numeric }| {
                let cell = cells[index];
                if is_numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            });
            padded.collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        let body = rows
            .iter()
            .map(|row| self.plain(&line(row.iter().map(String::as_str).collect())) + "\n");
        [self.dim(&line(headings.to_vec())) + "\n"].into_iter().chain(body).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_workflow_commands_do_not_get_through() {
        assert_eq!(inert("a\u{1b}[2Jb\nc\u{202e}"), "a\u{fffd}[2Jb c\u{fffd}");
        assert_eq!(inert(" ::error::x ##[group]"), " : :error::x # #[group]");
    }
}
