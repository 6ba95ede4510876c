//! Each rule of `check` against its fixture, and the policy.
//!
//! A rule's fixture is `tests/fixtures/rules/<rule>.diff`. Each case in it has a heading `== …`,
//! and must break that rule once and no other rule. The first character of a line says what it is:
//!
//! | mark | the rest of the line |
//! |---|---|
//! | space | Turtle that every version has, besides `BASE` |
//! | `-` | Turtle of the old version |
//! | `+` | Turtle of the new version |
//! | `<` | Turtle of a version before the old one, which gives the check a history |
//! | `!` | TOML of the policy |

use std::collections::BTreeSet;

use ontotrace::{
    Bump, CheckOptions, DiffOptions, IngestOptions, Limits, Metadata, Policy, Rule, Source, Store,
    Verdict,
};

use crate::rig::{Desk, PREFIXES, diff, diff_with, project, read, turtle};

const BASE: &str = ":Animal a owl:Class . :Cat a owl:Class ; rdfs:subClassOf :Animal . \
    :Dog a owl:Class . :owns a owl:ObjectProperty .";

fn verdict(old: &str, new: &str) -> Verdict {
    diff(&format!("{BASE} {old}"), &format!("{BASE} {new}"))
        .check(&CheckOptions::default())
        .unwrap()
}

fn rules(old: &str, new: &str) -> Vec<String> {
    verdict(old, new).violations.iter().map(|violation| violation.rule.to_string()).collect()
}

/// The lines of a case that have one of the marks, without the marks.
fn marked(case: &str, marks: &[char]) -> String {
    let lines: Vec<&str> = case.lines().filter_map(|line| line.strip_prefix(marks)).collect();
    lines.join("\n")
}

fn check_case(case: &str) -> Verdict {
    let version = |mark: char| format!("{BASE}\n{}", marked(case, &[' ', mark]));
    let store = Store::in_memory().unwrap();
    let history = (!marked(case, &['<']).is_empty()).then(|| {
        for (label, mark) in [("earlier", '<'), ("old", '-')] {
            let document = read(format!("{PREFIXES}{}", version(mark))).unwrap();
            let mut metadata = Metadata::default();
            metadata.label = Some(label.to_owned());
            store.ingest("past", vec![(document, metadata)], &IngestOptions::default()).unwrap();
        }
        store.history("past").unwrap()
    });
    let policy = Source::new("policy.toml", marked(case, &['!']));
    let mut options = CheckOptions::default();
    options.policy = Policy::read(policy, &Limits::default()).unwrap();
    options.history = history.as_ref();
    let mut diff_options = DiffOptions::default();
    diff_options.own = options.policy.own().to_vec();
    let [old, new] = ['-', '+'].map(|mark| turtle(&version(mark)));
    diff_with(&old, &new, &diff_options).check(&options).unwrap()
}

#[test]
fn every_rule_has_a_fixture_and_a_line_in_the_manual() {
    let files = std::fs::read_dir(project("tests/fixtures/rules")).unwrap();
    let present: BTreeSet<String> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(present, Rule::all().map(|rule| format!("{rule}.diff")).collect());
    let manual = std::fs::read_to_string(project("docs/ci.md")).unwrap();
    for rule in Rule::all() {
        assert!(manual.contains(&format!("`{rule}`")), "docs/ci.md lacks {rule}");
    }
}

#[test]
fn each_rule_finds_its_fault_and_no_other() {
    let mut wording = String::new();
    for rule in Rule::all() {
        let path = project(&format!("tests/fixtures/rules/{rule}.diff"));
        let fixture = std::fs::read_to_string(path).unwrap();
        assert!(fixture.starts_with("== "), "the fixture of {rule} must begin with a case");
        for section in fixture.split("== ").skip(1) {
            let (title, case) = section.split_once('\n').unwrap();
            let mut violations = check_case(case).violations;
            // A change that contradicts the ontology is also breaking in itself.
            if matches!(rule, Rule::DisjointParents | Rule::ViolatedDomain | Rule::ViolatedRange) {
                violations.retain(|violation| violation.rule != Rule::BreakingChange);
            }
            // The classifier sees this fault as well.
            if rule == Rule::DisjointParents {
                violations.retain(|violation| violation.rule != Rule::UnsatisfiableClass);
            }
            let broken: Vec<Rule> = violations.iter().map(|violation| violation.rule).collect();
            assert_eq!(broken, [rule], "{title}");
            wording += &format!("{rule}: {}\n  {}\n", violations[0].message, violations[0].remedy);
        }
    }
    insta::assert_snapshot!(wording);
}

