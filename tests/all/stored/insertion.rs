//! Older releases that are found later.

use super::repository::classes;
use crate::rig::{Desk, column};

fn labels(desk: &Desk, history: &str) -> String {
    column(&desk.json(&format!("versions {history}"))["versions"], "label").join(" ")
}

#[test]
fn versions_go_before_and_between_stored_ones_as_if_they_had_come_in_order() {
    let desk = Desk::new();
    desk.ok("ingest whole $DATASETS/instruments/*.ttl");
    desk.ok("ingest music $DATASETS/instruments/{1.1.0,4.0.0}.ttl");
    desk.ok("ingest music $DATASETS/instruments/3.0.0.ttl --before 4.0.0");
    desk.ok("ingest music $DATASETS/instruments/*.ttl");
    assert_eq!(labels(&desk, "music"), "1.0.0 1.1.0 2.0.0 3.0.0 4.0.0");
    for question in ["changes {} --triples", "why {} Violin", "dates {}"] {
        let answer = |history| desk.json(&question.replace("{}", history));
        assert_eq!(answer("music"), answer("whole"), "{question}");
    }
    desk.ok("verify");
}

#[test]
fn notes_and_corrections_are_kept() {
    let desk = Desk::new();
    let releases = ["Ant", "Ant Bee", "Ant Bee Cat", "Ant Bee Dog", "Ant Bee Dog Eel"];
    for (number, names) in (1..).zip(releases) {
        desk.turtle(&format!("v{number}.ttl"), &classes(names));
    }
    desk.ok("ingest zoo v1.ttl v3.ttl v4.ttl v5.ttl");
    desk.ok("correct zoo v4 --source Cat --target Dog");
    let how = |name: &str| desk.json(&format!("how zoo {name}"))["change"].clone();
    for name in ["Bee", "Eel"] {
        desk.ok(&format!("note zoo {} 'For {name}'", how(name)["id"]));
    }
    let untouched = [how("Dog"), how("Eel")];

    desk.ok("ingest zoo v2.ttl --before v3");
    assert_eq!([how("Dog"), how("Eel")], untouched);
    assert_eq!([&how("Bee")["to"], &how("Bee")["notes"][0]["text"]], ["v2", "For Bee"]);

    // The correction of a step that is split applies to the half that it fits.
    desk.turtle("v3.5.ttl", &classes("Ant Bee Dog"));
    desk.ok("ingest zoo v3.5.ttl --before v4");
    assert_eq!([&how("Dog")["to"], &how("Dog")["origin"]], ["v3.5", "hint"]);
    desk.ok("verify");
}

#[test]
fn a_step_with_a_log_is_not_split() {
    let desk = Desk::new().with_people();
    let between = "ingest people $DATASETS/people/O1.ttl --version O1.5 --before O2";
    desk.refuses(between, &["nothing can go before O2", "log"]);
    assert_eq!(labels(&desk, "people"), "O0 O1 O2");
}

#[test]
fn files_from_several_folders_are_ordered_by_their_versions() {
    let desk = Desk::new();
    for (folder, version, names) in [("new", "12.0.0", "Ant Bee"), ("old", "9.7.0", "Ant")] {
        desk.turtle(&format!("{folder}/{version}.ttl"), &classes(names));
        desk.turtle(&format!("{version}/zoo.ttl"), &classes(names));
        let header = format!("<http://e.org/> a owl:Ontology ; owl:versionInfo '{version}' .");
        desk.turtle(&format!("{folder}/zoo.ttl"), &(header + &classes(names)));
    }
    for (history, files) in [("a", "*/*.0.ttl"), ("b", "*.0/zoo.ttl"), ("c", "{new,old}/zoo.ttl")] {
        desk.ok(&format!("ingest {history} {files}"));
        assert_eq!(labels(&desk, history), "9.7.0 12.0.0", "{files}");
    }
}
