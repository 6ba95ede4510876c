//! What ingesting and editing do to a store, and what they leave alone.

use serde_json::json;

use crate::rig::{Desk, column};

#[test]
fn the_same_version_again_is_a_no_op_and_other_content_is_refused() {
    let desk = Desk::new().with_people();
    let before = desk.json("versions people");
    desk.ok("export people --version O1 --format rdfxml > O1.owl");
    assert!(desk.ok("ingest people O1.owl").contains("people is up to date"));
    desk.refuses(
        "ingest people $DATASETS/people/O0.ttl --version O2",
        &["already has a version O2 with other content"],
    );
    assert_eq!(desk.json("versions people"), before);
}

#[test]
fn bad_input_anywhere_in_an_ingest_stores_nothing() {
    let desk = Desk::new().with_people();
    let objects = || desk.sh("ls .ontotrace/objects").out;
    let before = (desk.json("versions people"), objects());
    desk.turtle("O3.ttl", ":A a owl:Class .");
    desk.turtle("O4.ttl", "\n:A a owl:Class ; oops .");
    desk.refuses("ingest people O3.ttl O4.ttl", &["O4.ttl:3: "]);
    desk.refuses(
        "ingest people O3.ttl $DATASETS/people/O0.ttl --date tomorrow",
        &["is not a date"],
    );
    desk.turtle("O1.ttl", ":B a owl:Class .");
    desk.refuses("ingest people O3.ttl O1.ttl", &["O3 is given before O1"]);
    desk.refuses("ingest ../people O3.ttl", &["cannot name a history"]);
    assert_eq!((desk.json("versions people"), objects()), before);
}

#[test]
fn a_version_has_the_label_and_date_it_declares_unless_told() {
    let desk = Desk::new();
    desk.sh("cp $DATASETS/instruments/1.1.0.ttl music.ttl; cp $DATASETS/people/O0.ttl people.ttl");
    desk.ok("ingest h music.ttl");
    desk.refuses("ingest h <(cat people.ttl)", &["needs a label"]);
    assert!(desk.ok("ingest named people.ttl").contains("people"));
    desk.ok("ingest h people.ttl --version next --date 2030-01-02 --author us --comment why");
    let versions = &desk.json("versions h")["versions"];
    assert_eq!(
        ["label", "date", "author", "comment"].map(|key| column(versions, key).join(" ")),
        ["1.1.0 next", "2021-11-15 2030-01-02", "null us", "null why"]
    );
}

#[test]
fn every_version_of_a_long_history_comes_back_exactly_and_ids_never_repeat() {
    let desk = Desk::new();
    let body = |version: usize| {
        format!(
            ":A a owl:Class ; :n \"0{}\"^^xsd:int ; rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue {} ] .",
            version % 2,
            version % 2
        )
    };
    (100..400).for_each(|version| desk.turtle(&format!("{version}.ttl"), &body(version)));
    desk.ok("ingest h *.ttl");
    for version in [100, 101, 356, 357, 358, 399] {
        assert_eq!(
            desk.ok(&format!("export h --version {version} --format ntriples"))
                .lines()
                .collect::<Vec<_>>(),
            crate::rig::turtle(&body(version)).lines().collect::<Vec<_>>()
        );
    }
    let changes = desk.json("changes h");
    assert_eq!(
        column(&changes["changes"], "id").iter().collect::<std::collections::BTreeSet<_>>().len(),
        299 * 2
    );
    assert_eq!(desk.json("verify h")["histories"][0]["replayed"], 299);
}

#[test]
fn a_correction_derives_the_step_again_and_keeps_other_comments() {
    let desk = Desk::new().with_instruments();
    let piano = desk.json("how music Piano")["change"]["id"].as_str().unwrap().to_owned();
    desk.ok(&format!("note music {piano} 'Nobody says pianoforte.' --author editors"));
    desk.ok("correct music 2.0.0 --source Violin --target Fiddle --reject");
    assert_eq!(desk.json("how music Fiddle")["change"]["type"], "Add_Class");
    assert_eq!(
        desk.json("how music Piano")["change"]["notes"][0]["text"],
        "Nobody says pianoforte."
    );

    desk.refuses(
        "correct music 2.0.0 --source Violin --target Fiddle",
        &["has been rejected", "--revision"],
    );
    let revision = desk.json("versions music")["revision"].as_str().unwrap().to_owned();
    desk.ok(&format!("correct music 2.0.0 --source Violin --target Fiddle --revision {revision}"));
    assert_eq!(desk.json("how music Fiddle")["change"]["origin"], "hint");
    desk.refuses("correct music 2.0.0 --source Cello --target Piano", &["does not fit this step"]);
    desk.ok("verify");
}

