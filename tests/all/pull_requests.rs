//! `check --preset pull-request`, and the slips that `check` warns of.

use ontotrace::{CheckOptions, Level, Policy, Preset, Rule, Severity};

use crate::rig::{Desk, column, diff, summaries};

const ZOO: &str =
    ":o a owl:Ontology ; owl:versionInfo '1.0.0' . :Bird a owl:Class . :Fish a owl:Class .";

fn found(preset: Preset, old: &str, new: &str) -> Vec<(Level, Rule)> {
    let mut options = CheckOptions::default();
    options.policy = Policy::default().with_preset(preset);
    let verdict = diff(&format!("{ZOO} {old}"), &format!("{ZOO} {new}")).check(&options).unwrap();
    verdict.violations.iter().map(|violation| (violation.level, violation.rule)).collect()
}

#[test]
fn curation_is_shown_and_passes_and_the_version_is_not_judged() {
    let (old, new) = (":Auk rdfs:subClassOf :Fish .", ":Auk rdfs:subClassOf :Bird .");
    assert_eq!(found(Preset::PullRequest, old, new), [(Level::Warning, Rule::BreakingChange)]);
    assert_eq!(
        found(Preset::Release, old, new),
        [(Level::Error, Rule::VersionBump), (Level::Error, Rule::BreakingChange)]
    );
}

#[test]
fn a_lost_id_and_a_broken_ontology_fail() {
    let moved = |space: &str| {
        format!("<http://e.org/{space}/A> a owl:Class . <http://e.org/{space}/B> a owl:Class .")
    };
    for (old, new, rule) in [
        (":Auk a owl:Class .", "", Rule::DeletedTerm),
        (&moved("old"), &*moved("new"), Rule::RenamedTerm),
        ("", ":Bird rdfs:subClassOf :Fish . :Fish rdfs:subClassOf :Bird .", Rule::HierarchyCycle),
        ("", ":Bird rdfs:subClassOf :Aminal .", Rule::DanglingReference),
    ] {
        assert_eq!(found(Preset::PullRequest, old, new), [(Level::Error, rule)]);
    }
}

#[test]
fn the_flag_wins_over_the_key_and_a_stated_level_over_both() {
    let desk = Desk::new();
    desk.turtle("old.ttl", &format!("{ZOO} :Auk rdfs:subClassOf :Fish ."));
    desk.turtle("new.ttl", &format!("{ZOO} :Auk rdfs:subClassOf :Bird ."));
    desk.write("lenient.toml", "preset = 'pull-request'");
    desk.write("strict.toml", "[rules]\nbreaking-change = 'error'");
    desk.write("wrong.toml", "preset = 'pr'");
    desk.exits(1, "check old.ttl new.ttl");
    desk.ok("check old.ttl new.ttl --preset pull-request");
    desk.ok("check old.ttl new.ttl --policy lenient.toml");
    desk.exits(1, "check old.ttl new.ttl --policy lenient.toml --preset release");
    desk.exits(1, "check old.ttl new.ttl --policy strict.toml --preset pull-request");
    desk.refuses("check old.ttl new.ttl --policy wrong.toml", &["wrong.toml:1", "pull-request"]);
}

#[test]
fn the_repair_of_an_unreadable_file_passes_with_a_note() {
    let desk = Desk::new();
    desk.turtle("broken.ttl", &format!("{ZOO} :Auk rdfs:label 'auk ."));
    desk.turtle("whole.ttl", ZOO);
    let report = desk.ok("check broken.ttl whole.ttl --preset pull-request");
    assert!(report.contains("no change was judged") && report.contains("broken.ttl:"), "{report}");
    let verdict = desk.json("check broken.ttl whole.ttl --preset pull-request");
    assert!(verdict["notes"][0].as_str().unwrap().contains("broken.ttl:"));
    desk.exits(2, "check broken.ttl whole.ttl");
    for pair in ["whole.ttl broken.ttl", "broken.ttl broken.ttl", "absent.ttl whole.ttl"] {
        desk.exits(2, &format!("check {pair} --preset pull-request"));
    }
}

#[test]
fn a_merge_by_alternative_id_passes_in_owl_as_in_obo() {
    let old = "obo:ZOO_0002 a owl:Class . obo:ZOO_0003 a owl:Class ; rdfs:label 'oculus' .";
    let new = "obo:ZOO_0002 a owl:Class ; oio:hasAlternativeId 'ZOO:0003' .";
    assert_eq!(diff(old, new).check(&CheckOptions::default()).unwrap().violations, []);
}

