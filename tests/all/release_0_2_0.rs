//! A program written against release 0.2.0, which uses every public item that this release added to
//! 0.1.0. `Tuning` is left out: it was hidden, and said that it was no part of the stable library.
//!
//! **Never edit this file.** If it stops compiling or passing, a user's program has broken too, so
//! mend the library. What a later release adds belongs in a file of its own.

// Most of this file only has to compile, and a newer lint must not force an edit.
#![allow(warnings, clippy::all)]

use std::error::Error as _;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ontotrace::{
    Affected, ArgumentValue, Arguments, Blame, Blamed, Change, ChangeOutline, ChangeQuery, Changes,
    CheckOptions, Credit, Cycle, Dates, Diff, DiffOptions, Document, Edge, Edited, Fate,
    FateStatus, History, Hit, HitStatus, How, IngestOptions, Left, Lifetime, Limits, Link,
    LinkKind, Metadata, Migration, Obstacle, Path, Policy, Problem, Reason, ReasonKind,
    RedetectOptions, Redetected, RedetectedStep, Result, Rule, Severity, Source, Span, Statistics,
    StepStatistics, Store, Suggestion, Summary, TermCount, TermDates, Verdict, Verified, Version,
    Violation, When, WhenStatus, Why, Window,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

trait Json: Serialize + DeserializeOwned + ToSchema {}
impl<T: Serialize + DeserializeOwned + ToSchema> Json for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn holds<T: $($bounds)+>() {}
        holds::<$type>();
    }};
}

