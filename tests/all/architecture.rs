//! The source keeps to the table of modules in `docs/architecture.md`.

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
