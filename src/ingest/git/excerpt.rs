//! The triples that a commit adds and deletes, found without parsing its whole file.
//!
//! Ontology editors write a paragraph for each term: a stanza, a frame or an element, with an empty
//! line after it. The paragraphs that a commit leaves alone are dropped from both sides, apart from
//! those that give prefixes or close the file. What remains is nearly always a small, valid file.
//! If it is not, the whole is parsed.

use std::collections::BTreeSet;

use foldhash::HashSet;

use crate::formats::{Source, read_text};
use crate::graph::{Graph, Side, Sides};
use crate::ingest::credit::{triple_key, word_keys};
use crate::ingest::folder::is_doubtful;
use crate::limits::Limits;
use crate::store::Contribution;

/// How the paragraphs begin that others cannot be read without.
const CONTEXT: [&str; 12] = [
    "@prefix",
    "@base",
    "PREFIX",
    "BASE",
    "Prefix",
    "Ontology",
    ")",
    "<!DOCTYPE",
    "<rdf:RDF",
    "<Ontology",
    "</",
    "[Typedef]",
];

/// A file before and after a commit. It is None where it does not exist.
pub(super) struct EditedFile<'a> {
    pub(super) path: &'a str,
    pub(super) old: Option<&'a [u8]>,
    pub(super) new: Option<&'a [u8]>,
}

/// What a commit did by these edits.
pub(super) fn contribution(files: &[EditedFile<'_>], limits: &Limits) -> Contribution {
    let mut keys: Sides<BTreeSet<u64>> = Sides::default();
    let (mut edited_texts, mut is_parsed) = (Vec::new(), true);
    for file in files {
        let texts = Sides::from_fn(|side| {
            let source = Source::new(file.path, side.pick(file.old, file.new).unwrap_or_default());
            source.decode(limits).map(|(_, text)| text).unwrap_or_default()
        });
        let excerpts = excerpts(&texts);
        match parse(&excerpts, limits).or_else(|| parse(&texts, limits)) {
            Some((old, new)) => {
                let key = |triple| triple_key(new.terms(), &triple);
                keys.old.extend(old.without(&new).into_iter().map(key));
                keys.new.extend(new.without(&old).into_iter().map(key));
            }
            None => is_parsed &= files.len() > 1 && is_doubtful(file.path),
        }
        edited_texts.extend([excerpts.old, excerpts.new]);
    }
    if !is_parsed {
        return Contribution::Words(edited_texts.iter().flat_map(|text| word_keys(text)).collect());
    }
    // A triple that only moves from one file to another is on both sides.
    Contribution::Triples { added: &keys.new - &keys.old, deleted: &keys.old - &keys.new }
}

/// The old and the new graph, over one table of terms.
fn parse(texts: &Sides<String>, limits: &Limits) -> Option<(Graph, Graph)> {
    let read = |text: &String| match text.trim() {
        "" => Some(Graph::empty()),
        _ => read_text(text.clone(), limits).ok().map(|(graph, _)| graph),
    };
    Some(Graph::align(&read(&texts.old)?, &read(&texts.new)?))
}

/// Both texts, without the paragraphs that they share and that nothing depends on.
fn excerpts(texts: &Sides<String>) -> Sides<String> {
    let parts = Sides::from_fn(|side| paragraphs(&texts[side]));
    let old: HashSet<&str> = parts.old.iter().copied().collect();
    let mut dropped: HashSet<&str> =
        parts.new.iter().copied().filter(|one| old.contains(one)).collect();
    dropped.retain(|one| !CONTEXT.iter().any(|start| one.trim_start().starts_with(start)));
    for side in Side::BOTH {
        for outermost in [parts[side].first(), parts[side].last()].into_iter().flatten() {
            dropped.remove(outermost);
        }
    }
    Sides::from_fn(|side| {
        parts[side].iter().copied().filter(|one| !dropped.contains(one)).collect()
    })
}

/// A paragraph begins after an empty line, with a line that is not indented or is an XML tag. That
/// keeps the indented sections of a Manchester frame together.
fn paragraphs(text: &str) -> Vec<&str> {
    let (mut paragraphs, mut start, mut end, mut follows_gap) = (Vec::new(), 0, 0, false);
    for line in text.split_inclusive('\n') {
        let content = line.trim_ascii_start();
        let may_begin = content.len() == line.len() || content.starts_with('<');
        if follows_gap && may_begin {
            paragraphs.push(&text[start..end]);
            start = end;
        }
        follows_gap = content.is_empty();
        end += line.len();
    }
    paragraphs.push(&text[start..]);
    paragraphs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_has_the_header_and_what_was_edited() {
        let stanza = |id: u8, name: &str| format!("[Term]\nid: Z:{id}\nname: {name}\n\n");
        let (header, last) = ("ontology: z\n\n", "[Typedef]\nid: eats\n");
        let file =
            |name| [header, &stanza(1, "ant"), &stanza(2, name), &stanza(3, "cat"), last].concat();
        let excerpts = excerpts(&Sides { old: file("bee"), new: file("wasp") });
        assert_eq!(excerpts.new, [header, &stanza(2, "wasp"), last].concat());
    }
}
