//! Stores of format 1. That the fixture gives the answers that it gave then is in `promises.rs`.

use crate::rig::{Desk, project};

/// A desk with the fixture of format 1 in this folder.
pub fn with_format_1(folder: &str) -> Desk {
    let desk = Desk::new();
    let archive = project("tests/fixtures/store-format-1.tar.gz");
    assert_eq!(desk.sh(&format!("mkdir {folder}; tar xzf {archive} -C {folder}")).code, 0);
    desk
}

fn checksums(desk: &Desk) -> String {
    desk.sh("find .ontotrace -type f | sort | xargs cksum").out
}

#[test]
#[cfg(not(feature = "rocksdb"))]
fn the_quick_build_says_how_to_migrate_and_changes_nothing() {
    let desk = with_format_1(".ontotrace");
    desk.write(".ontotrace/lock", "");
    let before = checksums(&desk);
    for command in ["versions music", "ingest h $DATASETS/people/O0.ttl"] {
        desk.refuses(command, &["format 1", "full build", "ontotrace verify --store .ontotrace"]);
    }
    assert_eq!(checksums(&desk), before);
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_read_only_store_is_read_and_restored_without_being_written_to() {
    let desk = with_format_1(".ontotrace");
    let before = checksums(&desk);
    desk.sh("chmod a-w .ontotrace");
    let in_memory = desk.json("changes music --triples");
    desk.sh("chmod u+w .ontotrace");
    desk.ok("backup copy");
    desk.ok("restore .ontotrace --store restored");
    assert_eq!(checksums(&desk), before);

    assert!(desk.exits(0, "histories").err.contains("Migrating"));
    for store in [".ontotrace", "copy", "restored"] {
        assert_eq!(desk.json(&format!("changes music --triples --store {store}")), in_memory);
    }
    assert_eq!(desk.sh("ls .ontotrace/objects | grep -v -e ^music. -e ^people.").out, "");
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_migrated_store_keeps_its_logs_corrections_and_notes_when_it_is_derived_again() {
    let desk = with_format_1(".ontotrace");
    desk.ok("redetect music");
    desk.ok("redetect people");
    assert_eq!(desk.json("how music Piano")["change"]["origin"], "hint");
    assert_eq!(desk.json("show people u8")["notes"][0]["author"], "editorial team");
    desk.ok("drop people O2");
    desk.ok("ingest people $DATASETS/people/O2.ttl --log $DATASETS/people/O1-O2.log");
    assert_eq!(desk.json("show people u8").get("notes"), None);
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_damaged_store_is_migrated_and_can_then_be_mended() {
    let desk = with_format_1(".ontotrace");
    desk.sh("for file in .ontotrace/objects/*; do echo junk >> $file; done");
    desk.refuses("verify", &["music, version 1.0.0", "people, version O2"]);
    let desk = desk.with_people().with_instruments();
    desk.ok("verify");
    assert_eq!(desk.json("show people u8")["notes"][0]["author"], "editorial team");
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_store_without_its_index_is_not_migrated_to_an_empty_one() {
    let desk = with_format_1(".ontotrace");
    desk.write(".ontotrace/lock", "");
    desk.sh("rm -r .ontotrace/index");
    let before = checksums(&desk);
    desk.refuses("ingest h $DATASETS/people/O0.ttl", &["format 1, and stays as it is"]);
    assert_eq!(checksums(&desk), before);
}