#[test]
fn a_filter_narrows_the_violations_and_the_outcome() {
    let desk = Desk::new();
    desk.turtle("old.ttl", BASE);
    desk.turtle("new.ttl", &format!("{BASE} :Animal owl:deprecated true ."));
    let about_animal = desk.exits(1, "check old.ttl new.ttl --resource Animal");
    assert!(about_animal.out.contains("obsolete-in-use"));
    assert_eq!(desk.json("check old.ttl new.ttl --resource Dog")["passed"], true);
}

#[test]
fn good_practice_and_old_faults_pass() {
    let kitten = |parent: &str| format!(":Kitten rdfs:subClassOf :{parent} . :Puss a owl:Class .");
    let cases = [
        (
            kitten("Puss"),
            format!(
                "{} :Puss owl:deprecated true ; dct:isReplacedBy :Feline . :Feline a owl:Class .",
                kitten("Feline")
            ),
        ),
        (
            ":Dog rdfs:subClassOf :Typo .".to_owned(),
            ":Dog rdfs:subClassOf :Typo, other:Imported .".to_owned(),
        ),
    ];
    cases.iter().for_each(|(old, new)| assert_eq!(rules(old, new), [""; 0], "{new}"));
}

#[test]
fn the_bump_follows_the_gravest_change() {
    let version = |number: &str| format!(":o a owl:Ontology ; owl:versionInfo '{number}' .");
    let additive = verdict(&version("1.2.3"), &format!("{} :Fish a owl:Class .", version("1.3.0")));
    assert_eq!(
        (additive.passed, additive.required_bump, additive.declared_bump),
        (true, Bump::Minor, Some(Bump::Minor))
    );
    let bumps = [("", ""), ("", ":Cat rdfs:label 'cat' ."), (":Fish a owl:Class .", "")]
        .map(|(old, new)| verdict(old, new).required_bump);
    assert_eq!(bumps, [Bump::None, Bump::Patch, Bump::Major]);
}

#[test]
fn a_policy_sets_levels_limits_namespaces_and_waivers() {
    let desk = Desk::new();
    desk.turtle("old.ttl", &format!("{BASE} :Fish a owl:Class . other:Bird a owl:Class ."));
    desk.turtle("new.ttl", BASE);
    let check = |policy: &str, code: i32| {
        desk.write("policy.toml", policy);
        desk.exits(code, "check old.ttl new.ttl --policy policy.toml")
    };
    assert!(check("", 1).out.contains("Keep Fish and mark it owl:deprecated"));
    assert!(
        check("[rules]\ndeleted-term = 'warning'", 0)
            .out
            .contains("Check passed with 2 warnings. Required version bump: major.")
    );
    assert!(
        check("[rules]\ndeleted-term = 'off'\n[limits]\nDelete_Class = 1", 1)
            .out
            .contains("error [limit]")
    );
    assert!(check("ignore-namespaces = ['other']\n[[waivers]]\nrule = 'deleted-term'\nresource = ':Fish'\nreason = 'Never used.'", 0).out.contains("Never used."));
    let faults = [
        ("\n[rules]\ndeleted-terms = 'off'", "policy.toml:3: unknown variant `deleted-terms`"),
        ("[limit]", "unknown field `limit`"),
        ("[limits]\nbraking = 1", "policy.toml:2"),
        ("[[waivers]]\nrule = 'limit'", "missing field `reason`"),
    ];
    faults
        .into_iter()
        .for_each(|(policy, phrase)| assert!(check(policy, 2).err.contains(phrase), "{phrase}"));
}

#[test]
fn with_a_store_an_undone_rename_and_a_reused_iri_are_found() {
    let desk = Desk::new();
    desk.ok("ingest music $DATASETS/instruments/[123]*.ttl");
    desk.sh("cat $DATASETS/instruments/4.0.0.ttl - > next.ttl <<< ':Drum a owl:Class .'");
    let step = "check $DATASETS/instruments/3.0.0.ttl next.ttl";
    let found = desk.exits(1, &format!("{step} --history music")).out;
    assert!(
        found.contains(
            "Renamed class Fiddle to Violin, which goes back to a name given up in 2.0.0"
        ),
        "{found}"
    );
    assert!(found.contains("Drum is introduced again, though it was given up in 3.0.0"));
    assert!(!desk.exits(1, step).out.contains("reused-iri"));
    let _server = desk.serve(&[]);
    assert_eq!(desk.exits(1, &format!("{step} --store .ontotrace")).out, found);
}
