//! The command line.

mod arguments;
mod backend;
mod client;
mod commands;
mod compare;
mod declared;
mod downstream;
mod files;
mod form;
mod git;
mod ingest;
mod output;
mod run;
mod serve;

use std::process::ExitCode;

use crate::error::Error;

/// Runs the `ontotrace` program with the arguments of this process.
///
/// The code is 0 for success, 1 for a failed check or an unknown resource, and 2 for bad input or
/// usage.
pub fn main() -> ExitCode {
    let matches = commands::definition().get_matches();
    match run::run(&matches).and_then(output::print) {
        Ok(code) => code,
        Err(error) => {
            output::error(&error);
            ExitCode::from(if matches!(error, Error::Unknown { .. }) { 1 } else { 2 })
        }
    }
}
