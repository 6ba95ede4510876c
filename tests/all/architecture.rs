//! The source keeps to the table of modules in `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::rig::project;

fn files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => {
            vec![path.with_extension("rs")].into_iter().filter(|file| file.is_file()).collect()
        }
    }
}

#[test]
fn a_module_uses_only_those_before_it() {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let cells = page.lines().filter_map(|line| line.strip_prefix("| ")?.split('|').next());
    let modules: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let root = std::fs::read_to_string(project("src/lib.rs")).unwrap();
    let mut declared: Vec<&str> =
        root.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    declared.sort_by_key(|name| modules.iter().position(|listed| listed == name));
    assert_eq!(declared, modules);
    for (place, module) in modules.iter().enumerate() {
        let mut banned: Vec<String> =
            modules[place + 1..].iter().map(|later| format!("crate::{later}")).collect();
        if !["service", "server", "cli"].contains(module) {
            banned.extend(["clap::", "actix_", "println!", "std::env"].map(str::to_owned));
        }
        for file in files(Path::new(&project(&format!("src/{module}")))) {
            let source = std::fs::read_to_string(&file).unwrap();
            assert_eq!(
                banned.iter().find(|name| source.contains(*name)),
                None,
                "in {}",
                file.display()
            );
        }
    }
}

/// The files of the same top-level module that a file takes names from, by `super::` or `crate::`.
fn imports(file: &Path, module: &Path) -> Vec<PathBuf> {
    let source = std::fs::read_to_string(file).unwrap();
    let source = source.split("#[cfg(test)]").next().unwrap();
    let folder = file.parent().unwrap();
    let parent = if file.ends_with("mod.rs") { folder.parent().unwrap() } else { folder };
    let own = format!("crate::{}::", module.file_name().unwrap().display());
    let mut found = Vec::new();
    for (prefix, base) in [("super::", parent), (&own, module), ("\nmod ", folder)] {
        for rest in source.split(prefix).skip(1) {
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap(),
                None => {
                    rest.split(|next: char| !next.is_alphanumeric() && next != '_').next().unwrap()
                }
            };
            for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
                let candidates =
                    [format!("{name}.rs"), format!("{name}/mod.rs"), "mod.rs".to_owned()];
                found.extend(
                    candidates.iter().map(|path| base.join(path)).find(|path| path.is_file()),
                );
            }
        }
    }
    found
}

#[test]
fn the_files_of_the_front_ends_do_not_import_each_other_in_a_circle() {
    for module in ["service", "server", "cli"] {
        let module = PathBuf::from(project(&format!("src/{module}")));
        let mut left = BTreeMap::new();
        for file in files(&module) {
            left.insert(file.clone(), imports(&file, &module));
        }
        assert!(left.values().any(|imports| !imports.is_empty()));
        // Files that import none of the rest are taken away. Only a circle can stop that.
        while let Some((free, _)) =
            left.iter().find(|(_, imports)| imports.iter().all(|import| !left.contains_key(import)))
        {
            left.remove(&free.clone());
        }
        assert!(left.is_empty(), "there is a circle among {:#?}", left.keys());
    }
}
