//! Ordinary mistakes. None may pass for a right answer, or store what was not meant.

use crate::rig::{Desk, column};

const STEP: &str = "$DATASETS/instruments/1.1.0.ttl $DATASETS/instruments/2.0.0.ttl";

#[test]
fn a_parameter_that_a_route_lacks_is_refused_and_nothing_is_written() {
    let desk = Desk::new().with_instruments();
    let server = desk.serve(&[]);
    let triple = "<http://e.org/a> a <http://e.org/B> .";
    let refused =
        server.send("POST", "/api/v1/histories/h/versions?version=1&dry_run=true", &[], triple);
    assert_eq!(refused.status, 400);
    assert!(
        refused.body.contains("`dry_run` is not a parameter") && refused.body.contains("dry-run")
    );
    let tried =
        server.send("POST", "/api/v1/histories/h/versions?version=1&dry-run=true", &[], triple);
    assert_eq!((tried.status, tried.json()["dry_run"].as_bool()), (200, Some(true)));
    assert_eq!(server.send("DELETE", "/api/v1/histories/music?revision=old", &[], "").status, 412);
    assert_eq!(column(&server.get("/api/v1/histories?_=1").json()["histories"], "name"), ["music"]);
    assert_eq!(server.get("/api/v1/histories/music/changes?severty=breaking").status, 400);
    for (field, phrase) in [("polcy", "not a field"), ("severity", "belongs in the query string")] {
        let form = format!(
            "--b\r\nContent-Disposition: form-data; name=\"{field}\"\r\n\r\nx\r\n--b--\r\n"
        );
        let answer = server.send(
            "POST",
            "/api/v1/check",
            &[("Content-Type", "multipart/form-data; boundary=b")],
            form,
        );
        assert!(answer.status == 400 && answer.body.contains(phrase), "{}", answer.body);
    }
}

#[test]
fn a_history_can_be_fetched_or_probed_with_head() {
    let desk = Desk::new().with_instruments();
    let server = desk.serve(&[]);
    assert_eq!(server.get("/api/v1/histories/music").json()["latest"], "4.0.0");
    let head = server.send("HEAD", "/api/v1/histories/music/versions", &[], "");
    assert_eq!((head.status, &*head.body), (200, ""));
    assert_eq!(head.header("etag"), server.get("/api/v1/histories/music/versions").header("etag"));
    assert_eq!(column(&desk.json("verify")["histories"], "history"), ["music"]);
}

#[test]
fn versions_out_of_order_are_refused_or_pointed_out() {
    let desk = Desk::new();
    assert_eq!(desk.exits(0, &format!("ingest h {STEP}")).err, "");
    desk.refuses(
        "ingest h $DATASETS/instruments/{3.0.0,2.0.0}.ttl",
        &["3.0.0 is given before 2.0.0"],
    );
    assert_eq!(column(&desk.json("versions h")["versions"], "label"), ["1.1.0", "2.0.0"]);
    assert!(
        desk.exits(0, &format!("ingest h {STEP} --author late")).err.contains("keeps the author")
    );
    assert!(
        desk.exits(0, "ingest h $DATASETS/instruments/1.0.0.ttl")
            .err
            .contains("1.0.0 is put after 2.0.0")
    );
    desk.turtle("v10.ttl", ":a a owl:Class .");
    desk.turtle("v9.ttl", ":b a owl:Class .");
    assert!(desk.exits(0, "ingest g v10.ttl v9.ttl").err.contains("its number is earlier"));
}

#[test]
fn an_argument_in_the_wrong_place_is_named() {
    let desk = Desk::new();
    desk.turtle("1.ttl", ":a a owl:Class .");
    desk.turtle("2.ttl", ":b a owl:Class .");
    desk.refuses("ingest 1.ttl 2.ttl", &["the name of the history comes first"]);
    desk.refuses("ingest h $DATASETS/people/O0-O1.log", &["give it with --log"]);
    desk.refuses("diff 1.ttl 2.ttl --language de", &["--lang de"]);
}

#[test]
fn a_filter_that_matches_nothing_does_not_make_a_check_pass() {
    let desk = Desk::new().with_instruments();
    for command in [&format!("check {STEP}"), "changes music"] {
        desk.refuses(
            &format!("{command} --namespace nope"),
            &["no term is in the namespace `nope`"],
        );
        desk.refuses(&format!("{command} --module nope"), &["no module `nope`", "--imports"]);
    }
    desk.exits(1, &format!("check {STEP} --namespace http://example.org/"));
    let merges = desk.json("changes music --type merge");
    assert_eq!(column(&merges["changes"], "type"), ["Merge_Classes"]);
}

