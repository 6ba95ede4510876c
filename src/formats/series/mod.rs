//! Reads the versions of one file in turn, without parsing again what an edit left alone.
//!
//! OBO and the functional syntax are rows of [pieces](super::pieces): stanzas or axioms that each
//! give their triples whatever stands beside them. Say that a commit edits the stanza of `cat`:
//!
//! ```text
//! old file:  header ant bee cat  dog relations      old excerpt:  header cat  relations
//! new file:  header ant bee cat' dog relations      new excerpt:  header cat' relations
//! ```
//!
//! Only the two excerpts are parsed. The new graph is the old one, less the triples of the old
//! excerpt, plus those of the new. Wherever that might not be just what the whole file gives, the
//! whole file is parsed.

use rayon::prelude::*;

use super::pieces::{self, Piece};
use super::syntax::{Notation, Syntax};
use super::{Document, Source, build, finish, obo, owl, read_text, sniff};
use crate::error::{Result, in_file};
use crate::graph::{Graph, Side, Sides, Tally, Vocab, Warning, located};
use crate::limits::Limits;

/// The two excerpts together may be a fifth of the file. More take about as long as all of it.
const MAX_SHARE: usize = 5;

/// The versions of one file. It remembers the last that was read.
#[derive(Default)]
pub(crate) struct Series {
    last: Option<(File, Content)>,
}

struct File {
    name: String,
    text: String,
    syntax: &'static Syntax,
    /// There are none if it can only be read whole.
    pieces: Vec<Piece>,
}

/// What some text states.
struct Content {
    tally: Tally,
    warnings: Vec<Warning>,
}

/// How a file differs from the one before it.
struct FileEdit {
    excerpts: Sides<Tally>,
    /// The indexes of the pieces that both files have, in the old and in the new.
    shared: Vec<(usize, usize)>,
}

/// Files that must be read in turn, since each but the first is an edit of the one before.
struct Run {
    series: Series,
    files: Vec<(Result<File>, Option<FileEdit>)>,
}

impl Series {
    /// Reads the next versions. Each result is the one that [`Document::read`] gives.
    pub(crate) fn read(&mut self, sources: Vec<Source>, limits: &Limits) -> Vec<Result<Document>> {
        let files: Vec<Result<File>> =
            sources.into_par_iter().map(|source| File::decode(source, limits)).collect();
        let edit_to = |index: usize| {
            let old = match index.checked_sub(1) {
                Some(earlier) => files[earlier].as_ref().ok()?,
                None => &self.last.as_ref()?.0,
            };
            FileEdit::between(old, files[index].as_ref().ok()?, limits)
        };
        let edits: Vec<Option<FileEdit>> = (0..files.len()).into_par_iter().map(edit_to).collect();

        let mut runs = vec![Run { series: std::mem::take(self), files: Vec::new() }];
        let are_edited = Vec::from_iter(edits.iter().skip(1).map(Option::is_some).chain([true]));
        for ((mut file, edit), is_edited) in files.into_iter().zip(edits).zip(are_edited) {
            // A file that stands alone is read whole, which frees its text sooner.
            if let (Ok(file), None, false) = (&mut file, &edit, is_edited) {
                file.pieces.clear();
            }
            match runs.last_mut() {
                Some(run) if edit.is_some() => run.files.push((file, edit)),
                _ => runs.push(Run { series: Self::default(), files: vec![(file, edit)] }),
            }
        }
        let read_run = |Run { series, files }: &mut Run| {
            let read = |(file, edit): (Result<File>, _)| series.read_next(file?, edit, limits);
            Vec::from_iter(files.drain(..).map(read))
        };
        let documents = runs.par_iter_mut().flat_map_iter(read_run).collect();
        *self = runs.pop().map(|run| run.series).unwrap_or_default();
        documents
    }

    fn read_next(
        &mut self,
        file: File,
        edit: Option<FileEdit>,
        limits: &Limits,
    ) -> Result<Document> {
        let (last, name) = (self.last.take(), file.name.clone());
        let (graph, warnings) = if file.pieces.is_empty() {
            read_text(file.text, limits).map_err(|error| error.in_file(&name))?
        } else {
            let edited = last.zip(edit).and_then(|((old, had), edit)| edit.apply(&old, had, &file));
            let content = edited.map_or_else(|| file.parse(limits), Ok)?;
            let read = (content.tally.graph.clone(), located(&content.warnings, &file.text));
            self.last = Some((file, content));
            read
        };
        Ok(Document { warnings: in_file(warnings, &name), name, graph })
    }
}

impl File {
    fn decode(source: Source, limits: &Limits) -> Result<Self> {
        let (name, text) = source.decode(limits)?;
        let syntax = sniff(&text).map_err(|error| error.in_file(&name))?;
        let pieces = match syntax.notation {
            Notation::Obo => obo::pieces(&text),
            Notation::Functional => owl::functional::pieces(&text),
            _ => None,
        };
        Ok(Self { name, text, syntax, pieces: pieces.unwrap_or_default() })
    }

    fn parse(&self, limits: &Limits) -> Result<Content> {
        let content =
            build(self.syntax, &self.text, &mut |_| None, limits).and_then(|mut built| {
                let warnings = built.take_warnings();
                Ok(Content { tally: finish(built, self.syntax, limits)?, warnings })
            });
        content.map_err(|error| error.in_file(&self.name))
    }

