//! What a release promises. A snapshot here may gain lines, and must not lose or change any.

use crate::rig::Desk;

/// The archive is a backup of `datasets/people` and `datasets/instruments`, with a note and a
/// correction.
#[test]
#[cfg(feature = "rocksdb")]
fn a_store_of_format_1_opens_whole_and_takes_more() {
    let desk = super::migration::with_format_1(".ontotrace");
    let questions = [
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
    insta::assert_snapshot!(
        questions.map(|question| format!("$ {question}\n{}", desk.ok(question))).join("\n")
    );

    // Blank nodes are still named alike, or this would be other content under a used label.
    assert!(desk.ok("ingest music $DATASETS/instruments/*.ttl").contains("up to date"));
    desk.sh("cat $DATASETS/people/O2.ttl > O3.ttl; echo ':Robot a rdfs:Class .' >> O3.ttl");
    desk.ok("ingest people O3.ttl");
    assert_eq!(desk.json("how people Robot")["change"]["type"], "Add_Class");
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
