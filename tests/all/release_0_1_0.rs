//! A program written against release 0.1.0, which uses every public item as that release offered
//! it.
//!
//! **Never edit this file.** If it stops compiling or passing, a user's program has broken too, so
//! mend the library. What a later release adds belongs in a file of its own.

// Most of this file only has to compile, and a newer lint must not force an edit.
#![allow(warnings, clippy::all)]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use ontotrace::{
    Affected, Arguments, Blame, Blamed, Bump, Change, ChangeQuery, Changes, CheckOptions,
    Correction, Cycle, Dates, Diff, DiffOptions, Document, Edge, Edited, Error, ExportFormat, Fate,
    FateStatus, Graph, Happened, Hints, History, Hit, HitStatus, How, Impact, IngestOptions,
    Ingested, IngestedVersion, Language, Level, Limits, Log, Metadata, Migration, Note, Origin,
    Path, Policy, Problem, Result, Role, Rule, Scope, Severity, Source, Span, Statistics,
    StepStatistics, Store, Suggestion, Summary, TermCount, TermDates, Verdict, Verified, Version,
    Violation, When, WhenStatus, Why, Window,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

trait Threadsafe: Send + Sync + Unpin {}
impl<T: Send + Sync + Unpin> Threadsafe for T {}

trait Plain: Threadsafe + UnwindSafe + RefUnwindSafe {}
impl<T: Threadsafe + UnwindSafe + RefUnwindSafe> Plain for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn holds<T: $($bounds)+>() {}
        holds::<$type>();
    }};
}

