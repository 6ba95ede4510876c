//! Living with damage: it is named, it can be mended or dropped, and nothing is deleted on a guess.

use ontotrace::{Error, Store, Window};

use crate::rig::{Desk, column};

/// The files of the objects of one version, which are found in the journal.
pub fn objects_of(desk: &Desk, history: &str, label: &str) -> Vec<(String, std::path::PathBuf)> {
    let journal = desk.path(&format!(".ontotrace/journal/{history}.1"));
    let text = std::fs::read_to_string(journal).unwrap();
    let mut entries = text.lines().filter_map(|line| serde_json::from_str(line).ok());
    let entry: serde_json::Value =
        entries.find(|entry: &serde_json::Value| entry["version"]["label"] == label).unwrap();
    let file = |hash: &str| desk.path(&format!(".ontotrace/objects/{history}.{hash}"));
    let objects = entry["version"]["objects"].as_object().unwrap();
    objects.iter().map(|(kind, hash)| (kind.clone(), file(hash.as_str().unwrap()))).collect()
}

fn ruin(desk: &Desk, history: &str, label: &str) {
    for (_, file) in objects_of(desk, history, label) {
        std::fs::write(file, "garbage").unwrap();
    }
}

#[test]
fn verify_names_the_versions_that_are_affected_and_other_histories_work() {
    let desk = Desk::new().with_people().with_instruments();
    let why = desk.ok("why people address");
    ruin(&desk, "music", "2.0.0");
    let phrases = [
        "music, version 2.0.0: objects/music.",
        "cannot be rebuilt: 2.0.0, 3.0.0, 4.0.0.",
        "ingest these again: 2.0.0.",
    ];
    desk.refuses("verify music", &phrases);
    desk.refuses("verify", &[phrases[0], "people is sound."]);
    desk.sh("rm -rf .ontotrace/index");
    assert_eq!(desk.ok("why people address"), why);
    desk.ok("verify people");
    desk.ok("export music --version 1.1.0");
    desk.refuses("why music Violin", &["in music, version 2.0.0"]);
}

#[test]
fn the_same_input_mends_a_step_and_keeps_its_corrections_and_notes() {
    let desk = Desk::new().with_instruments();
    desk.ok("correct music 2.0.0 --source Violin --target Fiddle --reject");
    let id = desk.json("how music Fiddle")["change"]["id"].as_str().unwrap().to_owned();
    desk.ok(&format!("note music {id} 'Not the same instrument.'"));
    let before = desk.json("changes music --triples");
    ruin(&desk, "music", "2.0.0");
    let again = "ingest music $DATASETS/instruments/2.0.0.ttl";
    assert!(desk.exits(0, &format!("{again} --dry-run")).err.contains("would be mended"));
    desk.refuses("verify", &["music, version 2.0.0"]);
    assert!(desk.exits(0, again).err.contains("version 2.0.0 was damaged, and has been mended"));
    assert_eq!(desk.json("changes music --triples"), before);
    desk.ok("verify");
}

#[test]
fn a_label_that_cannot_be_read_fails_the_answer_and_is_not_left_out() {
    let desk = Desk::new().with_instruments();
    let mut objects = objects_of(&desk, "music", "1.0.0").into_iter();
    std::fs::remove_file(objects.find(|(kind, _)| kind == "states").unwrap().1).unwrap();
    desk.refuses("changes music --format csv", &["in music, version 1.0.0"]);
}

#[test]
fn a_step_that_has_lost_its_log_is_mended_only_with_that_log() {
    let desk = Desk::new().with_people();
    let why = desk.ok("why people address");
    ruin(&desk, "people", "O2");
    desk.refuses("ingest people $DATASETS/people/O2.ttl", &["give that log too"]);
    desk.ok("ingest people $DATASETS/people/O2.ttl --log $DATASETS/people/O1-O2.log");
    assert_eq!(desk.ok("why people address"), why);
}

#[test]
fn a_step_that_is_known_only_from_a_log_is_mended_by_that_log() {
    let desk = Desk::new();
    let ingest = |from: &str, to: &str| {
        desk.ok(&format!("ingest p --log $DATASETS/people/{from}-{to}.log --from {from} --to {to}"))
    };
    ingest("O0", "O1");
    ingest("O1", "O2");
    let why = desk.ok("why p address");
    ruin(&desk, "p", "O2");
    desk.refuses("verify", &["p, version O2"]);
    ingest("O1", "O2");
    assert_eq!(desk.ok("why p address"), why);
    desk.ok("verify");
}

#[test]
fn a_damaged_history_can_be_copied_dropped_and_deleted() {
    let desk = Desk::new().with_people().with_instruments();
    let why = desk.ok("why people address");
    ruin(&desk, "music", "4.0.0");
    desk.refuses("backup copy", &["the copy in copy was made", "music, version 4.0.0"]);
    assert_eq!(desk.ok("why people address --store copy"), why);

    desk.ok("drop music 4.0.0");
    assert_eq!(desk.json("verify music")["histories"][0]["versions"], 4);
    ruin(&desk, "music", "1.0.0");
    desk.ok("delete music");
    assert_eq!(column(&desk.json("verify")["histories"], "history"), ["people"]);
    assert_eq!(desk.sh("ls .ontotrace/objects .ontotrace/journal | grep music").out, "");
}

