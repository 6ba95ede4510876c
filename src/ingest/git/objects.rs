//! Reading objects through `git cat-file`.
//!
//! Git is left running between objects. It then keeps what it has unpacked, and the next version of
//! a file is usually stored as a delta of that.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::PoisonError;

use super::repository::Repository;
use crate::error::{Error, Result};

const ARGUMENTS: [&str; 3] = ["cat-file", "--batch", "--follow-symlinks"];

/// What git finds under a name.
pub(super) enum Object {
    Blob(Vec<u8>),
    Tree,
    /// It is not in that commit, or the repository has lost it.
    Missing,
    /// A symbolic link that leads out of the repository, or to nothing.
    BrokenLink,
}

impl Object {
    fn read(output: &mut impl BufRead) -> io::Result<Self> {
        let mut header = Vec::new();
        if output.read_until(b'\n', &mut header)? == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let header = String::from_utf8_lossy(&header);
        let mut words = header.trim_end().rsplit(' ');
        let Some(size) = words.next().and_then(|size| size.parse::<usize>().ok()) else {
            return Ok(Self::Missing);
        };
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size)?;
        output.by_ref().take(size as u64).read_to_end(&mut bytes)?;
        // A line break follows, unless git has stopped midway.
        output.read_exact(&mut [0])?;
        Ok(match words.next() {
            Some("blob") => Self::Blob(bytes),
            Some("tree") => Self::Tree,
            Some("symlink" | "dangling" | "loop") => Self::BrokenLink,
            _ => Self::Missing,
        })
    }
}

/// A running `git cat-file`.
pub(super) struct ObjectReader {
    git: Child,
    output: BufReader<ChildStdout>,
}

impl ObjectReader {
    fn start(repository: &Repository) -> io::Result<Self> {
        let mut git = repository.command(&ARGUMENTS).stderr(Stdio::null()).spawn()?;
        let output = BufReader::new(git.stdout.take().ok_or(ErrorKind::BrokenPipe)?);
        Ok(Self { git, output })
    }

    fn read(&mut self, line: &str) -> io::Result<Object> {
        self.git.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?.write_all(line.as_bytes())?;
        Object::read(&mut self.output)
    }
}

impl Drop for ObjectReader {
    fn drop(&mut self) {
        _ = self.git.kill();
        _ = self.git.wait();
    }
}

impl Repository {
    /// The object at a path in a commit.
    pub(super) fn object(&self, commit: &str, path: &str) -> Result<Object> {
        if path.contains('\n') {
            return Err(Error::input(format!("{path:?}: a path cannot have a line break")));
        }
        let line = format!("{commit}:{path}\n");
        // A run of its own gives git's reason for a failure.
        self.object_from_running_git(&line).or_else(|_| {
            let output = self.bytes(&ARGUMENTS, &line)?;
            Object::read(&mut &output[..]).map_err(|error| Error::system("git", error))
        })
    }

    fn object_from_running_git(&self, line: &str) -> io::Result<Object> {
        let idle = || self.idle_readers.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = idle().pop();
        let mut reader = reader.map_or_else(|| ObjectReader::start(self), Ok)?;
        let object = reader.read(line)?;
        idle().push(reader);
        Ok(object)
    }
}
