//! Each rule of `check`, and the policy.

use ontotrace::{Bump, CheckOptions, Verdict};

use crate::rig::{Desk, diff};

const BASE: &str = ":Animal a owl:Class . :Cat a owl:Class ; rdfs:subClassOf :Animal . :Dog a owl:Class . :owns a owl:ObjectProperty .";

fn verdict(old: &str, new: &str) -> Verdict {
    diff(&format!("{BASE} {old}"), &format!("{BASE} {new}"))
        .check(&CheckOptions::default())
        .unwrap()
}

fn rules(old: &str, new: &str) -> Vec<String> {
    verdict(old, new).violations.iter().map(|violation| violation.rule.to_string()).collect()
}

#[test]
fn each_rule_finds_its_fault_and_no_other() {
    let limited = ":Cat rdfs:subClassOf [ owl:onProperty :owns ; owl:maxCardinality 1 ] . :tom a :Cat ; :owns :a .";
    let signed = ":owns rdfs:domain :Animal ; rdfs:range :Dog . :tom a :Cat . :rex a :Dog .";
    let cases = [
        (":Fish a owl:Class .", String::new(), "deleted-term"),
        (
            ":Fish a owl:Class ; rdfs:label 'fish' .",
            ":Pisces a owl:Class ; rdfs:label 'fish' .".to_owned(),
            "renamed-term",
        ),
        (":Dog rdfs:subClassOf :Animal .", String::new(), "breaking-change"),
        ("", ":Animal owl:deprecated true .".to_owned(), "obsolete-in-use"),
        ("", ":Dog owl:deprecated true ; dct:isReplacedBy :Hound .".to_owned(), "bad-replacement"),
        (
            ":Old a owl:Class ; owl:deprecated true .",
            ":Old a owl:Class ; owl:deprecated true . :Dog owl:deprecated true ; dct:isReplacedBy :Old .".to_owned(),
            "bad-replacement",
        ),
        ("", ":Animal rdfs:subClassOf :Cat .".to_owned(), "hierarchy-cycle"),
        (
            "",
            ":Dog rdfs:subClassOf [ owl:onProperty :owns ; owl:someValuesFrom :Boen ] .".to_owned(),
            "dangling-reference",
        ),
        (
            ":Animal owl:disjointWith :Dog .",
            ":Animal owl:disjointWith :Dog . :Cat rdfs:subClassOf :Dog .".to_owned(),
            "disjoint-parents",
        ),
        (limited, format!("{limited} :tom :owns :b . :b a owl:NamedIndividual ."), "violated-cardinality"),
        (signed, format!("{signed} :rex :owns :rex ."), "violated-domain"),
        (signed, format!("{signed} :tom :owns :tom ."), "violated-range"),
        (
            ":o a owl:Ontology ; owl:versionInfo '1.2.0' .",
            ":o a owl:Ontology ; owl:versionInfo '1.2.1' . :Fish a owl:Class .".to_owned(),
            "version-bump",
        ),
    ];
    cases.iter().for_each(|(old, new, rule)| assert_eq!(rules(old, new), [*rule], "{new}"));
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
        (":Old a owl:Class ; owl:deprecated true .".to_owned(), String::new()),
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

#[cfg(feature = "rocksdb")]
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
