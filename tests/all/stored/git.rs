//! Histories straight from git.

use std::sync::Mutex;

use ontotrace::{FollowOptions, Store, Window};

use super::repository::classes;
use crate::rig::{Desk, column};

/// A repository with a renamed file, a broken commit, a merge and a change of syntax, and the
/// commits that add each class.
fn repository() -> (Desk, [String; 4]) {
    let desk = Desk::with_repository();
    desk.turtle("repo/zoo.ttl", &classes("Ant"));
    desk.commit("first author", "Start");
    desk.turtle("repo/zoo.ttl", &classes("Ant Bee"));
    let bee = desk.commit("second author", "Bees matter");
    desk.sh("cd repo; git tag v1; mkdir src; git mv zoo.ttl src/animals.ttl");
    desk.commit("first author", "Tidy");
    desk.turtle("repo/src/animals.ttl", "this is broken");
    desk.commit("first author", "Oops");
    desk.turtle("repo/src/animals.ttl", &classes("Ant Bee Cat"));
    let cat = desk.commit("third author", "Mend it, and add cats");
    desk.sh("cd repo; git checkout -qb side");
    desk.turtle("repo/src/animals.ttl", &classes("Ant Bee Cat Dog"));
    let dog = desk.commit("side author", "Dogs");
    desk.in_repo("git checkout -q main; GIT_AUTHOR_NAME=merger git merge -q --no-ff side -m Merge");
    let axioms = ["Ant", "Bee", "Cat", "Dog", "Eel"].map(|name| {
        format!("Declaration(Class(:{name})) AnnotationAssertion(rdfs:label :{name} \"{name}\")\n")
    });
    desk.write(
        "repo/src/animals.ofn",
        format!("Prefix(:=<http://e.org/>)\nOntology(\n{})", axioms.concat()),
    );
    desk.sh("rm repo/src/animals.ttl");
    let eel = desk.commit("fourth author", "Functional syntax");
    desk.sh("cd repo; git tag -a v2 -m Second");
    (desk, [bee, cat, dog, eel])
}

const INGEST: &str = "ingest zoo --git repo --path src/animals.ofn";

#[test]
fn each_change_has_the_author_and_commit_that_made_it() {
    let (desk, commits) = repository();
    assert!(desk.exits(0, INGEST).err.contains("warning: skipped"));
    let changes = &desk.json("changes zoo --type Add_Class")["changes"];
    assert_eq!(
        column(changes, "author"),
        ["second author", "third author", "side author", "fourth author"]
    );
    assert_eq!(column(changes, "commit"), commits);
    assert!(desk.ok("why zoo Bee").contains("\"Bees matter\""));
    assert_eq!(desk.json("blame zoo Cat")["axioms"][1]["change"]["author"], "third author");

    let before = desk.json("versions zoo");
    assert!(desk.ok(INGEST).contains("up to date"));
    assert_eq!(desk.json("versions zoo"), before);
    desk.sh("sed -i s/Eel/Elk/g repo/src/animals.ofn");
    desk.commit("first author", "More");
    let _server = desk.serve(&[]);
    assert!(desk.ok(INGEST).contains("Added 1 version"));
}

#[test]
fn tags_are_versions_and_revisions_can_be_compared() {
    let (desk, _) = repository();
    desk.ok(&format!("{INGEST} --tags 'v*'"));
    assert_eq!(column(&desk.json("versions zoo")["versions"], "label"), ["v1", "v2"]);
    assert!(
        desk.sh("cd repo; ontotrace diff v1:zoo.ttl src/animals.ofn --type Add_Class")
            .out
            .contains("3 changes")
    );
    assert_eq!(desk.sh("cd repo/src; ontotrace check HEAD:animals.ofn v1:zoo.ttl").code, 1);
    assert!(
        desk.sh("cd repo; ontotrace diff v9:zoo.ttl v1:zoo.ttl")
            .err
            .contains("git knows no revision v9")
    );
}

#[test]
fn a_shallow_clone_and_a_rewritten_history_are_explained() {
    let (desk, _) = repository();
    desk.sh("git clone -q --depth 1 file://$PWD/repo shallow");
    assert!(
        desk.exits(0, "ingest part --git shallow --path src/animals.ofn")
            .err
            .contains("shallow clone")
    );
    desk.ok(INGEST);
    desk.sh("cd repo; git commit -q --amend -m Other");
    desk.refuses(INGEST, &["rewritten", "ontotrace drop"]);
}

