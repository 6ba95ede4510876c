//! Answers as JSON.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use crate::change::Change;
use crate::error::{Error, Result};

pub(crate) fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec_pretty(value)
        .map_err(|error| Error::system("cannot write JSON", error))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Writes what [`json`] gives, for a value whose list of `changes` has been taken out to be encoded on all cores.
pub(crate) fn write_with_changes(
    value: &impl Serialize,
    changes: &[Change],
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Part<'a> {
        changes: &'a [Change],
    }
    const KEY: &[u8] = b"\n  \"changes\": [";
    const END: &[u8] = b"\n  ]\n}";
    let frame = json(value).map_err(io::Error::other)?;
    let Some(at) = memchr::memmem::find(&frame, KEY).filter(|_| !changes.is_empty()) else {
        return out.write_all(&frame);
    };
    let (before, after) = frame.split_at(at + KEY.len());
    out.write_all(before)?;
    let (mut batches, mut ready, mut comma) =
        (changes.chunks(2048), Vec::<Vec<u8>>::new(), &b""[..]);
    loop {
        // One batch is written while the next is encoded.
        let parts = batches.next().unwrap_or_default().par_chunks(128);
        let (next, written) = rayon::join(
            || {
                parts
                    .map(|changes| serde_json::to_vec_pretty(&Part { changes }))
                    .collect::<Result<_, _>>()
            },
            || {
                ready.iter().try_for_each(|part| {
                    out.write_all(std::mem::replace(&mut comma, b","))?;
                    out.write_all(&part[1 + KEY.len()..part.len() - END.len()])
                })
            },
        );
        written?;
        ready = next?;
        if ready.is_empty() {
            return out.write_all(&[b"\n  ", after].concat());
        }
    }
}
