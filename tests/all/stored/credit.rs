//! Who made a change, for what reason, and in which release.

use serde_json::{Value, json};

use crate::rig::{Desk, column};

const INGEST: &str = "ingest zoo --git repo --path zoo.obo";
const PAGE: &str = "https://github.com/example/zoo";

fn term(number: u8, name: &str, rest: &str) -> String {
    format!("[Term]\nid: ZOO:000{number}\nname: {name}\n{rest}\n")
}

/// Commits `zoo.obo` with `old` replaced by `new`.
fn edit(desk: &Desk, author: &str, message: &str, old: &str, new: &str) -> String {
    let text = std::fs::read_to_string(desk.path("repo/zoo.obo")).unwrap();
    assert!(text.contains(old));
    desk.write("repo/zoo.obo", text.replacen(old, new, 1));
    desk.commit(author, message)
}

fn merge(desk: &Desk, message: &str) -> String {
    desk.in_repo(&format!(
        "git checkout -q main; GIT_AUTHOR_NAME=merger git merge -q --no-ff side -m '{message}' >&2
        git branch -qd side; git rev-parse HEAD"
    ))
}

/// A repository with three terms, in which the branch `side` is checked out.
fn on_a_branch() -> Desk {
    let desk = Desk::with_repository();
    let terms = [term(1, "ant", ""), term(5, "eel", ""), term(9, "yak", "")].concat();
    desk.write("repo/zoo.obo", format!("format-version: 1.2\nontology: zoo\n\n{terms}"));
    desk.commit("founder", "Start");
    desk.in_repo("git remote add origin https://name:secret@github.com/example/zoo.git");
    desk.in_repo("git tag v1; git checkout -qb side");
    desk
}

/// A pull request of three commits, and the ids of the first and of the merge.
fn with_pull_request() -> (Desk, String, String) {
    let desk = on_a_branch();
    let eel = "[Term]\nid: ZOO:0005";
    let bee = term(2, "bee", "def: \"A bug.\" []\n") + eel;
    let first = edit(&desk, "proposer", "Add bees, for #3", eel, &bee);
    edit(&desk, "reviewer", "Mend the definition", "A bug.", "An insect.");
    let obsolete = "name: obsolete yak\nis_obsolete: true\ncomment: We keep none.\n\
        property_value: IAO:0000233 \"https://github.com/example/zoo/issues/4\" xsd:anyURI\n\
        property_value: IAO:0000231 OMO:0001000\n";
    let message = "No yaks\n\nCo-authored-by: old name <keeper@example.org>";
    edit(&desk, "curator", message, "name: yak\n", obsolete);
    desk.in_repo("git checkout -q main; echo 'keeper <keeper@example.org>' > .mailmap");
    edit(&desk, "founder", "Meanwhile", "name: ant", "name: red ant");
    let merged = merge(&desk, "Merge pull request #7 from example/side\n\nBees in, yaks out");
    (desk, first, merged)
}

fn only(desk: &Desk, filter: &str) -> Value {
    let page = desk.json(&format!("changes zoo {filter}"));
    assert_eq!(page["total"], 1, "{page:#}");
    page["changes"][0].clone()
}

#[test]
fn each_change_in_a_merge_goes_to_the_commit_that_made_it() {
    let (desk, first, _) = with_pull_request();
    desk.ok(INGEST);
    let check = || {
        let bee = only(&desk, "--type Add_Class");
        assert_eq!([&bee["author"], &bee["commit"]], ["proposer", first.as_str()]);
        assert_eq!([&bee["comment"], &bee["credited_to"]], ["Add bees, for #3", "commit"]);
        let yak = only(&desk, "--type Obsolete_Class --author KEEP");
        assert_eq!(yak["authors"], json!(["curator", "keeper"]));
    };
    check();
    let versions = &desk.json("versions zoo")["versions"];
    assert_eq!(column(versions, "author"), ["founder", "founder", "merger"]);
    assert_eq!(desk.json("changes zoo --author merger")["total"], 0);
    desk.refuses("changes zoo --author nobody", &["no author is called `nobody`", "proposer"]);
    assert!(desk.ok("redetect zoo").contains("no change differs"));
    check();
    desk.ok("verify");
}