    fn texts_of_pieces(&self) -> Vec<&str> {
        self.pieces.iter().map(|piece| &self.text[piece.bytes.clone()]).collect()
    }

    fn context(&self) -> impl Iterator<Item = &str> {
        let context = self.pieces.iter().filter(|piece| piece.is_context);
        context.map(|piece| &self.text[piece.bytes.clone()])
    }

    /// Its context, and the pieces that are not shared. None if some of its context is not shared.
    fn excerpt(&self, shared: impl Iterator<Item = usize>) -> Option<Vec<&str>> {
        let (mut shared, mut excerpt) = (shared.peekable(), Vec::new());
        for (index, Piece { bytes, is_context }) in self.pieces.iter().enumerate() {
            match (shared.next_if_eq(&index).is_some(), is_context) {
                (true, false) => {}
                (false, true) => return None,
                _ => excerpt.push(&self.text[bytes.clone()]),
            }
        }
        Some(excerpt)
    }

    /// The line that each piece begins on.
    fn first_lines(&self) -> Vec<usize> {
        let mut next = 1;
        let first_line = |piece: &str| {
            let line = next;
            next += memchr::memchr_iter(b'\n', piece.as_bytes()).count();
            line
        };
        self.texts_of_pieces().into_iter().map(first_line).collect()
    }
}

impl FileEdit {
    /// None if the edit is large, or its excerpts may not tell all that it does.
    fn between(old: &File, new: &File, limits: &Limits) -> Option<Self> {
        let most_bytes = new.text.len() / MAX_SHARE;
        let are_alike = old.syntax == new.syntax
            && !old.pieces.is_empty()
            && !new.pieces.is_empty()
            && old.text.len().abs_diff(new.text.len()) <= most_bytes
            && old.context().eq(new.context());
        are_alike.then_some(())?;
        let shared = pieces::shared(&old.texts_of_pieces(), &new.texts_of_pieces(), most_bytes)?;
        let texts = Sides {
            old: old.excerpt(shared.iter().map(|&(index, _)| index))?,
            new: new.excerpt(shared.iter().map(|&(_, index)| index))?,
        };
        let bytes: usize = texts.old.iter().chain(&texts.new).map(|piece| piece.len()).sum();
        (bytes <= most_bytes).then_some(())?;

        let parse = |side: Side| {
            let mut built = build(new.syntax, &texts[side].concat(), &mut |_| None, limits).ok()?;
            let warnings = built.take_warnings();
            // A label joins blank nodes across pieces, and a warning about a text is given only for
            // the first piece that has it.
            let stands_apart = !built.has_labelled_blanks()
                && warnings.iter().all(|warning| warning.about.is_none());
            Some((built.finish(limits).ok().filter(|_| stands_apart)?, warnings.len()))
        };
        let ((old, old_warnings), (new, new_warnings)) = parse(Side::Old).zip(parse(Side::New))?;
        // An ontology with no name is one blank node, which any piece may say something of.
        let is_header_kept = unnamed_ontologies(&old.graph).eq(unnamed_ontologies(&new.graph));
        (old_warnings == new_warnings && is_header_kept)
            .then_some(Self { excerpts: Sides { old, new }, shared })
    }

    /// The content of the new file, from that of the old.
    fn apply(&self, old_file: &File, old: Content, new_file: &File) -> Option<Content> {
        self.has_its_terms_alone(&old.tally).then_some(())?;
        Some(Content {
            warnings: self.moved(old.warnings, old_file, new_file)?,
            tally: old.tally.replacing(&self.excerpts.old, &self.excerpts.new)?,
        })
    }

    /// Two stanzas with one id are read as one. So the rest of the file must not declare a class
    /// that either excerpt declares.
    fn has_its_terms_alone(&self, whole: &Tally) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let graph = &self.excerpts[side].graph;
            let terms = graph.terms();
            graph.subjects().filter(|&id| graph.says(id, Vocab::Type, Vocab::Class)).all(|class| {
                let line = terms.line(&[class, terms.id(Vocab::Type), terms.id(Vocab::Class)]);
                whole.times(&line) == self.excerpts.old.times(&line)
            })
        })
    }

    /// The warnings about the old file, at their lines in the new. None if one is about a piece
    /// that was edited. If none is, the new pieces have none either, since both excerpts have
    /// equally many.
    fn moved(&self, mut warnings: Vec<Warning>, old: &File, new: &File) -> Option<Vec<Warning>> {
        let lines = std::cell::LazyCell::new(|| (old.first_lines(), new.first_lines()));
        for line in warnings.iter_mut().filter_map(|warning| warning.problem.line.as_mut()) {
            let (old_lines, new_lines) = &*lines;
            let piece = old_lines.partition_point(|first| first <= line).checked_sub(1)?;
            let found = self.shared.binary_search_by_key(&piece, |&(index, _)| index).ok()?;
            *line = *line - old_lines[piece] + new_lines[self.shared[found].1];
        }
        Some(warnings)
    }
}

/// Their labels, which tell all that is said of them.
fn unnamed_ontologies(graph: &Graph) -> impl Iterator<Item = &str> {
    let (terms, blanks) = (graph.terms(), graph.terms().blanks());
    blanks.filter(|&id| graph.says(id, Vocab::Type, Vocab::Ontology)).map(|id| terms.text(id))
}

#[cfg(test)]
mod tests;
