//! What a release promises. A snapshot here may gain lines, and must not lose or change any.

use crate::rig::{Desk, project};

const QUESTIONS: [&str; 9] = [
    "verify",
    "versions music",
    "why people address",
    "show people u8",
    "fate music Violin",
    "blame music Piano",
    "search music fiddle",
    "changes music --format csv",
    "export music --version 2.0.0 --format ntriples | cksum",
];

fn transcript(desk: &Desk, questions: &[&str]) -> String {
    let answered = questions.iter().map(|question| format!("$ {question}\n{}", desk.ok(question)));
    answered.collect::<Vec<_>>().join("\n")
}

fn takes_more(desk: &Desk) {
    // Blank nodes are still named alike, or this would be other content under a used label.
    assert!(desk.ok("ingest music $DATASETS/instruments/*.ttl").contains("up to date"));
    desk.sh("cat $DATASETS/people/O2.ttl > O3.ttl; echo ':Robot a rdfs:Class .' >> O3.ttl");
    desk.ok("ingest people O3.ttl");
    assert_eq!(desk.json("how people Robot")["change"]["type"], "Add_Class");
}

/// The archive is a backup of `datasets/people` and `datasets/instruments`, with a note and a
/// correction.
#[test]
#[cfg(feature = "rocksdb")]
fn a_store_of_format_1_opens_whole_and_takes_more() {
    let desk = super::migration::with_format_1(".ontotrace");
    insta::assert_snapshot!(transcript(&desk, &QUESTIONS));
    takes_more(&desk);
}

/// The archive has the same two histories, and `zoo`, which comes from a git repository with a merge
/// and a tag.
#[test]
fn a_store_of_format_2_opens_whole_and_takes_more() {
    let desk = Desk::new();
    let archive = project("tests/fixtures/store-format-2.tar.gz");
    assert_eq!(desk.sh(&format!("mkdir .ontotrace; tar xzf {archive} -C .ontotrace")).code, 0);
    let of_git = ["versions zoo", "why zoo Cat --format json", "when zoo Cat"];
    insta::assert_snapshot!(transcript(&desk, &[&QUESTIONS[..], &of_git].concat()));
    takes_more(&desk);
}

#[test]
fn the_commands_and_their_flags() {
    let desk = Desk::new();
    let overview = desk.ok("--help");
    let listed = overview.lines().take_while(|line| *line != "Options:");
    let commands = listed
        .filter(|line| line.starts_with("  ") && !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let pages: String = commands
        .map(|name| format!("\n$ {name}\n{}", desk.ok(&format!("{name} --help"))))
        .collect();
    insta::assert_snapshot!(overview.clone() + &pages);
}

#[test]
fn the_routes_and_their_keys() {
    let desk = Desk::new();
    let mut document = desk.serve(&[]).get("/openapi.json").json();
    document["info"]["version"].take();
    insta::assert_snapshot!(serde_json::to_string_pretty(&document).unwrap());
}
