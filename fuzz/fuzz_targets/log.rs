//! The readers of logs, hints and policies, with each that reads then applied to a step.
#![no_main]

use std::sync::LazyLock;

use ontotrace::{Diff, DiffOptions, Document, Hints, Language, Limits, Log, Policy, Source};

static LANGUAGE: LazyLock<Language> = LazyLock::new(Language::default);
static STEP: LazyLock<[Document; 2]> = LazyLock::new(|| {
    [include_str!("../../datasets/people/O0.ttl"), include_str!("../../datasets/people/O1.ttl")]
        .map(|text| {
            Document::read(Source::new("version", text), &Limits::default())
                .expect("the examples read")
        })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (source, limits, mut options) =
        (Source::new("input", bytes), Limits::default(), DiffOptions::default());
    _ = Policy::read(source.clone(), &limits);
    options.hints = Hints::read(source.clone(), &limits).ok();
    options.log = Log::read(source, &LANGUAGE, &limits).ok();
    if options.log.is_some() || options.hints.is_some() {
        _ = Diff::between(&STEP[0].graph, &STEP[1].graph, &options);
    }
});
