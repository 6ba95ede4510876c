//! Where in the files of a version a violation is, for CI to point at.

use std::path::Path;

use super::Uploaded;
use crate::check::Violation;
use crate::error::line_at;
use crate::formats::Source;
use crate::graph::iri;
use crate::limits::Limits;

/// Each is a search of every file, and CI shows far fewer.
const MAX_LOCATED: usize = 500;

/// The path and text of a version's main file, and of those that it imports.
pub(super) struct Files(Vec<(String, String)>);

impl Files {
    pub(super) fn of(version: &Uploaded, limits: &Limits) -> Self {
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
            let found =
                self.0.iter().filter_map(|(file, text)| Some((file, line_of(text, resource)?)));
            let best = found.min_by_key(|(_, (_, is_definition))| !is_definition);
            (violation.file, violation.line) =
                best.map(|(file, (line, _))| (file.clone(), line)).unzip();
        }
    }
}

/// The line on which a file defines a term, or else first names it, and whether it is the former.
fn line_of(text: &str, resource: &str) -> Option<(usize, bool)> {
    let (local, id) = (iri::local_name(resource), iri::obo_curie(resource));
    let name = id
        .as_deref()
        .filter(|id| text.contains(&format!("id: {id}")))
        .unwrap_or(if local.is_empty() { resource } else { local });
    let is_whole = |&at: &usize| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + name.len()..]
                .starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    let defines = |&at: &usize| {
        let before = text[..at].rsplit('\n').next().unwrap_or_default();
        !before.contains([' ', '\t'])
            || before == "id: "
            || before.contains(":about=")
            || before.starts_with("Declaration(")
    };
    let mut places = text.match_indices(name).map(|(at, _)| at).filter(is_whole);
    let definition = places.clone().take(10_000).find(defines);
    let at = definition.or_else(|| places.next())?;
    Some((line_at(text.as_bytes(), at), definition.is_some()))
}
