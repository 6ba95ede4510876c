//! The readers of ontologies. The seeds decide which syntax is explored.
#![no_main]

use ontotrace::{Diff, DiffOptions, Document, Limits, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |bytes: &[u8]| Document::read(Source::new("input", bytes), &Limits::default());
    if let (Ok(old), Ok(new)) = (read(b"<urn:a> <urn:b> <urn:c> ."), read(bytes)) {
        let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())
            .expect("only a log can fail a diff");
        let summary = diff.summary();
        assert_eq!(1 + summary.triples_added - summary.triples_deleted, new.graph.len());
    }
});
