//! A history as a labelled property graph.

use crate::rig::Desk;

#[test]
fn the_export_has_the_successions_and_a_schema_that_reads_back() {
    let desk = Desk::new().with_people();
    desk.ok("export people --format neo4j | tar x");
    let successions = std::fs::read_to_string(desk.path("SUCCEEDED_BY.csv")).unwrap();
    let names = |line: &str| {
        line.split(',')
            .take(2)
            .filter_map(|iri| iri.rsplit(['/', '#']).next())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert!(successions.starts_with(":START_ID(Term),:END_ID(Term),change,position:int,:TYPE\n"));
    assert_eq!(
        successions.lines().skip(1).map(names).collect::<Vec<_>>(),
        ["town city", "street address", "city address", "name fullname"]
    );

    // The schema has every table and every column of the export.
    desk.ok("ingest schema schema.gbs");
    for table in desk.sh("ls *.csv").out.lines() {
        let (name, text) =
            (table.trim_end_matches(".csv"), std::fs::read_to_string(desk.path(table)).unwrap());
        let columns =
            text.lines().next().unwrap().split(',').filter_map(|column| column.split(':').next());
        for term in columns
            .filter(|column| !column.is_empty())
            .map(|column| format!("{column}_{name}"))
            .chain([name.to_owned()])
        {
            desk.ok(&format!("when schema {term}"));
        }
    }
    assert_eq!(
        desk.ok("export people --format gbs"),
        std::fs::read_to_string(desk.path("schema.gbs")).unwrap()
    );
}

#[test]
fn text_stays_text_in_cypher() {
    let desk = Desk::new();
    desk.turtle("1.ttl", r#":A a owl:Class ; rdfs:label "x\"}] AS r DETACH DELETE r;\n\\" ."#);
    desk.ok("ingest zoo 1.ttl");
    let script = desk.ok("export zoo --format cypher");
    let expected = r#"UNWIND [{id: "http://e.org/A", name: "A", label: "x\"}] AS r DETACH DELETE r; \\", live: true}] AS r CREATE (:Term {id: r.id, name: r.name, label: r.label, live: r.live});"#;
    assert_eq!(script.lines().nth(1), Some(expected));
}
