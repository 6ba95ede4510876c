//! A folder as one version.

use super::repository::classes;
use crate::rig::{Desk, column};

fn with_two_folders() -> Desk {
    let desk = Desk::new();
    desk.turtle("v1/ant.ttl", &classes("Ant"));
    desk.turtle("v2/insects/1.ttl", &classes("Ant"));
    desk.turtle("v2/insects/2.ttl", &classes("Bee"));
    desk.turtle("v2/.cache/old.ttl", &classes("Dodo"));
    desk.write("v2/README.md", "A zoo");
    desk.write("v2/package.json", "{\"name\": \"zoo\"}");
    desk
}

#[test]
fn two_folders_are_compared_and_their_files_are_accounted_for() {
    let desk = with_two_folders();
    let changes = &desk.json("diff v1 v2/")["changes"];
    assert_eq!(column(changes, "type"), ["Add_Class"]);
    let account = "v2: took 2 files, insects/1.ttl and insects/2.ttl; passed over README.md and \
                   package.json";
    assert!(desk.exits(0, "diff v1 v2").err.contains(account));

    desk.write("v2/cat.ttl", "this is broken");
    desk.refuses("diff v1 v2", &["v2/cat.ttl:1"]);
    desk.write("docs/README.md", "No ontology");
    desk.refuses("diff v1 docs", &["docs: the folder has no ontology file"]);
}

#[test]
fn folders_are_ingested_through_a_server_too() {
    let desk = with_two_folders();
    desk.ok("ingest zoo v1 v2 --store local");
    let _server = desk.serve(&[]);
    desk.ok("ingest zoo v1 v2");
    assert_eq!(desk.json("versions zoo"), desk.json("versions zoo --store local"));
    assert_eq!(desk.json("when zoo Bee")["version"], "v2");
}

#[test]
fn a_folder_in_git_is_a_version_and_has_a_history() {
    let desk = Desk::with_repository();
    desk.turtle("repo/terms/ant.ttl", &classes("Ant"));
    desk.commit("founder", "Ants");
    desk.write("repo/terms/README.md", "One file for each term");
    desk.commit("founder", "Describe it");
    desk.in_repo("git checkout -qb side");
    for (author, name) in [("proposer", "Bee"), ("reviewer", "Cat")] {
        desk.turtle(&format!("repo/terms/{name}.ttl"), &classes(name));
        desk.commit(author, name);
    }
    desk.in_repo("git checkout -q main; git merge -q --no-ff side -m Merge");
    assert!(desk.in_repo("ontotrace diff HEAD~1:terms terms").contains("2 changes"));
    assert!(desk.in_repo("ontotrace diff HEAD:. .").contains("no changes"));

    let notes = desk.exits(0, "ingest zoo --git repo --path terms").err;
    assert!(notes.contains("took 3 files") && notes.contains("passed over README.md"), "{notes}");
    assert_eq!(desk.sizes("zoo"), [2, 6]);
    assert_eq!(column(&desk.json("changes zoo")["changes"], "author"), ["proposer", "reviewer"]);
    assert_eq!(desk.json("when --file repo/terms Cat")["author"], "reviewer");
}
