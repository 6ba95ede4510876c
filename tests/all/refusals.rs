//! Files that are refused with their real cause, and their neighbours that are read.

use serde_json::{Map, Value, json};

use crate::rig::{Desk, PREFIXES, read};

fn refusal(text: &str) -> String {
    read(text).expect_err(text).to_string()
}

fn with_context(context: &Value) -> String {
    json!({ "@context": context, "@id": "urn:a", "@type": "t0", "urn:p": "v" }).to_string()
}

/// A context in which each term is defined by the next.
fn chain(length: usize, define: fn(usize) -> (String, Value)) -> Value {
    let last = (format!("t{length}"), json!("http://e.org/"));
    Map::from_iter((0..length).map(define).chain([last])).into()
}

#[test]
fn a_json_ld_context_cannot_drive_the_parser_deep() {
    let ways: [fn(usize) -> (String, Value); 5] = [
        |at| (format!("t{at}"), json!(format!("t{}:x/", at + 1))),
        |at| (format!("t{at}"), json!({ "@id": format!("t{}", at + 1) })),
        |at| (format!("t{at}"), json!({ "@reverse": format!("t{}", at + 1) })),
        |at| (format!("t{at}"), json!({ "@id": "urn:t", "@type": format!("t{}", at + 1) })),
        |at| (format!("t{}", 4999 - at), json!(format!("t{}", 5000 - at))),
    ];
    for define in ways {
        let context = chain(5000, define);
        let scoped = json!([{ "t0": { "@id": "urn:t", "@context": context } }]);
        let escaped = with_context(&context).replace("@context", "\\u0040context");
        for text in [with_context(&context), with_context(&scoped), escaped] {
            assert!(refusal(&text).contains("--max-nesting 128"));
        }
    }
    assert_eq!(read(with_context(&chain(120, ways[0]))).unwrap().graph.len(), 2);
    assert!(refusal(&with_context(&json!({ "a": "b", "b": "a" }))).contains("in a circle"));
    let resets = json!({ "t0": { "@id": "urn:t", "@context": vec![Value::Null; 100_000] } });
    assert!(refusal(&with_context(&resets)).contains("null at most"));
}

#[test]
fn chains_of_schemas_and_of_quoted_triples_have_a_limit() {
    let desk = Desk::new().with_people();
    for at in 0..6 {
        let import = format!("<imports><import schema='s{}'/></imports>", at + 1);
        desk.write(&format!("s{at}.gbs"), format!("<domain name='s{at}'>{import}</domain>"));
    }
    desk.refuses("diff s0.gbs s0.gbs --imports --max-nesting 4", &["s5.gbs", "--max-nesting 4"]);
    desk.write("q.rq", format!("SELECT * {{ {} }}", "<< ".repeat(200)));
    desk.refuses("impact people q.rq", &["nested too deeply"]);
}

#[test]
fn a_json_ld_context_may_be_a_file_nearby() {
    let desk = Desk::new();
    let context =
        |name: &str, context: Value| desk.write(name, json!({ "@context": context }).to_string());
    context(
        "contexts/main.jsonld",
        json!(["base.json", { "@import": "base.json", "t0": "e:Cat" }]),
    );
    context("contexts/base.json", json!({ "e": "http://e.org/", "@base": "http://wrong.org/" }));
    context("circle.jsonld", json!("circle.jsonld"));
    desk.write("z.jsonld", with_context(&json!("./contexts/main.jsonld")));
    desk.turtle("z.ttl", "<urn:a> a :Cat ; <urn:p> 'v' .");
    assert_eq!(desk.json("diff z.ttl z.jsonld --imports")["changes"], json!([]));
    desk.refuses("diff z.ttl z.jsonld", &["contexts/main.jsonld", "--imports"]);
    desk.refuses("diff z.ttl circle.jsonld --imports", &["takes in itself"]);
}