#[test]
fn a_server_credits_as_the_store_does() {
    let (desk, ..) = with_pull_request();
    desk.ok(&format!("{INGEST} --store local"));
    let server = desk.serve(&[]);
    desk.ok(INGEST);
    assert_eq!(desk.json("changes zoo"), desk.json("changes zoo --store local"));
    let id = only(&desk, "--type Obsolete_Class")["id"].as_str().unwrap().to_owned();
    for page in [format!("/h/zoo/changes/{id}"), "/h/zoo/term?resource=ZOO:0009".to_owned()] {
        let body = server.get(&page).body;
        assert!(body.contains(&format!("href=\"{PAGE}/pull/7\"")), "{page}: {body}");
        assert!(body.contains("curator and keeper") && body.contains("We keep none."));
    }
}

#[test]
fn a_change_that_no_commit_made_names_the_authors_of_the_branch() {
    let desk = on_a_branch();
    edit(&desk, "proposer", "Ants", "name: ant", "name: red ant");
    edit(&desk, "reviewer", "Eels", "name: eel", "name: sea eel");
    merge(&desk, "Merge");
    desk.in_repo("sed -i 's/name: yak/name: ox/' zoo.obo; git commit -qa --amend --no-edit");
    desk.ok(INGEST);
    assert_eq!(only(&desk, "--resource ZOO:0005")["author"], "reviewer");
    let yak = only(&desk, "--resource ZOO:0009");
    assert_eq!([&yak["credited_to"], &yak["author"]], ["branch", "proposer and reviewer"]);
    assert!(desk.ok("why zoo ZOO:0009").contains("a branch by proposer and reviewer"));
}

#[test]
fn a_change_in_a_commit_that_does_not_parse_is_not_given_to_the_one_who_mended_it() {
    let desk = Desk::with_repository();
    desk.turtle("repo/zoo.ttl", "\n:Ant a owl:Class .\n\n:Yak a owl:Class .\n");
    desk.commit("founder", "Start");
    desk.in_repo("sed -i 's/^:Ant .*/&\\n\\n:Bee a owl:Class .\\n\\nbroken/' zoo.ttl");
    desk.commit("proposer", "Bees");
    desk.in_repo("sed -i '/broken/,+1d' zoo.ttl");
    desk.commit("reviewer", "Mend");
    desk.ok("ingest zoo --git repo --path zoo.ttl");
    assert_eq!(only(&desk, "")["author"], "proposer");
}

#[test]
fn the_pull_request_and_the_reasons_are_in_every_answer() {
    let (desk, first, _) = with_pull_request();
    desk.ok(INGEST);
    let links = &only(&desk, "--type Add_Class")["links"];
    let pages =
        ["pull/7", "issues/3", &format!("commit/{first}")].map(|one| format!("{PAGE}/{one}"));
    assert_eq!(column(links, "url"), pages);
    assert_eq!(links[0]["title"], "Bees in, yaks out");
    let yak = only(&desk, "--type Obsolete_Class");
    let tracker = format!("{PAGE}/issues/4");
    assert_eq!(column(&yak["reasons"], "text"), ["out of scope", "We keep none.", &tracker]);

    let linked_data = format!("show zoo {} --format turtle", yak["id"].as_str().unwrap());
    let query = "sparql 'SELECT * { ?c ot:author \"keeper\" ; ot:reason ?why ; ot:link ?link }'";
    let questions = ["why zoo ZOO:0009", "fate zoo ZOO:0009", "blame zoo ZOO:0009", query];
    for question in questions.into_iter().chain([&linked_data, "changes zoo --format html"]) {
        let answer = desk.ok(question);
        assert!(answer.contains(&pages[0]) && answer.contains("out of scope"), "{answer}");
    }
    assert!(desk.ok("how zoo bee").contains(&pages[2]));
    assert!(desk.ok("changes zoo").contains("proposer, #7, #3"));
    assert!(desk.ok("versions zoo").contains("Bees in, yaks out"));
    assert_eq!(desk.sh("grep -rl secret .ontotrace").out, "");
}

