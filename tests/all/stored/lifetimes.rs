//! An IRI that several terms have had, a property that gave way to its inverse, and the candidates
//! for a deleted term.

use serde_json::json;

use crate::rig::{Desk, column, encoded};

const AVIARY: &str = "name: aviary\ndef: \"An enclosure in which birds can fly.\" []";
const TANK: &str = "name: shark tank\ndef: \"A salt-water basin for large predatory fish.\" []";

/// A history `h` with the versions v1, v2 and so on. Each has a root, and these terms under it.
fn zoo(versions: &[&[(u32, &str)]]) -> Desk {
    let desk = Desk::new();
    for (terms, number) in versions.iter().zip(1..) {
        let mut text =
            "format-version: 1.2\nontology: zoo\n\n[Term]\nid: ZOO:0000001\nname: enclosure\n"
                .to_owned();
        for (id, clauses) in *terms {
            text += &format!("\n[Term]\nid: ZOO:{id:07}\n{clauses}\nis_a: ZOO:0000001\n");
        }
        desk.write(&format!("v{number}.obo"), text);
    }
    desk.ok("ingest h v?.obo");
    desk
}

/// The temporary id is the aviary's in v2, and the shark tank's in v4.
fn reused() -> Desk {
    let temporary = 9_900_001;
    zoo(&[
        &[],
        &[(temporary, AVIARY)],
        &[(2, AVIARY)],
        &[(2, AVIARY), (temporary, TANK)],
        &[(2, AVIARY), (3, TANK)],
    ])
}

/// A history `h` of logs, with the versions 0, 1 and so on.
pub fn logged(steps: &[&str]) -> Desk {
    let desk = Desk::new();
    for (from, step) in steps.iter().enumerate() {
        desk.write("step.log", format!("@base <http://e.org/>\n{step}\n"));
        desk.ok(&format!("ingest h --log step.log --from {from} --to {}", from + 1));
    }
    desk
}

#[test]
fn a_path_follows_one_lifetime() {
    let desk = reused();
    assert_eq!(column(&desk.json("why h ZOO:0000003")["changes"], "to"), ["v4", "v5"]);
    assert_eq!(column(&desk.json("why h ZOO:0000002")["changes"], "to"), ["v2", "v3"]);
    let fate = desk.json("fate h ZOO:9900001 --from v2");
    assert_eq!(column(&fate["changes"], "to"), ["v3"]);
    assert_eq!(fate["label"], "aviary");
    assert_eq!(fate["current"], json!(["http://purl.obolibrary.org/obo/ZOO_0000002"]));
    for format in ["text", "svg", "dot", "mermaid"] {
        let path = desk.ok(&format!("why h ZOO:0000002 --format {format}"));
        assert!(path.contains("aviary") && !path.contains("shark"), "{path}");
    }
}

#[test]
fn the_changes_of_a_label_are_those_of_the_term_that_had_it() {
    let desk = zoo(&[&[], &[(2, AVIARY)], &[], &[(2, TANK)]]);
    for (name, versions) in [
        ("aviary", &["v2", "v3"][..]),
        ("'shark tank'", &["v4"]),
        ("ZOO:0000002", &["v2", "v3", "v4"]),
    ] {
        let listed = desk.json(&format!("changes h --from v1 --resource {name}"));
        assert_eq!(column(&listed["changes"], "to"), versions, "{name}");
    }
}

#[test]
fn a_term_is_not_ranked_by_the_changes_of_others_that_had_its_iri() {
    let (pond, lake) = ((3, "name: pond"), (3, "name: lake"));
    let desk = zoo(&[&[pond], &[(2, AVIARY), lake], &[pond], &[(2, TANK), pond]]);
    let ranking = |options: &str| {
        let terms = desk.json(&format!("stats h {options}"))["most_changed"].clone();
        let line = |term: &serde_json::Value| format!("{} {}", term["label"], term["changes"]);
        Vec::from_iter(terms.as_array().unwrap().iter().map(line))
    };
    assert_eq!(ranking(""), ["\"pond\" 2", "\"shark tank\" 1"]);
    assert_eq!(ranking("--limit 1"), ["\"pond\" 2"]);
    assert_eq!(ranking("--to v3"), ["\"aviary\" 2", "\"pond\" 2"]);
}

#[test]
fn a_search_for_an_earlier_term_shows_that_term() {
    let hits = reused().json("search h aviary");
    assert_eq!(column(&hits["hits"], "label"), ["aviary", "aviary"]);
}

