//! What can be told of a project by looking at its clone: the file that people edit, and its ids.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::Path;

use super::imports::{Closures, imported_files};
use super::label::{folder_of, stem};
use crate::error::Result;
use crate::formats::{Document, Source};
use crate::graph::{Graph, iri, ns};
use crate::limits::Limits;
use crate::model::{Model, Ownership};

/// Where the Ontology Development Kit has the files that people edit.
const ODK_FOLDER: &str = "src/ontology";
/// Folders whose files are not the ontology itself.
const SIDE_FOLDERS: [&str; 11] = [
    "components",
    "deprecated",
    "doc",
    "docs",
    "example",
    "examples",
    "imports",
    "reports",
    "subsets",
    "test",
    "tests",
];
/// With more files than this to choose from, none is read.
const MAX_READ_FILES: usize = 40;
/// With more namespaces than this, a list of them would soon be out of date.
const MAX_NAMESPACES: usize = 6;

/// Those of the files of a clone that may be its ontology's main one. If one is left, it is that.
pub(crate) fn main_files(root: &Path, mut files: Vec<String>, limits: &Limits) -> Vec<String> {
    files.sort_by_key(|file| file.matches('/').count());
    let mut prefer = |is_better: &dyn Fn(&str) -> bool| {
        if files.iter().any(|file| is_better(file)) {
            files.retain(|file| is_better(file));
        }
    };
    prefer(&|file| !stem(file).ends_with("idranges"));
    prefer(&|file| {
        !folder_of(file)
            .split('/')
            .any(|folder| SIDE_FOLDERS.contains(&folder) || folder.contains("release"))
    });
    prefer(&|file| folder_of(file) == ODK_FOLDER);
    prefer(&|file| stem(file).ends_with("-edit"));
    // The kit's own settings and id ranges are named after the project, as its edit file is.
    prefer(&|file| {
        let project = stem(file).trim_end_matches("-edit");
        let beside =
            |end: &str| root.join(file).with_file_name(format!("{project}-{end}")).is_file();
        beside("odk.yaml") || beside("idranges.owl")
    });
    if !(2..=MAX_READ_FILES).contains(&files.len()) {
        return files;
    }
    let imports_of = |file: &String| {
        let (source, folder) = (Source::open(root.join(file)).ok()?, root.join(folder_of(file)));
        let graph = Document::read(source.clone(), limits).ok()?.graph;
        let paths = imported_files(&source, &graph, &folder, limits).into_iter();
        Some(Vec::from_iter(paths.filter_map(|path| folder.join(path).canonicalize().ok())))
    };
    let imported: BTreeSet<_> = files.iter().filter_map(imports_of).flatten().collect();
    let is_root =
        |file: &&String| !root.join(file).canonicalize().is_ok_and(|one| imported.contains(&one));
    let roots: Vec<String> = files.iter().filter(is_root).cloned().collect();
    if roots.is_empty() { files } else { roots }
}

/// What a main file says of its project.
pub(crate) struct Layout {
    /// The number of files that it imports, at any remove.
    pub(crate) imports: usize,
    /// The namespaces of its own terms. There are none if they cannot be told.
    pub(crate) own: Vec<String>,
    /// The beginnings of the IRIs that are handed out until a term gets its real id.
    pub(crate) temporary_ids: Vec<String>,
}

impl Layout {
    pub(crate) fn of(file: &Path, limits: &Limits) -> Result<Self> {
        let folder = file.parent().map(Path::to_owned).unwrap_or_default();
        let (imports, graph) = if file.is_dir() {
            (0, Document::open_folder(file)?.graph)
        } else {
            let graph = Closures::forgiving(limits)
                .read(&Source::open(file)?, None, &folder)?
                .merged()
                .graph;
            (graph.modules.as_ref().map_or(0, |modules| modules.names.len() - 1), graph)
        };
        let project = stem(&file.to_string_lossy()).trim_end_matches("-edit").to_owned();
        let ranges = Source::open(folder.join(format!("{project}-idranges.owl")));
        let ranges = ranges.and_then(|ranges| ranges.decode(limits)).map(|(_, text)| text);
        let temporary_ids = ranges.ok().and_then(|text| temporary_ids(&text)).unwrap_or_default();
        Ok(Self { imports, own: own_namespaces(graph), temporary_ids })
    }
}