#[test]
fn a_merge_can_be_declared_afterwards() {
    let desk = Desk::new();
    desk.ok("ingest people $DATASETS/people/O[12].ttl");
    desk.ok("correct people O2 --source street --source city --target address");
    assert_eq!(desk.json("how people address")["change"]["type"], "Merge_Properties");
    desk.ok("verify people");
}

#[test]
fn dropping_a_version_and_deleting_a_history_leave_the_rest() {
    let desk = Desk::new().with_people().with_instruments();
    desk.ok("note people u8 gone");
    desk.refuses("drop people O1", &["only the last version"]);
    desk.ok("drop people O2");
    desk.exits(1, "when people address");
    desk.ok("ingest people $DATASETS/people/O2.ttl --log $DATASETS/people/O1-O2.log");
    assert_eq!(desk.json("show people u8").get("notes"), None);
    desk.ok("delete music");
    assert_eq!(column(&desk.json("histories")["histories"], "name"), ["people"]);
    assert_eq!(desk.json("verify")["histories"][0]["changes"], 9);
}

#[test]
fn an_edit_made_for_an_earlier_revision_gets_412() {
    let desk = Desk::new().with_instruments();
    let server = desk.serve(&[]);
    let tag = server.get("/api/v1/histories/music/versions").header("etag").to_owned();
    let correct = |source: &str, target: &str| {
        let body = json!({ "sources": [source], "targets": [target], "reject": true }).to_string();
        server
            .send(
                "POST",
                "/api/v1/histories/music/versions/2.0.0/corrections",
                &[("If-Match", &tag)],
                body,
            )
            .status
    };
    assert_eq!(
        server
            .send("GET", "/api/v1/histories/music/versions", &[("If-None-Match", &tag)], "")
            .status,
        304
    );
    let mut statuses = std::thread::scope(|scope| {
        [
            scope.spawn(|| correct("Violin", "Fiddle")),
            scope.spawn(|| correct("Pianoforte", "Piano")),
        ]
        .map(|edit| edit.join().unwrap())
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 412]);
    assert_eq!(
        server
            .send("GET", "/api/v1/histories/music/versions", &[("If-None-Match", &tag)], "")
            .status,
        200
    );
}

#[test]
fn commands_go_through_the_server_that_holds_the_store() {
    let (desk, elsewhere) = (Desk::new(), Desk::new());
    let server = desk.serve(&[]);
    let desk = desk.with_people().with_instruments();
    elsewhere.ok(&format!("comment people u8 'from afar' --server {}", server.url));
    desk.refuses("ingest people $DATASETS/people/O0.ttl --version O2", &["other content"]);
    assert!(desk.exits(1, "why people adress").err.contains("Did you mean:\n  address"));
    let commands = [
        "changes music --format csv",
        "blame music Violin",
        "export people",
        "show people u8",
        "dates music",
        "histories",
        "verify",
        "sparql 'ASK { ?c ot:note [] }'",
    ];
    let served = commands.map(|command| desk.ok(command));
    let progress = server
        .send(
            "POST",
            "/api/v1/histories/new/versions?version=1",
            &[("Accept", "application/x-ndjson")],
            "<a:a> <a:b> <a:c> .",
        )
        .body;
    assert!(
        progress.starts_with(r#"{"progress":"#)
            && progress.lines().last().unwrap().starts_with(r#"{"result":"#),
        "{progress}"
    );
    desk.ok("delete new");
    let (is_clean, log) = server.stop();
    assert!(
        is_clean
            && log.iter().any(|line| serde_json::from_str::<serde_json::Value>(line)
                .is_ok_and(|event| event["message"] == "ingested"))
    );
    assert_eq!(commands.map(|command| desk.ok(command)), served);
}