#[test]
fn every_question_names_the_other_lifetimes_and_how_to_ask() {
    let desk = reused();
    let aviary = json!([{ "label": "aviary", "from": "v2", "last": "v2", "until": "v3" }]);
    for question in ["when", "how", "why", "fate", "blame"] {
        let command = format!("{question} h ZOO:9900001 --to v4");
        let answer = desk.json(&command);
        assert_eq!((&answer["label"], &answer["other_lifetimes"]), (&json!("shark tank"), &aviary));
        let flag = if question == "fate" { "--from v2" } else { "--to v2" };
        let text = desk.ok(&command);
        assert!(text.contains(&format!("aviary, from v2, gone in v3. Ask with {flag}")), "{text}");
        assert!(desk.ok(&format!("{question} h ZOO:9900001 {flag}")).starts_with("aviary (ZOO"));
    }
    assert_eq!(desk.json("when h ZOO:9900001")["spans"], json!([{ "from": "v4", "until": "v5" }]));
    let all = desk.json("dates h");
    let dates = all["terms"].as_array().unwrap().iter().find(|term| term["gone"] == "v5").unwrap();
    assert_eq!((&dates["created"], &dates["other_lifetimes"]), (&json!("v4"), &aviary));

    let server = desk.serve(&[]);
    let page = |at: &str| server.get(&format!("/h/h/term?resource={}{at}", encoded("ZOO:9900001")));
    let (latest, earlier) = (page("").body, page("&at=v2").body);
    assert!(latest.contains("<h1>shark tank") && latest.contains("at=v2\">aviary</a>"), "{latest}");
    assert!(earlier.contains("<h1>aviary") && !earlier.contains("ZOO:0000003"), "{earlier}");
}

#[test]
fn a_deleted_term_goes_on_only_if_it_is_recognised() {
    let relabelled = AVIARY.replace("name: aviary", "name: bird house");
    for (back, spans) in [("name: Aviary", 2), (&relabelled[..], 2), (TANK, 1)] {
        let when = zoo(&[&[(2, AVIARY)], &[], &[(2, back)]]).json("when h ZOO:0000002");
        assert_eq!(when["spans"].as_array().unwrap().len(), spans, "{back}");
    }
    let desk = zoo(&[&[(2, AVIARY)], &[], &[(2, TANK)]]);
    assert_eq!(desk.json("fate h aviary")["status"], "deleted");
    assert_eq!(desk.json("fate h ZOO:0000002")["status"], "present");
    assert!(!desk.ok("diagram h ZOO:0000002 --from v1").contains("aviary"));
}

#[test]
fn a_file_is_migrated_by_the_lifetime_that_it_was_written_against() {
    let desk = reused();
    desk.write("ids.txt", "ZOO:9900001\n");
    assert_eq!(desk.ok("migrate h ids.txt --from v2"), "ZOO:0000002\n");
    assert_eq!(desk.ok("migrate h ids.txt --from v4"), "ZOO:0000003\n");
    let undecided = desk.json("migrate h ids.txt");
    assert_eq!(undecided["content"], "ZOO:9900001\n");
    assert_eq!(column(&undecided["left"], "reason"), ["several_lifetimes"]);
}

#[test]
fn an_id_that_is_taken_over_in_one_step_ends_one_life_and_begins_another() {
    let add = |label: &str| format!("Add_Class(A, {{}}, {{}}, {{}}, {{}}, {{}}, {{\"{label}\"}})");
    let desk = logged(&[&add("aviary"), &format!("Rename_Class(A, B)\n{}", add("shark tank"))]);
    assert_eq!(column(&desk.json("why h A")["changes"], "to"), ["2"]);
    assert_eq!(desk.json("how h A")["change"]["type"], "Add_Class");
    assert_eq!(desk.json("fate h A")["status"], "present");
    assert_eq!(column(&desk.json("why h B")["changes"], "type"), ["Add_Class", "Rename_Class"]);
    desk.write("ids.txt", "http://e.org/A\n");
    let impact = desk.ok("impact h ids.txt --from 1");
    assert!(
        impact.contains("'aviary', as it did in 1. Since 2 it has meant 'shark tank'"),
        "{impact}"
    );
    assert_eq!(desk.ok("migrate h ids.txt --from 1"), "http://e.org/B\n");
    assert_eq!(desk.ok("migrate h ids.txt --from 2"), "http://e.org/A\n");
}

#[test]
fn a_takeover_that_is_found_between_two_versions_is_followed_too() {
    let desk = zoo(&[&[(2, AVIARY)], &[(2, TANK), (3, AVIARY)]]);
    assert_eq!(desk.json("when h ZOO:0000002")["spans"], json!([{ "from": "v2", "until": null }]));
    assert_eq!(column(&desk.json("why h ZOO:0000002")["changes"], "type"), ["Add_Class"]);
    assert!(!desk.ok("why h ZOO:0000003").contains("shark"));
    desk.write("ids.txt", "ZOO:0000002\n");
    assert!(desk.ok("impact h ids.txt").contains("Since v2 it has meant 'shark tank'"));
    assert_eq!(desk.ok("migrate h ids.txt"), "ZOO:0000003\n");
}

