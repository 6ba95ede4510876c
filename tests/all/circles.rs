//! The files of one folder do not import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::rig::project;

/// The source files of a module, whether it is one file or a folder.
fn files(module: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(module) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(module.with_extension("rs")).filter(|file| file.is_file())),
    }
}

/// The names that stand directly after `prefix` in paths: `a` and `c` for `prefix{a::b, c}`.
fn names_after(source: &str, prefix: &str) -> Vec<String> {
    let first_name = |path: &str| -> String {
        path.trim_start()
            .chars()
            .take_while(|&next| next.is_alphanumeric() || next == '_')
            .collect()
    };
    let mut names = Vec::new();
    for (offset, _) in source.match_indices(prefix) {
        // In `super::super::a`, the inner `super::` does not begin a path.
        if source[..offset].ends_with(':') {
            continue;
        }
        let path = &source[offset + prefix.len()..];
        match path.strip_prefix('{') {
            Some(group) => {
                names.extend(group.split(';').next().unwrap().split(',').map(first_name))
            }
            None => names.push(first_name(path)),
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// Which of its siblings each file or subfolder of a folder imports. A name that `mod.rs` takes
/// from a child counts as that child's. `mod.rs` itself is no sibling, since it must name them all.
fn imports_within(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let root = std::fs::read_to_string(folder.join("mod.rs")).unwrap();
    let children: Vec<&str> =
        root.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    let mut owners = BTreeMap::new();
    for &child in &children {
        for prefix in [format!("use {child}::"), format!("use self::{child}::")] {
            owners.extend(names_after(&root, &prefix).into_iter().map(|name| (name, child)));
        }
    }
    owners.extend(children.iter().map(|&child| (child.to_owned(), child)));

    let module = folder.strip_prefix(project("src")).unwrap().to_str().unwrap().replace('/', "::");
    let mut imports = BTreeMap::new();
    for &child in &children {
        let mut names = Vec::new();
        for file in files(&folder.join(child)) {
            let source = std::fs::read_to_string(&file).unwrap();
            // In a module of unit tests, `super` is the file itself.
            let source = source.split("#[cfg(test)]").next().unwrap();
            let depth =
                file.strip_prefix(folder).unwrap().iter().filter(|&part| part != "mod.rs").count();
            names.extend(names_after(source, &"super::".repeat(depth)));
            names.extend(names_after(source, &format!("crate::{module}::")));
        }
        let siblings =
            names.iter().filter_map(|name| owners.get(name)).filter(|&&owner| owner != child);
        imports.insert(child.to_owned(), siblings.map(|&owner| owner.to_owned()).collect());
    }
    imports
}

/// What is left once all that imports nothing, or that nothing imports, is taken away in turn.
fn circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    loop {
        let before = imports.clone();
        imports.retain(|name, used| {
            used.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(name))
        });
        if imports.len() == before.len() {
            return imports.into_keys().collect();
        }
    }
}

#[test]
fn a_circle_is_found_and_a_chain_is_not() {
    let imports = |sources: [(&str, &str); 3]| {
        let used = |source| names_after(source, "super::").into_iter().collect();
        sources.map(|(name, source)| (name.to_owned(), used(source))).into()
    };
    let (a, b) = (("a", "use super::b::B;"), ("b", "use super::{Parent, c};"));
    assert_eq!(circles(imports([a, b, ("c", "super::b::run()")])), ["b", "c"]);
    assert!(circles(imports([a, b, ("c", "use super::super::b;")])).is_empty());
}

#[test]
fn sibling_files_do_not_import_each_other_in_a_circle() {
    let mut found = Vec::new();
    for root in files(Path::new(&project("src"))).iter().filter(|file| file.ends_with("mod.rs")) {
        let folder = root.parent().unwrap();
        let circle = circles(imports_within(folder));
        if !circle.is_empty() {
            found.push(format!("{}: {}", folder.display(), circle.join(", ")));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}
