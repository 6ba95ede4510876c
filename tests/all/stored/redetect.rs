//! Deriving a stored history again.

use super::damage::rewrite_journal;
use crate::rig::{Desk, column};

/// A history in which a detection of the past missed that Violin became Fiddle. It is made by
/// rejecting the rename, and then taking that correction out of the journal.
fn with_missed_rename() -> Desk {
    let desk = Desk::new().with_instruments();
    desk.ok("correct music 2.0.0 --source Violin --target Fiddle --reject");
    rewrite_journal(&desk, "music", |line| {
        let mut entry: serde_json::Value = serde_json::from_str(line).unwrap();
        if let Some(version) = entry.get_mut("version").and_then(|it| it.as_object_mut()) {
            version.shift_remove("hints");
        }
        entry.to_string()
    });
    desk
}

#[test]
fn the_same_detection_changes_nothing_and_keeps_logs_hints_and_corrections() {
    let desk = Desk::new().with_people();
    desk.write("hints.csv", "old,new\nPianoforte,Piano\n");
    desk.ok("ingest music $DATASETS/instruments/*.ttl --hints hints.csv");
    desk.ok("correct music 2.0.0 --source Violin --target Fiddle --reject");
    desk.ok("ingest logged --log $DATASETS/people/O0-O1.log --from O0 --to O1");
    for (name, steps) in [("people", "2 steps"), ("music", "4 steps"), ("logged", "0 steps")] {
        let state = || ["versions", "changes"].map(|part| desk.json(&format!("{part} {name}")));
        let before = state();
        let message = format!("Derived {steps} again, and no change differs.\n");
        assert_eq!(desk.ok(&format!("redetect {name}")), message);
        assert_eq!(state(), before);
    }
}

#[test]
fn a_better_detection_replaces_the_step_and_says_what_changed() {
    let desk = with_missed_rename();
    let id = desk.json("how music Fiddle")["change"]["id"].as_str().unwrap().to_owned();
    desk.ok(&format!("note music {id} 'Players say fiddle.'"));
    let files = || desk.sh("cksum .ontotrace/journal/* .ontotrace/objects/*").out;
    let before = files();

    let trial = desk.ok("redetect music --dry-run");
    assert!(trial.starts_with("1.1.0 → 2.0.0\n  removed  "), "{trial}");
    assert!(
        trial.contains("Renamed class Violin to Fiddle") && trial.contains("Nothing was stored")
    );
    assert_eq!(files(), before);
    desk.refuses("redetect music --revision 0", &["has changed since"]);

    let report = &desk.json("redetect music")["redetected"];
    assert_eq!(column(&report["steps"], "to"), ["2.0.0"]);
    assert!(column(&report["steps"][0]["removed"], "id").contains(&id.as_str()));
    assert!(column(&report["steps"][0]["added"], "type").contains(&"Rename_Class"));
    assert_eq!([&report["notes_moved"], &report["notes_hidden"]], [1, 0]);
    let rename = &desk.json("how music Fiddle")["change"];
    assert_eq!(
        [&rename["type"], &rename["notes"][0]["text"]],
        ["Rename_Class", "Players say fiddle."]
    );

    let fresh = Desk::new().with_instruments();
    assert_eq!(desk.ok("changes music --format csv"), fresh.ok("changes music --format csv"));
    assert_eq!(desk.exits(0, "verify").err, "");
}

#[test]
fn only_redetect_rewrites_a_step_and_it_goes_through_a_server() {
    let desk = with_missed_rename().with_instruments();
    let server = desk.serve(&[]);
    assert!(desk.ok("redetect music --dry-run").contains("Nothing was stored"));
    assert_eq!(desk.json("how music Fiddle")["change"]["type"], "Add_Class");
    assert_eq!(server.send("POST", "/api/v1/histories/music/redetect", &[], "").status, 200);
    assert_eq!(desk.json("how music Fiddle")["change"]["type"], "Rename_Class");
}
