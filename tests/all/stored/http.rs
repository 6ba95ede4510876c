//! The details of HTTP: flags, conditions, negotiation, and what answers may hold.

use crate::rig::{Desk, encoded};

const HISTORY: &str = "/api/v1/histories/h";

fn version(number: usize) -> String {
    format!("<urn:x:C{number}> a <http://www.w3.org/2002/07/owl#Class> .")
}

#[test]
fn a_flag_takes_its_usual_spellings_and_no_other() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&[]);
    let ingest = |flag: &str| {
        server.send("POST", &format!("{HISTORY}/versions?version=1&{flag}"), &[], version(1)).status
    };
    for spelling in ["=true", "=True", "=1", "=on", "=yes", "", "=1&dry-run=0"] {
        assert_eq!(ingest(&format!("dry-run{spelling}")), 200, "{spelling}");
    }
    assert_eq!(ingest("dry-run=maybe"), 400);
    assert_eq!(server.get(HISTORY).status, 404);
    assert_eq!(ingest("dry-run=False"), 201);
    let changes = |flag: &str| server.get(&format!("/api/v1/histories/people/changes?{flag}"));
    assert!(changes("triples=True").json()["changes"][0]["added"].is_array());
    assert!(changes("triples=0").json()["changes"][0]["added"].is_null());
    assert_eq!(changes("triples=2").status, 400);
}

#[test]
fn conditions_follow_rfc_9110() {
    let desk = Desk::new();
    let server = desk.serve(&[]);
    let ingest = |number: usize, name: &str, tags: &str| {
        let path = format!("{HISTORY}/versions?version={number}");
        server.send("POST", &path, &[(name, tags)], version(number)).status
    };
    assert_eq!(ingest(1, "If-Match", "*"), 412);
    assert_eq!(ingest(1, "If-None-Match", "*"), 201);
    assert_eq!(ingest(2, "If-None-Match", "*"), 412);
    let tag = server.get(HISTORY).header("etag").to_owned();
    assert_eq!(ingest(2, "If-None-Match", &tag), 412);
    assert_eq!(ingest(2, "If-Match", "\"old\", \"older\""), 412);
    assert_eq!(ingest(2, "If-Match", &format!("\"old\", {tag}")), 201);
    assert_eq!(server.send("GET", HISTORY, &[("If-Match", &tag)], "").status, 412);
    assert_eq!(server.send("GET", HISTORY, &[("If-None-Match", "*")], "").status, 304);
}

#[test]
fn a_media_type_of_quality_0_is_not_given() {
    let desk = Desk::new().with_people();
    let accept = [("Accept", "text/turtle;q=0, */*")];
    let answer = desk.serve(&[]).send("GET", "/api/v1/histories/people/versions/O1", &accept, "");
    assert_eq!(answer.header("content-type"), "application/json");
}

#[test]
fn brackets_in_strings_and_comments_are_no_levels() {
    let brackets = "(".repeat(20);
    let query = format!(
        "ASK {{ # {brackets}\n FILTER(STRLEN('{brackets}') < STRLEN(\"\"\"\"{brackets}\"\"\")) }}"
    );
    let desk = Desk::new().with_people();
    let answer = desk.serve(&[]).get(&format!("/sparql?query={}", encoded(&query)));
    assert_eq!(answer.json()["boolean"], true);
}

#[test]
fn xml_stays_well_formed_and_csv_keeps_exact_values() {
    let desk = Desk::new();
    desk.turtle("1.ttl", r#":C rdfs:comment "from\u000BWord", "=1+1" ; :size -3 ."#);
    desk.ok("ingest h 1.ttl");
    desk.refuses("export h --format rdfxml", &["control character", "Turtle"]);
    let ask = |query: &str, format: &str| {
        desk.ok(&format!("sparql '{query}' --history h --version 1 --format {format}"))
    };
    assert!(ask("SELECT ?o { ?s ?p ?o }", "xml").contains("from\u{fffd}Word"));
    assert!(ask("CONSTRUCT WHERE { ?s ?p ?o }", "rdfxml").contains("from\u{fffd}Word"));
    let table = ask("SELECT ?o { ?s ?p ?o }", "csv");
    assert!(table.contains("\n=1+1") && table.contains("\n-3"), "{table}");
}

#[test]
fn behind_a_proxy_a_write_needs_the_token_and_the_local_commands_still_work() {
    let desk = Desk::new().with_people().with_instruments();
    let people = "/api/v1/histories/people";
    let open = desk.serve(&[]);
    for sign in ["X-Forwarded-For", "Forwarded", "Via", "X-Real-IP"] {
        assert_eq!(open.send("DELETE", people, &[(sign, "x")], "").status, 403, "{sign}");
    }
    open.stop();
    let named = desk.serve(&["--allow-host", "onto.example.org"]);
    assert_eq!(named.send("DELETE", people, &[], "").status, 403);
    desk.ok("ingest more $DATASETS/people/O0.ttl");
    desk.ok(&format!("ingest more $DATASETS/people/O1.ttl --server {}", named.url));
}
