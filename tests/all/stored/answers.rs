//! When, how, why and fate, by the program and over HTTP.

use serde_json::{Value, json};

use crate::rig::{Desk, column, encoded};

fn assert_the_papers_answers(ask: impl Fn(&str, &str, &str) -> Value) {
    let refs = |answer: &Value| column(&answer["changes"], "ref").join(" ");
    let term = |question: &str, resource: &str| ask(question, "resource", resource);
    assert_eq!(
        (&term("when", "address")["version"], &term("when", "address")["status"]),
        (&json!("O2"), &json!("introduced"))
    );
    assert_eq!(term("how", "address")["change"]["ref"], "u8");
    assert_eq!(refs(&term("why", "address")), "u3 u4 u5 u8");
    assert_eq!(refs(&ask("why", "change", "u8")), "u3 u4 u5 u8");
    assert_eq!(refs(&term("why", "has_cont_point")), "u2 u7");
    assert_eq!(refs(&term("why", "fullname")), "u9");
    assert_eq!(
        (&term("when", "Person")["version"], &term("when", "Person")["status"]),
        (&json!("O0"), &json!("baseline"))
    );
    assert_eq!(term("how", "Person")["change"], Value::Null);
    let town = term("fate", "town");
    assert_eq!(
        (refs(&town).as_str(), &town["current"]),
        ("u3 u5 u8", &json!(["http://example.org/people#address"]))
    );
    let gender = term("fate", "gender");
    assert_eq!((refs(&gender).as_str(), &gender["status"]), ("u6", &json!("deleted")));
    assert_eq!(term("when", "gender")["spans"], json!([{ "from": "O0", "until": "O2" }]));

    let why = term("why", "address");
    let place =
        |id: &Value| column(&why["changes"], "id").iter().position(|known| id == known).unwrap();
    let edges: Vec<_> = why["edges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edge| (place(&edge["from"]), place(&edge["to"])))
        .collect();
    assert_eq!(edges, [(0, 2), (1, 3), (2, 3)]);
}

#[test]
fn the_papers_example_holds_from_logs_alone_and_with_versions() {
    let alone = Desk::new();
    alone.ok("ingest people --log $DATASETS/people/O0-O1.log --from O0 --to O1");
    alone.ok("ingest people --log $DATASETS/people/O1-O2.log --from O1 --to O2");
    for desk in [alone, Desk::new().with_people()] {
        let by_program = |question: &str, key: &str, value: &str| {
            desk.json(&format!(
                "{question} people {} {value}",
                if key == "change" { "--change" } else { "" }
            ))
        };
        assert_the_papers_answers(by_program);
        assert_eq!(
            column(&desk.json("why people Cont.Point --scope mentions")["changes"], "ref"),
            ["u1", "u2", "u3", "u4"]
        );
        let (local, text) = (desk.json("why people address"), desk.ok("why people address"));
        let server = desk.serve(&[]);
        assert_the_papers_answers(|question, key, value| {
            server.get(&format!("/api/v1/histories/people/{question}?{key}={value}")).json()
        });
        assert_eq!(server.get("/api/v1/histories/people/why?resource=address").json(), local);
        assert_eq!(desk.ok("why people address"), text);
    }
}

#[test]
fn a_rename_cycle_ends_and_is_pointed_out() {
    let desk = Desk::new();
    desk.ok("ingest cidoc --log $DATASETS/cidoc/3.2.1-3.3.2.log --from 3.2.1 --to 3.3.2");
    desk.ok("ingest cidoc --log $DATASETS/cidoc/3.3.2-4.2.log --from 3.3.2 --to 4.2");
    assert_eq!(column(&desk.json("why cidoc E11.Modification")["changes"], "to"), ["3.3.2", "4.2"]);
    assert!(
        desk.ok("why cidoc E11.Modification")
            .contains("Rename cycle: E11.Modification → E11.Modification_Event → E11.Modification")
    );
    assert_eq!(
        desk.json("when cidoc E11.Modification")["spans"],
        json!([{ "from": "3.2.1", "until": "3.3.2" }, { "from": "4.2", "until": null }])
    );
    assert_eq!(desk.json("fate cidoc E11.Modification --from 3.2.1")["status"], "present");
}

#[test]
fn a_rename_cycle_leaves_out_the_branches_that_do_not_lead_back() {
    let live = |id: u8| format!("[Term]\nid: T:{id}\nname: t{id}\n");
    let gone = |id: u8, heir: u8| format!("{}is_obsolete: true\nreplaced_by: T:{heir}\n", live(id));
    for (back, away, cycle) in [(4, 5, "T:1 → T:2 → T:4 → T:1"), (5, 4, "T:1 → T:3 → T:5 → T:1")]
    {
        let desk = Desk::new();
        let split = format!("{}replaced_by: T:3\n", gone(1, 2));
        let versions = [
            vec![live(1)],
            vec![split.clone(), live(2), live(3)],
            vec![split, gone(2, 4), gone(3, 5), live(4), live(5)],
            vec![live(1), gone(2, 4), gone(3, 5), gone(back, 1), gone(away, 6), live(6)],
        ];
        for (number, stanzas) in (1..).zip(versions) {
            desk.write(&format!("{number}.obo"), stanzas.join("\n"));
        }
        desk.ok("ingest h 1.obo 2.obo 3.obo 4.obo");
        let fate = desk.ok("fate h T:1 --from 1");
        assert!(fate.contains(&format!("Rename cycle: {cycle}.")), "{fate}");
    }
}

#[test]
fn the_answers_read_as_they_should() {
    let desk = Desk::new().with_instruments();
    let commands = [
        "versions music",
        "when music Violin",
        "how music Flute",
        "why music Flute",
        "fate music Serpent",
        "fate music Pianoforte",
        "blame music Violin",
        "dates music",
        "stats music --limit 3",
        "search music fidd",
        "why music Geige --lang de",
        "why music Flute --format mermaid",
        "why music Flute --format dot",
    ];
    insta::assert_snapshot!(
        commands.map(|command| format!("$ ontotrace {command}\n{}", desk.ok(command))).join("\n")
    );
}

#[test]
fn a_window_moves_the_baseline_and_the_present() {
    let desk = Desk::new().with_instruments();
    assert_eq!(desk.json("when music Flute --from 3.0.0")["status"], "baseline");
    assert_eq!(
        desk.json("fate music Violin --to 3.0.0")["current"],
        json!(["http://example.org/instruments#Fiddle"])
    );
    assert_eq!(column(&desk.json("why music Violin --from 3.0.0")["changes"], "to"), ["4.0.0"; 3]);
    assert!(desk.exits(1, "when music Flute --to 2.0.0").err.contains("it is first in 3.0.0"));
    desk.refuses("why music Flute --from 9", &["no version \"9\"", "1.0.0, 1.1.0"]);
}

#[test]
fn a_term_is_found_by_any_name_from_any_version() {
    let desk = Desk::new().with_instruments();
    for name in [
        "StringInstrument",
        "stringinstrument",
        "'string instrument'",
        "Saiteninstrument",
        ":StringInstrument",
    ] {
        assert_eq!(
            desk.json(&format!("when music {name}"))["resource"],
            "https://example.org/music#StringInstrument"
        );
    }
    let moved = desk.json("fate music 'http://example.org/instruments#Cello'");
    assert_eq!(
        (&moved["status"], &moved["current"]),
        (&json!("present"), &json!(["https://example.org/music#Cello"]))
    );
    assert!(desk.exits(1, "why music Violine2").err.contains("Did you mean:\n  Violin"));
    desk.turtle("1.ttl", ":Bank a owl:Class . other:Bank a owl:Class .");
    desk.ok("ingest two 1.ttl");
    desk.refuses("why two Bank", &["http://e.org/Bank", "http://other.org/ns#Bank"]);
}

#[test]
fn a_term_that_was_away_during_a_move_is_still_one_term() {
    let desk = Desk::new();
    desk.turtle("1.ttl", ":A a owl:Class . :B a owl:Class . :Back a owl:Class .");
    desk.turtle("2.ttl", ":A a owl:Class . :B a owl:Class .");
    desk.turtle("3.ttl", "other:A a owl:Class . other:B a owl:Class . other:Back a owl:Class .");
    desk.ok("ingest h 1.ttl 2.ttl 3.ttl");
    assert_eq!(
        desk.json("when h Back")["spans"],
        json!([{ "from": "1", "until": "2" }, { "from": "3", "until": null }])
    );
}

#[test]
fn the_net_effect_joins_renames_and_cancels_cycles() {
    let desk = Desk::new().with_instruments();
    let renames = desk.json("changes music --net --type Rename_Class");
    assert_eq!(column(&renames["changes"], "summary"), ["Renamed class Pianoforte to Piano"]);
    assert_eq!(renames["changes"][0]["origin"], "inferred");
}

#[test]
fn lists_are_paged_by_cursor_and_errors_are_problem_documents() {
    let desk = Desk::new().with_instruments();
    let whole = desk.json("changes music");
    let (server, mut ids, mut cursor) = (desk.serve(&[]), Vec::new(), String::new());
    loop {
        let page = server.get(&format!("/api/v1/histories/music/changes?limit=7{cursor}")).json();
        ids.extend(column(&page["changes"], "id").into_iter().map(str::to_owned));
        let Some(next) = page["next"].as_str() else { break };
        cursor = format!("&cursor={}", encoded(next));
    }
    assert_eq!(ids, column(&whole["changes"], "id"));
    for (path, status) in [
        ("music/why?resource=Viola", 404),
        ("none/versions", 404),
        ("music/when", 400),
        ("music/changes?cursor=x", 400),
        ("music/nothing", 404),
    ] {
        let answer = server.get(&format!("/api/v1/histories/{path}"));
        assert_eq!(
            (answer.status, answer.header("content-type"), &answer.json()["status"]),
            (status, "application/problem+json", &json!(status))
        );
    }
    assert!(server.get("/docs/").body.contains("swagger-ui"));
}