#[rustfmt::skip]
fn traits() {
    implements!(ArgumentValue: Clone + Debug + PartialEq + Eq + Plain);
    implements!(ChangeOutline: Clone + Debug + PartialEq + Json + Plain);
    implements!(Credit: Clone + Copy + Debug + PartialEq + Eq + Json + Plain);
    implements!(Left: Clone + Debug + PartialEq + Eq + Json + Plain);
    implements!(Lifetime: Clone + Debug + PartialEq + Eq + Json + Plain);
    implements!(Link: Clone + Debug + PartialEq + Eq + Json + Plain);
    implements!(LinkKind: Clone + Copy + Debug + PartialEq + Eq + Json + Plain);
    implements!(Obstacle: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Json + Plain);
    implements!(Reason: Clone + Debug + PartialEq + Eq + PartialOrd + Ord + Json + Plain);
    implements!(ReasonKind: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Json + Plain);
    implements!(RedetectOptions: Clone + Debug + Default + Plain);
    implements!(Redetected: Clone + Debug + Default + PartialEq + Json + Plain);
    implements!(RedetectedStep: Clone + Debug + PartialEq + Json + Plain);

    implements!(Arguments: DeserializeOwned);
    implements!(Blame: DeserializeOwned);
    implements!(Blamed: DeserializeOwned);
    implements!(Change: DeserializeOwned);
    implements!(Changes: DeserializeOwned);
    implements!(Cycle: DeserializeOwned);
    implements!(Dates: DeserializeOwned);
    implements!(Edge: DeserializeOwned);
    implements!(Fate: DeserializeOwned);
    implements!(FateStatus: DeserializeOwned);
    implements!(Hit: DeserializeOwned);
    implements!(HitStatus: DeserializeOwned);
    implements!(How: DeserializeOwned);
    implements!(Path: DeserializeOwned);
    implements!(Span: DeserializeOwned);
    implements!(Statistics: DeserializeOwned);
    implements!(StepStatistics: DeserializeOwned);
    implements!(TermCount: DeserializeOwned);
    implements!(TermDates: DeserializeOwned);
    implements!(Verdict: DeserializeOwned);
    implements!(Violation: DeserializeOwned);
    implements!(When: DeserializeOwned);
    implements!(WhenStatus: DeserializeOwned);
    implements!(Why: DeserializeOwned);

    implements!(CheckOptions<'_>: Debug);
    implements!(Diff: Debug);
    implements!(History<'_>: Debug);
    implements!(IngestOptions<'_>: Debug);
    implements!(Store: Debug);
    implements!(Problem: std::error::Error);
    implements!(Rule: strum::IntoEnumIterator);
}

/// Each new field with its type. No struct could be written as a literal outside the crate.
mod fields {
    use super::*;

    pub fn affected(value: Affected) {
        let _: Vec<String> = value.inverted;
        let _: Vec<Suggestion> = value.suggestions;
        let _: Vec<Lifetime> = value.other_lifetimes;
        let _: bool = value.ambiguous;
    }

    pub fn blame(value: Blame) {
        let _: Vec<Lifetime> = value.other_lifetimes;
    }

    pub fn change(value: Change) {
        let _: Vec<String> = value.authors;
        let _: Option<Credit> = value.credited_to;
        let _: Option<String> = value.release;
        let _: Vec<Link> = value.links;
        let _: Vec<Reason> = value.reasons;
    }

    pub fn change_outline(value: ChangeOutline) {
        let _: String = value.id;
        let _: String = value.type_name;
        let _: Severity = value.severity;
        let _: String = value.summary;
    }

    pub fn change_query(value: ChangeQuery) {
        let _: Vec<String> = value.authors;
    }

    pub fn diff_options(value: DiffOptions) {
        let _: Vec<String> = value.own;
        let _: Vec<String> = value.replaced_by;
    }

    pub fn edited(value: Edited) {
        let _: Option<Redetected> = value.redetected;
    }

    pub fn fate(value: Fate) {
        let _: Vec<String> = value.inverted;
        let _: Vec<Suggestion> = value.suggestions;
        let _: Vec<Lifetime> = value.other_lifetimes;
    }

    pub fn how(value: How) {
        let _: Vec<Lifetime> = value.other_lifetimes;
    }

    pub fn ingest_options(value: IngestOptions<'_>) {
        let _: Vec<String> = value.own;
        let _: Vec<String> = value.replaced_by;
        let _: Option<String> = value.before;
        let _: bool = value.reread;
    }

    pub fn left(value: Left) {
        let _: String = value.resource;
        let _: Obstacle = value.reason;
        let _: Vec<usize> = value.lines;
    }

    pub fn lifetime(value: Lifetime) {
        let _: Option<String> = value.label;
        let _: String = value.from;
        let _: String = value.last;
        let _: Option<String> = value.until;
    }

    pub fn link(value: Link) {
        let _: LinkKind = value.kind;
        let _: String = value.name;
        let _: Option<String> = value.title;
        let _: Option<String> = value.url;
    }

    pub fn migration(value: Migration) {
        let _: Vec<String> = value.replaced;
        let _: Vec<Left> = value.left;
    }

    pub fn reason(value: Reason) {
        let _: ReasonKind = value.kind;
        let _: String = value.text;
    }

    pub fn redetect_options(value: RedetectOptions) {
        let _: Option<String> = value.revision;
        let _: bool = value.dry_run;
    }

    pub fn redetected(value: Redetected) {
        let _: bool = value.dry_run;
        let _: usize = value.derived;
        let _: Vec<RedetectedStep> = value.steps;
        let _: usize = value.notes_moved;
        let _: usize = value.notes_hidden;
    }

    pub fn redetected_step(value: RedetectedStep) {
        let _: String = value.from;
        let _: String = value.to;
        let _: Vec<ChangeOutline> = value.removed;
        let _: Vec<ChangeOutline> = value.added;
        let _: Vec<ChangeOutline> = value.revised;
    }

    pub fn term_dates(value: TermDates) {
        let _: Vec<Lifetime> = value.other_lifetimes;
    }

    pub fn verdict(value: Verdict) {
        let _: Summary = value.borrowed;
    }

    pub fn version(value: Version) {
        let _: Vec<String> = value.co_authors;
    }

    pub fn when(value: When) {
        let _: Option<String> = value.commit;
        let _: Option<String> = value.author;
        let _: Option<String> = value.release;
        let _: Vec<Lifetime> = value.other_lifetimes;
    }

    pub fn why(value: Why) {
        let _: Vec<Lifetime> = value.other_lifetimes;
    }
}

/// Each new variant. No new enum could be matched without an arm for the rest.
mod variants {
    use super::*;

    pub fn credit(value: Credit) -> usize {
        match value {
            Credit::Commit => 0,
            Credit::Branch => 1,
            _ => usize::MAX,
        }
    }

    pub fn link_kind(value: LinkKind) -> usize {
        match value {
            LinkKind::PullRequest => 0,
            LinkKind::Issue => 1,
            LinkKind::Commit => 2,
            _ => usize::MAX,
        }
    }

    pub fn obstacle(value: Obstacle) -> usize {
        match value {
            Obstacle::NoSingleSuccessor => 0,
            Obstacle::SeveralLifetimes => 1,
            Obstacle::Inverse => 2,
            Obstacle::InText => 3,
            Obstacle::Label => 4,
            Obstacle::Unwritable => 5,
            _ => usize::MAX,
        }
    }

    pub fn reason_kind(value: ReasonKind) -> usize {
        match value {
            ReasonKind::Obsolescence => 0,
            ReasonKind::Deprecation => 1,
            ReasonKind::Note => 2,
            ReasonKind::Tracker => 3,
            _ => usize::MAX,
        }
    }

    pub fn rule(value: Rule) -> usize {
        match value {
            Rule::IdClash => 0,
            Rule::BorrowedChange => 1,
            Rule::UnusedWaiver => 2,
            _ => usize::MAX,
        }
    }

    pub fn argument_values(
        text: String,
        language: Option<String>,
        datatype: Option<String>,
    ) -> [ArgumentValue; 4] {
        [
            ArgumentValue::Iri(text.clone()),
            ArgumentValue::Literal { text: text.clone(), language, datatype },
            ArgumentValue::Expression(text.clone()),
            ArgumentValue::Untyped(text),
        ]
    }
}

fn instruments(version: &str) -> Result<Document> {
    Document::open(format!("datasets/instruments/{version}.ttl"))
}

#[test]
fn a_folder_is_read_and_a_failure_has_a_source() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    for name in ["Cat", "Dog"] {
        let triple = format!("<urn:zoo:{name}> a <urn:zoo:Species> .");
        std::fs::write(folder.path().join(format!("{name}.ttl")), triple).unwrap();
    }
    let document: Document = Document::open_folder(&folder)?;
    assert_eq!(document.graph.len(), 2);
    assert!(Document::open("missing.ttl").unwrap_err().source().unwrap().is::<std::io::Error>());
    Ok(())
}

#[test]
fn the_new_enums_keep_their_order() {
    assert!(Obstacle::NoSingleSuccessor < Obstacle::Unwritable);
    assert!(ReasonKind::Obsolescence < ReasonKind::Tracker);
    let rules: Vec<Rule> = Rule::all().collect();
    assert!(rules.contains(&Rule::DeletedTerm) && rules.contains(&Rule::UnusedWaiver));
}

#[test]
fn a_policy_says_which_terms_are_own() -> Result<()> {
    let text = "own = ['urn:zoo:']\nreplaced-by = ['urn:zoo:successor']";
    let policy = Policy::read(Source::new("policy", text), &Limits::default())?;
    let (own, replaced_by): (&[String], &[String]) = (policy.own(), policy.replaced_by());
    assert_eq!([own, replaced_by].concat(), ["urn:zoo:", "urn:zoo:successor"]);

    let read = |label: &str| {
        let text = format!(
            "<urn:zoo:Cat> a <http://www.w3.org/2002/07/owl#Class> ;
            <http://www.w3.org/2000/01/rdf-schema#label> '{label}'@en ."
        );
        Document::read(Source::new("zoo.ttl", text), &Limits::default())
    };
    let mut options = DiffOptions::default();
    options.own = own.to_vec();
    let diff = Diff::between(&read("cat")?.graph, &read("house cat")?.graph, &options)?;
    assert!(diff.is_own("urn:zoo:Cat") && !diff.is_own("urn:farm:Cow"));
    let values: Vec<ArgumentValue> = diff.changes()[0].arguments.typed("new");
    assert_eq!(
        values,
        variants::argument_values("house cat".into(), Some("en".into()), None)[1..2]
    );
    Ok(())
}

#[test]
fn a_version_is_put_before_another_and_the_history_is_derived_again() -> Result<()> {
    let (store, mut options) = (Store::in_memory()?, IngestOptions::default());
    store.ingest("music", vec![(instruments("2.0.0")?, Metadata::default())], &options)?;
    options.before = Some("2.0.0".to_owned());
    store.ingest("music", vec![(instruments("1.1.0")?, Metadata::default())], &options)?;
    let mut options = RedetectOptions::default();
    options.dry_run = true;
    let edited: Edited = store.redetect("music", &options)?;
    assert!(edited.redetected.is_some_and(|report| report.dry_run && report.steps.is_empty()));
    let verified: Vec<Verified> = store.verify()?;
    assert_eq!(verified[0].versions, 2);

    let (file, history) = (Source::new("terms.txt", "Violin\n"), store.history("music")?);
    let migration = history.migrate(file, &Window::default(), false, &Limits::default())?;
    let bytes: Vec<u8> = migration.to_bytes();
    assert_eq!(bytes, b"Fiddle\n");
    Ok(())
}
