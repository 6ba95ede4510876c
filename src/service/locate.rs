//! Where in the files of a version a violation is, for CI to point at.

use std::path::Path;

use foldhash::HashMap;

use crate::check::Violation;
use crate::detect::Diff;
use crate::error::line_at;
use crate::formats::Source;
use crate::graph::{Prefixes, iri};
use crate::ingest::FolderFiles;
use crate::ingest::upload::UploadedVersion;
use crate::limits::Limits;

/// How many terms that no line defines are searched for. Each costs a pass over every file, and CI
/// shows far fewer.
const MAX_SEARCHES: usize = 100;

/// The main file of a version and those that it imports, or the files of its folder.
pub(super) struct Files(Vec<File>);

struct File {
    path: String,
    text: String,
}

#[derive(Clone, Copy)]
struct Spot<'a> {
    path: &'a str,
    line: usize,
}

/// What a line says of the term that it begins with. The better place to point at sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Opening {
    Definition,
    /// A bare declaration. Files list those together, far from what they say of the term.
    Declaration,
}

/// A line that opens a term's part of a file.
struct TermHeading<'a> {
    /// The term as the line writes it.
    written: &'a str,
    opening: Opening,
    place: Spot<'a>,
}

impl Files {
    pub(super) fn of(version: &UploadedVersion, limits: &Limits) -> Self {
        let folder = Path::new(&version.file.name).parent().unwrap_or(Path::new(""));
        let beside = |module: &Source| {
            Source::new(folder.join(&module.name).to_string_lossy(), module.bytes.clone())
        };
        let own = match FolderFiles::unpack(&version.file) {
            Some(Ok(folder)) => folder.sources(),
            _ => vec![version.file.clone()],
        };
        let sources = own.into_iter().chain(version.modules.iter().flatten().map(beside));
        let decoded = sources.filter_map(|source| source.decode(limits).ok());
        Self(decoded.map(|(path, text)| File { path, text }).collect())
    }

    /// Points each violation at the line that defines its term, or the term's successor. If there
    /// is none, it points at the first line that names the term.
    pub(super) fn locate(&self, violations: &mut [Violation], diff: &Diff) {
        if violations.is_empty() {
            return;
        }
        let entries = self.entries();
        let successions = diff.changes.iter().filter(|change| change.is_succession());
        let successors: HashMap<&str, &str> =
            successions.map(|change| (&*change.id, &*change.targets[0])).collect();
        let definition = |term: &str| {
            let of_name = entries.get(key(term))?.iter();
            let of_term =
                of_name.filter(|entry| may_spell(entry.written, term, &diff.new.graph.prefixes));
            of_term.min_by_key(|entry| entry.opening).map(|entry| entry.place)
        };
        let mut searches = 0..MAX_SEARCHES;
        for violation in violations {
            let Some(term) = violation.resource.as_deref() else { continue };
            let successor = violation.change.as_deref().and_then(|change| successors.get(change));
            let is_mentioned =
                diff.terms().find_iri(term).is_some_and(|id| diff.new.uses(id) || diff.new.has(id));
            let place = definition(term).or_else(|| definition(successor?)).or_else(|| {
                let wanted = if is_mentioned { term } else { successor? };
                searches.next().and_then(|_| self.first_mention(wanted))
            });
            violation.file = place.map(|place| place.path.to_owned());
            violation.line = place.map(|place| place.line);
        }
    }

    fn entries(&self) -> HashMap<&str, Vec<TermHeading<'_>>> {
        let mut entries: HashMap<&str, Vec<TermHeading<'_>>> = HashMap::default();
        for File { path, text } in &self.0 {
            for (index, line) in text.lines().enumerate() {
                if let Some((written, opening)) = opened_by(line) {
                    let entry =
                        TermHeading { written, opening, place: Spot { path, line: index + 1 } };
                    entries.entry(key(written)).or_default().push(entry);
                }
            }
        }
        entries
    }

    fn first_mention(&self, term: &str) -> Option<Spot<'_>> {
        let local = Some(iri::local_name(term)).filter(|local| !local.is_empty()).unwrap_or(term);
        let names = iri::obo_curie(term).into_iter().chain([local.to_owned()]);
        let is_in_name = |next: char| next.is_alphanumeric() || next == '_' || next == '-';
        for name in names {
            for File { path, text } in &self.0 {
                let is_whole_word = |&offset: &usize| {
                    !text[..offset].ends_with(is_in_name)
                        && !text[offset + name.len()..].starts_with(is_in_name)
                };
                let mut offsets = memchr::memmem::find_iter(text.as_bytes(), &name);
                if let Some(offset) = offsets.find(is_whole_word) {
                    return Some(Spot { path, line: line_at(text.as_bytes(), offset) });
                }
            }
        }
        None
    }
}

/// The term whose part of the file a line opens, in any of the syntaxes.
fn opened_by(line: &str) -> Option<(&str, Opening)> {
    const FRAMES: [&str; 7] = [
        "Class: ",
        "Datatype: ",
        "Property: ",
        "Individual: ",
        "ObjectProperty: ",
        "DataProperty: ",
        "AnnotationProperty: ",
    ];
    fn first_word(text: &str) -> Option<&str> {
        let word = text.split([' ', '\t', ')', '"', '\'']).find(|word| !word.is_empty())?;
        Some(word.trim_matches(['<', '>']))
    }
    let trimmed = line.trim_start();
    if let Some(declared) = trimmed.strip_prefix("Declaration(") {
        return Some((first_word(declared.split_once('(')?.1)?, Opening::Declaration));
    }
    // The functional syntax heads a term's axioms with a comment such as `# Object Property: …`.
    let heading = ["# Object ", "# Data ", "# Annotation ", "# "]
        .iter()
        .find_map(|start| trimmed.strip_prefix(start));
    let frame = FRAMES.iter().find_map(|frame| heading.unwrap_or(trimmed).strip_prefix(frame));
    let rest = match frame.or_else(|| line.strip_prefix("id: ")) {
        Some(rest) => rest,
        None if trimmed.starts_with("\"@id\"") && trimmed.ends_with(',') => {
            trimmed.split_once(':')?.1
        }
        None if trimmed.starts_with('<') && line.contains(":about=") => {
            line.split_once(":about=")?.1
        }
        None if trimmed.starts_with('<') && line.contains(":ID=") => line.split_once(":ID=")?.1,
        // A subject in Turtle stands at the start of its line.
        None if trimmed.len() == line.len() && !line.starts_with(['#', '@']) => {
            let subject = line.split([' ', '\t']).next()?;
            let is_term =
                subject.starts_with('<') || (subject.contains(':') && !subject.contains('('));
            (is_term && !subject.ends_with(':')).then_some(subject)?
        }
        None => return None,
    };
    Some((first_word(rest)?, Opening::Definition))
}

/// What all spellings of a term end with. Of an OBO id that is only the number.
fn key(written: &str) -> &str {
    let mut parts = written.rsplit(['#', '/', ':', ';', '_']);
    parts.find(|part| !part.is_empty()).unwrap_or(written)
}

/// False if the written name is known to be that of another term.
fn may_spell(written: &str, term: &str, prefixes: &Prefixes) -> bool {
    if iri::is_absolute(written) {
        return written == term;
    }
    if let Some(expanded) = iri::expand(written, prefixes) {
        return expanded == term;
    }
    // It is an OBO id, a relative IRI, or a name after an XML entity.
    let name = written.rsplit(['#', '/', ';']).next().unwrap_or(written);
    let local = iri::local_name(term);
    name.replace(':', "_") == local || name.rsplit(':').next() == Some(local)
}
