//! Partition, replay and determinism, on random graphs and edits.

use ontotrace::{DiffOptions, ExportFormat, Graph};
use oxigraph::model::dataset::CanonicalizationAlgorithm;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::rig::{PREFIXES, diff_with, read, turtle};

const NAMES: [&str; 9] =
    [":A", ":B", ":C", ":p", ":q", "other:A", "other:B", "obo:X_0001", "obo:X_0002"];
const BLANKS: [&str; 6] = ["_:a", "_:b", "_:c", "_:d", "_:e", "_:f"];
const PREDICATES: &str = "a a a rdfs:subClassOf rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:label rdfs:comment :p rdf:first rdf:rest \
    owl:onProperty owl:someValuesFrom owl:unionOf owl:equivalentClass owl:disjointWith owl:inverseOf owl:deprecated owl:maxCardinality \
    owl:annotatedSource owl:annotatedProperty owl:annotatedTarget owl:members dct:replaces obo:IAO_0100001 obo:IAO_0000231 \
    oio:hasAlternativeId skos:narrower skos:altLabel";
const OBJECTS: &str = r#"owl:Class owl:Class owl:ObjectProperty owl:Axiom owl:Ontology owl:AllDisjointClasses rdf:nil obo:IAO_0000227 true
    "01"^^xsd:int "1"^^xsd:int "1"^^xsd:nonNegativeInteger "a" "a"@en "X:0002" "<&\"\n\\" """#;

type Triples = Vec<[&'static str; 3]>;

fn triples(most: usize) -> impl Strategy<Value = Triples> {
    let words =
        |text: &'static str| prop::sample::select(text.split_whitespace().collect::<Vec<_>>());
    let node = || prop_oneof![prop::sample::select(&NAMES[..]), prop::sample::select(&BLANKS[..])];
    let declared =
        (prop::sample::select(&NAMES[..]), words("owl:Class owl:Class owl:ObjectProperty"))
            .prop_map(|(name, class)| [name, "a", class]);
    let any = (node(), words(PREDICATES), prop_oneof![2 => node(), 1 => words(OBJECTS)])
        .prop_map(|(s, p, o)| [s, p, o]);
    prop::collection::vec(prop_oneof![1 => declared, 4 => any], 1..most)
}

/// An old version, and a new one that drops some triples, adds some, and renames a term or moves the namespace.
fn versions() -> impl Strategy<Value = (Triples, Triples)> {
    (triples(30), triples(8), any::<u32>(), 0..4).prop_map(|(old, added, dropped, edit)| {
        let renamed = |term| match (edit, term) {
            (1, ":A") => ":Z",
            (2, ":A") => "schema:A",
            (2, ":B") => "schema:B",
            _ => term,
        };
        let kept =
            old.iter().enumerate().filter(|(place, _)| (dropped & dropped >> 1) >> place & 1 == 0);
        (old.clone(), kept.map(|(_, triple)| triple.map(renamed)).chain(added).collect())
    })
}

fn text<'a>(triples: impl Iterator<Item = &'a [&'static str; 3]>) -> String {
    triples.map(|triple| triple.join(" ") + " .\n").collect()
}

fn check(cases: u32, test: impl Fn(&Triples, &Triples)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&versions(), |(old, new)| {
            test(&old, &new);
            Ok(())
        })
        .unwrap();
}

fn written(graph: &Graph, format: ExportFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    graph.write(format, &mut bytes).unwrap();
    bytes
}

/// Oxigraph's own reading of a file, with its own canonical names for blank nodes.
pub fn independently_read(format: oxigraph::io::RdfFormat, bytes: &[u8]) -> oxigraph::model::Graph {
    let mut graph: oxigraph::model::Graph = oxigraph::io::RdfParser::from_format(format)
        .for_slice(bytes)
        .map(|quad| oxigraph::model::Triple::from(quad.unwrap()))
        .collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

#[test]
fn the_changes_partition_the_difference_and_replay() {
    check(4000, |old, new| {
        _ = diff_with(
            &turtle(&text(old.iter())),
            &turtle(&text(new.iter())),
            &DiffOptions::default(),
        )
    });
}

#[test]
fn a_graph_is_its_file_up_to_the_names_of_blank_nodes() {
    check(1000, |old, _| {
        let (file, turtle_format) =
            (format!("{PREFIXES}{}", text(old.iter())), oxigraph::io::RdfFormat::Turtle);
        let exported = written(&read(file.clone()).unwrap().graph, ExportFormat::Ntriples);
        assert_eq!(
            independently_read(turtle_format, &exported),
            independently_read(turtle_format, file.as_bytes())
        );
    });
}

#[test]
fn the_changes_do_not_depend_on_order_blank_names_syntax_or_threads() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    check(1000, |old, new| {
        let plain = diff_with(
            &turtle(&text(old.iter())),
            &turtle(&text(new.iter())),
            &DiffOptions::default(),
        );
        let [old, new] =
            [(old, ExportFormat::Rdfxml), (new, ExportFormat::Jsonld)].map(|(triples, format)| {
                let shuffled =
                    turtle(&text(triples.iter().rev()).replace("_:a", "_:z").replace("_:f", "_:a"));
                read(written(&shuffled, format)).unwrap().graph
            });
        assert_eq!(
            plain.changes(),
            one_thread.install(|| diff_with(&old, &new, &DiffOptions::default())).changes()
        );
    });
}

#[test]
fn blank_nodes_that_refinement_cannot_tell_apart_still_get_canonical_names() {
    // A prism and a complete bipartite graph: six nodes with three neighbours each.
    let prism = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)];
    let bipartite = [(0, 3), (0, 4), (0, 5), (1, 3), (1, 4), (1, 5), (2, 3), (2, 4), (2, 5)];
    let hash = |edges: &[(usize, usize)], names: [usize; 6]| {
        turtle(
            &edges
                .iter()
                .map(|&(a, b)| format!("_:n{0} :p _:n{1} . _:n{1} :p _:n{0} .", names[a], names[b]))
                .collect::<String>(),
        )
        .content_hash()
    };
    let reversed: Vec<_> = prism.iter().rev().copied().collect();
    assert_eq!(hash(&prism, [0, 1, 2, 3, 4, 5]), hash(&reversed, [4, 2, 5, 0, 3, 1]));
    assert_ne!(hash(&prism, [0, 1, 2, 3, 4, 5]), hash(&bipartite, [0, 1, 2, 3, 4, 5]));
}

#[test]
fn very_deep_and_very_long_structures_do_not_overflow_the_stack() {
    let deep = |leaf: &str| {
        format!(
            ":A rdfs:subClassOf {}{leaf}{} .",
            "[ owl:complementOf ".repeat(20_000),
            " ]".repeat(20_000)
        )
    };
    assert_eq!(crate::rig::diff(&deep(":B"), &deep(":C")).changes().len(), 1);
    let long = |last: &str| format!(":A owl:oneOf ({} {last}) .", ":x ".repeat(50_000));
    assert_eq!(crate::rig::diff(&long(":y"), &long(":z")).changes().len(), 1);
}
