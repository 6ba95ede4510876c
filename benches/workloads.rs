//! The parts of `benches/table.py` that need the library or the generator. Each prints JSON or
//! writes files.
#![allow(clippy::unwrap_used)]

mod generator;

use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use generator::Ontology;
use ontotrace::{ChangeQuery, Document, Scope, Store, Taxonomy, Window};
use serde_json::json;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |text: &str| text.parse::<usize>().unwrap();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["releases", folder, terms, versions, edits] => {
            releases(folder, number(terms), number(versions), number(edits))
        }
        ["commits", terms, count] => commits(number(terms), number(count)),
        ["queries", store, history] => queries(store, history),
        ["read", file] => std::mem::forget(Document::open(file).unwrap()),
        ["classify", file] => classify(file),
        ["parse", old, new] => _ = rayon::join(|| parse(old), || parse(new)),
        _ => eprintln!("benches/table.py runs this"),
    }
}

fn releases(folder: &str, terms: usize, versions: usize, edits: usize) {
    let mut ontology = Ontology::new(1, terms);
    for version in 0..versions {
        std::fs::write(format!("{folder}/{version:03}.obo"), ontology.obo()).unwrap();
        ontology.edit(edits);
    }
}

/// A stream for `git fast-import`.
fn commits(terms: usize, count: usize) {
    let (mut ontology, mut out) = (Ontology::new(1, terms), std::io::stdout().lock());
    for commit in 0..count {
        let (text, time) = (ontology.functional(), 1_600_000_000 + 3600 * commit);
        let head = format!(
            "commit refs/heads/main\ncommitter editors <editors@example.org> {time} +0000\ndata 4\nEdit\n"
        );
        writeln!(out, "{head}M 644 inline gen.ofn\ndata {}\n{text}", text.len()).unwrap();
        ontology.edit(4);
    }
}

/// Oxigraph's RDF/XML parser alone, which is the floor for a diff.
fn parse(file: &str) -> usize {
    oxrdfxml::RdfXmlParser::new().lenient().for_slice(&std::fs::read(file).unwrap()).count()
}

/// The seconds for reading and for classifying, and then the hierarchy, as `Elk.java` prints them.
fn classify(file: &str) {
    let started = Instant::now();
    let (graph, read) = (Document::open(file).unwrap().graph, started.elapsed());
    let taxonomy = Taxonomy::of(&graph).unwrap();
    let hierarchy = Vec::from_iter(
        taxonomy
            .classes()
            .into_iter()
            .map(|class| (class, taxonomy.parents(class), taxonomy.equivalents(class))),
    );
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    writeln!(out, "seconds {} {}", read.as_secs_f64(), (started.elapsed() - read).as_secs_f64())
        .unwrap();
    for (class, parents, equivalents) in hierarchy {
        if !taxonomy.is_satisfiable(class) {
            writeln!(out, "unsatisfiable {class}").unwrap();
        }
        parents.iter().for_each(|parent| writeln!(out, "under {class} {parent}").unwrap());
        equivalents.iter().for_each(|other| writeln!(out, "same {class} {other}").unwrap());
    }
}

fn timed<T>(terms: &[String], ask: impl Fn(&str) -> T) -> serde_json::Value {
    let time = |term: &String| {
        let started = Instant::now();
        black_box(ask(term));
        started.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<f64> = terms.iter().map(time).collect();
    times.sort_by(f64::total_cmp);
    json!({ "mean": times.iter().sum::<f64>() / times.len() as f64, "p99": times.get(times.len() * 99 / 100) })
}

/// Asks about every term of the latest version, in an order that has nothing to do with the
/// store's.
fn queries(folder: &str, name: &str) {
    let (store, window) = (Store::open_read_only(folder).unwrap(), Window::default());
    let history = store.history(name).unwrap();
    let mut terms: Vec<String> = history
        .dates(&window)
        .unwrap()
        .terms
        .into_iter()
        .filter(|term| term.gone.is_none())
        .map(|term| term.resource)
        .collect();
    terms.sort_by_key(|term| xxhash_rust::xxh3::xxh3_64(term.as_bytes()));
    let why = |term: &str| history.why(term, Scope::About, &window).unwrap().path.changes.len();
    let answers = json!({
        "when": timed(&terms, |term| history.when(term, &window).unwrap()),
        "how": timed(&terms, |term| history.how(term, &window).unwrap()),
        "why": timed(&terms, why),
    });
    let lengths: Vec<usize> = terms.iter().map(|term| why(term)).collect();
    let why_by_length = [1, 2, 3].map(|wanted| {
        let fitting = terms.iter().zip(&lengths).filter(|&(_, &length)| length == wanted);
        timed(&Vec::from_iter(fitting.map(|(term, _)| term.clone())), why)
    });
    // The paper's way: one pass over the whole log, from its end, which here is already in memory.
    let log = history.changes(&window, &ChangeQuery::default()).unwrap().changes;
    let scan = |term: &str| {
        let mut wanted = vec![term];
        let path = log.iter().rev().filter(|change| {
            let is_on_path = wanted.iter().any(|&iri| {
                change.about == iri || change.targets.iter().any(|target| target == iri)
            });
            wanted.extend(change.sources.iter().filter(|_| is_on_path).map(String::as_str));
            is_on_path
        });
        path.count()
    };
    let path = json!({ "mean": lengths.iter().sum::<usize>() as f64 / lengths.len() as f64, "max": lengths.iter().max() });
    println!(
        "{}",
        json!({ "terms": terms.len(), "answers": answers, "why_by_length": why_by_length, "path": path, "scan": timed(&terms[..terms.len().min(500)], scan) })
    );
}
