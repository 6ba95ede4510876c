//! Criterion benchmarks of reading, comparing and asking, on a generated ontology of 5,000 terms.
#![allow(missing_docs, clippy::unwrap_used)]

mod generator;

use criterion::{Criterion, criterion_group, criterion_main};
use ontotrace::{Diff, Document, Limits, Metadata, Scope, Source, Store, Window};

fn benchmarks(criterion: &mut Criterion) {
    let mut ontology = generator::Ontology::new(1, 5000);
    let read = |name: &str, text: &str| {
        Document::read(Source::new(name, text), &Limits::default()).unwrap()
    };
    let (obo, functional) = (ontology.obo(), ontology.functional());
    ontology.edit(2500);
    let (old, new) = (read("1", &obo), read("2", &ontology.obo()));
    let ingest = || {
        let store = Store::in_memory().unwrap();
        store
            .ingest(
                "h",
                [&old, &new].map(|version| (version.clone(), Metadata::default())).into(),
                &Default::default(),
            )
            .unwrap();
        store
    };
    criterion.bench_function("read OBO", |bencher| bencher.iter(|| read("1", &obo)));
    criterion.bench_function("read functional syntax", |bencher| {
        bencher.iter(|| read("1", &functional))
    });
    criterion.bench_function("diff", |bencher| {
        bencher.iter(|| Diff::between(&old.graph, &new.graph, &Default::default()).unwrap())
    });
    criterion.bench_function("ingest", |bencher| bencher.iter(ingest));
    let store = ingest();
    let (history, mut names) =
        (store.history("h").unwrap(), (0..5000).map(|id| format!("GEN:{id:07}")).cycle());
    criterion.bench_function("why", |bencher| {
        bencher
            .iter(|| history.why(&names.next().unwrap(), Scope::About, &Window::default()).unwrap())
    });
}

criterion_group!(name = benches; config = Criterion::default().sample_size(20); targets = benchmarks);
criterion_main!(benches);