#[test]
fn no_question_has_an_answer_before_its_term_came() {
    let desk = Desk::new().with_instruments();
    for question in ["when", "how", "why", "fate"] {
        assert!(
            desk.exits(1, &format!("{question} music Piano --to 1.0.0"))
                .err
                .contains("it is first in 2.0.0")
        );
    }
}

#[test]
fn a_limit_of_0_is_none_and_net_changes_are_paged_like_the_others() {
    let desk = Desk::new().with_instruments();
    assert!(desk.ok("search music flute --limit 0").contains("TransverseFlute"));
    assert!(desk.json("stats music --limit 0")["most_changed"].as_array().unwrap().len() > 5);
    let (all, first) =
        (desk.json("changes music --net"), desk.json("changes music --net --limit 2"));
    let rest =
        desk.json(&format!("changes music --net --cursor {}", first["next"].as_str().unwrap()));
    assert_eq!(
        [column(&first["changes"], "id"), column(&rest["changes"], "id")].concat(),
        column(&all["changes"], "id")
    );
    assert_eq!((column(&first["changes"], "id").len(), &first["total"]), (2, &all["total"]));
}

#[test]
fn a_change_goes_by_the_start_of_its_id() {
    let desk = Desk::new().with_instruments();
    let id = desk.json("how music Piano")["change"]["id"].as_str().unwrap().to_owned();
    assert_eq!(desk.json(&format!("show music {}", &id[..5]))["id"], id);
    desk.exits(1, &format!("show music {}", &id[..3]));
}

#[test]
fn a_namesake_in_another_namespace_is_shown_in_full() {
    let desk = Desk::new();
    desk.turtle("1.ttl", ":Cat a owl:Class .");
    desk.turtle("2.ttl", ":Cat a owl:Class ; owl:equivalentClass other:Cat .");
    desk.ok("ingest h 1.ttl 2.ttl");
    assert!(desk.ok("why h Cat").contains("Made Cat equivalent to http://other.org/ns#Cat"));
    assert!(desk.ok("blame h Cat").contains("EquivalentTo http://other.org/ns#Cat"));
}

#[test]
fn a_flag_names_the_store_whatever_the_environment_says() {
    let (desk, other) = (Desk::new().with_people(), Desk::new().with_instruments());
    let server = other.serve(&[]);
    let listed = |flags: &str| {
        desk.sh(&format!("ONTOTRACE_SERVER={} ontotrace histories {flags}", server.url)).out
    };
    assert!(listed("").contains("music") && listed("--store .ontotrace").contains("people"));
    desk.refuses(
        &format!("--store .ontotrace delete music --server {}", server.url),
        &["give one of them"],
    );
    let checked =
        desk.exits(1, &format!("check $DATASETS/instruments/[34].0.0.ttl --server {}", server.url));
    assert!(checked.out.contains("rename-undone"));
    assert!(
        other.exits(0, "sparql 'ASK {}' --max-query-rows 1").err.contains("goes through a server")
    );
}

#[test]
fn a_request_takes_the_flags_and_file_names_of_its_command() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&[]);
    let added = server.send(
        "POST",
        "/api/v1/histories/h/versions?version=1&format=text",
        &[],
        "<a:a> a <a:B> .",
    );
    assert_eq!((added.status, &*added.body), (201, "1  1 triple\nAdded 1 version to h.\n"));
    assert_eq!(server.get("/sparql?default-graph-uri=&query=ASK%7B%7D").json()["boolean"], true);
    desk.turtle("ü \"a\";1.ttl", ":a a owl:Class .");
    assert_eq!(desk.json("ingest g *1.ttl")["versions"][0]["label"], "ü \"a\";1");
}

#[test]
fn a_correction_says_when_it_hides_a_note() {
    let desk = Desk::new().with_instruments();
    let id = desk.json("how music Piano")["change"]["id"].as_str().unwrap().to_owned();
    desk.ok(&format!("note music {id} 'Shorter.'"));
    let pair = "music 2.0.0 --source Pianoforte --target Piano";
    assert!(desk.ok(&format!("correct {pair} --reject")).contains("hides 1 note"));
    let revision = desk.json("versions music")["revision"].as_str().unwrap().to_owned();
    assert!(!desk.ok(&format!("correct {pair} --revision {revision}")).contains("hides"));
    assert!(desk.ok(&format!("show music {id}")).contains("Shorter."));
}

#[test]
fn a_markdown_fence_around_a_file_makes_no_difference() {
    let desk = Desk::new();
    desk.write("hints.csv", "\n```csv\nold,new\nPianoforte,Piano\n```\n");
    let changes =
        desk.json(&format!("diff {STEP} --hints hints.csv --resource Piano --type Rename"));
    assert_eq!(column(&changes["changes"], "origin"), ["hint"]);
}
