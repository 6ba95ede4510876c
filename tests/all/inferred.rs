//! Inferred changes as a user meets them: in `diff`, `check`, `changes`, `why` and `blame`.

use serde_json::json;

use crate::rig::{Desk, column};

const JUG: &str = "EquivalentClasses(:Pourer ObjectIntersectionOf(:Ware Some(:has :Spout)))
    SubClassOf(:Jug :Ware) SubClassOf(:Jug Some(:has :Lip))
    SubClassOf(:Ewer :Ware) SubClassOf(:Ewer Some(:has :Lip))
    AnnotationAssertion(rdfs:comment :Jug \"It holds milk, and has a handle.\")";
const LIP: &str = "SubClassOf(:Lip :Spout)";

/// Writes `1.ofn`, `2.ofn` and so on, with each class that they name declared.
fn desk(versions: &[&str]) -> Desk {
    let desk = Desk::new();
    for (axioms, number) in versions.iter().zip(1..) {
        let axioms = axioms.replace("Some(", "ObjectSomeValuesFrom(");
        let names = axioms
            .split([' ', '(', ')', '\n'])
            .filter(|word| word.starts_with(':') && word[1..].starts_with(char::is_uppercase));
        let declared: String = names.map(|name| format!("Declaration(Class({name}))")).collect();
        let head =
            "Prefix(:=<http://e.org/>) Ontology(<http://e.org/o> Declaration(ObjectProperty(:has))";
        desk.write(&format!("{number}.ofn"), format!("{head} {declared} {axioms})"));
    }
    desk
}

fn ingest(desk: &Desk, count: usize) {
    for number in 1..=count {
        desk.ok(&format!("ingest h {number}.ofn --version {number} --author potter"));
    }
}

#[test]
fn inferred_changes_stand_folded_under_their_cause() {
    let desk = desk(&[JUG, &format!("{JUG} {LIP}")]);
    let (text, report) =
        (desk.ok("diff 1.ofn 2.ofn --inferred"), desk.json("diff 1.ofn 2.ofn --inferred"));
    let id = report["changes"][0]["id"].as_str().unwrap();
    assert!(
        text.ends_with(&format!(
            "Inferred (2)\n  {id}  Put Lip under Spout\n    ⇒ Ewer and Jug are now under Pourer\n"
        )),
        "{text}"
    );
    let jug = &report["inferred"][1];
    assert_eq!(
        [&jug["kind"], &jug["class"], &jug["parent"]],
        ["gained", "http://e.org/Jug", "http://e.org/Pourer"]
    );
    assert_eq!((&jug["causes"], jug["axioms"].as_array().unwrap().len()), (&json!([id]), 4));
    assert!(desk.json("diff 1.ofn 2.ofn").get("inferred").is_none());
    assert_eq!(
        column(&desk.json("diff 2.ofn 1.ofn --inferred --resource Jug")["inferred"], "summary"),
        ["Jug is no longer under Pourer"]
    );
    assert!(
        desk.exits(1, "check 2.ofn 1.ofn --format markdown")
            .out
            .contains("  - Ewer and Jug are no longer under Pourer\n")
    );
    desk.refuses("diff 1.ofn 2.ofn --inferred --format csv", &["text, markdown and json"]);

    ingest(&desk, 2);
    assert_eq!(desk.json("changes h --inferred")["inferred"], report["inferred"]);
}

#[test]
fn a_rename_alone_causes_none_and_a_new_class_is_placed() {
    let old = format!("{JUG} {LIP}");
    let desk = desk(&[
        &old,
        &old.replace(":Jug", ":Pitcher"),
        &format!("{old} SubClassOf(:Pot :Ware) SubClassOf(:Pot Some(:has :Spout))"),
    ]);
    let renamed = desk.json("diff 1.ofn 2.ofn --inferred");
    assert_eq!(
        (column(&renamed["changes"], "type"), &renamed["inferred"]),
        (vec!["Rename_Class"], &json!([]))
    );
    assert_eq!(
        column(&desk.json("diff 1.ofn 3.ofn --inferred")["inferred"], "summary"),
        ["Pot is placed under Pourer"]
    );
}

#[test]
fn what_is_outside_el_is_counted_and_its_part_inside_is_used() {
    let old = format!("{JUG} {LIP} InverseObjectProperties(:has :of) SubClassOf(:Pot :Ware)");
    let desk =
        desk(&[&old, &format!("{old} SubClassOf(:Pot ObjectExactCardinality(2 :has :Lip))")]);
    let report = desk.json("diff 1.ofn 2.ofn --inferred");
    assert_eq!(
        (column(&report["inferred"], "summary"), &report["axioms_left_out"]),
        (vec!["Pot is now under Pourer"], &json!(2))
    );
    assert!(
        desk.ok("diff 1.ofn 2.ofn --inferred")
            .contains("2 axioms are wholly or partly outside OWL 2 EL")
    );
}

#[test]
fn check_names_only_the_root_of_a_fault_with_its_cause() {
    let old = format!(
        "{JUG} DisjointClasses(:Ware :Part) ObjectPropertyRange(:has :Part) SubClassOf(:Creamer :Jug)"
    );
    let desk = desk(&[&old, &format!("{old} SubClassOf(:Jug Some(:has :Ware))")]);
    let verdict: serde_json::Value =
        serde_json::from_str(&desk.exits(1, "check 1.ofn 2.ofn --format json").out).unwrap();
    let all = verdict["violations"].as_array().unwrap();
    let [root] =
        Vec::from_iter(all.iter().filter(|each| each["rule"] == "unsatisfiable-class"))[..]
    else {
        panic!("{all:?}")
    };
    assert_eq!(
        root["message"],
        "Jug can have no members (cause: Added the relationship has some Ware to Jug). It follows from: \
         Jug SubClassOf has some Ware; Ware DisjointWith Part; has Range Part. The same then goes for 1 more class"
    );
    assert_eq!(column(&verdict["inferred"], "class"), ["http://e.org/Jug", "http://e.org/Creamer"]);
}

#[test]
fn an_inferred_equivalence_warns_a_release_and_fails_a_pull_request() {
    let desk = desk(&[
        JUG,
        &format!("{JUG} EquivalentClasses(:Ewer ObjectIntersectionOf(:Ware Some(:has :Spout)))"),
    ]);
    assert!(
        desk.ok("check 1.ofn 2.ofn")
            .contains("warning [inferred-equivalence] (1)\n  • Ewer and Pourer are now equivalent")
    );
    assert!(
        desk.exits(1, "check 1.ofn 2.ofn --preset pull-request")
            .out
            .contains("error [inferred-equivalence]")
    );
}

#[test]
fn an_added_axiom_that_already_followed_says_so() {
    let old = format!("{JUG} {LIP} SubClassOf(:Creamer :Jug)");
    let desk =
        desk(&[&old, &format!("{old} SubClassOf(:Creamer :Ware) SubClassOf(:Ewer :Pourer)")]);
    let changes = desk.json("diff 1.ofn 2.ofn")["changes"].clone();
    assert_eq!(
        changes[0]["consequences"],
        json!(["Creamer was already under Ware by another path"])
    );
    assert_eq!(
        changes[1]["consequences"],
        json!(["It already followed from the definition of Pourer"])
    );
}

#[test]
fn why_under_gives_each_span_through_a_rename() {
    let (with, renamed) = (format!("{JUG} {LIP}"), JUG.replace(":Jug", ":Pitcher"));
    let desk = desk(&[
        JUG,
        &with,
        &format!("{renamed} {LIP}"),
        &renamed,
        &format!("{renamed} SubClassOf(:Lip Some(:has :Spout)) TransitiveObjectProperty(:has)"),
    ]);
    ingest(&desk, 5);
    let spans = desk.json("why h Jug --under Pourer")["spans"].clone();
    assert_eq!(
        (column(&spans, "from"), &spans[0]["until"], spans[1].get("until")),
        (vec!["2", "5"], &json!("4"), None)
    );
    assert_eq!(column(&spans[0]["began"], "summary"), ["Put Lip under Spout"]);
    assert_eq!(
        (column(&spans[0]["ended"], "author"), spans[1]["began"].as_array().unwrap().len()),
        (vec!["potter"], 2)
    );
    assert_eq!(desk.json("why h Pitcher --under Pourer")["spans"], spans);
    assert_eq!(
        column(&desk.json("why h Pitcher --under Pourer --from 3 --to 4")["spans"], "from"),
        ["3"]
    );
    let text = desk.ok("why h Pitcher --under Pourer");
    assert!(
        text.contains("has been under") && text.contains("    − Lip SubClassOf Spout\n"),
        "{text}"
    );
    assert!(desk.ok("why h Ware --under Pourer").contains("was never under"));
    desk.exits(1, "why h Jug --under Unknown");

    let blame = desk.json("blame h Pitcher --inferred");
    assert_eq!(
        (column(&blame["inferred"], "parent"), column(&blame["inferred"], "version")),
        (vec!["http://e.org/Pourer"], vec!["5"])
    );
    let server = desk.serve(&[]);
    assert_eq!(
        server.get("/api/v1/histories/h/why?resource=Jug&under=Pourer").json()["spans"],
        spans
    );
    assert_eq!(
        server.get("/api/v1/histories/h/blame?resource=Pitcher&inferred=true").json(),
        blame
    );
    let page = server.get("/h/h/term?resource=Pitcher").body;
    assert!(
        page.contains("Its inferred parents") && page.contains("Why Pitcher is under Pourer"),
        "{page}"
    );
}

#[test]
fn why_under_follows_a_merge() {
    let head = "format-version: 1.2\nontology: zoo\n\n[Term]\nid: ZOO:1\nname: animal\n\n[Term]\nid: ZOO:2\nname: mammal\nis_a: ZOO:1\n\n";
    let desk = Desk::new();
    desk.write(
        "1.obo",
        format!(
            "{head}[Term]\nid: ZOO:3\nname: cat\nis_a: ZOO:2\n\n[Term]\nid: ZOO:4\nname: puss\n"
        ),
    );
    desk.write(
        "2.obo",
        format!("{head}[Term]\nid: ZOO:4\nname: puss\nalt_id: ZOO:3\nis_a: ZOO:2\n"),
    );
    desk.ok("ingest h 1.obo 2.obo");
    for name in ["ZOO:3", "ZOO:4"] {
        let under = desk.json(&format!("why h {name} --under animal"));
        assert_eq!(
            (&under["spans"][0]["from"], under["spans"][0].get("until")),
            (&under["from"], None),
            "{name}"
        );
    }
}