#[test]
fn a_tag_of_an_older_line_is_pointed_out() {
    let desk = Desk::with_repository();
    for (tag, names) in [("v1.1.0", "Ant"), ("v1.11.0", "Ant Bee"), ("v1.1.1", "Ant Cat")] {
        desk.turtle("repo/zoo.ttl", &classes(names));
        desk.commit("first author", "Release");
        desk.sh(&format!("git -C repo tag {tag}"));
    }
    assert!(
        desk.exits(0, "ingest tags --git repo --path zoo.ttl --tags")
            .err
            .contains("v1.1.1 is put after v1.11.0")
    );
    assert_eq!(desk.exits(0, "ingest commits --git repo --path zoo.ttl").err, "");
}

#[test]
fn an_own_namespace_may_come_in_a_late_commit() {
    let desk = Desk::with_repository();
    let early = ["ZOO_1", "ZOO_1 ZOO_2", "ZOO_1 ZOO_2 ZOO_3"];
    for ids in early.into_iter().chain(["ZOO_1 ZOO_2 ZOO_3 BODY_1 BODY_2", "ZOO_1 ZOO_2 BODY_1"]) {
        let term = |id: &str| format!("obo:{id} a owl:Class ; rdfs:label '{id}' .");
        let terms: String = ids.split(' ').map(term).collect();
        desk.turtle("repo/zoo.ttl", &format!("obo:zoo.owl a owl:Ontology . {terms}"));
        desk.commit("first author", ids);
    }
    let ingest = "ingest zoo --git repo --path zoo.ttl --own ZOO";
    desk.refuses(&format!("{ingest} --own BODDY"), &["no term is in the own namespace", "BODDY"]);
    desk.ok(&format!("{ingest} --own BODY"));
    assert_eq!(desk.json("changes zoo --type Delete_Class")["total"], 2);

    desk.sh("git -C repo tag v1 HEAD~4; git -C repo tag v2 HEAD~3");
    let tags = "ingest tags --git repo --path zoo.ttl --own BODY --tags";
    desk.refuses(tags, &["no term is in the own namespace", "BODY"]);
}

#[test]
fn conventions_that_come_with_no_new_version_are_not_dropped_in_silence() {
    let desk = Desk::with_repository();
    desk.turtle("repo/zoo.ttl", "obo:ZOO_1 a owl:Class . obo:BODY_1 a owl:Class .");
    desk.commit("first author", "Start");
    for ingest in ["ingest commits --git repo --path zoo.ttl", "ingest files repo/zoo.ttl"] {
        let warnings = |options: &str| desk.exits(0, &format!("{ingest} {options}")).err;
        for options in ["--own ZOO", "--own ZOO", ""] {
            assert_eq!(warnings(options), "", "{ingest} {options}");
        }
        for options in ["--own BODY", "--replaced-by rdfs:seeAlso"] {
            assert!(warnings(options).contains("does not remember"), "{ingest} {options}");
        }
        desk.refuses(&format!("{ingest} --own BODDY"), &["no term is in the own namespace"]);
    }
}

#[test]
fn an_own_namespace_that_no_tag_has_is_refused_though_the_last_tag_is_skipped() {
    let desk = Desk::with_repository();
    let classes = ["obo:ZOO_1 a owl:Class .", "obo:ZOO_2 a owl:Class .", "obo:ZOO_3 a"];
    for (text, number) in classes.into_iter().zip(1..) {
        desk.turtle("repo/zoo.ttl", text);
        desk.commit("first author", text);
        desk.in_repo(&format!("git tag v{number}"));
    }
    desk.turtle("repo/zoo.ttl", "obo:BODY_1 a owl:Class .");
    desk.commit("first author", "Move");
    let ingest = "ingest zoo --git repo --path zoo.ttl --own BODY --tags";
    desk.refuses(ingest, &["no term is in the own namespace", "BODY"]);
}

#[test]
fn the_library_follows_a_repository_and_tells_its_progress() {
    let (desk, [bee, ..]) = repository();
    let (store, told) = (Store::in_memory().unwrap(), Mutex::new(Vec::new()));
    let progress = |_: &str, done, total| told.lock().unwrap().push((done, total));
    let mut options = FollowOptions::default();
    options.progress = Some(&progress);
    let follow = || store.follow("zoo", desk.path("repo"), "src/animals.ofn", &options).unwrap();

    let first = follow();
    assert_eq!((first.versions.len(), first.warnings.len()), (6, 1));
    assert_eq!(*told.lock().unwrap(), [(0, 7), (2, 7)]);
    let when = store.history("zoo").unwrap().when("Bee", &Window::default()).unwrap();
    assert_eq!((when.commit, when.release), (Some(bee), Some("v1".to_owned())));
    assert_eq!((follow().versions.len(), follow().revision), (0, first.revision));
}
