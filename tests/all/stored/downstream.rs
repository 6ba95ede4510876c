//! `impact` and `migrate`.

use oxigraph::io::RdfFormat;

use crate::rig::{Desk, column};

const DATA: &str = "@prefix : <http://example.org/instruments#> . @prefix my: <http://my.org/> .
my:shop { my:a a :Pianoforte ; :madeBy my:m . my:b a :Drum . my:c a :Serpent . my:d a :ConcertFlute , :Violin ; my:says 'Pianoforte' }";

#[test]
fn impact_reads_data_queries_and_lists() {
    let desk = Desk::new().with_instruments();
    desk.write("data.trig", DATA);
    desk.write(
        "query.rq",
        "PREFIX i: <http://example.org/instruments#> SELECT * { ?x a i:Pianoforte ; i:hasPart [ a i:Bow ] }",
    );
    desk.write("ids.csv", "id,note\nPianoforte,keep\nCello,keep\n");
    let happened = |file: &str| {
        column(
            &desk.json(&format!("impact music {file} --from 1.0.0 --to 3.0.0"))["affected"],
            "happened",
        )
        .join(" ")
    };
    assert_eq!(happened("data.trig"), "split obsoleted merged renamed renamed renamed");
    assert_eq!([happened("query.rq"), happened("ids.csv")], ["renamed"; 2]);
    assert_eq!(desk.ok("migrate music ids.csv --from 1.0.0"), "id,note\nPiano,keep\nCello,keep\n");
}

#[test]
fn a_migration_and_its_update_do_the_same_and_leave_what_is_ambiguous() {
    let desk = Desk::new().with_instruments();
    desk.write("data.trig", DATA);
    assert!(
        desk.ok("migrate music data.trig --from 1.0.0 --output new.trig")
            .contains("instruments#Drum was split; consider HandDrum and StickDrum")
    );
    desk.refuses("migrate music data.trig --output data.trig", &["only writes a new file"]);
    let load = |text: &str| {
        let store = oxigraph::store::Store::new().unwrap();
        store.load_from_slice(RdfFormat::TriG, text).unwrap();
        store
    };
    let quads = |store: &oxigraph::store::Store| {
        store
            .iter()
            .map(|quad| quad.unwrap().to_string())
            .collect::<std::collections::BTreeSet<_>>()
    };
    let expected = DATA.replace(":Drum", "<http://example.org/instruments#Drum>").replacen(
        "http://example.org/instruments#",
        "https://example.org/music#",
        1,
    );
    let expected = [
        (":Pianoforte", ":Piano"),
        (":madeBy", ":isMadeBy"),
        (":Serpent", ":Tuba"),
        (":ConcertFlute", ":Flute"),
    ]
    .iter()
    .fold(expected, |text, (old, new)| text.replace(old, new));
    assert_eq!(quads(&load(&desk.sh("cat new.trig").out)), quads(&load(&expected)));

    let updated = load(DATA);
    let update = desk.ok("migrate music data.trig --from 1.0.0 --sparql");
    oxigraph::sparql::SparqlEvaluator::new()
        .parse_update(&update)
        .unwrap()
        .on_store(&updated)
        .execute()
        .unwrap();
    assert_eq!(quads(&updated), quads(&load(&expected)));
    let server = desk.serve(&[]);
    assert_eq!(
        server
            .send(
                "POST",
                "/api/v1/histories/music/migrate?from=1.0.0&sparql=true&format=text",
                &[],
                DATA
            )
            .body,
        update
    );
}
