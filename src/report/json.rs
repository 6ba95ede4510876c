//! Answers as JSON.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use crate::change::Change;
use crate::error::{Error, Result};

/// How many changes are held in memory as JSON at a time, besides those being written.
const BATCH: usize = 2048;
/// How many changes one thread encodes at a time.
const CHUNK: usize = 128;

/// How the pretty printer opens and closes the list under a top-level key `changes`.
const LIST_START: &[u8] = b"\n  \"changes\": [";
const LIST_END: &[u8] = b"\n  ]";

pub(crate) fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec_pretty(value)
        .map_err(|error| Error::system("cannot write JSON", error))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Writes a report with a long list of changes, and gives the same bytes as [`json`] would.
///
/// Serde encodes a value on one core, and a large diff has hundreds of megabytes of JSON. So the
/// caller passes the `report` with an empty list under its key `changes`. It is written up to that
/// list, then the changes are encoded on all cores and streamed in, and then the rest follows.
pub(crate) fn write_with_changes(
    report: &impl Serialize,
    changes: &[Change],
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let report = json(report).map_err(io::Error::other)?;
    let key = memchr::memmem::find(&report, LIST_START);
    let Some(key) = key.filter(|_| !changes.is_empty()) else { return out.write_all(&report) };
    let (before_list, from_bracket) = report.split_at(key + LIST_START.len());
    out.write_all(before_list)?;
    write_items(changes, out)?;
    out.write_all(LIST_END)?;
    // The empty list's own closing bracket is left out.
    out.write_all(&from_bracket[1..])
}

/// Writes the changes with commas between them. Each batch is written while the next is encoded.
fn write_items(changes: &[Change], out: &mut (dyn Write + Send)) -> io::Result<()> {
    let mut separator: &[u8] = b"";
    let mut write = |chunks: &[EncodedChunk]| -> io::Result<()> {
        for chunk in chunks {
            out.write_all(separator)?;
            out.write_all(chunk.items())?;
            separator = b",";
        }
        Ok(())
    };
    let mut previous = Vec::new();
    for batch in changes.chunks(BATCH) {
        let encode = || batch.par_chunks(CHUNK).map(EncodedChunk::new).collect::<io::Result<_>>();
        let (encoded, written) = rayon::join(encode, || write(&previous));
        written?;
        previous = encoded?;
    }
    write(&previous)
}

/// Some changes as the JSON `{"changes": […]}`, in which they are indented as in a report.
struct EncodedChunk(Vec<u8>);

impl EncodedChunk {
    fn new(changes: &[Change]) -> io::Result<Self> {
        #[derive(Serialize)]
        struct Wrapper<'a> {
            changes: &'a [Change],
        }
        Ok(Self(serde_json::to_vec_pretty(&Wrapper { changes })?))
    }

    /// What stands between the brackets of the list.
    fn items(&self) -> &[u8] {
        let (opening, closing) = ("{".len() + LIST_START.len(), LIST_END.len() + "\n}".len());
        &self.0[opening..self.0.len() - closing]
    }
}
