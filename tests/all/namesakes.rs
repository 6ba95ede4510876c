//! A name is weak evidence: namespaces that move or fold, ids that shift, and near misses.

use ontotrace::{CheckOptions, Diff, DiffOptions, Hints, Limits, Rule, Source};

use crate::rig::{Desk, diff, diff_with, summaries, turtle};

const PREFIXES: &str = "@prefix a: <http://e.org/a/> . @prefix b: <http://e.org/b/> . \
    @prefix c: <http://e.org/c/> .";

fn short(iri: &str) -> String {
    iri.trim_start_matches("http://e.org/").replace('/', ":")
}

fn between(old: &str, new: &str) -> Diff {
    diff(&format!("{PREFIXES} {old}"), &format!("{PREFIXES} {new}"))
}

/// Each succession as `sources > targets`, sorted.
fn successions(diff: &Diff) -> Vec<String> {
    let names = |iris: &[String]| iris.iter().map(|iri| short(iri)).collect::<Vec<_>>().join(" ");
    let found = diff.changes().iter().filter(|change| !change.targets.is_empty());
    let mut found: Vec<String> = found
        .map(|change| format!("{} > {}", names(&change.sources), names(&change.targets)))
        .collect();
    found.sort();
    found
}

fn candidates(diff: &Diff) -> Vec<String> {
    diff.suggestions().iter().map(|suggestion| short(&suggestion.target)).collect()
}

fn attribute(name: &str, domain: &str, comment: &str) -> String {
    format!("{name} a owl:DatatypeProperty ; rdfs:domain {domain} ; rdfs:comment '{comment}' . ")
}

/// The step in which `a:` and `b:` fold into `c:`, with some further terms on each side.
fn folding(old: &str, new: &str) -> Diff {
    let version = |boat: &str, oar: &str| {
        let names = [(boat, "berth"), (boat, "keel"), (oar, "grip"), (oar, "blade")];
        let terms = names.map(|(space, name)| format!("{space}:{name} a owl:DatatypeProperty . "));
        format!(":Boat a owl:Class . :Oar a owl:Class . {}", terms.concat())
    };
    between(&(version("a", "b") + old), &(version("c", "c") + new))
}

#[test]
fn a_definition_beats_a_namespace_move() {
    let (bow, seat) = ("Registration painted on the bow", "Position counted from the stern");
    let diff = folding(
        &(attribute("a:number", ":Boat", bow) + &attribute("b:number", ":Oar", seat)),
        &(attribute("c:number", ":Boat", bow) + &attribute("c:seatNumber", ":Oar", seat)),
    );
    assert_eq!(successions(&diff), ["a: > c:", "b: > c:", "b:number > c:seatNumber"]);
    assert_eq!(diff.changes().len(), 3);

    let alone = folding(
        &attribute("b:number", ":Oar", seat),
        &(attribute("c:number", ":Boat", bow) + &attribute("c:place", ":Oar", seat)),
    );
    assert!(successions(&alone).contains(&"b:number > c:place".to_owned()));
    assert_eq!(alone.summary().by_type["Add_Property"], 1);
}

#[test]
fn a_namesake_in_use_goes_before_a_deprecated_one() {
    for comment in ["Yard or workshop that built it", "Reworded beyond any recognition"] {
        let live = attribute("b:maker", ":Oar", "Yard or workshop that built it");
        let retired =
            attribute("a:maker", ":Boat", "Who laid the keel") + "a:maker owl:deprecated true .";
        let diff = folding(&(live + &retired), &attribute("c:maker", "owl:Thing", comment));
        let types = diff.summary().by_type;
        assert!(!types.contains_key("Unobsolete_Property"), "{:?}", summaries(&diff));
        let mut deleted =
            diff.changes().iter().filter(|change| change.type_name == "Delete_Property");
        assert!(deleted.all(|change| short(&change.about) == "a:maker"), "{:?}", summaries(&diff));
    }
}

#[test]
fn namesakes_whose_uses_one_term_took_are_merged() {
    let only = |class: &str, property: &str| {
        format!(
            ":{class} rdfs:subClassOf [ owl:onProperty {property} ; owl:allValuesFrom xsd:string ] . "
        )
    };
    let old = [
        attribute("a:colour", ":Boat", "Colour of the hull"),
        attribute("b:colour", ":Oar", "Paint on the blade"),
        only("Boat", "a:colour"),
        only("Oar", "b:colour"),
    ];
    let new = attribute("c:colour", "owl:Thing", "How the thing looks");
    let diff =
        folding(&old.concat(), &(new + &only("Boat", "c:colour") + &only("Oar", "c:colour")));
    assert_eq!(successions(&diff), ["a: > c:", "a:colour b:colour > c:colour", "b: > c:"]);
}