#[test]
fn a_date_in_the_place_of_an_iri_is_read_with_a_warning() {
    for date in ["<2020-01-02T03:04:05Z>", "<2020-01-02 03:04>"] {
        for text in [
            format!("Ontology(AnnotationAssertion(rdfs:comment <urn:a> {date}))"),
            format!("Ontology: <urn:o>\nClass: <urn:a> Annotations: rdfs:comment {date}"),
        ] {
            assert!(read(&*text).unwrap().warnings[0].message.contains(date), "{text}");
        }
    }
    let facets = "Ontology: <urn:o>\nDatatype: <urn:d> EquivalentTo: xsd:integer[<5,>3]";
    assert!(read(facets).unwrap().graph.lines().any(|line| line.contains("maxExclusive")));
}

#[test]
fn one_conflict_marker_is_named_in_each_syntax() {
    let rdf = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>";
    let files = [
        ["Ontology(<urn:o>", "Declaration(Class(<urn:a>)))"],
        ["Ontology: <urn:o>", "Class: <urn:a>"],
        ["format-version: 1.2", "[Term]\nid: A:1\n"],
        ["<urn:a> <urn:b> 1 .", "<urn:a> <urn:b> 2 ."],
        ["{ \"@id\": \"urn:a\",", "\"urn:p\": 1 }"],
        ["{ \"@context\": {", "\"p\": \"urn:p\" }, \"p\": 1 }"],
        ["{ \"graphs\": [", "{ \"id\": \"urn:o\" } ] }"],
        [rdf, "<rdf:Bag rdf:about='urn:a'/></rdf:RDF>"],
        ["<Ontology xmlns='http://www.w3.org/2002/07/owl#' ontologyIRI='urn:o'>", "</Ontology>"],
    ];
    for [head, tail] in files {
        for marker in ["<<<<<<< HEAD", "=======", "||||||| base", ">>>>>>> 1a2b3c (fix: it)"] {
            for (text, line) in
                [(format!("{head}\n{marker}\n{tail}"), 2), (format!("{marker}\n{head}\n{tail}"), 1)]
            {
                assert!(refusal(&text).contains(&format!(":{line}: a merge-conflict")), "{text}");
            }
        }
    }
    let heading = "<urn:a> <urn:b> '''Heading\n=======\ntext''' .\n\n\n";
    read(heading).unwrap();
    assert!(!refusal(&format!("{heading}nonsense .")).contains("conflict"));
}

#[test]
fn a_comment_before_json_is_named() {
    assert!(
        refusal("\n// Zoo\n{ \"graphs\": [] }")
            .contains(":2: a comment in the style of JavaScript")
    );
}

#[test]
fn rdf_1_2_is_refused_by_name() {
    let turtle = [
        ":a :b :c {| :source 'x' |} .",
        ":a :b :c ~ :r .",
        "<< :a :b :c >> :source 'x' .",
        ":r rdf:reifies <<(<urn:a> <urn:b> <urn:c>)>> .",
        "VERSION \"1.2\"\n:a :b :c .",
        ":a :b \"x\"@ar--rtl .",
    ];
    let xml = |inside: &str| {
        format!(
            "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e.org/' \
             xmlns:its='http://www.w3.org/2005/11/its' r:version='1.2'><A r:about='a'>{inside}</A></r:RDF>"
        )
    };
    let elements = [
        "<p r:annotation='r' r:resource='b'/>",
        "<p r:annotationNodeID='r'>text</p>",
        "<p r:parseType='Triple'><A r:about='b'/></p>",
        "<p xml:lang='ar' its:dir='rtl'>x</p>",
        "<p><A r:version='1.2'/></p>",
    ];
    let json = r#"{ "@id": "urn:a", "urn:p": { "@id": "urn:b", "@annotation": { "urn:q": 1 } } }"#;
    let turtle = turtle.map(|body| format!("{PREFIXES}{body}"));
    for text in turtle.into_iter().chain(elements.map(xml)).chain([json.to_owned()]) {
        assert!(refusal(&text).contains("RDF 1.2"), "{text}: {}", refusal(&text));
    }
    assert_eq!(read(xml("<p>x</p>")).unwrap().graph.len(), 2);
}