#[test]
fn a_history_of_commits_knows_its_tags_and_takes_them_for_versions() {
    let (desk, first, merged) = with_pull_request();
    desk.ok(INGEST);
    assert!(desk.ok("when zoo bee").contains("by proposer, and not yet released."));
    desk.write("repo/README", "A zoo");
    let unrelated = desk.commit("founder", "Describe it");
    desk.in_repo("git tag -a v2 -m Second");
    desk.ok(INGEST);
    let sentence = format!("Added in commit {first:.10} by proposer, first released in v2.");
    assert!(desk.ok("when zoo bee").contains(&sentence));
    for name in ["v2", &first, &unrelated[..7], "2999-01-01"] {
        let version = &desk.json(&format!("blame zoo bee --to {name}"))["version"];
        assert_eq!(version, &merged[..10], "{name}");
    }
    desk.exits(1, "when zoo bee --to v1");
}

#[test]
fn a_date_stands_for_the_version_of_that_day() {
    let desk = Desk::new();
    for (version, date) in [("1.0.0", "2020-01-10"), ("1.1.0", "2020-03-10")] {
        desk.ok(&format!("ingest music $DATASETS/instruments/{version}.ttl --date {date}"));
    }
    let at = |date: &str| desk.json(&format!("blame music Violin --to {date}"))["version"].clone();
    assert_eq!([at("2020-03-09"), at("2020-03-10")], ["1.0.0", "1.1.0"]);
    assert_eq!(desk.json("changes music --from 1999-01-01"), desk.json("changes music"));
    desk.refuses("changes music --to 1999-01-01", &["it starts on 2020-01-10"]);
}

#[test]
fn one_command_leads_from_a_clone_to_an_answer() {
    let (desk, ..) = with_pull_request();
    desk.in_repo("git tag v2");
    let ask = || desk.exits(0, "why --file repo/zoo.obo ZOO:0009");
    let first = ask();
    assert!(first.err.contains("Reading 3 commits"), "{}", first.err);
    for phrase in ["Made obsolete in", "curator", "first released in v2", "/pull/7"] {
        assert!(first.out.contains(phrase), "no {phrase:?} in {}", first.out);
    }
    assert_eq!((ask().out, ask().err), (first.out, String::new()));
    assert_eq!(desk.in_repo("git status --porcelain --ignored"), "");
    assert!(!desk.path(".ontotrace").exists());

    edit(&desk, "founder", "Later", "name: eel", "name: sea eel");
    let server = desk.serve(&["--file", "repo/zoo.obo"]);
    assert_eq!(server.get("/api/v1/histories/zoo.obo").json()["versions"], 4);
    assert!(desk.in_repo("ontotrace when ZOO:0005 --file=zoo.obo").contains("sea eel"));
    assert_eq!(
        desk.json("sparql --file repo/zoo.obo --version v1 'ASK { ?s ?p ?o }'")["boolean"],
        true
    );
    desk.refuses("ingest --file repo/zoo.obo repo/zoo.obo", &["`ingest` does not take it"]);
    desk.refuses("why --file $HOME ZOO:0009", &["not in a git repository"]);
}

#[test]
fn files_with_similar_paths_have_histories_of_their_own() {
    let desk = Desk::with_repository();
    desk.in_repo("mkdir zoo");
    let files = [("zoo/core", "ant"), ("zoo-core", "bee"), ("zoo--core", "cat")];
    for (path, name) in files {
        desk.write(&format!("repo/{path}.obo"), format!("ontology: zoo\n\n{}", term(1, name, "")));
    }
    desk.commit("founder", "Start");
    for (path, name) in files {
        assert_eq!(desk.json(&format!("when --file repo/{path}.obo ZOO:0001"))["label"], name);
    }
}

#[test]
fn the_history_of_a_file_follows_the_branch_but_loses_no_note() {
    let desk = on_a_branch();
    edit(&desk, "proposer", "Ants", "name: ant", "name: red ant");
    let label = || desk.json("when --file repo/zoo.obo ZOO:0001")["label"].clone();
    assert_eq!(label(), "red ant");
    desk.in_repo("git checkout -q main");
    assert!(desk.exits(0, "versions --file repo/zoo.obo").err.contains("past what is checked out"));
    edit(&desk, "founder", "Ants", "name: ant", "name: black ant");
    assert_eq!(label(), "black ant");

    let change = desk.json("changes --file repo/zoo.obo")["changes"][0]["id"].clone();
    desk.ok(&format!("note --file repo/zoo.obo {change} 'Seen in the garden'"));
    desk.in_repo("git checkout -q side");
    desk.refuses("versions --file repo/zoo.obo", &["not on this branch"]);
}
