//! OBO 1.2 and 1.4, mapped to OWL as the OWL API maps it.

mod clauses;
mod header;
mod names;
mod syntax;

use self::clauses::Reader;
use self::names::Names;
use self::syntax::Stanza;
use super::TRUNCATED;
use crate::error::{Problem, Result};
use crate::formats::syntax::{Notation, Opening, Signature, Syntax};
use crate::graph::Builder;
use crate::limits::Limits;

pub(super) const SYNTAX: Syntax = Syntax {
    name: "OBO",
    notation: Notation::Obo,
    signature: Signature::Text(is_obo),
    read: |input, builder| read(input.text, builder, input.limits),
};

/// An OBO file begins with a stanza, or with a tag of its header.
fn is_obo(opening: &Opening<'_>) -> bool {
    if let Some(kind) = opening.after('[') {
        return ["Term]", "Typedef]", "Instance]"].iter().any(|name| kind.starts_with(name));
    }
    match opening.word {
        "format-version" => opening.rest.trim_start().starts_with(':'),
        "" | "_" => false,
        // This cannot be a prefixed name of Turtle, since no prefix is declared yet.
        _ => {
            let marks = ["[Term]", "[Typedef]", "\nformat-version:"];
            opening.rest.starts_with(": ") && marks.iter().any(|mark| opening.text.contains(mark))
        }
    }
}

fn read(text: &str, builder: &mut Builder, limits: &Limits) -> Result<()> {
    let all = syntax::stanzas(text)?;
    let Some((head, stanzas)) = all.split_first() else { return Ok(()) };
    if stanzas.is_empty()
        && head
            .clauses
            .iter()
            .all(|clause| !clause.tag.ends_with("def") && clause.tag != "owl-axioms")
    {
        builder.warn(Problem::new("the file has a header and no terms"));
    }
    check_complete(stanzas)?;
    let mut reader = Reader {
        names: Names::new(head, stanzas),
        builder,
        namespace: head.first("default-namespace"),
    };
    reader.header(head, limits)?;
    stanzas.iter().try_for_each(|stanza| reader.stanza(stanza))
}

/// Refuses a file that looks truncated, which OBO has no closing mark to show. Releases are sorted
/// by id. So if several parents are missing that would sort after the last term, and none that
/// would sort before it, the file was cut.
fn check_complete(stanzas: &[Stanza<'_>]) -> Result<()> {
    const TELLING: usize = 5;
    let Some(last) = stanzas.last().filter(|last| last.kind == "Term") else { return Ok(()) };
    let ids: Vec<&str> = stanzas
        .iter()
        .filter(|stanza| stanza.kind == "Term")
        .filter_map(|term| term.first("id"))
        .collect();
    let Some((&last_id, (space, _))) = ids.last().and_then(|id| Some((id, id.split_once(':')?)))
    else {
        return Ok(());
    };
    if !ids.is_sorted() {
        return Ok(());
    }
    let parents =
        stanzas.iter().flat_map(|stanza| stanza.all("is_a")).map(|clause| clause.parts().0);
    let missing =
        parents.filter(|id| id.split(':').next() == Some(space) && ids.binary_search(id).is_err());
    let (later, earlier): (std::collections::BTreeSet<_>, _) =
        missing.partition(|&id| id > last_id);
    // One earlier id may be missing too, since the cut may have gone through the middle of an id.
    if later.len() >= TELLING && earlier.len() <= 1 {
        let cause = format!(
            "{TRUNCATED}: it stops at {last_id}, and {} later terms are parents of its own",
            later.len()
        );
        return Err(Problem::at(last.line, cause).into());
    }
    Ok(())
}
