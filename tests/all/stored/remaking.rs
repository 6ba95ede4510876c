//! Histories that lack a part of their repository, or that have to be made again.

use super::repository::classes;
use crate::rig::{Desk, Server, column};

/// A clone `cut` of the last three of five commits. The last renames a class.
fn with_shallow_clone() -> Desk {
    let desk = Desk::with_repository();
    for names in ["Ant", "Ant Bee", "Ant Bee Cat", "Ant Bee Cat Dog", "Ant Bee Cat Hound"] {
        desk.commit_classes(names);
    }
    desk.sh("git clone -q --depth 3 file://$PWD/repo cut");
    desk
}

#[test]
fn a_clone_that_fetches_its_past_gets_all_its_history_and_keeps_notes_and_corrections() {
    for (history, update, through_server) in [
        ("--file cut/zoo.ttl", "versions --file cut/zoo.ttl", false),
        ("zoo", "ingest zoo --git cut --path zoo.ttl", false),
        ("zoo", "ingest zoo --git cut --path zoo.ttl", true),
    ] {
        let desk = with_shallow_clone();
        assert_eq!(desk.exits(0, update).err.matches("shallow clone").count(), 1, "{update}");
        let server = through_server.then(|| desk.serve(&[]));
        let page = |server: &Server| server.get("/h/zoo").body;
        assert!(server.as_ref().map(page).is_none_or(|page| page.contains("shallow clone")));
        let last = desk.in_repo("git rev-parse HEAD");
        desk.ok(&format!("correct {history} {last} --source Dog --target Hound"));
        let how = desk.json(&format!("how {history} Hound"));
        desk.ok(&format!("note {history} {} 'As agreed'", how["change"]["id"]));
        for _ in 0..2 {
            let answer = desk.exits(0, &format!("when {history} Bee"));
            assert!(answer.out.contains("Already there") && answer.err.contains("shallow clone"));
        }

        desk.sh("git -C cut fetch -q --unshallow");
        desk.ok(update);
        let answer = desk.exits(0, &format!("when {history} Bee"));
        assert!(answer.out.contains("Added in") && answer.err.is_empty(), "{}", answer.err);
        assert_eq!(desk.sizes(history), [2, 4, 6, 8, 8]);
        let change = &desk.json(&format!("how {history} Hound"))["change"];
        assert_eq!([&change["origin"], &change["notes"][0]["text"]], ["hint", "As agreed"]);
        desk.ok(&format!("verify {history}"));
    }
}

#[test]
fn a_shallow_clone_takes_nothing_from_a_history_that_is_whole() {
    let desk = with_shallow_clone();
    desk.ok("ingest zoo --git repo --path zoo.ttl");
    desk.commit_classes("Ant");
    desk.sh("git -C cut pull -q");
    assert_eq!(desk.exits(0, "ingest zoo --git cut --path zoo.ttl").err, "");
    assert_eq!(desk.exits(0, "when zoo Bee").err, "");
    assert_eq!(desk.sizes("zoo"), [2, 4, 6, 8, 8, 2]);
}

#[test]
fn a_history_that_cannot_be_made_again_goes_on_saying_that_it_is_cut() {
    let desk = with_shallow_clone();
    desk.ok("ingest zoo --git cut --path zoo.ttl");
    desk.turtle("draft.ttl", &classes("Ant"));
    desk.ok("ingest zoo draft.ttl");
    desk.sh("git -C cut fetch -q --unshallow");
    desk.ok("ingest zoo --git cut --path zoo.ttl");
    assert_eq!(desk.sizes("zoo"), [6, 8, 8, 2]);
    assert!(desk.exits(0, "when zoo Bee").err.contains("shallow clone"));
}

#[test]
fn every_answer_says_so_until_a_broken_head_is_mended() {
    let desk = Desk::with_repository();
    let good = desk.commit_classes("Ant Bee");
    desk.turtle("repo/zoo.ttl", ":Ant oops ;; .");
    desk.commit("first author", "A slip");
    desk.write("repo/README", "Zoo");
    for question in ["fate Bee", "fate Bee", "sparql 'ASK {}'", "changes --format json"] {
        let warning = desk.exits(0, &format!("{question} --file repo/zoo.ttl")).err;
        assert!(warning.contains(&format!("the history ends at {good:.10}")), "{warning}");
        desk.in_repo("git add -A; git commit -q --allow-empty -m Other");
    }
    desk.commit_classes("Ant");
    desk.ok("fate Bee --file repo/zoo.ttl");
    assert_eq!(desk.exits(0, "fate Bee --file repo/zoo.ttl").err, "");
}

#[test]
fn a_later_mailmap_renames_the_authors_of_stored_commits() {
    let desk = Desk::with_repository();
    desk.commit_classes("Ant");
    desk.in_repo("git checkout -qb side");
    desk.turtle("repo/zoo.ttl", &classes("Ant Bee"));
    desk.in_repo("git commit -qam Bee --author 'bb <b@example.org>'; git checkout -q main");
    desk.in_repo("git merge -q --no-ff side -m Merge");
    desk.turtle("repo/zoo.ttl", &classes("Ant Bee Cat"));
    desk.in_repo("git commit -qam Cat --author 'bb <b@example.org>'");
    let authors = || {
        let changes = desk.json("changes --file repo/zoo.ttl");
        let query = "sparql --file repo/zoo.ttl 'SELECT DISTINCT ?a { ?c ot:author ?a }'";
        (column(&changes["changes"], "author").join(", "), desk.ok(query))
    };
    assert_eq!(authors().0, "bb, bb");
    desk.write("repo/.mailmap", "Bea Bright <b@example.org>\n");
    let (listed, indexed) = authors();
    assert_eq!(listed, "Bea Bright, Bea Bright");
    assert!(indexed.contains("Bea Bright") && !indexed.contains("bb"), "{indexed}");
}
