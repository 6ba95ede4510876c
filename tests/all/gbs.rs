//! GraphBRAIN's schemas as versions.

use ontotrace::{DiffOptions, Severity};

use crate::rig::{Desk, column, diff_with, project, read, summaries};

fn library() -> String {
    std::fs::read_to_string(project("tests/fixtures/syntaxes/library.gbs")).unwrap()
}

#[test]
fn a_schema_maps_to_owl_as_the_paper_says() {
    let expected = r#"Prefix(:=<http://owl.api.ontology#>) Ontology(<http://owl.api.ontology>
        Annotation(rdfs:label "library") Annotation(owl:versionInfo "1")
        Declaration(Class(:Entity)) Declaration(Class(:Relationship)) Declaration(Class(:Person)) Declaration(Class(:Work))
        Declaration(Class(:Book)) Declaration(Class(:Film)) Declaration(Class(:made)) Declaration(Class(:knows))
        SubClassOf(:Person :Entity) SubClassOf(:Work :Entity) SubClassOf(:Book :Work) SubClassOf(:Film :Work)
        DisjointClasses(:Person :Work) DisjointClasses(:Book :Film)
        SubClassOf(:made :Relationship) SubClassOf(:knows :Relationship)
        DataPropertyDomain(:name_Person :Person) DataPropertyRange(:name_Person xsd:string) SubClassOf(:Person DataMinCardinality(1 :name_Person))
        DataPropertyDomain(:born_Person :Person) DataPropertyRange(:born_Person xsd:date)
        DataPropertyDomain(:living_Person :Person) DataPropertyRange(:living_Person xsd:boolean)
        DataPropertyDomain(:price_Work :Work) DataPropertyRange(:price_Work xsd:decimal)
        DataPropertyDomain(:genre_Work :Work) DataPropertyRange(:genre_Work DataOneOf("crime" "fiction" "travel"))
        DataPropertyDomain(:pages_Book :Book) DataPropertyRange(:pages_Book xsd:integer)
        ObjectPropertyDomain(:source_Film :Film) ObjectPropertyRange(:source_Film :Book) FunctionalObjectProperty(:source_Film)
        InverseObjectProperties(:made :madeBy) ObjectPropertyDomain(:made :Person) ObjectPropertyRange(:made ObjectUnionOf(:Book :Film))
        SubObjectPropertyOf(:made_Person_Book :made) ObjectPropertyDomain(:made_Person_Book :Person) ObjectPropertyRange(:made_Person_Book :Book)
        SubObjectPropertyOf(:made_Person_Film :made) ObjectPropertyDomain(:made_Person_Film :Person) ObjectPropertyRange(:made_Person_Film :Film)
        DataPropertyDomain(:part_made :made) DataPropertyRange(:part_made DataOneOf("lead" "minor"))
        SymmetricObjectProperty(:knows))"#;
    let [ours, expected] = [&library(), expected].map(|text| read(text).unwrap().graph);
    assert_eq!(ours.lines().collect::<Vec<_>>(), expected.lines().collect::<Vec<_>>());
}

#[test]
fn two_versions_of_a_schema_give_high_level_changes() {
    let edited = library()
        .replace(r#"name="pages" datatype="integer""#, r#"name="pages" datatype="string""#)
        .replace(
            r#"name="price" datatype="real""#,
            r#"name="price" datatype="real" mandatory="true""#,
        )
        .replace(r#"<attribute name="living" datatype="boolean"/>"#, "")
        .replace(
            r#"<specialization name="Film">"#,
            r#"<specialization name="Song"/><specialization name="Film">"#,
        )
        .replace("madeBy", "isMadeBy");
    let diff = diff_with(
        &read(library()).unwrap().graph,
        &read(edited).unwrap().graph,
        &DiffOptions::default(),
    );
    insta::assert_snapshot!(summaries(&diff).join("\n"));
    assert_eq!(
        diff.changes().iter().find(|change| change.type_name == "Change_Range").unwrap().severity,
        Severity::Breaking
    );
}

#[test]
fn imports_are_overridden_and_deleted_from() {
    let desk = Desk::new();
    desk.write("library.gbs", library());
    desk.write("people.gbs", r#"<domain name="people"><imports><import schema="shop"/></imports><entities><entity name="Person"/></entities></domain>"#);
    desk.write("shop.gbs", r#"<domain name="shop"><imports><import schema="library"/><import schema="people"/><import schema="lost"/>
        <delete elementtype="entity" elementname="Film"/><delete elementtype="relationship" elementname="knows"/></imports></domain>"#);
    desk.write("plain.gbs", library().replace(r#"name="library""#, r#"name="shop""#));
    let outcome = desk.exits(0, "diff plain.gbs shop.gbs --imports --type existence --format json");
    assert!(outcome.err.contains("the schema lost is left out"), "{}", outcome.err);
    let changes: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    let mut gone: Vec<&str> = column(&changes["changes"], "about")
        .iter()
        .filter_map(|iri| iri.split('#').nth(1))
        .collect();
    gone.sort_unstable();
    assert_eq!(
        gone,
        [
            "Film",
            "born_Person",
            "knows",
            "living_Person",
            "made_Person_Film",
            "name_Person",
            "source_Film"
        ]
    );
}

#[test]
fn a_fault_in_a_schema_has_its_line() {
    let error = read(library().replace("\"real\"", "\"money\"")).unwrap_err().to_string();
    assert!(error.starts_with("file:13: \"money\" is not a datatype of GBS"), "{error}");
}
