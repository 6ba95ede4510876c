//! Answers as JSON.

use rayon::prelude::*;
use serde::Serialize;

use crate::change::Change;
use crate::error::{Error, Result};

pub(crate) fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec_pretty(value).map_err(|error| Error::system("cannot write JSON", error))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// What [`json`] gives, for a value whose list of `changes` has been taken out to be written on all cores.
pub(crate) fn json_with_changes(value: &impl Serialize, changes: &[Change]) -> Result<Vec<u8>> {
    #[derive(Serialize)]
    struct Part<'a> {
        changes: &'a [Change],
    }
    const KEY: &[u8] = b"\n  \"changes\": [";
    const END: &[u8] = b"\n  ]\n}\n";
    let frame = json(value)?;
    let Some(at) = memchr::memmem::find(&frame, KEY).filter(|_| !changes.is_empty()) else { return Ok(frame) };
    let (before, after) = frame.split_at(at + KEY.len());
    let mut whole = Vec::with_capacity(frame.len() + 1024 * changes.len());
    whole.extend_from_slice(before);
    for batch in changes.chunks(4096) {
        for part in batch.par_chunks(256).map(|changes| json(&Part { changes })).collect::<Result<Vec<_>>>()? {
            whole.extend_from_slice(&part[1 + KEY.len()..part.len() - END.len()]);
            whole.push(b',');
        }
    }
    whole.pop();
    whole.extend(b"\n  ".iter().chain(after));
    Ok(whole)
}
