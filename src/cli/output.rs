//! Results go to stdout, and progress, warnings and errors to stderr.

use std::io::Write;
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::change::Severity;
use crate::error::{Error, Result};
use crate::report::terminal::Pen;
use crate::service::{Body, OutputOptions, Reply};

/// Turns colour on if stdout is a terminal that wants it.
pub(super) fn colored(options: OutputOptions) -> OutputOptions {
    OutputOptions {
        color: anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never,
        ..options
    }
}

fn stderr_pen() -> Pen {
    Pen { color: anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never }
}

pub(super) fn write(body: Body) -> Result<()> {
    match body.write_to(&mut std::io::stdout()).and_then(|()| std::io::stdout().flush()) {
        // Whoever was reading, such as `head`, has had enough.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::system("cannot write the output", error))
        }
        _ => Ok(()),
    }
}

/// Prints a reply, and gives the exit code that goes with it.
pub(super) fn print(reply: Reply) -> Result<ExitCode> {
    reply.warnings.iter().for_each(warn);
    write(reply.body)?;
    std::mem::forget(reply.remains);
    Ok(if reply.failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

pub(super) fn note(text: &str) {
    text.lines().for_each(|line| _ = writeln!(std::io::stderr(), "{}", Pen::default().plain(line)));
}

pub(super) fn warn(warning: &impl ToString) {
    _ = writeln!(
        std::io::stderr(),
        "{} {}",
        stderr_pen().notice("warning:"),
        stderr_pen().plain(&warning.to_string())
    );
}

pub(super) fn error(error: &Error) {
    let pen = stderr_pen();
    let messages = if let Error::Input(problems) = error {
        problems.iter().map(|problem| pen.plain(&problem.to_string())).collect()
    } else {
        vec![error.to_string()]
    };
    for message in messages {
        let lines: Vec<String> = message.lines().map(|line| pen.plain(line)).collect();
        let prefix = pen.severity(Severity::Breaking, "error:");
        _ = writeln!(std::io::stderr(), "{prefix} {}", lines.join("\n"));
    }
}

/// A progress bar. It shows on stderr, if that is a terminal, until it is dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new(doing: &str) -> Self {
        let bar = ProgressBar::new_spinner()
            .with_message(doing.to_owned())
            .with_finish(indicatif::ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self(bar)
    }

    pub(super) fn set(&self, doing: &str, done: usize, total: usize) {
        if let Ok(style) = ProgressStyle::with_template("{spinner} {bar:28} {elapsed} {wide_msg}") {
            self.0.set_style(style);
        }
        self.0.set_length(total as u64);
        self.0.set_position(done as u64);
        self.0.set_message(Pen::default().plain(doing));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
