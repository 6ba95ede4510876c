//! Charts, the static site and the SQL export.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::rig::{Desk, column, project, real_data};

#[test]
fn a_long_history_is_charted_by_month_with_its_gaps() {
    let desk = Desk::new();
    let mut ingests = String::new();
    for number in 0..80 {
        desk.turtle(
            &format!("{number}.ttl"),
            &(0..=number).map(|n| format!(":C{n} a owl:Class . ")).collect::<String>(),
        );
        let (month, author) = if number < 50 { (1, "first") } else { (9, "second") };
        ingests += &format!(" -F file=@{number}.ttl -F date=2024-0{month}-01 -F author={author}");
    }
    let server = desk.serve(&[]);
    assert_eq!(
        desk.sh(&format!("curl -sf {ingests} {}/api/v1/histories/h/versions", server.url)).code,
        0
    );
    let periods = &desk.json("chart h")["periods"];
    assert_eq!(periods.as_array().unwrap().len(), 9);
    let figures = |period: &Value| {
        json!([period["name"], period["by_severity"], period["terms"], period["to"]])
    };
    assert_eq!(figures(&periods[0]), json!(["2024-01", { "additive": 49 }, 50, "49"]));
    assert_eq!(figures(&periods[1]), json!(["2024-02", {}, 50, "49"]));
    assert_eq!(figures(&periods[8]), json!(["2024-09", { "additive": 30 }, 80, "79"]));
    let people = desk.json("chart h --kind contributors --from 40");
    assert_eq!(
        people["contributors"],
        json!([{ "name": "second", "changes": 30 }, { "name": "first", "changes": 9 }])
    );
    let picture = server.get("/api/v1/histories/h/chart");
    assert_eq!(picture.header("content-type"), "image/svg+xml");
    assert!(picture.body.contains("<title>2024-09: 30 additive, 80 terms</title>"));
}

#[test]
fn a_branch_with_most_changes_is_divided() {
    let desk = Desk::new();
    let tree = ":Root a owl:Class . :A rdfs:subClassOf :Root . :B rdfs:subClassOf :Root . \
        :A1 rdfs:subClassOf :A . :A2 rdfs:subClassOf :A . :B1 rdfs:subClassOf :B .";
    desk.turtle("1.ttl", tree);
    desk.turtle(
        "2.ttl",
        &format!("{tree} :A1 rdfs:label 'x' . :A2 rdfs:label 'y' . :B1 rdfs:label 'z' ."),
    );
    desk.ok("ingest h 1.ttl 2.ttl");
    assert_eq!(column(&desk.json("chart h --kind branches")["branches"], "name"), ["A", "B"]);
}

