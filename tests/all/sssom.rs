//! SSSOM, and other tables as spreadsheets save them.

use crate::rig::{Desk, column};

#[test]
fn labels_are_unaltered_and_the_rows_read_back_as_hints() {
    let desk = Desk::new();
    let kept = "[Term]\nid: ZOO:0002\nname: +1 frameshift\n";
    desk.write("old.obo", format!("{kept}\n[Term]\nid: ZOO:0001\nname: -10 signal\n"));
    desk.write("new.obo", format!("{kept}alt_id: ZOO:0001\n"));
    let table = desk.ok("diff old.obo new.obo --format sssom | tee m.tsv");
    assert!(
        table.contains("\nZOO:0001\t-10 signal\tIAO:0100001\tZOO:0002\t+1 frameshift\t"),
        "{table}"
    );
    let hinted = desk.json("diff old.obo new.obo --hints m.tsv --type identity");
    assert_eq!(column(&hinted["changes"], "origin"), ["hint"]);
}

#[test]
fn every_prefix_in_a_row_is_declared() {
    let desk = Desk::new();
    desk.turtle("old.ttl", ":Idea a owl:Class .");
    desk.turtle(
        "new.ttl",
        ":Idea a owl:Class ; owl:deprecated true ; dct:isReplacedBy skos:Concept .",
    );
    let table = desk.ok("diff old.ttl new.ttl --format sssom");
    assert!(table.contains("\nns1:Idea\t\tIAO:0100001\tskos:Concept\t"), "{table}");
    assert!(table.contains("#  ns1: \"http://e.org/\"") && table.contains("#  skos: "), "{table}");
}

#[test]
fn a_table_in_windows_1252_is_read_with_a_warning_and_written_back_so() {
    let desk = Desk::new();
    desk.turtle("1.ttl", ":Old a owl:Class ; rdfs:label 'café' .");
    desk.turtle("2.ttl", ":New a owl:Class .");
    desk.write("hints.csv", b"old;new\ncaf\xe9;New\n");
    let hinted = desk.exits(0, "ingest h 1.ttl 2.ttl --hints hints.csv");
    assert!(hinted.err.contains("Windows-1252"), "{}", hinted.err);
    desk.write("ids.csv", b"id;note\nhttp://e.org/Old;d\xe9j\xe0 vu\n");
    assert!(desk.exits(0, "migrate h ids.csv -o out.csv").err.contains("Windows-1252"));
    assert_eq!(
        std::fs::read(desk.path("out.csv")).unwrap(),
        b"id;note\nhttp://e.org/New;d\xe9j\xe0 vu\n"
    );
    desk.write("damaged.csv", b"old;new\ncaf\xc3\xa9;N\xe9w\n");
    desk.refuses("diff 1.ttl 2.ttl --hints damaged.csv", &["not UTF-8"]);
}

#[test]
fn md_and_patch_are_short_for_their_formats() {
    let desk = Desk::new();
    let diff =
        |format: &str| desk.ok(&format!("diff $DATASETS/people/O[01].ttl --format {format}"));
    assert_eq!(diff("md"), diff("markdown"));
    assert_eq!(diff("patch"), diff("rdf-patch"));
}
