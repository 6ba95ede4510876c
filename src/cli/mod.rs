//! The command line.

mod arguments;
mod backend;
mod client;
mod clone;
mod commands;
mod compare;
mod declared;
mod downstream;
mod driver;
mod files;
mod form;
mod git;
mod help;
mod hook;
mod ingest;
mod init;
mod output;
mod patience;
mod project;
mod run;
mod serve;

use std::process::ExitCode;

use crate::error::Error;
use crate::sparql::isolated;

/// Runs the `ontotrace` program with the arguments of this process.
///
/// The code is 0 for success, 1 for a failed check or an unknown resource, and 2 for bad input or
/// usage.
pub fn main() -> ExitCode {
    if std::env::args_os().skip(1).eq([isolated::WORKER_ARGUMENT]) {
        return isolated::worker_main();
    }
    match run::run().and_then(output::print) {
        Ok(code) => code,
        Err(error) => {
            output::error(&error);
            ExitCode::from(if matches!(error, Error::Unknown { .. }) { 1 } else { 2 })
        }
    }
}
