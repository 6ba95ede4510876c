//! `--format notes`.

use super::lifetimes::logged;
use crate::rig::Desk;

/// From v1 to v2, each of five pull requests makes one edit, and then a commit makes one more.
fn released() -> Desk {
    let desk = Desk::with_repository();
    let term = |id: u8, rest: &str| format!("[Term]\nid: ZOO:000{id}\n{rest}\n\n");
    let mut text = "format-version: 1.2\nontology: zoo\n\n".to_owned()
        + &term(1, "name: animal")
        + &term(2, "name: bird\nis_a: ZOO:0001")
        + &term(3, "name: hen\ndef: \"A fowl.\" []\nis_a: ZOO:0001 ! of the hen")
        + &term(4, "name: fowl")
        + &term(5, "name: yak");
    desk.write("repo/zoo.obo", &text);
    desk.commit("founder", "Start");
    desk.in_repo("git remote add origin https://github.com/example/zoo.git; git tag v1");
    let emu = "name: yak\n\n[Term]\nid: ZOO:9999\nname: emu\ndef: \"It runs.\" []\nis_a: ZOO:0002";
    for (message, old, new) in [
        ("Add emus (#1)", "name: yak", emu),
        ("Give an id (#2)", "ZOO:9999", "ZOO:0006"),
        ("Relabel (#3)", "name: hen", "name: *hen* @home"),
        ("Move (#4)", "ZOO:0001 ! of the hen", "ZOO:0002\nsynonym: \"chicken\" EXACT []"),
        ("Obsolete (#5)", "name: fowl", "name: fowl\nis_obsolete: true\nreplaced_by: ZOO:0002"),
        ("Define", "A fowl.", "A bird that is kept for its eggs."),
    ] {
        text = text.replace(old, new);
        desk.write("repo/zoo.obo", &text);
        desk.commit("curator", message);
    }
    desk.in_repo("git tag v2");
    desk
}

#[test]
fn notes_tell_the_net_effect_under_plain_headings_with_pull_requests() {
    let desk = released();
    let commit = desk.in_repo("git rev-parse HEAD");
    let notes = desk.in_repo("ontotrace changes --file zoo.obo --from v1 --to v2 --format notes");
    let timeless =
        (7..=40).rev().fold(notes.clone(), |text, cut| text.replace(&commit[..cut], "COMMIT"));
    insta::assert_snapshot!(timeless);

    let of_files = desk.in_repo("ontotrace diff v1:zoo.obo v2:zoo.obo --format notes");
    let unlinked = notes.lines().map(|line| line.split(" ([").next().unwrap());
    assert_eq!(Vec::from_iter(of_files.lines()), Vec::from_iter(unlinked));
    let none = desk.in_repo("ontotrace diff v2:zoo.obo v2:zoo.obo --format notes");
    assert_eq!(none, "# Changes from v2 to v2\n\nNo changes.");
}

#[test]
fn a_history_of_logs_has_notes_too() {
    let desk = logged(&["Merge_Classes({A, B}, C)\nDelete_Class(D)"]);
    assert_eq!(
        desk.ok("changes h --format notes"),
        "# Changes from 0 to 1\n\n## New terms\n\n- C\n\n## Obsoleted and merged terms\n\n\
         - A: merged into C\n- B: merged into C\n- D: deleted\n"
    );
}
