//! The index on disk: what Oxigraph itself sees there, and how it follows the journals.

use std::collections::BTreeMap;

use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store as Oxigraph;

use super::durability::version;
use crate::rig::Desk;

const PREFIXES: &str = "PREFIX ot: <https://w3id.org/ontotrace/change#>
    PREFIX prov: <http://www.w3.org/ns/prov#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>";

/// The rows that stock Oxigraph gives on the index.
fn rows(desk: &Desk, query: &str) -> Vec<Vec<String>> {
    let index = Oxigraph::open_read_only(desk.path(".ontotrace/index")).unwrap();
    let query = SparqlEvaluator::new().parse_query(&format!("{PREFIXES} {query}")).unwrap();
    let QueryResults::Solutions(rows) = query.on_store(&index).execute().unwrap() else { panic!() };
    let text = |term: &oxigraph::model::Term| match term {
        oxigraph::model::Term::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    };
    rows.map(|row| row.unwrap().values().iter().flatten().map(text).collect()).collect()
}

fn all_triples(desk: &Desk) -> Vec<Vec<String>> {
    let mut rows = rows(desk, "SELECT * { ?s ?p ?o }");
    rows.sort();
    rows
}

#[test]
fn oxigraph_counts_the_breaking_changes_by_type_and_step_as_we_do() {
    let desk = Desk::new().with_instruments();
    let query = "SELECT ?version (STRAFTER(STR(?type), '#') AS ?name) (COUNT(*) AS ?count) {
        ?change a ?type ; ot:severity ot:breaking ; ot:step/prov:generated/rdfs:label ?version .
        ?type rdfs:subClassOf+ ot:Change
    } GROUP BY ?version ?type ORDER BY ?version ?name";
    let mut expected: BTreeMap<[String; 2], usize> = BTreeMap::new();
    for change in desk.json("changes music --severity breaking")["changes"].as_array().unwrap() {
        let key = ["to", "type"].map(|key| change[key].as_str().unwrap().to_owned());
        *expected.entry(key).or_default() += 1;
    }
    assert_eq!(expected.values().sum::<usize>(), 9);
    let row =
        |([version, name], count): ([String; 2], usize)| vec![version, name, count.to_string()];
    assert_eq!(rows(&desk, query), Vec::from_iter(expected.into_iter().map(row)));
}

#[test]
fn after_any_edit_the_index_is_what_building_it_again_gives() {
    let desk = Desk::new().with_people().with_instruments();
    // These go in by a bulk load, and come out by building the index again.
    (1..=3).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, 6000)));
    let edits = [
        "correct music 2.0.0 --source Violin --target Fiddle --reject",
        "drop music 4.0.0",
        "ingest music $DATASETS/instruments/4.0.0.ttl --author others",
        "delete people",
        "ingest large 1.ttl 2.ttl",
        "drop large 2",
    ];
    for edit in edits {
        assert_eq!(desk.exits(0, edit).err, "");
        let edited = all_triples(&desk);
        desk.sh("rm -r .ontotrace/index");
        assert!(desk.exits(0, "why music Tuba").err.contains("index is missing"));
        assert!(all_triples(&desk) == edited, "after {edit}");
    }
}

/// The quick build edits the journals and leaves the index as it was, which an old copy stands for.
#[test]
fn an_index_from_before_some_edits_catches_up_or_is_built_again() {
    let edits = [
        ("ingest music $DATASETS/instruments/4.0.0.ttl", "brought up to date"),
        ("drop music 3.0.0", "out of date"),
        ("correct music 2.0.0 --source Violin --target Fiddle --reject", "out of date"),
        ("delete people", "out of date"),
    ];
    for (edit, notice) in edits {
        let desk = Desk::new().with_people();
        desk.ok("ingest music $DATASETS/instruments/[123]*.ttl");
        desk.sh("cp -r .ontotrace/index old");
        desk.ok(edit);
        let (why, triples) = (desk.ok("why music Fiddle"), all_triples(&desk));
        desk.sh("rm -r .ontotrace/index; mv old .ontotrace/index");
        let outcome = desk.exits(0, "why music Fiddle");
        assert!(outcome.out == why && outcome.err.contains(notice), "{edit}: {}", outcome.err);
        assert!(all_triples(&desk) == triples, "{edit}");
    }
}