#[test]
fn two_inversions_cancel() {
    let desk = logged(&["Invert_Property(has, isOf)", "Invert_Property(isOf, holds)"]);
    assert_eq!(desk.json("fate h has --to 1")["inverted"], json!(["http://e.org/isOf"]));
    assert!(desk.ok("fate h has --to 1").contains("Replaced by its inverse, isOf"));
    assert_eq!(desk.json("fate h has")["inverted"], json!(null));
    desk.write("data.ttl", "@prefix : <http://e.org/> .\n:a :has :b .\n");
    assert!(desk.ok("impact h data.ttl --to 1").contains("isOf, its inverse"));
    assert!(desk.ok("migrate h data.ttl --to 1").ends_with(":b :isOf :a .\n"));
    assert!(desk.ok("migrate h data.ttl").ends_with(":a :holds :b .\n"));

    // The name comes back, and now reads the other way.
    let desk = logged(&["Invert_Property(has, isOf)", "Rename_Property(isOf, has)"]);
    desk.write("data.ttl", "@prefix : <http://e.org/> .\n:a :has :b .\n");
    assert!(desk.ok("migrate h data.ttl").ends_with(":b :has :a .\n"));
}

#[test]
fn a_suggestion_is_shown_with_its_reasons_and_never_applied() {
    let desk = Desk::new();
    desk.turtle("1.ttl", ":StreetAddress a owl:Class .");
    desk.turtle("2.ttl", ":StreetAddressLine a owl:Class .");
    desk.ok("ingest h 1.ttl 2.ttl");
    // The suggested term is itself renamed later.
    desk.write("step.log", "Rename_Class(StreetAddressLine, Line)");
    desk.ok("ingest h --log step.log --to 3");
    let fate = desk.json("fate h StreetAddress");
    assert_eq!((&fate["status"], &fate["current"]), (&json!("deleted"), &json!([])));
    assert_eq!(column(&fate["suggestions"], "target"), ["http://e.org/Line"]);

    let reason = fate["suggestions"][0]["evidence"][0].as_str().unwrap();
    desk.write("ids.txt", "StreetAddress\n");
    for command in ["fate h StreetAddress", "impact h ids.txt"] {
        let text = desk.ok(command);
        assert!(text.contains("onsider Line, on ") && text.contains(reason), "{text}");
        assert!(!text.contains("no successor") && !text.contains("no replacement"), "{text}");
    }
    assert_eq!(desk.ok("migrate h ids.txt"), "StreetAddress\n");
    let page = desk.serve(&[]).get("/h/h/term?resource=StreetAddress").body;
    assert!(
        page.contains("Consider <a") && page.contains(&reason.replace('"', "&quot;")),
        "{page}"
    );
}

#[test]
fn an_obsolete_stub_is_the_tombstone_of_the_term_that_had_its_id() {
    let term = |id: u8, rest: &str| format!("[Term]\nid: ZOO:000000{id}\n{rest}\n\n");
    let (eye, merged) = (term(2, "name: eye"), term(2, "name: eye\nalt_id: ZOO:0000003"));
    for (middle, stub, status) in [
        (&merged, "name: obsolete eye\nreplaced_by: ZOO:0000002", "replaced"),
        (&merged, "name: no longer used", "replaced"),
        (&eye, "name: obsolete oculus", "obsolete"),
    ] {
        let desk = Desk::new();
        let stub = term(3, &format!("{stub}\nis_obsolete: true"));
        let files = [eye.clone() + &term(3, "name: oculus"), middle.clone(), eye.clone() + &stub];
        for (number, terms) in (1..).zip(files) {
            desk.write(&format!("{number}.obo"), format!("ontology: zoo\n\n{terms}"));
        }
        desk.ok("ingest zoo 1.obo 2.obo 3.obo");
        let (when, fate) = (desk.json("when zoo ZOO:0000003"), desk.json("fate zoo ZOO:0000003"));
        assert_eq!([&when["status"], &when["version"]], ["baseline", "1"], "{stub}");
        assert_eq!(column(&when["spans"], "from"), ["1", "3"]);
        assert!(when["other_lifetimes"].is_null(), "{stub}");
        assert_eq!([&fate["status"], &fate["changes"][0]["to"]], [status, "2"], "{stub}");
    }
}
