//! What the library offers to a program, besides what the first release did.

use std::error::Error as _;

use ontotrace::{ChangeQuery, CheckOptions, Document, Metadata, Scope, Store, Window};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::rig::{project, read};

fn assert_reads_back<T: Serialize + DeserializeOwned>(answer: ontotrace::Result<T>) {
    let json = serde_json::to_string(&answer.unwrap()).unwrap();
    let again: T = serde_json::from_str(&json).unwrap();
    assert_eq!(serde_json::to_string(&again).unwrap(), json);
}

#[test]
fn every_answer_is_read_back_from_its_json() {
    let store = Store::in_memory().unwrap();
    let versions = ["1.1.0", "2.0.0", "3.0.0", "4.0.0"].map(|version| {
        let path = project(&format!("datasets/instruments/{version}.ttl"));
        (Document::open(path).unwrap(), Metadata::default())
    });
    store.ingest("music", versions.into(), &Default::default()).unwrap();
    let (history, window) = (store.history("music").unwrap(), Window::default());
    assert_reads_back(history.when("Violin", &window));
    assert_reads_back(history.how("Violin", &window));
    assert_reads_back(history.why("Violin", Scope::About, &window));
    assert_reads_back(history.fate("Fiddle", &window));
    assert_reads_back(history.blame("Violin", &window));
    assert_reads_back(history.dates(&window));
    assert_reads_back(history.statistics(&window, 5));
    assert_reads_back(history.search("fiddle", 5, &[]));
    assert_reads_back(history.changes(&window, &ChangeQuery::default()));
    assert_reads_back(history.net_changes(&window).unwrap().check(&CheckOptions::default()));
}

#[test]
fn a_syntax_error_has_the_error_of_the_parser_as_its_source() {
    let error = read("<http://e.org/a> <http://e.org/b> .").unwrap_err();
    assert!(error.source().unwrap().is::<oxigraph::io::RdfSyntaxError>());
}

#[test]
fn a_borrowed_replacement_stands_when_it_is_no_longer_described() {
    let mut options = ontotrace::IngestOptions::default();
    options.own = vec!["http://e.org/".to_owned()];
    let head = "<http://e.org/> a owl:Ontology . :Kept a owl:Class . :Old a owl:Class";
    let obsolete = format!("{head} ; owl:deprecated true ; obo:IAO_0100001 other:New .");
    let bodies = [
        format!("{head} ."),
        format!("{obsolete} other:New a owl:Class ; rdfs:label 'New' ."),
        obsolete.clone(),
    ];
    let (folder, store) = (tempfile::tempdir().unwrap(), Store::in_memory().unwrap());
    for (number, body) in bodies.iter().enumerate() {
        let path = folder.path().join(format!("{number}.ttl"));
        std::fs::write(&path, format!("{}{body}", crate::rig::PREFIXES)).unwrap();
        let version = (Document::open(&path).unwrap(), Metadata::default());
        store.ingest("e", vec![version], &options).unwrap();
    }
    let fate = store.history("e").unwrap().fate("http://e.org/Old", &Window::default()).unwrap();
    assert_eq!(fate.status, ontotrace::FateStatus::Replaced);
    assert_eq!(fate.current, ["http://other.org/ns#New"]);
}
