//! Which terms are taken for the same, and which are not.

use ontotrace::{DiffOptions, Hints, Limits, Origin, Source};

use crate::rig::{diff, diff_with, summaries, turtle};

fn hinted(old: &str, new: &str, hints: &str) -> ontotrace::Diff {
    let mut options = DiffOptions::default();
    options.hints = Some(Hints::read(Source::new("hints", hints), &Limits::default()).unwrap());
    diff_with(&turtle(old), &turtle(new), &options)
}

#[test]
fn references_follow_a_rename_and_edits_stand_apart() {
    let version = |name: &str, comment: &str| {
        format!(
            ":{name} a owl:Class ; skos:definition 'It purrs.' ; rdfs:comment '{comment}' . :Kitten rdfs:subClassOf :{name} . :p rdfs:domain [ owl:unionOf (:{name} :Dog) ] ."
        )
    };
    let diff = diff(&version("Cat", "Old."), &version("Feline", "New."));
    assert_eq!(
        summaries(&diff),
        ["Renamed class Cat to Feline", r#"Changed the comment of Feline from "Old." to "New.""#]
    );
    let rename = &diff.changes()[0];
    assert!(
        rename.origin == Origin::Inferred
            && rename.confidence > Some(0.7)
            && !rename.evidence.is_empty()
    );
}

#[test]
fn siblings_and_inverses_are_not_renames() {
    let sibling = |name: &str| {
        format!(":{name} a owl:Class ; rdfs:subClassOf :Animal ; rdfs:label '{name}' .")
    };
    let bound = |name: &str, word: &str| {
        format!(
            ":{name}Heat a owl:DatatypeProperty ; rdfs:domain :Day ; rdfs:comment 'The {word} heat in the shade on one day.' ."
        )
    };
    let pairs = [
        (sibling("Cat"), sibling("Dog")),
        (bound("min", "least"), bound("max", "most")),
        (
            ":isPartOf a owl:ObjectProperty ; rdfs:comment 'Links a part and its whole.' .".into(),
            ":hasPart a owl:ObjectProperty ; rdfs:comment 'Links a whole and its part.' .".into(),
        ),
    ];
    for (old, new) in pairs {
        assert!(
            diff(&old, &new).changes().iter().all(|change| change.family == "existence"),
            "{new}"
        );
    }
}

#[test]
fn one_match_unlocks_the_next() {
    let version = |[a, b, c, x]: [&str; 4]| {
        let user = |name: &str, code: u8| {
            format!(
                ":{name} a owl:ObjectProperty ; skos:notation 'P{code}' ; rdfs:range :{x} ; rdfs:domain :{x} ."
            )
        };
        format!("{} {} {} :{x} a owl:Class .", user(a, 1), user(b, 2), user(c, 3))
    };
    assert!(
        summaries(&diff(&version(["a", "b", "c", "Foo"]), &version(["d", "e", "f", "Bar"])))
            .contains(&"Renamed class Foo to Bar")
    );
}

#[test]
fn a_near_miss_is_suggested_and_a_hint_settles_it() {
    let (old, new) = (":StreetAddress a owl:Class .", ":StreetAddressLine a owl:Class .");
    let unsure = diff(old, new);
    assert_eq!(
        (unsure.changes().len(), unsure.suggestions()[0].target.as_str()),
        (2, "http://e.org/StreetAddressLine")
    );
    let sssom = "#curie_map:\n#  e: http://e.org/\nsubject_id\tpredicate_id\tobject_id\ne:StreetAddress\tskos:exactMatch\te:StreetAddressLine\n";
    for hints in [
        "StreetAddress\tStreetAddressLine",
        "Our renames;;\n\nOLD;New\n;\n:StreetAddress ; http://e.org/StreetAddressLine\n",
        sssom,
    ] {
        let diff = hinted(old, new, hints);
        assert_eq!(
            (summaries(&diff), diff.changes()[0].origin),
            (vec!["Renamed class StreetAddress to StreetAddressLine"], Origin::Hint)
        );
    }
}

#[test]
fn a_hint_forbids_a_match_or_declares_a_merge() {
    let (old, new) = (
        ":A a owl:Class ; rdfs:label 'same' . :B a owl:Class .",
        ":C a owl:Class ; rdfs:label 'same' .",
    );
    assert!(summaries(&diff(old, new)).contains(&"Renamed class A to C"));
    assert!(
        hinted(old, new, "A,C,not").changes().iter().all(|change| change.family == "existence")
    );
    assert_eq!(summaries(&hinted(old, new, "A,C\nB,C")), ["Merged A and B into the new class C"]);
}

#[test]
fn some_namespaces_move_and_some_in_part() {
    let old = ":A a owl:Class . :B a owl:Class . :C rdfs:subClassOf :A . other:D a owl:Class . other:E rdfs:subClassOf :B .";
    let new = "schema:A a owl:Class . schema:B a owl:Class . :C rdfs:subClassOf schema:A . other:D a owl:Class . other:E rdfs:subClassOf schema:B .";
    assert_eq!(
        summaries(&diff(old, new)),
        ["Moved the namespace http://e.org/ to https://schema.org/, with 2 terms"]
    );
}

#[test]
fn a_name_that_becomes_a_synonym_of_another_term_is_a_merge() {
    let diff = diff(
        ":Car a owl:Class . :Auto a owl:Class ; rdfs:label 'auto' .",
        ":Car a owl:Class ; skos:altLabel 'auto' .",
    );
    assert_eq!(summaries(&diff), ["Merged Auto into class Car"]);
}