fn own_namespaces(graph: Graph) -> Vec<String> {
    let model = Model::with_replaced_by(graph, &[]);
    let ownership = Ownership::of(&[&model], &[]);
    let terms = model.graph.subjects().filter(|&id| model.roles(id).is_term());
    let mut namespaces = BTreeMap::new();
    for term in terms.map(|id| model.terms().iri(id)).filter(|term| ownership.is_own(term)) {
        // Outside OBO, a namespace is taken whole, so that it covers ids of another pattern too.
        let whole = term.strip_suffix(iri::local_name(term)).unwrap_or(term);
        let namespace = if whole == ns::OBO { iri::split(term).0 } else { whole };
        *namespaces.entry(namespace).or_insert(0_usize) += 1;
    }
    let mut own: Vec<&str> = namespaces.keys().copied().collect();
    own.dedup_by(|longer, shorter| longer.starts_with(*shorter));
    own.sort_by_key(|namespace| std::cmp::Reverse(namespaces[namespace]));
    let can_tell = own.len() <= MAX_NAMESPACES
        && !own.contains(&ns::OBO)
        && !ownership.is_own("urn:x-borrowed:term");
    own.into_iter().filter(|_| can_tell).map(str::to_owned).collect()
}

/// From a file of id ranges, as Protégé reads it: the beginnings of the IRIs in the range that is
/// allocated to temporary ids.
fn temporary_ids(ranges: &str) -> Option<Vec<String>> {
    let value = |text: &str, key: &str| {
        let mut values =
            text.match_indices(key).map(|(start, _)| text[start + key.len()..].trim_start());
        let value = values
            .find(|rest| rest.starts_with(|first: char| first == '"' || first.is_ascii_digit()))?;
        Some(value.trim_start_matches('"').split(['"', ',', '\n']).next()?.trim().to_owned())
    };
    let (prefix, digits) =
        (value(ranges, "idprefix:")?, value(ranges, "iddigits:")?.parse::<u32>().ok()?);
    let is_temporary = |frame: &&str| {
        value(frame, "allocatedto:").is_some_and(|to| to.to_lowercase().contains("temporary"))
    };
    let frame = ranges.split("Datatype:").find(is_temporary)?;
    let (low, high) =
        frame.split_once("integer")?.1.split_once('[')?.1.split_once(']')?.0.split_once(',')?;
    let bound = |text: &str| {
        let number = text.trim_matches(|next: char| !next.is_ascii_digit()).parse::<u64>().ok()?;
        Some((number, u64::from(!text.contains('='))))
    };
    let ((low, above), (high, below)) = bound(low).zip(bound(high))?;
    let ids =
        low.checked_add(above)?..=high.checked_sub(below)?.min(10_u64.checked_pow(digits)? - 1);
    let starts = beginnings(ids, digits).into_iter().map(|start| format!("{prefix}{start}"));
    Some(Vec::from_iter(starts)).filter(|all| all.len() <= MAX_NAMESPACES)
}

/// The fewest beginnings of numbers with so many digits that cover just these.
fn beginnings(numbers: RangeInclusive<u64>, digits: u32) -> Vec<String> {
    let (mut next, mut found) = (*numbers.start(), Vec::new());
    while next <= *numbers.end() {
        let fits = |&free: &u32| {
            next % 10_u64.pow(free) == 0 && next + 10_u64.pow(free) - 1 <= *numbers.end()
        };
        let free = (0..digits).rev().find(fits).unwrap_or(0);
        found.push(format!("{:01$}", next / 10_u64.pow(free), (digits - free) as usize));
        next += 10_u64.pow(free);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_range_of_temporary_ids_becomes_the_beginnings_of_iris() {
        let ids = |to: &str, range: &str| {
            temporary_ids(&format!(
                "Prefix: idprefix: <urn:a>\nAnnotations:\n idprefix: \"urn:Z_\",\n iddigits: 7,\n\
                 Datatype: idrange:1\n allocatedto: \"Ann\"\n xsd:integer[>= 1, < 10]\n\
                 Datatype: idrange:2\n allocatedto: \"{to}\"\n xsd:integer[{range}]"
            ))
        };
        assert_eq!(ids("Temporary IDs", ">= 9900000, < 10000000").unwrap(), ["urn:Z_99"]);
        assert_eq!(ids("temporary", "> 9999 , <= 29999").unwrap(), ["urn:Z_001", "urn:Z_002"]);
        assert_eq!(ids("Temporary IDs", ">= 12345, <= 67890"), None);
        assert_eq!(ids("DOSDP Templates", ">= 9900000, < 10000000"), None);
    }
}