#[rustfmt::skip]
fn traits() {
    implements!(Affected: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Arguments: Clone + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Serialize
        + Plain);
    implements!(Blame: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Blamed: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Bump: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize
        + DeserializeOwned + ToSchema + Display + Plain);
    implements!(Change: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(ChangeQuery: Clone + Debug + Default + Plain);
    implements!(Changes: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(CheckOptions<'_>: Clone + Default + Threadsafe);
    implements!(Correction: Clone + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
        + ToSchema + Plain);
    implements!(Cycle: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Dates: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Diff: Plain);
    implements!(DiffOptions: Clone + Debug + Default + Plain);
    implements!(Document: Clone + Debug + Plain);
    implements!(Edge: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Edited: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Error: Debug + std::error::Error + Plain);
    implements!(ExportFormat: Clone + Copy + Debug + Default + PartialEq + Eq + Plain);
    implements!(Fate: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(FateStatus: Clone + Copy + Debug + PartialEq + Eq + Serialize + ToSchema
        + Into<&'static str> + Plain);
    implements!(Graph: Clone + Debug + Plain);
    implements!(Happened: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize
        + DeserializeOwned + ToSchema + Into<&'static str> + Plain);
    implements!(Hints: Clone + Debug + Default + Plain);
    implements!(History<'_>: Clone + Threadsafe);
    implements!(Hit: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(HitStatus: Clone + Copy + Debug + PartialEq + Eq + Serialize + ToSchema + Display
        + Plain);
    implements!(How: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Impact: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(IngestOptions<'_>: Clone + Default + Threadsafe);
    implements!(Ingested: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned
        + ToSchema + Plain);
    implements!(IngestedVersion: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Language: Clone + Debug + Default + Plain);
    implements!(Level: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize
        + DeserializeOwned + ToSchema + Display + Plain);
    implements!(Limits: Clone + Copy + Debug + PartialEq + Eq + Default + Plain);
    implements!(Log: Clone + Debug + Plain);
    implements!(Metadata: Clone + Debug + Default + Plain);
    implements!(Migration: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Note: Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Origin: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize
        + DeserializeOwned + ToSchema + Into<&'static str> + Plain);
    implements!(Path: Clone + Debug + Default + PartialEq + Serialize + ToSchema + Plain);
    implements!(Policy: Clone + Debug + Default + DeserializeOwned + Plain);
    implements!(Problem: Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned + ToSchema
        + Display + Plain);
    implements!(Role: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Serialize
        + DeserializeOwned + ToSchema + Plain);
    implements!(Rule: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Serialize
        + DeserializeOwned + ToSchema + Display + Plain);
    implements!(Scope: Clone + Copy + Debug + Default + PartialEq + Eq + Serialize
        + DeserializeOwned + ToSchema + FromStr + Plain);
    implements!(Severity: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash
        + Serialize + DeserializeOwned + ToSchema + Into<&'static str> + Plain);
    implements!(Source: Clone + Debug + Plain);
    implements!(Span: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Statistics: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(StepStatistics: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Store: Threadsafe);
    implements!(Suggestion: Clone + Debug + PartialEq + Serialize + DeserializeOwned + ToSchema
        + Plain);
    implements!(Summary: Clone + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
        + ToSchema + Plain);
    implements!(TermCount: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(TermDates: Clone + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Verdict: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Verified: Clone + Debug + Serialize + ToSchema + Plain);
    implements!(Version: Clone + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
        + ToSchema + Plain);
    implements!(Violation: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(When: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(WhenStatus: Clone + Copy + Debug + PartialEq + Eq + Serialize + ToSchema + Plain);
    implements!(Why: Clone + Debug + PartialEq + Serialize + ToSchema + Plain);
    implements!(Window: Clone + Debug + Default + Plain);
    implements!(Error: From<Problem>);
}

/// Each field with its type. No struct could be written as a literal outside the crate.
mod fields {
    use super::*;

    type Progress<'a> = &'a (dyn Fn(&str, usize, usize) + Sync);

    pub fn affected(value: Affected) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: usize = value.uses;
        let _: Happened = value.happened;
        let _: Option<String> = value.version;
        let _: Vec<String> = value.current;
        let _: Vec<String> = value.candidates;
        let _: Option<f64> = value.confidence;
    }

    pub fn blame(value: Blame) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: String = value.version;
        let _: Vec<Blamed> = value.axioms;
    }

    pub fn blamed(value: Blamed) {
        let _: String = value.axiom;
        let _: String = value.text;
        let _: String = value.version;
        let _: Option<Change> = value.change;
    }

    pub fn change(value: Change) {
        let _: String = value.id;
        let _: Option<String> = value.reference;
        let _: String = value.type_name;
        let _: String = value.family;
        let _: String = value.from;
        let _: String = value.to;
        let _: String = value.about;
        let _: Vec<String> = value.sources;
        let _: Vec<String> = value.targets;
        let _: Arguments = value.arguments;
        let _: Severity = value.severity;
        let _: Origin = value.origin;
        let _: String = value.summary;
        let _: Option<f64> = value.confidence;
        let _: Vec<String> = value.evidence;
        let _: Vec<String> = value.consequences;
        let _: Option<Role> = value.role;
        let _: Option<String> = value.module;
        let _: Option<String> = value.author;
        let _: Option<String> = value.date;
        let _: Option<String> = value.comment;
        let _: Option<String> = value.commit;
        let _: Vec<Note> = value.notes;
        let _: Option<Vec<String>> = value.added;
        let _: Option<Vec<String>> = value.deleted;
    }

    pub fn change_query(value: ChangeQuery) {
        let _: Vec<String> = value.types;
        let _: Vec<Severity> = value.severities;
        let _: Vec<String> = value.namespaces;
        let _: Vec<String> = value.resources;
        let _: Vec<String> = value.modules;
        let _: Option<String> = value.cursor;
        let _: Option<usize> = value.limit;
    }

    pub fn changes(value: Changes) {
        let _: usize = value.total;
        let _: Vec<Change> = value.changes;
        let _: Option<String> = value.next;
    }

    pub fn check_options<'a>(value: CheckOptions<'a>) {
        let _: Policy = value.policy;
        let _: Option<&'a History<'a>> = value.history;
        let _: Vec<String> = value.modules;
        let _: Vec<String> = value.languages;
    }

    pub fn correction(value: Correction) {
        let _: Vec<String> = value.sources;
        let _: Vec<String> = value.targets;
        let _: bool = value.reject;
    }

    pub fn cycle(value: Cycle) {
        let _: Vec<String> = value.resources;
        let _: Vec<String> = value.changes;
    }

    pub fn dates(value: Dates) {
        let _: Vec<TermDates> = value.terms;
    }

    pub fn diff_options(value: DiffOptions) {
        let _: Option<Log> = value.log;
        let _: Option<Hints> = value.hints;
        let _: Vec<String> = value.languages;
    }

    pub fn document(value: Document) {
        let _: String = value.name;
        let _: Graph = value.graph;
        let _: Vec<Problem> = value.warnings;
    }

    pub fn edge(value: Edge) {
        let _: String = value.from;
        let _: String = value.to;
    }

    pub fn edited(value: Edited) {
        let _: String = value.history;
        let _: String = value.revision;
        let _: String = value.message;
        let _: Option<Summary> = value.summary;
    }

    pub fn fate(value: Fate) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: FateStatus = value.status;
        let _: Vec<String> = value.current;
        let _: Vec<String> = value.candidates;
        let _: Path = value.path;
    }

    pub fn hit(value: Hit) {
        let _: String = value.history;
        let _: String = value.resource;
        let _: String = value.short_name;
        let _: Option<String> = value.label;
        let _: String = value.matched;
        let _: HitStatus = value.status;
    }

    pub fn how(value: How) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: Option<Change> = value.change;
    }

    pub fn impact(value: Impact) {
        let _: String = value.from;
        let _: String = value.to;
        let _: usize = value.terms_used;
        let _: Vec<Affected> = value.affected;
        let _: Vec<Problem> = value.warnings;
    }

    pub fn ingest_options<'a>(value: IngestOptions<'a>) {
        let _: Vec<Log> = value.logs;
        let _: Option<Hints> = value.hints;
        let _: Option<String> = value.revision;
        let _: bool = value.dry_run;
        let _: Option<Progress<'a>> = value.progress;
    }

    pub fn ingested(value: Ingested) {
        let _: String = value.history;
        let _: String = value.revision;
        let _: bool = value.dry_run;
        let _: Vec<IngestedVersion> = value.versions;
        let _: Vec<Problem> = value.warnings;
    }

    pub fn ingested_version(value: IngestedVersion) {
        let _: String = value.label;
        let _: bool = value.is_new;
        let _: Option<usize> = value.triples;
        let _: Summary = value.summary;
    }

    pub fn limits(value: Limits) {
        let _: u64 = value.unzipped_bytes;
        let _: u64 = value.entity_bytes;
        let _: usize = value.nesting;
        let _: u64 = value.canonical_steps;
    }

    pub fn metadata(value: Metadata) {
        let _: Option<String> = value.label;
        let _: Option<String> = value.date;
        let _: Option<String> = value.author;
        let _: Option<String> = value.comment;
        let _: Option<String> = value.commit;
    }

    pub fn migration(value: Migration) {
        let _: String = value.content;
        let _: Impact = value.impact;
    }

    pub fn note(value: Note) {
        let _: String = value.text;
        let _: Option<String> = value.author;
        let _: String = value.date;
    }

    pub fn path(value: Path) {
        let _: Vec<Change> = value.changes;
        let _: Vec<Edge> = value.edges;
        let _: Vec<Cycle> = value.cycles;
    }

    pub fn problem(value: Problem) {
        let _: Option<String> = value.file;
        let _: Option<usize> = value.line;
        let _: String = value.message;
    }

    pub fn span(value: Span) {
        let _: String = value.from;
        let _: Option<String> = value.until;
    }

    pub fn statistics(value: Statistics) {
        let _: Summary = value.summary;
        let _: Vec<StepStatistics> = value.steps;
        let _: Vec<TermCount> = value.most_changed;
    }

    pub fn step_statistics(value: StepStatistics) {
        let _: String = value.from;
        let _: String = value.to;
        let _: Option<String> = value.date;
        let _: Summary = value.summary;
    }

    pub fn suggestion(value: Suggestion) {
        let _: String = value.source;
        let _: String = value.target;
        let _: f64 = value.confidence;
        let _: Vec<String> = value.evidence;
    }

    pub fn summary(value: Summary) {
        let _: usize = value.total;
        let _: BTreeMap<String, usize> = value.by_type;
        let _: BTreeMap<String, usize> = value.by_family;
        let _: BTreeMap<Severity, usize> = value.by_severity;
        let _: usize = value.triples_added;
        let _: usize = value.triples_deleted;
    }

    pub fn term_count(value: TermCount) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: usize = value.changes;
    }

    pub fn term_dates(value: TermDates) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: bool = value.baseline;
        let _: String = value.created;
        let _: Option<String> = value.created_date;
        let _: Option<String> = value.changed;
        let _: Option<String> = value.changed_date;
        let _: Option<String> = value.obsoleted;
        let _: Option<String> = value.obsoleted_date;
        let _: Option<String> = value.gone;
        let _: Option<String> = value.gone_date;
    }

    pub fn verdict(value: Verdict) {
        let _: bool = value.passed;
        let _: Bump = value.required_bump;
        let _: Option<Bump> = value.declared_bump;
        let _: Vec<Violation> = value.violations;
        let _: Vec<Violation> = value.waived;
        let _: Summary = value.summary;
    }

    pub fn verified(value: Verified) {
        let _: String = value.history;
        let _: usize = value.versions;
        let _: usize = value.replayed;
        let _: usize = value.changes;
    }

    pub fn version(value: Version) {
        let _: String = value.label;
        let _: Option<String> = value.date;
        let _: Option<String> = value.author;
        let _: Option<String> = value.comment;
        let _: Option<String> = value.commit;
        let _: Option<String> = value.hash;
        let _: Option<usize> = value.triples;
        let _: usize = value.changes;
    }

    pub fn violation(value: Violation) {
        let _: Rule = value.rule;
        let _: Level = value.level;
        let _: Option<String> = value.resource;
        let _: String = value.message;
        let _: String = value.remedy;
        let _: Option<String> = value.change;
        let _: Option<String> = value.waiver;
        let _: Option<String> = value.file;
        let _: Option<usize> = value.line;
    }

    pub fn when(value: When) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: WhenStatus = value.status;
        let _: String = value.version;
        let _: Option<String> = value.date;
        let _: Vec<Span> = value.spans;
    }

    pub fn why(value: Why) {
        let _: String = value.resource;
        let _: Option<String> = value.label;
        let _: Path = value.path;
    }

    pub fn window(value: Window) {
        let _: Option<String> = value.from;
        let _: Option<String> = value.to;
        let _: Vec<String> = value.languages;
    }
}

/// Each variant. A match with no last arm for the rest was exhaustive, and must stay so.
mod variants {
    use super::*;

    pub fn bump(value: Bump) -> usize {
        match value {
            Bump::None => 0,
            Bump::Patch => 1,
            Bump::Minor => 2,
            Bump::Major => 3,
        }
    }

    pub fn export_format(value: ExportFormat) -> usize {
        match value {
            ExportFormat::Ntriples => 0,
            ExportFormat::Turtle => 1,
            ExportFormat::Rdfxml => 2,
            ExportFormat::Jsonld => 3,
            _ => usize::MAX,
        }
    }

    pub fn fate_status(value: FateStatus) -> usize {
        match value {
            FateStatus::Present => 0,
            FateStatus::Replaced => 1,
            FateStatus::Obsolete => 2,
            FateStatus::Deleted => 3,
        }
    }

    pub fn happened(value: Happened) -> usize {
        match value {
            Happened::Deleted => 0,
            Happened::Split => 1,
            Happened::Obsoleted => 2,
            Happened::Merged => 3,
            Happened::Renamed => 4,
            Happened::Moved => 5,
            _ => usize::MAX,
        }
    }

    pub fn hit_status(value: HitStatus) -> usize {
        match value {
            HitStatus::Present => 0,
            HitStatus::Obsolete => 1,
            HitStatus::Gone => 2,
        }
    }

    pub fn level(value: Level) -> usize {
        match value {
            Level::Error => 0,
            Level::Warning => 1,
            Level::Off => 2,
        }
    }

    pub fn origin(value: Origin) -> usize {
        match value {
            Origin::Log => 0,
            Origin::Hint => 1,
            Origin::Declared => 2,
            Origin::Exact => 3,
            Origin::Inferred => 4,
        }
    }

    pub fn role(value: Role) -> usize {
        match value {
            Role::Class => 0,
            Role::Property => 1,
            Role::Individual => 2,
            Role::Ontology => 3,
            _ => usize::MAX,
        }
    }

    pub fn rule(value: Rule) -> usize {
        match value {
            Rule::DeletedTerm => 0,
            Rule::RenamedTerm => 1,
            Rule::ReusedIri => 2,
            Rule::RenameUndone => 3,
            Rule::ObsoleteInUse => 4,
            Rule::BadReplacement => 5,
            Rule::HierarchyCycle => 6,
            Rule::DanglingReference => 7,
            Rule::DisjointParents => 8,
            Rule::ViolatedCardinality => 9,
            Rule::ViolatedDomain => 10,
            Rule::ViolatedRange => 11,
            Rule::VersionBump => 12,
            Rule::Limit => 13,
            Rule::BreakingChange => 14,
            _ => usize::MAX,
        }
    }

    pub fn scope(value: Scope) -> usize {
        match value {
            Scope::About => 0,
            Scope::Mentions => 1,
            _ => usize::MAX,
        }
    }

    pub fn severity(value: Severity) -> usize {
        match value {
            Severity::Breaking => 0,
            Severity::Additive => 1,
            Severity::Editorial => 2,
            Severity::Cosmetic => 3,
        }
    }

    pub fn when_status(value: WhenStatus) -> usize {
        match value {
            WhenStatus::Introduced => 0,
            WhenStatus::Baseline => 1,
        }
    }

    pub fn errors(problem: Problem, text: &str, names: &[String]) -> [Error; 9] {
        [
            Error::Input(vec![problem.clone()]),
            Error::Limit(problem),
            Error::Unknown { message: text.to_owned(), suggestions: names.to_vec() },
            Error::Ambiguous { message: text.to_owned(), matches: names.to_vec() },
            Error::NotFound(text.to_owned()),
            Error::Conflict(text.to_owned()),
            Error::Stale(text.to_owned()),
            Error::Storage(text.to_owned()),
            Error::DiskFull(text.to_owned()),
        ]
    }
}

/// The functions that the tests below cannot call in every build.
fn on_disk(folder: &std::path::Path) -> Result<std::process::ExitCode, Error> {
    let store: Store = Store::open(folder)?;
    let () = store.backup("copy")?;
    let _: Store = Store::open_read_only(String::from("copy"))?;
    Ok(ontotrace::cli::main())
}

fn instruments(version: &str) -> Result<Document> {
    // Release 0.1.0 can deadlock if one thread loads the built-in language while another compares.
    let _loaded_first = Language::default();
    Document::open(format!("datasets/instruments/{version}.ttl"))
}

fn music() -> Result<Store> {
    let store = Store::in_memory()?;
    let mut versions = Vec::new();
    for version in ["1.1.0", "2.0.0"] {
        versions.push((instruments(version)?, Metadata::default()));
    }
    let mut options = IngestOptions::default();
    options.progress = Some(&|_: &str, _: usize, _: usize| {});
    let ingested: Ingested = store.ingest("music", versions, &options)?;
    assert_eq!(ingested.versions.len(), 2);
    Ok(store)
}

#[test]
fn files_are_read_and_written() -> Result<()> {
    let line = "<http://e.org/a> <http://e.org/b> <http://e.org/c> .";
    let graph: Graph = Document::read(Source::new("a.nt", line), &Limits::default())?.graph;
    let lines: Vec<String> = graph.lines().collect();
    assert_eq!((graph.len(), graph.is_empty()), (1_usize, false));
    assert_eq!(lines, [line]);
    let mut turtle = Vec::new();
    let written: std::io::Result<()> = graph.write(ExportFormat::default(), &mut turtle);
    assert!(written.is_ok());
    let again = Document::read(Source::new(String::from("a.ttl"), turtle), &Limits::default())?;
    let hash: String = again.graph.content_hash();
    assert_eq!(hash, graph.content_hash());

    let Err(Error::Input(problems)) = Source::open("missing.ttl") else { panic!("it was read") };
    assert!(problems[0].to_string().starts_with("missing.ttl: "));
    let errors = variants::errors(problems[0].clone(), "text", &[]);
    assert!(errors.iter().all(|error| !error.to_string().is_empty()));
    Ok(())
}

#[test]
fn the_enums_keep_their_names_and_order() {
    let names: [&'static str; 4] = [
        Severity::Breaking.name(),
        Origin::Log.name(),
        Happened::Moved.name(),
        FateStatus::Present.name(),
    ];
    assert_eq!(names, ["breaking", "log", "moved", "present"]);
    assert_eq!(Rule::DeletedTerm.to_string(), "deleted-term");
    assert_eq!("mentions".parse(), Ok::<_, strum::ParseError>(Scope::Mentions));
    assert!(Severity::Breaking < Severity::Cosmetic && Origin::Log < Origin::Inferred);
    assert!(Bump::None < Bump::Major && Level::Error < Level::Off);
}

#[test]
fn two_versions_are_compared_and_checked() -> Result<()> {
    let limits = Limits::default();
    let (old, new) = (instruments("1.1.0")?, instruments("2.0.0")?);
    let mut options = DiffOptions::default();
    options.hints = Some(Hints::read(Source::new("hints.csv", "Violin,Fiddle\n"), &limits)?);
    let diff: Diff =
        Diff::between(&old.graph, &new.graph, &options)?.with_triples().labelled("a", "b");
    let (changes, _): (&[Change], &[Suggestion]) = (diff.changes(), diff.suggestions());
    let summary: Summary = diff.summary();
    assert_eq!(summary.total, changes.len());
    let hinted = changes.iter().find(|change| change.origin == Origin::Hint).unwrap();
    assert_eq!((&*hinted.type_name, &*hinted.to), ("Rename_Class", "b"));
    let renamed_to: Vec<String> = hinted.arguments.get("new");
    assert_eq!(renamed_to, hinted.targets);

    let store = music()?;
    let history: Option<History<'_>> = store.history("music").ok();
    let mut options = CheckOptions::default();
    options.history = history.as_ref();
    options.policy = Policy::read(Source::new("policy", "rules.limit = 'off'"), &limits)?;
    let verdict: Verdict = diff.check(&options)?;
    assert_eq!((verdict.passed, verdict.required_bump), (false, Bump::Major));
    Ok(())
}

#[test]
fn a_log_is_read_in_a_language_and_stored() -> Result<()> {
    let limits = Limits::default();
    let language = Language::read(Source::open("tests/fixtures/shop-language.ttl")?, &limits)?;
    let names: Vec<&str> = language.type_names().collect();
    assert!(!names.is_empty());
    assert_eq!(Language::default().inverse("Add_Class"), Some("Delete_Class"));
    let log = Log::read(Source::open("datasets/people/O0-O1.log")?, &Language::default(), &limits)?;
    let (store, mut to) = (Store::in_memory()?, Metadata::default());
    to.label = Some("O1".to_owned());
    let _: Ingested =
        store.ingest_log("people", &log, Some("O0"), to, &IngestOptions::default())?;
    assert_eq!(store.history("people")?.change("u1")?.type_name, "Add_Class");
    Ok(())
}

#[test]
fn a_history_answers_questions() -> Result<()> {
    let (store, window) = (music()?, Window::default());
    let history: History<'_> = store.history("music")?;
    let fiddle: String = history.resolve("Fiddle")?;
    let when: When = history.when("Fiddle", &window)?;
    assert_eq!((when.status, &*when.version), (WhenStatus::Introduced, "2.0.0"));
    let how: How = history.how("Fiddle", &window)?;
    let rename: Change = history.change(&how.change.unwrap().id)?;
    let why: Why = history.why("Fiddle", Scope::About, &window)?;
    assert!(why.path.changes.contains(&rename));
    let why: Why = history.why_change(&rename.id, Scope::Mentions, &window)?;
    assert!(why.path.changes.contains(&rename));
    let fate: Fate = history.fate("Violin", &window)?;
    assert_eq!(fate.current, [fiddle.clone()]);
    let blame: Blame = history.blame("Fiddle", &window)?;
    assert_eq!(blame.resource, fiddle);
    let dates: Dates = history.dates(&window)?;
    assert!(dates.terms.iter().any(|term| term.resource == fiddle));
    let hits: Vec<Hit> = history.search("fiddle", 5_usize, &["en".to_owned()])?;
    assert!(hits.iter().any(|hit| hit.resource == fiddle));

    let mut page: Changes = history.changes(&window, &ChangeQuery::default())?;
    let () = history.add_triples(&mut page.changes[..])?;
    assert!(page.changes.iter().all(|change| change.added.is_some()));
    let statistics: Statistics = history.statistics(&window, 3_usize)?;
    let net: Diff = history.net_changes(&window)?;
    assert_eq!((statistics.summary.total, net.changes().len()), (page.total, page.total));

    let (file, limits) = (Source::new("terms.txt", "Violin\n"), Limits::default());
    let impact: Impact = history.impact(file.clone(), &window, &limits)?;
    assert_eq!(impact.affected[0].happened, Happened::Renamed);
    let migration: Migration = history.migrate(file, &window, false, &limits)?;
    assert_eq!(migration.content, "Fiddle\n");
    Ok(())
}

#[test]
fn a_store_is_read_and_edited() -> Result<()> {
    let store = music()?;
    let names: Vec<String> = store.names()?;
    let history = store.history(&names[0])?;
    let (name, revision): (&str, String) = (history.name(), history.revision());
    let versions: Vec<Version> =
        store.read(name, |history: &History<'_>| Ok(history.versions()))?;
    let graph: Graph = history.graph("2.0.0")?;
    assert_eq!(versions[1].hash, Some(graph.content_hash()));
    let verified: Verified = history.verify()?;
    assert_eq!(verified.versions, 2);
    let mut quads = Vec::new();
    let () = history.write_nquads(&mut quads)?;
    assert!(!quads.is_empty());

    let rename = history.how("Piano", &Window::default())?.change.unwrap();
    let _: Edited =
        store.add_note(name, &rename.id, "Shorter.", Some("editors"), Some(&revision))?;
    assert_eq!(store.history(name)?.change(&rename.id)?.notes[0].text, "Shorter.");
    let mut correction = Correction::default();
    correction.sources = vec!["Violin".to_owned()];
    correction.targets = vec!["Fiddle".to_owned()];
    correction.reject = true;
    let _: Edited = store.correct(name, "2.0.0", &correction, None)?;
    assert!(matches!(store.drop_version(name, "2.0.0", Some(&revision)), Err(Error::Stale(_))));
    let _: Edited = store.drop_version(name, "2.0.0", None)?;
    let _: Edited = store.delete(name, None)?;
    assert!(store.names()?.is_empty());
    Ok(())
}
