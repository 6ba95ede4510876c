//! Where in the files of a version a violation is, for CI to point at.

use std::path::Path;

use super::upload::UploadedVersion;
use crate::check::Violation;
use crate::error::line_at;
use crate::formats::Source;
use crate::graph::iri;
use crate::limits::Limits;

/// How many violations get a line. Each costs a search of every file, and CI shows far fewer.
const MAX_LOCATED: usize = 500;

/// The path and text of a version's main file, and of those that it imports.
pub(super) struct Files(Vec<(String, String)>);

impl Files {
    pub(super) fn of(version: &UploadedVersion, limits: &Limits) -> Self {
        let folder = Path::new(&version.file.name).parent().unwrap_or(Path::new(""));
        let beside = |module: &Source| {
            Source::new(folder.join(&module.name).to_string_lossy(), module.bytes.clone())
        };
        let sources =
            [version.file.clone()].into_iter().chain(version.modules.iter().flatten().map(beside));
        Self(sources.filter_map(|source| source.decode(limits).ok()).collect())
    }

    pub(super) fn locate(&self, violations: &mut [Violation]) {
        for violation in violations.iter_mut().take(MAX_LOCATED) {
            let Some(resource) = &violation.resource else { continue };
            let mentions =
                self.0.iter().filter_map(|(file, text)| Some((file, find(text, resource)?)));
            let best = mentions.min_by_key(|(_, mention)| !mention.is_definition);
            violation.file = best.map(|(file, _)| file.clone());
            violation.line = best.map(|(_, mention)| mention.line);
        }
    }
}

/// A line that names a term.
#[derive(Clone, Copy)]
struct Mention {
    line: usize,
    is_definition: bool,
}

/// The line on which a file defines a term, or else the first that names it.
fn find(text: &str, resource: &str) -> Option<Mention> {
    let local = iri::local_name(resource);
    let obo_id = iri::obo_curie(resource).filter(|id| text.contains(&format!("id: {id}")));
    let name = obo_id.as_deref().unwrap_or(if local.is_empty() { resource } else { local });
    let is_whole_word = |&offset: &usize| {
        let (before, after) = (&text[..offset], &text[offset + name.len()..]);
        !before.ends_with(char::is_alphanumeric)
            && !after.starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    // These are how Turtle, OBO, RDF/XML and the functional syntax start a definition.
    let is_definition = |&offset: &usize| {
        let before = text[..offset].rsplit('\n').next().unwrap_or_default();
        !before.contains([' ', '\t'])
            || before == "id: "
            || before.contains(":about=")
            || before.starts_with("Declaration(")
    };
    let mut offsets = text.match_indices(name).map(|(offset, _)| offset).filter(is_whole_word);
    let definition = offsets.clone().take(10_000).find(is_definition);
    let offset = definition.or_else(|| offsets.next())?;
    Some(Mention { line: line_at(text.as_bytes(), offset), is_definition: definition.is_some() })
}
