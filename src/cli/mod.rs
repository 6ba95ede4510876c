//! The command line.

mod arguments;
mod backend;
mod client;
mod commands;
mod compare;
mod downstream;
mod files;
mod form;
mod git;
mod ingest;
mod output;
mod run;
mod serve;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;

/// Runs the `ontotrace` program with the arguments of this process.
///
/// The code is 0 for success, 1 for a failed check or an unknown resource, and 2 for bad input or usage.
pub fn main() -> ExitCode {
    let commands::Cli { command, location } = commands::Cli::parse();
    match run::run(command, &location).and_then(output::print) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            output::error(&error);
            ExitCode::from(if matches!(error, Error::Unknown { .. }) { 1 } else { 2 })
        }
    }
}