#[test]
fn a_term_can_be_renamed_and_made_obsolete_at_once() {
    let rake = |name: &str| attribute(name, ":Mast", "Angle at which it leans aft");
    let diff = between(&rake("a:rake"), &(rake("c:rake") + "c:rake owl:deprecated true ."));
    assert_eq!(
        Vec::from_iter(diff.summary().by_type.keys()),
        ["Obsolete_Property", "Rename_Property"]
    );
}

/// Concepts under `1`, numbered from 11 in the namespace. A blank leaves its number out.
fn classification(space: &str, labels: &[&str]) -> String {
    let concept = |(label, code): (&&str, u32)| {
        format!(
            "{space}:{code} a skos:Concept ; skos:notation '{code}' ; skos:prefLabel '{label}' ; \
             skos:broader {space}:1 . "
        )
    };
    let concepts: String =
        labels.iter().zip(11..).filter(|(label, _)| !label.is_empty()).map(concept).collect();
    format!("{space}:1 a skos:Concept ; skos:prefLabel 'tableware' . {concepts}")
}

#[test]
fn codes_that_shift_while_the_namespace_moves_are_followed() {
    let diff = between(
        &classification("a", &["plates", "cups", "jugs", "teapots"]),
        &classification("b", &["plates", "cups", "bowls", "jugs", "teapots"]),
    );
    assert_eq!(successions(&diff), ["a: > b:", "a:13 > b:14", "a:14 > b:15"]);
    assert_eq!(diff.summary().by_type["Add_Individual"], 1);

    let all_shifted = between(
        &classification("a", &["cups", "jugs", "teapots", "urns"]),
        &classification("b", &["bowls", "cups", "jugs", "plates"]),
    );
    assert_eq!(successions(&all_shifted), ["a:1 > b:1", "a:11 > b:12", "a:12 > b:13"]);
}

#[test]
fn ids_that_shift_or_swap_in_one_namespace_are_followed() {
    let step =
        |old: &[&str], new: &[&str]| between(&classification("a", old), &classification("a", new));
    let up = step(&["plates", "jugs", "teapots"], &["plates", "bowls", "jugs", "teapots"]);
    assert_eq!(
        summaries(&up),
        [
            "Renamed individual jugs (12) to jugs (13)",
            "Renamed individual teapots (13) to teapots (14)",
            "Added individual bowls (12)",
        ]
    );
    let down = step(&["jugs", "teapots", "cups"], &["teapots", "cups"]);
    assert_eq!(successions(&down), ["a:12 > a:11", "a:13 > a:12"]);
    assert!(summaries(&down).contains(&"Deleted individual jugs (11)"), "{:?}", summaries(&down));
    let swap = step(&["milk jugs", "milk pails"], &["milk pails", "milk jugs"]);
    assert_eq!(successions(&swap), ["a:11 > a:12", "a:12 > a:11"]);
    for diff in [up, swap] {
        let verdict = diff.check(&CheckOptions::default()).unwrap();
        let rules: Vec<Rule> = verdict.violations.iter().map(|violation| violation.rule).collect();
        assert_eq!(rules, [Rule::ReusedIri; 2]);
    }
}

#[test]
fn a_history_follows_a_shift_along_its_whole_chain() {
    let desk = Desk::new();
    let versions = [&["jugs", "teapots"][..], &["bowls", "jugs", "teapots"], &["jugs", "bowls"]];
    for (labels, number) in versions.into_iter().zip(1..) {
        desk.turtle(
            &format!("v{number}.ttl"),
            &format!("{PREFIXES} {}", classification("a", labels)),
        );
    }
    desk.ok("ingest h v1.ttl v2.ttl v3.ttl");
    let now = |id: u8, window: &str| {
        desk.json(&format!("fate h http://e.org/a/{id} {window}"))["current"].clone()
    };
    assert_eq!(now(11, "--from v1 --to v2")[0], "http://e.org/a/12");
    assert_eq!(now(12, "--from v1 --to v2")[0], "http://e.org/a/13");
    assert_eq!(now(11, "--from v2")[0], "http://e.org/a/12");
    assert_eq!(now(12, "--from v1"), serde_json::json!([]));
}

