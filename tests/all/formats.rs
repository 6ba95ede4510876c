//! Every syntax, as people save it, and the files that are not what they seem.

use std::io::Write;

use ontotrace::{Document, Error, Limits, Severity, Source};

use crate::rig::{PREFIXES, diff_with, project, read, summaries, turtle};

const SYNTAXES: [&str; 4] = ["ttl", "ofn", "owx", "omn"];

fn sample(extension: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/fixtures/syntaxes/zoo.{extension}"))).unwrap()
}

fn hash(content: impl Into<Vec<u8>>) -> String {
    read(content).unwrap().graph.content_hash()
}

fn refusal(content: impl Into<Vec<u8>>) -> String {
    read(content).unwrap_err().to_string()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

const XML: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/">
<rdf:Description rdf:about="http://e.org/a"><e:p>café
au lait</e:p></rdf:Description></rdf:RDF>"#;

#[test]
fn the_owl_syntaxes_say_the_same_as_turtle() {
    for extension in SYNTAXES {
        let diff = diff_with(
            &read(sample("ttl")).unwrap().graph,
            &read(sample(extension)).unwrap().graph,
            &Default::default(),
        );
        assert!(
            diff.changes().iter().all(|change| change.severity == Severity::Cosmetic),
            "{extension}: {:#?}",
            summaries(&diff)
        );
    }
}

#[test]
fn the_rdf_syntaxes_are_known_by_their_content() {
    let triple = r#"<http://e.org/a> <http://e.org/p> "café\nau lait""#;
    let files = [
        format!("{triple} ."),
        format!("{triple} <http://e.org/graph> ."),
        format!("<http://e.org/graph> {{ {triple} }}"),
        r#"{"@context": {"p": "http://e.org/p"}, "@id": "http://e.org/a", "p": "café\nau lait"}"#
            .to_owned(),
        XML.to_owned(),
        format!(
            "<!DOCTYPE rdf:RDF [<!ENTITY base 'http://e.org'> <!ENTITY e \"&base;/\">]>\n{}",
            XML.replace("http://e.org/", "&e;")
        ),
    ];
    files.into_iter().for_each(|file| {
        assert_eq!(hash(file), turtle(":a :p '''café\nau lait''' .").content_hash())
    });
}

#[test]
fn a_file_as_people_save_it_is_the_same_as_a_clean_one() {
    for text in SYNTAXES.into_iter().chain(["obo"]).map(sample).chain([XML.to_owned()]) {
        let utf16 = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let saved = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            gzip(text.as_bytes()),
        ];
        saved.into_iter().for_each(|bytes: Vec<u8>| assert_eq!(hash(bytes), hash(text.clone())));
    }
    let latin = encoding_rs::WINDOWS_1252
        .encode(&format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{XML}"))
        .0
        .into_owned();
    assert_eq!(hash(latin), hash(XML));
}

#[test]
fn relative_iris_do_not_depend_on_the_file() {
    let named = |name: &str| {
        Document::read(Source::new(name, "<#a> <p> <../b> ."), &Limits::default())
            .unwrap()
            .graph
            .content_hash()
    };
    assert_eq!(named("one/x.ttl"), named("/two/y.ttl"));
}

#[test]
fn slips_are_mended_with_a_warning_on_their_line() {
    let stray =
        read("<http://e.org/a> <http://e.org/p> 1 .\n<http://e.org/a b> <http://e.org/p> 2 .")
            .unwrap();
    assert_eq!(
        stray.warnings[0].to_string(),
        "file:2: <http://e.org/a b> is not a valid IRI, and was read as <http://e.org/a%20b>"
    );
    let obo = read(
        "date: last Tuesday\n\n[Term]\nid: X:1\ndef: \"A \"big\" cat.\" [PMID:1]\nxref: EC 1.2\n",
    )
    .unwrap();
    assert_eq!(
        obo.warnings.iter().map(|warning| warning.line.unwrap()).collect::<Vec<_>>(),
        [1, 5, 6]
    );
    assert!(obo.graph.lines().any(|line| line.contains(r#"IAO_0000115> "A \"big\" cat.""#)));
}

#[test]
fn what_is_not_an_ontology_is_named_for_what_it_is() {
    let files: [(Vec<u8>, &str); 10] = [
        ("".into(), "empty"),
        ("# only a comment\n".into(), "empty"),
        (
            "<!DOCTYPE html><html><title>404 Not Found</title></html>".into(),
            "HTML page (\"404 Not Found\")",
        ),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\n".into(), "Git LFS pointer"),
        (
            format!("{PREFIXES}<<<<<<< HEAD\n:a :p 1 .\n=======\n:a :p 2 .\n>>>>>>> other\n")
                .into(),
            "file:2: a merge-conflict marker",
        ),
        (gzip(sample("ttl").as_bytes())[..200].to_vec(), "truncated"),
        (b"[Term]\nid: X:1\nname: caf\xe9 au lait\n".to_vec(), "file:3: byte 0xE9 is not UTF-8"),
        (
            r#"{"@context": "http://localhost/context.json", "@id": "http://e.org/a"}"#.into(),
            "nothing is ever fetched",
        ),
        (
            format!("<!DOCTYPE r [<!ENTITY x SYSTEM 'other.txt'>]>{}", XML.replace("café", "&x;"))
                .into(),
            "external entity",
        ),
        (
            format!("{PREFIXES}:a :p 1 .\n:a nope:p 2 .\n").into(),
            "file:3: The prefix nope: has not been declared",
        ),
    ];
    files.into_iter().for_each(|(bytes, phrase)| {
        assert!(refusal(bytes.clone()).contains(phrase), "{phrase}: {}", refusal(bytes))
    });
}

#[test]
fn a_truncated_download_is_refused() {
    let cut = |text: &str, mark: &str| text[..text.rfind(mark).unwrap() + mark.len()].to_owned();
    let sorted: String =
        (10..30).map(|id| format!("[Term]\nid: X:{id}\nis_a: X:{}\n\n", id + 50)).collect();
    for file in [
        cut(&sample("ttl"), "owl:"),
        cut(&sample("ofn"), "(:"),
        cut(&sample("owx"), "/>"),
        cut(&sample("obo"), "def: \"A"),
        cut(XML, "</e:p>"),
        sorted,
    ] {
        assert!(refusal(file.clone()).contains("truncated"), "{}", refusal(file));
    }
}

#[test]
fn each_limit_refuses_by_its_name() {
    let limited = |content: Vec<u8>, set: fn(&mut Limits)| {
        let mut limits = Limits::default();
        set(&mut limits);
        match Document::read(Source::new("file", content), &limits) {
            Err(Error::Limit(problem)) => problem.message,
            other => panic!("{other:?}"),
        }
    };
    assert!(
        limited(gzip(&[b' '; 5000]), |limits| limits.unzipped_bytes = 4000)
            .contains("--max-unzipped-bytes 4000")
    );
    let tower: String = (1..12)
        .map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)))
        .collect();
    let laughs = format!("<!DOCTYPE r [<!ENTITY e0 'ha'>{tower}]>{}", XML.replace("café", "&e11;"));
    assert!(
        limited(laughs.into(), |limits| limits.entity_bytes = 1 << 20)
            .contains("--max-entity-bytes")
    );
    for deep in [
        r#"{"@graph":"#.repeat(500),
        format!("Ontology({}", "SubClassOf(".repeat(500)),
        format!("Class: <a> SubClassOf: {}", "(".repeat(500)),
    ] {
        assert!(limited(deep.into(), |_| {}).contains("--max-nesting 128"));
    }
    let ring: String = (0..60)
        .map(|node| format!("_:n{node} <http://e.org/p> _:n{} .\n", (node + 1) % 60))
        .collect();
    assert!(
        limited(ring.into(), |limits| limits.canonical_steps = 10_000)
            .contains("--max-canonical-steps 10000")
    );
}