#[test]
fn verify_finds_a_triple_that_was_taken_out_of_the_index_or_put_in() {
    for update in [
        "DELETE WHERE { ?change ot:ref 'u8' ; ot:severity ?severity }",
        "INSERT { ?change ot:severity ot:cosmetic } WHERE { ?change ot:ref 'u8' }",
    ] {
        let desk = Desk::new().with_people();
        let triples = all_triples(&desk);
        let index = Oxigraph::open(desk.path(".ontotrace/index")).unwrap();
        let update = SparqlEvaluator::new().parse_update(&format!("{PREFIXES} {update}")).unwrap();
        update.on_store(&index).execute().unwrap();
        drop(index);
        assert!(desk.exits(0, "verify").err.contains("index is damaged"));
        assert!(all_triples(&desk) == triples);
    }
}

#[test]
fn a_server_mends_an_index_that_is_damaged_under_it() {
    let desk = Desk::new().with_instruments();
    let why = desk.ok("why music Violin");
    desk.sh("for table in .ontotrace/index/*.sst; do
        printf XXXX | dd of=$table bs=1 seek=20 conv=notrunc; done");
    let server = desk.serve(&[]);
    assert_eq!(desk.ok("why music Violin"), why);
    desk.ok("verify");
    drop(server);
    assert_eq!(desk.exits(0, "verify").err, "");
}

/// Opening the index reads only a few blocks, so these are found in the middle of a scan.
#[test]
fn a_scan_that_meets_a_damaged_block_is_answered_from_a_new_index() {
    let desk = Desk::new();
    (1..=2).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, 1000)));
    desk.ok("ingest h 1.ttl 2.ttl --store sound");
    let count = |pattern: &str| {
        format!("sparql 'SELECT (COUNT(*) AS ?n) {{ {pattern} }} GROUP BY ?x' --format csv")
    };
    // The first goes to Oxigraph's own engine, and the second does not.
    let commands = [
        (count("?c ot:severity ?x ; ot:step ?s"), "n\r\n1000\r\n"),
        (count("GRAPH ?g { ?c ot:severity ?x ; ot:step ?s }"), "n\r\n1000\r\n"),
        ("verify".to_owned(), "h is sound: 2 versions, 1 step replayed, 1,000 changes read.\n"),
    ];
    for (command, answer) in commands {
        desk.sh("rm -rf .ontotrace; cp -r sound .ontotrace
            for table in $(find .ontotrace/index -name '*.sst' -size +50k); do
              printf XXXX | dd of=$table bs=1 seek=$(($(stat -c %s $table) / 2)) conv=notrunc
            done");
        let outcome = desk.exits(0, &command);
        assert_eq!(outcome.out, answer);
        assert!(outcome.err.contains("index is damaged"), "{command}: {}", outcome.err);
    }
}

/// A table ends with the number of its format and then 8 bytes that mark it as RocksDB's.
#[test]
fn an_index_that_a_newer_rocksdb_wrote_is_built_again() {
    for command in ["why people address", "note people u8 Shorter.", "verify"] {
        let desk = Desk::new().with_people();
        let triples = all_triples(&desk);
        desk.sh("for table in .ontotrace/index/*.sst; do
            printf c | dd of=$table bs=1 seek=$(($(stat -c %s $table) - 12)) conv=notrunc; done");
        let notice = desk.exits(0, command).err;
        assert!(notice.contains("is being built again"), "{command}: {notice}");
        assert!(all_triples(&desk) == triples, "{command}");
    }
}

#[test]
fn a_store_that_cannot_be_written_to_is_answered_from_memory() {
    let desk = Desk::new().with_people();
    let why = desk.ok("why people address");
    desk.sh("rm -r .ontotrace/index; chmod a-w .ontotrace");
    let outcome = desk.exits(0, "why people address");
    desk.sh("chmod u+w .ontotrace");
    assert!(outcome.out == why && outcome.err.contains("one in memory"), "{}", outcome.err);
    assert!(!desk.path(".ontotrace/index").exists());
}

#[test]
fn building_the_index_again_spares_a_file_that_is_not_ours() {
    let desk = Desk::new().with_people();
    desk.write(".ontotrace/index/notes.log", "mine");
    desk.sh("rm .ontotrace/index/CURRENT");
    desk.ok("why people address");
    assert!(desk.path(".ontotrace/index/notes.log").exists());
}