#[test]
fn labels_that_move_without_their_terms_are_only_labels() {
    let swapped = |stays: &str| {
        let version = |labels| classification("a", labels) + stays;
        successions(&between(&version(&["jugs", "cups"]), &version(&["cups", "jugs"])))
    };
    let defined = "a:11 skos:definition 'A vessel that one drinks from.' . \
                   a:12 skos:definition 'A pitcher with a spout for pouring.' .";
    assert_eq!(swapped(defined), [""; 0]);
    assert_eq!(swapped(":mug skos:broader a:11 . :ewer skos:broader a:12 ."), [""; 0]);

    let widened = classification("a", &["pouring vessels"])
        + "a:12 a skos:Concept ; skos:prefLabel 'jugs' ; skos:broader a:11 .";
    assert_eq!(successions(&between(&classification("a", &["jugs"]), &widened)), [""; 0]);

    let named = |cat: &str, dog: &str| {
        format!(":Cat a owl:Class ; rdfs:label '{cat}' . :Dog a owl:Class ; rdfs:label '{dog}' .")
    };
    assert_eq!(successions(&diff(&named("dog", "cat"), &named("cat", "dog"))), [""; 0]);
}

#[test]
fn a_hint_can_say_that_a_label_moved_alone() {
    let [old, new] = [&["jugs"][..], &["bowls", "jugs"]]
        .map(|labels| turtle(&format!("{PREFIXES} {}", classification("a", labels))));
    assert_eq!(successions(&diff_with(&old, &new, &DiffOptions::default())), ["a:11 > a:12"]);
    let mut options = DiffOptions::default();
    options.hints =
        Some(Hints::read(Source::new("hints", "11,12,not"), &Limits::default()).unwrap());
    assert_eq!(successions(&diff_with(&old, &new, &options)), [""; 0]);
}

#[test]
fn an_attribute_does_not_become_an_unrelated_relation() {
    let property = |name: &str, kind: &str, range: &str| {
        format!(
            ":{name} a owl:{kind}Property ; rdfs:domain :Recipe ; rdfs:range {range} . :Recipe rdfs:subClassOf \
             [ owl:onProperty :{name} ; owl:allValuesFrom {range} ], [ owl:onProperty :{name} ; owl:maxCardinality 1 ] ."
        )
    };
    let title = property("mealTitle", "Datatype", "xsd:string");
    assert_eq!(successions(&diff(&title, &property("usedInMeal", "Object", ":Meal"))), [""; 0]);
    // One class that has both is one neighbour, however many axioms say so.
    assert_eq!(
        successions(&diff(&title, &property("mealCost", "Datatype", "xsd:string"))),
        [""; 0]
    );
}

#[test]
fn a_name_may_lose_or_gain_that_of_its_class() {
    let (long, short) = (":knotKind_reef a :KnotKind .", "a:reef a :KnotKind .");
    assert_eq!(successions(&between(long, short)), ["knotKind_reef > a:reef"]);
    assert_eq!(successions(&between(short, long)), ["a:reef > knotKind_reef"]);
    assert_eq!(successions(&between(long, "a:reef a :Hazard .")), [""; 0]);
}

#[test]
fn a_slip_of_the_pen_is_mended_but_a_near_word_is_another() {
    let renames = |old: &str, new: &str| {
        let class = |id: &str, label: &str| format!("{id} a owl:Class ; rdfs:label '{label}' .");
        let kept = ":Kept a owl:Class ; rdfs:comment 'A contact of the firm.' .";
        let old = class(&format!(":{}", old.replace(' ', "")), old);
        successions(&diff(&(old + kept), &(class(":B_0000012", new) + kept))).len()
    };
    assert_eq!(renames("Fether Pattern", "feather pattern"), 1);
    assert_eq!(renames("Sodium Sulfate", "sodium sulfite"), 0);
    assert_eq!(renames("Typical Cell", "atypical cell"), 0);
    assert_eq!(renames("Contact Person", "contract person"), 0);
}

#[test]
fn a_surviving_term_with_the_same_label_is_the_successor_or_a_candidate() {
    let kept = ":K1 a owl:Class . :K5 a owl:Class . :K2 rdfs:subClassOf :K1 . \
                :K3 rdfs:subClassOf :K2 ; rdfs:label 'poaching' .";
    let twin = |parent: &str| {
        format!("{kept} :K9 a owl:Class ; rdfs:label 'Poaching' ; rdfs:subClassOf {parent} .")
    };
    assert_eq!(successions(&diff(&twin(":K1"), kept)), ["K9 > K3"]);
    let elsewhere = diff(&twin(":K5"), kept);
    assert_eq!(
        (successions(&elsewhere), candidates(&elsewhere)),
        (vec![], vec!["K3".into(), "K5".into()])
    );
    let obsolete = diff(&twin(":K1"), &format!("{kept} :K9 a owl:Class ; owl:deprecated true ."));
    assert_eq!((successions(&obsolete), candidates(&obsolete)), (vec![], vec!["K3".into()]));
}

