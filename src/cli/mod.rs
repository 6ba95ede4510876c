//! The command line.

mod arguments;
mod backend;
mod client;
mod files;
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
    let arguments::Cli { command, place } = arguments::Cli::parse();
    match run::run(command, &place) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            output::error(&error);
            ExitCode::from(if matches!(error, Error::Unknown { .. }) { 1 } else { 2 })
        }
    }
}
