//! OBO 1.2 and 1.4, mapped to OWL as the OWL API maps it.

mod annotations;
mod clauses;
mod expressions;
mod header;
mod names;
mod pieces;
mod syntax;

use std::collections::BTreeSet;

use self::clauses::Reader;
use self::names::OboIds;
pub(super) use self::pieces::pieces;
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
    let written = syntax::stanzas(text)?;
    let ends_with_term = written.last().is_some_and(|last| last.kind == "Term");
    let all = syntax::combined(written);
    let Some((head, stanzas)) = all.split_first() else { return Ok(()) };
    if stanzas.is_empty()
        && head
            .clauses
            .iter()
            .all(|clause| !clause.tag.ends_with("def") && clause.tag != "owl-axioms")
    {
        builder.warn(Problem::new("the file has a header and no terms"));
    }
    if let Some(Cut { line, evidence }) = ends_with_term.then(|| Cut::of(stanzas)).flatten() {
        // A module may well have its parents in the files that it imports.
        if head.first("import").is_none() {
            return Err(Problem::at(line, format!("{TRUNCATED}: {evidence}")).into());
        }
        let cause = format!("{evidence}; unless they are imported, the file is truncated");
        builder.warn(Problem::at(line, cause));
    }
    let mut reader = Reader {
        names: OboIds::new(head, stanzas),
        builder,
        namespace: head.first("default-namespace"),
        view_relation: head.first("logical-definition-view-relation"),
    };
    reader.header(head, limits)?;
    stanzas.iter().try_for_each(|stanza| reader.stanza(stanza))?;
    reader.names.declare_tags(reader.builder);
    Ok(())
}

/// Where a file seems to have been cut off, which OBO has no closing mark to show.
struct Cut {
    line: usize,
    evidence: String,
}

impl Cut {
    /// Releases are sorted by id. So if several parents are missing that would sort after the last
    /// term, and none that would sort before it, the file was cut.
    fn of(stanzas: &[Stanza<'_>]) -> Option<Self> {
        const TELLING: usize = 5;
        let last = stanzas.last().filter(|last| last.kind == "Term")?;
        let terms = stanzas.iter().filter(|stanza| stanza.kind == "Term");
        let ids: Vec<&str> = terms.filter_map(|term| term.first("id")).collect();
        let &last_id = ids.last().filter(|_| ids.is_sorted())?;
        let (space, _) = last_id.split_once(':')?;
        let parents =
            stanzas.iter().flat_map(|stanza| stanza.all("is_a")).map(|clause| clause.parts().0);
        let missing = parents
            .filter(|id| id.split(':').next() == Some(space) && ids.binary_search(id).is_err());
        let (later, earlier): (BTreeSet<_>, _) = missing.partition(|&id| id > last_id);
        // One earlier id may be missing too, since the cut may have gone through the middle of an
        // id.
        (later.len() >= TELLING && earlier.len() <= 1).then(|| Self {
            line: last.line,
            evidence: format!(
                "it stops at {last_id}, and {} later terms are parents of its own",
                later.len()
            ),
        })
    }
}