#[test]
fn a_history_page_folds_a_mass_edit_and_a_term_page_tells_a_namesake_apart() {
    let desk = Desk::new();
    let terms =
        |said: &str| (0..60).map(|n| format!(":C{n} a owl:Class {said}. ")).collect::<String>();
    desk.turtle("1.ttl", &terms(""));
    let own = ":C0 skos:definition 'The first.' ; owl:equivalentClass other:C0 .";
    desk.turtle("2.ttl", &(terms("; rdfs:comment 'Checked.'") + own));
    desk.ok("ingest h 1.ttl 2.ttl");
    let server = desk.serve(&[]);
    let history = server.get("/h/h").body;
    assert!(history.contains("<b>60 × </b>") && history.contains("62 of 62 changes"), "{history}");
    let term = server.get("/h/h/term?resource=C0").body;
    assert!(term.contains(r#"<p class="definition">The first.</p>"#), "{term}");
    assert!(term.contains("in <code>http://other.org/ns#</code>"), "{term}");
}

#[test]
fn a_site_has_no_dead_link_and_rewrites_only_what_changed() {
    let desk = Desk::new();
    desk.ok("ingest music $DATASETS/instruments/1.*.ttl");
    let first = desk.json("site music public");
    assert_eq!(first["changed"], first["files"]);
    assert_eq!(desk.json("site music public")["changed"], 0);

    desk.sh("cp $DATASETS/instruments/1.1.0.ttl next.ttl; echo '<urn:x:../a%20b> a owl:Class .' >> next.ttl");
    desk.ok("ingest music next.ttl --version 1.2");
    desk.write("public/CNAME", "ours");
    let _server = desk.serve(&[]);
    let second = desk.json("site music public");
    assert!((1..12).contains(&second["changed"].as_u64().unwrap()), "{second}");
    let links = desk.sh(r##"grep -rhoE '(a href|src|link rel="[a-z]*" href)="[^"#]*' public | cut -d= -f2- | sed 's/.*"//'"##).out;
    let inner: BTreeSet<&str> = links.lines().filter(|link| !link.starts_with("http")).collect();
    assert!(inner.len() > 40, "{inner:?}");
    for link in inner {
        assert!(desk.path("public").join(link).exists(), "{link}");
    }

    desk.ok("drop music 1.2");
    assert!(desk.json("site music public")["removed"].as_u64() > Some(0));
    assert!(desk.path("public/CNAME").exists());
    desk.write("theirs/index.html", "theirs");
    desk.refuses("site music theirs", &["did not write"]);
}

/// The predecessors of some terms, by the query in the docs, in SQLite.
fn by_query(desk: &Desk, history: &str, names: &[&str]) -> Vec<BTreeSet<String>> {
    let page = std::fs::read_to_string(project("docs/dashboards.md")).unwrap();
    let query = page.split("```sql\n").nth(1).unwrap().split("```").next().unwrap();
    desk.write(
        "queries.sql",
        names.iter().map(|name| query.replace("Piano", name) + "SELECT '|';").collect::<String>(),
    );
    // Loading twice must give the same as loading once.
    desk.ok(&format!("export {history} --format sql > h.sql"));
    let outcome = desk.sh("cat h.sql h.sql queries.sql | sqlite3 -bail");
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    let lines = |answer: &str| answer.lines().map(str::to_owned).collect();
    outcome.out.split_terminator("|\n").map(lines).collect()
}

#[test]
fn the_query_for_predecessors_follows_one_lifetime() {
    let desk = super::lifetimes::logged(&[
        "Add_Class(Temporary)\nAdd_Label(Temporary, \"it's; DROP TABLE terms\")",
        "Rename_Class(Temporary, Aviary)",
        "Add_Class(Other)",
        "Rename_Class(Other, Temporary)",
        "Rename_Class(Temporary, Tank)",
    ]);
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<BTreeSet<_>>();
    assert_eq!(
        by_query(&desk, "h", &["Aviary", "Tank"]),
        [names(&["Temporary"]), names(&["Other", "Temporary"])]
    );
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn on_real_data_the_query_gives_the_predecessors_that_why_does() {
    let desk = Desk::new();
    desk.ok(&format!("ingest crm {}/*.owl", real_data("ecrm")));
    let local = |iri: &Value| iri.as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    let is_succession =
        |change: &&Value| change["family"] == "identity" && change["type"] != "Rename_Namespace";
    let sources = |answer: Value, end: &str| -> BTreeSet<String> {
        let changes = answer["changes"].as_array().unwrap().iter().filter(is_succession);
        changes.flat_map(|change| change[end].as_array().unwrap()).map(local).collect()
    };
    let mut targets = sources(desk.json("changes crm --type identity --limit 0"), "targets");
    let _server = desk.serve(&[]);
    targets.retain(|name| desk.json(&format!("fate crm {name}"))["status"] == "present");
    let names: Vec<&str> = targets.iter().map(String::as_str).collect();
    let by_why: Vec<_> = names
        .iter()
        .map(|name| sources(desk.json(&format!("why crm {name}")), "sources"))
        .collect();
    assert!(names.len() > 15);
    assert_eq!(by_query(&desk, "crm", &names), by_why);
}