#[test]
fn one_copy_of_a_journal_is_enough_and_mends_the_other() {
    for copy in ["1", "2"] {
        let desk = Desk::new().with_people();
        let versions = desk.json("versions people");
        desk.sh(&format!("sed -i '$d' .ontotrace/journal/people.{copy}"));
        let notice = desk.exits(0, "versions people").err;
        assert!(notice.contains(&format!("people.{copy} does not match")), "{notice}");
        assert_eq!(desk.sh("cd .ontotrace/journal; cmp people.1 people.2").code, 0);
        assert_eq!(desk.json("versions people"), versions);
    }
}

#[test]
fn no_object_is_removed_while_a_part_of_the_store_is_away() {
    for part in ["index", "journal"] {
        let desk = Desk::new().with_people();
        let objects = || desk.sh("ls .ontotrace/objects | grep people").out;
        let (before, why) = (objects(), desk.ok("why people address"));
        desk.sh(&format!("mkdir -p .ontotrace/{part}; mv .ontotrace/{part} away"));
        desk.write(".ontotrace/objects/chair.ttl", "mine");
        // A writer that was killed makes the next one look for leftovers.
        drop(desk.serve(&[]));
        desk.ok("ingest music $DATASETS/instruments/1.0.0.ttl");
        desk.ok("delete music");
        if part == "journal" {
            desk.refuses("why people address", &["people has lost its journal"]);
            desk.refuses("ingest people $DATASETS/people/O0.ttl", &["lost its journal"]);
            desk.refuses("verify", &["people, every version"]);
        }
        assert_eq!(objects(), before);
        assert!(desk.path(".ontotrace/objects/chair.ttl").exists());
        desk.sh(&format!("rm -rf .ontotrace/{part}; mv away .ontotrace/{part}"));
        assert_eq!(desk.ok("why people address"), why);
    }
}

#[test]
fn a_history_that_has_lost_its_journal_can_be_deleted_and_ingested_again() {
    let desk = Desk::new().with_people().with_instruments();
    desk.sh("rm .ontotrace/journal/people.1; echo junk > .ontotrace/journal/people.2");
    let listed = desk.exits(0, "histories");
    assert!(listed.out.contains("music") && listed.err.contains("people is left out"));
    desk.refuses("sparql 'ASK { ?c ot:step ?s }'", &["people has lost its journal"]);
    desk.ok("delete people");
    assert_eq!(desk.with_people().json("verify")["histories"][1]["changes"], 9);
}

#[test]
fn a_store_that_has_lost_its_format_file_is_left_alone() {
    let desk = Desk::new().with_people();
    desk.sh("rm .ontotrace/FORMAT");
    desk.refuses("ingest h $DATASETS/people/O0.ttl", &["FORMAT file is missing", "format 2"]);
    desk.write(".ontotrace/FORMAT", "ontotrace store format 2\n");
    desk.ok("verify people");
}

#[test]
fn a_journal_with_a_key_from_a_newer_release_is_refused() {
    let desk = Desk::new().with_people();
    rewrite_journal(&desk, "people", |line| line.replace("\"label\"", "\"mood\":1,\"label\""));
    desk.refuses("note people u8 text", &["newer ontotrace", "mood"]);
}

/// Edits each entry of a journal, and gives the result a right checksum.
pub fn rewrite_journal(desk: &Desk, history: &str, edit: impl Fn(&str) -> String) {
    let file = |copy: u8| format!(".ontotrace/journal/{history}.{copy}");
    let text = std::fs::read_to_string(desk.path(&file(1))).unwrap();
    let entries = text.lines().filter(|line| line.starts_with('{'));
    let entries: String = entries.map(|line| edit(line) + "\n").collect();
    let checksum = xxhash_rust::xxh3::xxh3_128(entries.as_bytes());
    (1..=2).for_each(|copy| desk.write(&file(copy), format!("{entries}{checksum:032x}\n")));
}

#[test]
fn an_error_of_the_machine_is_not_called_damage() {
    let desk = Desk::new().with_people();
    let why = desk.ok("why people address");
    // RocksDB wants more descriptors than this.
    let outcome = desk.sh("ulimit -n 40; ontotrace why people address");
    assert_eq!(outcome.out, why);
    assert!(!outcome.err.contains("damaged"), "{}", outcome.err);
    assert_eq!(desk.exits(0, "why people address").err, "");

    // Nobody can open a link to itself, whereas root can open a file without permission.
    let (_, file) = objects_of(&desk, "people", "O2").remove(0);
    std::fs::remove_file(&file).unwrap();
    assert_eq!(desk.sh(&format!("ln -s {0} {0}", file.display())).code, 0);
    let error = desk.exits(2, "verify").err;
    assert!(error.contains("cannot read") && !error.contains("damaged"), "{error}");
}

#[test]
fn a_history_value_from_before_a_drop_says_that_it_is_stale() {
    let desk = Desk::new().with_instruments();
    let store = Store::open(desk.path(".ontotrace")).unwrap();
    let history = store.history("music").unwrap();
    let id = history.how("Tuba", &Window::default()).unwrap().change.unwrap().id;
    store.add_note("music", &id, "An edit that only adds.", None, None).unwrap();
    assert_eq!(history.when("Tuba", &Window::default()).unwrap().version, "3.0.0");

    store.drop_version("music", "4.0.0", None).unwrap();
    assert!(matches!(history.when("Tuba", &Window::default()), Err(Error::Stale(_))));
    assert!(matches!(history.change(&id), Err(Error::Stale(_))));
    assert!(matches!(history.graph("4.0.0"), Err(Error::Stale(_))));
    assert!(matches!(history.verify(), Err(Error::Stale(_))));
    assert_eq!(store.history("music").unwrap().change(&id).unwrap().notes.len(), 1);
}
