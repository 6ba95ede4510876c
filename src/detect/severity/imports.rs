//! Tells when a change to the imports takes nothing away.

use super::verdict::Verdict;
use crate::change::Severity;
use crate::detect::draft::Consequence;
use crate::graph::{Id, Vocab};
use crate::model::Model;

/// Folders that hold the versions of a project.
const RELEASE_FOLDERS: [&str; 6] =
    ["release", "releases", "version", "versions", "latest", "current"];
const EXTENSIONS: [&str; 5] = [".owl", ".ttl", ".rdf", ".obo", ".ofn"];

/// The parts of an ontology's IRI that all its versions share. Both `…/obo/ro.owl` and
/// `…/obo/ro/releases/2024-04-24/ro.owl` give `…`, `obo` and `ro`.
pub(crate) fn project_of(iri: &str) -> Vec<&str> {
    let path = iri.split_once("://").map_or(iri, |(_, path)| path);
    let mut segments = path.split(['/', '#', ':']);
    let mut parts: Vec<&str> = segments.next().into_iter().collect();
    parts.extend(segments.map(without_version));
    parts.retain(|part| !part.is_empty() && !RELEASE_FOLDERS.contains(part));
    parts.dedup();
    parts
}

/// A number at the end of a name is a version only if it looks like one: `core-1.2`, `core_v3` and
/// `20240424` are versions, and `module2` and `iso19115` are names.
fn without_version(segment: &str) -> &str {
    let stem = EXTENSIONS.iter().find_map(|end| segment.strip_suffix(end)).unwrap_or(segment);
    let before = stem.trim_end_matches(|next: char| next.is_ascii_digit() || ".-_".contains(next));
    let number = stem[before.len()..].trim_start_matches(['.', '-', '_']);
    let marked = before.strip_suffix(['v', 'V']);
    let marked = marked.filter(|name| name.is_empty() || name.ends_with(['-', '_', '.']));
    let is_date = |digits: usize| digits == 8 && number.starts_with("20");
    let is_alone = before.is_empty() && (number.len() <= 4 || number.len() == 6);
    match marked {
        _ if number.is_empty() => stem,
        Some(name) => name.trim_end_matches(['-', '_', '.']),
        None if is_alone || number.contains('.') => before,
        None if is_date(number.bytes().filter(u8::is_ascii_digit).count()) => before,
        None => stem,
    }
}

/// A newer version of the same ontology is not breaking in itself. What it changes is judged where
/// the import is read along with the file.
pub(super) fn judge(old: &str, new: &str) -> Option<Verdict> {
    let numbers = |iri: &str| -> Vec<u64> {
        iri.split(|next: char| !next.is_ascii_digit()).filter_map(|run| run.parse().ok()).collect()
    };
    let (before, after) = (numbers(old), numbers(new));
    let is_older = after.len() == before.len() && after < before;
    let why = Consequence::plain("It is a new version of the same ontology");
    (project_of(old) == project_of(new) && !is_older)
        .then(|| Verdict::because(Severity::Additive, why))
}

/// One module may stop importing what is still a part of the whole version.
pub(super) fn judge_dropped(new: &Model, import: Id) -> Option<Verdict> {
    let [imports, ontology] = [Vocab::Imports, Vocab::Ontology].map(|known| new.terms().id(known));
    let is_module = new.graph.values(import, Vocab::Type).any(|class| class == ontology);
    let is_imported = || new.graph.triples().iter().any(|triple| triple[1..] == [imports, import]);
    let why = Consequence::plain("Another module still brings it in");
    (is_module || is_imported()).then(|| Verdict::because(Severity::Additive, why))
}
