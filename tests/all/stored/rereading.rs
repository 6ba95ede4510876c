//! A history goes on although a reader has been corrected.
//!
//! The fixture is a store of format 1 with the histories `files` and `commits`, and the OWL/XML and
//! the repository that they came from. Release 0.1.0 read those terms into the wrong namespace.

use crate::rig::{Desk, column, project};

fn misread() -> Desk {
    let desk = Desk::new();
    let archive = project("tests/fixtures/store-format-1-misread.tar.gz");
    assert_eq!(desk.sh(&format!("tar xzf {archive}; git clone -qb main zoo.bundle repo")).code, 0);
    desk
}

/// Asserts that the only change since the version that was stored last is the user's own.
fn assert_only_the_dog_is_new(desk: &Desk, history: &str) {
    let versions = desk.json(&format!("versions {history}"));
    let labels = column(&versions["versions"], "label");
    assert_eq!((labels.len(), labels[2]), (4, &*format!("{}+reread", labels[1])));
    let since = desk.json(&format!("changes {history} --from {}", labels[1]));
    assert_eq!(column(&since["changes"], "about"), ["http://example.org/zoo/Dog"]);
    for _ in ["as stored", "derived again"] {
        let all = desk.json(&format!("changes {history} --severity breaking,additive,editorial"));
        assert_eq!(column(&all["changes"], "type"), ["Add_Class", "Add_Class"]);
        assert_eq!(desk.json(&format!("when {history} Cat"))["version"], labels[1]);
        desk.ok(&format!("redetect {history}"));
    }
    desk.ok("verify");
}

#[test]
fn from_git_the_last_stored_commit_is_read_again() {
    let desk = misread();
    desk.sh("cp v3.owx repo/zoo.owx");
    desk.commit("first author", "Dogs");
    let ingest = "ingest commits --git repo --path zoo.owx";
    assert!(desk.exits(0, ingest).err.contains("was read again"));
    assert_only_the_dog_is_new(&desk, "commits");
    assert_eq!(desk.exits(0, ingest).err, "");
}

#[test]
fn stored_files_can_be_given_again_along_with_a_new_one() {
    let desk = misread();
    desk.ok("ingest files v?.owx");
    assert_only_the_dog_is_new(&desk, "files");
    assert!(desk.ok("ingest files v?.owx").contains("up to date"));
}

#[test]
fn a_stored_file_alone_changes_nothing_unless_it_is_to_be_read_again() {
    let desk = misread();
    let before = desk.json("versions files");
    assert!(desk.exits(0, "ingest files v2.owx").err.contains("--reread"));
    assert!(desk.exits(0, "ingest files v3.owx --dry-run").err.contains("an earlier release"));
    assert_eq!(desk.json("versions files"), before);

    desk.ok("ingest files v2.owx --reread");
    assert_eq!(desk.exits(0, "ingest files v3.owx").err, "");
    assert_only_the_dog_is_new(&desk, "files");
    // From now on the store knows the bytes, and can tell an edit from a correction.
    desk.refuses("ingest files v3.owx --version v2 --reread", &["other content"]);
}
