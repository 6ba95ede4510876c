//! Reading objects through `git cat-file`.
//!
//! Git is left running between objects. It then keeps what it has unpacked, and the next version of
//! a file is usually stored as a delta of that.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

pub(super) const ARGUMENTS: [&str; 3] = ["cat-file", "--batch", "--follow-symlinks"];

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
    pub(super) fn read(output: &mut impl BufRead) -> io::Result<Self> {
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
struct Reader {
    git: Child,
    output: BufReader<ChildStdout>,
}

impl Reader {
    fn start(mut command: Command) -> io::Result<Self> {
        let mut git = command.stderr(Stdio::null()).spawn()?;
        let output = BufReader::new(git.stdout.take().ok_or(ErrorKind::BrokenPipe)?);
        Ok(Self { git, output })
    }

    fn read(&mut self, line: &str) -> io::Result<Object> {
        self.git.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?.write_all(line.as_bytes())?;
        Object::read(&mut self.output)
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        _ = self.git.kill();
        _ = self.git.wait();
    }
}

/// The running readers that are not in use. There is one for each thread that has read at once.
#[derive(Default)]
pub(super) struct Readers(Mutex<Vec<Reader>>);

impl Readers {
    /// Reads the object that a line names. `command` runs git with [`ARGUMENTS`].
    pub(super) fn read(&self, line: &str, command: Command) -> io::Result<Object> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = idle().pop();
        let mut reader = reader.map_or_else(|| Reader::start(command), Ok)?;
        let object = reader.read(line)?;
        idle().push(reader);
        Ok(object)
    }
}