#[test]
fn a_type_of_synonym_and_a_subset_are_no_terms() {
    let desk = Desk::new();
    let file = |header: &str| {
        format!(
            "format-version: 1.2\n{header}ontology: zoo\n\n[Term]\nid: ZOO:0000001\nname: eye\n"
        )
    };
    desk.write("typed.obo", file("synonymtypedef: PL \"plural\"\n"));
    desk.write("slim.obo", file("subsetdef: slim \"a few terms\"\n"));
    desk.write("plain.obo", file(""));
    assert_eq!(desk.json("check typed.obo plain.obo")["required_bump"], "patch");
    let eye = ":Eye a owl:Class ; oio:hasExactSynonym 'eyes' .";
    let typed = format!(
        "{eye} :PL a owl:AnnotationProperty . [] a owl:Axiom ; owl:annotatedSource :Eye ; \
         owl:annotatedProperty oio:hasExactSynonym ; owl:annotatedTarget 'eyes' ; oio:hasSynonymType :PL ."
    );
    assert_eq!(found(Preset::PullRequest, &typed, eye), []);
    let verdict = desk.json("check slim.obo plain.obo --preset pull-request");
    assert_eq!(column(&verdict["violations"], "rule"), ["breaking-change"]);
}

#[test]
fn what_only_looks_like_a_slip_is_not_reported() {
    let aviary = ":Z_0001 a owl:Class ; rdfs:label 'aviary' ; skos:definition 'An enclosure in which birds fly.' .";
    let retired = ":Hen a owl:Class ; owl:deprecated true ; dct:isReplacedBy :Bird .";
    for (old, new) in [
        (aviary, format!("{aviary} :has a owl:ObjectProperty ; rdfs:label 'aviary' .")),
        (aviary, format!("{aviary} :Z_0002 rdfs:label 'aviary' ; owl:equivalentClass :Z_0001 .")),
        (aviary, aviary.replace("'aviary'", "'bird house'")),
        (aviary, aviary.replace("An enclosure in which birds fly", "Netting over a frame")),
        ("", ":ann a :Bird ; rdfs:label 'Kim' . :bob a :Bird ; rdfs:label 'Kim' .".into()),
        ("", ":Bin a owl:Class ; rdfs:label 'obsolete class' .".into()),
        ("", ":Auk rdfs:subClassOf other:Bird .".into()),
        (retired, format!("{retired} :Bird dct:replaces :Hen ; rdfs:seeAlso :Hen .")),
    ] {
        assert_eq!(found(Preset::PullRequest, old, &new), [], "{new}");
    }
}

#[test]
fn a_mended_predicate_is_one_change() {
    let mended = |old: &str, new: &str, object: &str| {
        let version = |predicate: &str| {
            let uses =
                ["a", "b", "c"].map(|it| format!(":{it} a rdf:Property ; {predicate} {object} ."));
            format!("{ZOO} {}", uses.concat())
        };
        let diff = diff(&version(old), &version(new));
        assert_eq!(diff.changes().len(), 1, "{:?}", summaries(&diff));
        diff.changes()[0].severity
    };
    assert_eq!(mended("rdfs:domainIncludes", "schema:domainIncludes", ":Bird"), Severity::Additive);
    assert_eq!(mended("rdfs:lable", "rdfs:label", "'it'"), Severity::Editorial);
    // The domain was not in force before, and may reject data now.
    assert_eq!(mended("rdf:domain", "rdfs:domain", ":Bird"), Severity::Breaking);
}

#[test]
fn any_whole_number_is_in_the_range_of_any_other() {
    let counted = |range: &str, value: &str| {
        let property =
            format!(":legs a owl:DatatypeProperty ; rdfs:range xsd:{range} . :tom a :Bird .");
        found(Preset::PullRequest, &property, &format!("{property} :tom :legs {value} ."))
    };
    for range in
        ["byte", "unsignedByte", "unsignedShort", "unsignedLong", "nonNegativeInteger", "decimal"]
    {
        assert_eq!(counted(range, "2"), [], "{range}");
        assert_eq!(counted("integer", &format!("'2'^^xsd:{range}")), [], "{range}");
    }
    assert_eq!(counted("integer", "'2 3'^^other:point"), [(Level::Error, Rule::ViolatedRange)]);
}

#[test]
fn impact_tells_of_an_obsoletion_that_is_announced() {
    let desk = Desk::new();
    let announced =
        ":Bird obo:IAO_0006012 '2030-01-01' . :Fish oio:inSubset :obsoletion_candidate .";
    desk.turtle("v1.ttl", &format!("{ZOO} :Cat a owl:Class ."));
    desk.turtle(
        "v2.ttl",
        &format!("{} :Cat a owl:Class . {announced}", ZOO.replace("1.0.0", "1.0.1")),
    );
    desk.turtle("data.ttl", ":a a :Bird, :Cat, :Fish .\n");
    desk.ok("ingest h v1.ttl v2.ttl");
    let report = desk.ok("impact h data.ttl");
    assert!(
        report.contains("Bird is scheduled for obsoletion on or after 2030-01-01."),
        "{report}"
    );
    let scheduled = desk.json("impact h data.ttl --from v2")["scheduled"].clone();
    assert_eq!(column(&scheduled, "resource"), ["http://e.org/Bird", "http://e.org/Fish"]);
    assert!(desk.json("impact h data.ttl --to v1")["scheduled"].is_null());
}