#[test]
fn a_term_is_merged_into_its_borrowed_equivalent_unless_it_was_renamed() {
    let kept = ":o a owl:Ontology . other:Leave a owl:Class . :Boat a owl:Class ; rdfs:label 'boat' . :Net a owl:Class ; rdfs:label 'net' .";
    let permit = |name: &str| format!("{kept} :{name} a owl:Class ; rdfs:label 'permit' .");
    let old = permit("Permit") + "other:Leave owl:equivalentClass :Permit .";
    assert_eq!(summaries(&diff(&old, kept)), ["Merged Permit into class Leave"]);
    assert_eq!(successions(&diff(&old, &permit("Licence"))), ["Permit > Licence"]);
}

#[test]
fn a_move_under_a_class_of_deprecated_terms_is_only_an_obsoletion() {
    for (kind, under, bin) in [
        ("Class", "subClassOf", "owl:DeprecatedClass"),
        ("ObjectProperty", "subPropertyOf", "owl:DeprecatedProperty"),
        ("ObjectProperty", "subPropertyOf", "oio:ObsoleteProperty"),
    ] {
        let version = |parent: &str| {
            format!(":top a owl:{kind} . :it a owl:{kind} ; rdfs:{under} {parent} .")
        };
        let diff = diff(&version(":top"), &version(bin));
        assert_eq!(Vec::from_iter(diff.summary().by_family.keys()), ["obsoletion"], "{bin}");
        assert_eq!(diff.changes().len(), 1, "{bin}");
    }
}

#[test]
fn sentences_tell_terms_apart() {
    let deleted = diff(
        ":Boat a owl:Class . :procedure_0002 a owl:Class ; rdfs:label 'blind baking' .",
        ":Boat a owl:Class .",
    );
    assert_eq!(summaries(&deleted), ["Deleted class 'blind baking' (procedure_0002)"]);
    let added = diff(
        ":Boat a owl:Class .",
        ":Boat a owl:Class . :tender a owl:ObjectProperty ; rdfs:range :Boat .",
    );
    assert_eq!(summaries(&added), ["Added property tender with range Boat"]);

    let desk = Desk::new();
    let terms =
        "a:colour a owl:DatatypeProperty . b:colour a owl:DatatypeProperty . :sky_other a :Sky .";
    desk.turtle("old.ttl", &format!("{PREFIXES} {terms}"));
    desk.turtle("new.ttl", &format!("{PREFIXES} a:other a :Wind . b:other a :Rain ."));
    let report = desk.ok("diff old.ttl new.ttl");
    for words in [
        "property a:colour",
        "property b:colour",
        "→ http://e.org/a/other",
        "or http://e.org/b/other",
    ] {
        assert!(report.contains(words), "{report}");
    }
}

#[test]
fn a_note_can_give_the_former_name() {
    let old = ":hasSource a owl:ObjectProperty .";
    for (note, renames) in [
        ("'Renamed from ex:hasSource in version 2'", 1),
        ("[ rdf:value \"Renamed the property (was 'has source').\" ]", 1),
        ("'Formerly has source.'", 1),
        ("'Formerly a part of hasSource.'", 0),
    ] {
        let new = format!(":isEvidencedBy a owl:ObjectProperty ; skos:changeNote {note} .");
        assert_eq!(successions(&diff(old, &new)).len(), renames, "{note}");
    }
}

#[test]
fn a_like_property_of_an_unrelated_class_is_only_a_candidate() {
    let version = |name: &str, domain: &str| {
        format!(
            ":Person a owl:Class . :Parent rdfs:subClassOf :Person . :Tie a owl:Class . :{name} a \
             owl:ObjectProperty ; rdfs:domain :{domain} ; rdfs:range :Tie ; rdfs:comment 'Links to a tie of {name}.' ."
        )
    };
    let old = version("hasFamilyTies", "Person");
    assert_eq!(successions(&diff(&old, &version("familyTie", "Parent"))).len(), 1);
    let unrelated = diff(&old, &version("familyTie", "Tie"));
    assert_eq!(
        (successions(&unrelated), candidates(&unrelated)),
        (vec![], vec!["familyTie".into()])
    );
}

#[test]
fn a_new_class_between_a_term_and_its_children_is_not_that_term() {
    let children = |parent: &str| {
        ["A", "B", "C"].map(|it| format!(":{it} rdfs:subClassOf {parent} .")).concat()
    };
    let old = ":Boundary a owl:Class .".to_owned() + &children(":Boundary");
    let new = ":X_0001 a owl:Class ; rdfs:label 'boundary (of a phase)' . \
               :X_0002 rdfs:subClassOf :X_0001 ; rdfs:label 'state boundary' .";
    assert_eq!(
        successions(&diff(&old, &(new.to_owned() + &children(":X_0002")))),
        ["Boundary > X_0001"]
    );
}
