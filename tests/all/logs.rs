//! Change logs in all their forms.

use crate::rig::{Desk, column};

const STEP: &str = "$DATASETS/people/O0.ttl $DATASETS/people/O1.ttl";

/// The type and resource of what the log accounts for in the people's first step.
fn logged(log: &str) -> Vec<String> {
    let desk = Desk::new();
    desk.write("log", log);
    let diff = desk.json(&format!("diff {STEP} --log log"));
    let changes =
        diff["changes"].as_array().unwrap().iter().filter(|change| change["origin"] == "log");
    changes
        .map(|change| {
            format!(
                "{} {}",
                change["type"].as_str().unwrap(),
                change["about"].as_str().unwrap().rsplit('#').next().unwrap()
            )
        })
        .collect()
}

#[test]
fn all_four_forms_give_the_same_changes() {
    let forms = [
        "u1: Add_Class(Cont.Point, φ, φ, φ, φ, φ, φ)\nu5: Rename_Property(town, city)",
        "My changes\n\nU1: add_class(Cont.Point; ∅; {}; {}; ∅; ∅); u5: RENAME_PROPERTY(\n  town,\n  city);",
        "<http://example.org/people#Cont.Point>:\nADD_CLASS()\n\nhttp://example.org/people#town:\nRENAME_PROPERTY( http://example.org/people#city)",
        "eNum\tURI\tOperation\tURI2\n001\thttp://example.org/people#Cont.Point\tADD_CLASS\t\n002\thttp://example.org/people#town\tRENAME_PROPERTY\thttp://example.org/people#city",
        "Changes of 2024;;;\n;;;\nenum;uri;OPERATION;Uri2\n1;Cont.Point;Add Class;\n;;;\n2;town;rename_property;city",
        r#"<owl:NamedIndividual rdf:about="&changes;001"><rdf:type rdf:resource="&changes;ADD_CLASS"/><class>Cont.Point</class></owl:NamedIndividual>
           <owl:NamedIndividual rdf:about="&changes;002"><rdf:type rdf:resource="&changes;RENAME_PROPERTY"/>
             <rename_from>
               http://example.org/people#town
             </rename_from >
             <rename_to>http://example.org/people#city</rename_to ><from_version>O0</from_version><to_version>O1</to_version>
           </owl:NamedIndividual>"#,
        "@prefix ot: <https://w3id.org/ontotrace/change#> . @prefix : <http://example.org/people#> .
         :u9 a ot:Add_Class ; ot:about :Cont.Point . :u10 a ot:Rename_Property ; ot:rename_from :town ; ot:rename_to :city .",
    ];
    forms.into_iter().for_each(|log| {
        assert_eq!(logged(log), ["Add_Class Cont.Point", "Rename_Property city"], "{log}")
    });
}

#[test]
fn operations_claim_their_triples_and_detection_explains_the_rest() {
    let desk = Desk::new();
    desk.write("log", "u3: Change_Domain(town, Person, Cont.Point)\nu5: Rename_Property(town, city)\nu2: ADD_PROPERTY(has_cont_point)");
    let changes = &desk.json(&format!("diff {STEP} --log log --triples"))["changes"];
    assert_eq!(column(changes, "ref"), ["u3", "u5", "u2", "null", "null"]);
    assert_eq!(column(changes, "type")[3..], ["Change_Domain", "Add_Class"]);
    assert!(
        changes[0]["added"][0]
            .as_str()
            .unwrap()
            .contains("#city> <http://www.w3.org/2000/01/rdf-schema#domain>")
    );
    assert_eq!(changes[2]["arguments"]["domain"][0], "http://example.org/people#Actor");
}

#[test]
fn every_error_is_reported_with_its_line() {
    let desk = Desk::new();
    let lines = [
        "u1: Add_Klass(A)",
        "u2: Rename_Property(town)",
        "u3: Rename_Property(town, city",
        "u4: Delete_Property(gender)",
        "u5: Change_Domain(street, Person, Actor)",
        "nonsense",
        "u1: Rename_Class({Actor, Person}, B)",
        "u8: Add_Class(nope:A)",
    ];
    desk.write("bad.log", lines.join("\n"));
    let phrases = [
        "bad.log:1: `Add_Klass` is not a type of change; did you mean Add_Class?",
        "bad.log:2: `new` is missing in Rename_Property(old, new)",
        "bad.log:3: the closing ) is missing",
        "bad.log:4: u4: Delete_Property: gender is still in the new version",
        "bad.log:5: u5: Change_Domain: the new version does not add `street rdfs:domain Actor`",
        "bad.log:6: expected an operation",
        "bad.log:7: the label u1 is used twice",
        "bad.log:7: `old` takes one value",
        "bad.log:8: the prefix of nope:A is not declared",
    ];
    desk.refuses(&format!("validate bad.log {STEP}"), &phrases);
}

#[test]
fn a_term_may_be_renamed_twice_in_one_step() {
    assert_eq!(
        logged("Rename_Property(town, village)\nRename_Property(village, city)"),
        ["Rename_Property village", "Rename_Property city"]
    );
}

#[test]
fn another_language_of_changes_needs_no_recompiling() {
    let desk = Desk::new();
    desk.write("shelves.log", "s1: Stock(:Tea, \"tea\")\ns2: Rebrand(:Tea, :Chai)");
    let language = crate::rig::project("tests/fixtures/shop-language.ttl");
    desk.refuses(
        "ingest shop --log shelves.log --from a --to b",
        &["`Stock` is not a type of change"],
    );
    desk.ok(&format!("ingest shop --log shelves.log --from a --to b --language {language}"));
    let why = desk.json("why shop Chai --triples");
    assert_eq!(
        column(&why["changes"], "summary"),
        [r#"Put Tea on the shelf as "tea""#, "Tea is now sold as Chai"]
    );
    assert!(
        why["changes"][0]["added"][0].as_str().unwrap().contains("<http://e.org/shop#Product>")
    );
    assert!(desk.ok("sparql 'ASK { ?change a <http://e.org/shop#Rebrand> }'").contains("true"));
}
