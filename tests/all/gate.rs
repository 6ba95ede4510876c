//! What `check` holds a project to: its own terms, its ids and its version, and where it points.

use ontotrace::{CheckOptions, Rule};

use crate::rig::{Desk, diff};

fn broken_rules(old: &str, new: &str) -> Vec<Rule> {
    let verdict = diff(old, new).check(&CheckOptions::default()).unwrap();
    verdict.violations.iter().map(|violation| violation.rule).collect()
}

fn obo(stanzas: &[&str]) -> String {
    let terms: String = stanzas.iter().map(|stanza| format!("\n[Term]\n{stanza}\n")).collect();
    format!("format-version: 1.2\nontology: zoo\n{terms}")
}

/// Writes a file with or without an axiom.
type File<'a> = &'a dyn Fn(&str) -> String;

const ENCLOSURE: &str = "id: ZOO:0000001\nname: enclosure";

#[test]
fn two_stanzas_with_one_id_are_an_error() {
    let desk = Desk::new();
    desk.write("old.obo", obo(&[ENCLOSURE]));
    let clash = ["id: ZOO:0000003\nname: reptile house", "id: ZOO:0000003\nname: feeding schedule"];
    desk.write("new.obo", obo(&[ENCLOSURE, clash[0], clash[1]]));
    let report = desk.exits(1, "check old.obo new.obo").out;
    assert!(
        report.contains(r#"ZOO:0000003 is the id of both "feeding schedule" and "reptile house""#)
    );
    desk.ok("check new.obo new.obo");
}

#[test]
fn translations_and_second_labels_are_no_clash() {
    let cat = ":Cat a owl:Class .";
    let fine = [
        ":Z_0001 a owl:Class ; rdfs:label 'cat'@en, 'Katze'@de .",
        ":Z_0001 a owl:Class ; rdfs:label 'big cat', 'Big-Cat' .",
        ":AHU a owl:Class ; rdfs:label 'AHU', 'air handler' ; rdfs:comment 'It moves air.' .",
    ];
    fine.iter().for_each(|new| assert_eq!(broken_rules(cat, &format!("{cat} {new}")), [], "{new}"));
}

#[test]
fn a_date_after_the_number_is_no_pre_release() {
    let is_judged = |old: &str, new: &str| {
        let header = |version: &str| format!(":o a owl:Ontology ; owl:versionInfo '{version}' .");
        broken_rules(&header(old), &(header(new) + ":Dog a owl:Class .")) == [Rule::VersionBump]
    };
    let dates = [
        " (2024-01-01)",
        "-2024-01-01",
        "-20240101",
        ", 1 May 2024",
        "_2024-01-01",
        ".20240101",
        "-31.01.2024",
    ];
    for date in dates {
        assert!(is_judged(&format!("1.2.0{date}"), &format!("1.2.1{date}")), "{date}");
        assert!(!is_judged(&format!("1.2.0{date}"), &format!("1.3.0{date}")), "{date}");
    }
    for (old, new) in [
        ("1.2.0-rc1", "1.2.0"),
        ("1.2.0b1", "1.2.0"),
        ("2024.01.30", "2024.01.31"),
        ("30.01.2024", "30.01.2025"),
    ] {
        assert!(!is_judged(old, new), "{old}");
    }
}

#[test]
fn declarations_of_borrowed_terms_may_come_and_go() {
    let own = ":o a owl:Ontology . :Hut a owl:Class ; rdfs:subClassOf other:Site .";
    let declared = format!("{own} other:Site a owl:Class . other:Plot a owl:Class .");
    assert_eq!(broken_rules(&declared, own), []);
}

#[test]
fn a_replacement_by_a_borrowed_term_needs_no_definition() {
    let old = ":o a owl:Ontology . :Hut a owl:Class ; rdfs:label 'hut' .";
    for replacement in
        ["other:Shed", "'other:Shed'", "'http://other.org/ns#Shed'", "'ENVO:0000073'"]
    {
        let new = format!("{old} :Hut owl:deprecated true ; dct:isReplacedBy {replacement} .");
        assert_eq!(broken_rules(old, &new), [], "{replacement}");
    }
}

#[test]
fn flags_and_the_policy_say_which_terms_are_own() {
    let desk = Desk::new();
    let kept = ":Cat a owl:Class . other:Pet a owl:Class . other:Being a owl:Class .";
    desk.turtle("old.ttl", &format!("{kept} other:Pet rdfs:subClassOf other:Being ."));
    desk.turtle("new.ttl", &format!("{kept} :Dog a owl:Class ."));
    desk.write("policy.toml", "own = ['http://e.org/']");
    let report = desk.ok("check old.ttl new.ttl --policy policy.toml");
    assert!(report.contains("1 change: 1 additive; and 1 to borrowed terms"), "{report}");
    assert!(report.contains("passed with 1 warning. Required version bump: minor"), "{report}");
    desk.exits(1, "check old.ttl new.ttl --policy policy.toml --own other");
    let listed = desk.json("diff old.ttl new.ttl --own http://e.org/");
    assert_eq!([&listed["summary"]["total"], &listed["borrowed"]["total"]], [2, 1]);
    assert!(desk.ok("diff old.ttl new.ttl --own http://e.org/").contains("Borrowed terms (1)"));
    desk.refuses("check old.ttl new.ttl --own othr", &["othr"]);
}

#[test]
fn an_axiom_that_ties_a_borrowed_term_to_an_own_one_is_judged() {
    let desk = Desk::new();
    let kept = ":Cat a owl:Class . other:Pet a owl:Class .";
    desk.turtle("old.ttl", &format!("{kept} other:Pet rdfs:subClassOf :Cat ."));
    desk.turtle("new.ttl", kept);
    desk.exits(1, "check old.ttl new.ttl --own http://e.org/");
}

#[test]
fn flags_and_the_policy_name_a_predicate_for_replacements() {
    let desk = Desk::new();
    desk.turtle("old.ttl", ":Cat a owl:Class .");
    desk.turtle("new.ttl", ":Cat a owl:Class ; owl:deprecated true ; :nowSee :Felis .");
    desk.write("policy.toml", "replaced-by = ['nowSee']");
    desk.ok("check old.ttl new.ttl");
    for option in ["--replaced-by nowSee", "--policy policy.toml"] {
        let report = desk.exits(1, &format!("check old.ttl new.ttl {option}")).out;
        assert!(report.contains("Cat is replaced by Felis, which is not defined"), "{report}");
    }
}

#[test]
fn a_filter_narrows_the_waived_violations_and_blames_no_waiver() {
    let desk = Desk::new();
    let terms = ":Animal a owl:Class . :Cat rdfs:subClassOf :Animal . other:Dog a owl:Class .";
    desk.turtle("old.ttl", &format!("{terms} :Fish a owl:Class ."));
    desk.turtle("new.ttl", &format!("{terms} :Animal owl:deprecated true ."));
    let waiver = |rule: &str| format!("[[waivers]]\nrule = '{rule}'\nreason = 'Known.'\n");
    desk.write("policy.toml", waiver("obsolete-in-use") + &waiver("deleted-term"));
    for (filter, waived) in
        [("", 2), ("--resource Dog", 0), ("--namespace other", 0), ("--resource Animal", 1)]
    {
        let verdict = desk.json(&format!("check old.ttl new.ttl --policy policy.toml {filter}"));
        assert_eq!(verdict["waived"].as_array().unwrap().len(), waived, "{filter}");
        assert_eq!(verdict["violations"].as_array().unwrap().len(), 0, "{filter}");
    }
}

#[test]
fn an_annotation_points_at_the_line_that_defines_its_term() {
    let desk = Desk::new();
    let functional = |axiom: &str| {
        format!(
            "Prefix(:=<http://e.org/>)\nOntology(\n\
             Declaration(Class(:Cat))\nDeclaration(Class(:Pet))\n\
             # Class: :Cat (cat)\nSubClassOf(:Cat owl:Thing)\n{axiom})"
        )
    };
    let manchester = |axiom: &str| {
        format!(
            "Prefix: : <http://e.org/>\nOntology:\nClass: Pet\n\
             Class: Big_Cat\n  SubClassOf: Cat\nClass: Cat\n{axiom}"
        )
    };
    let turtle = |axiom: &str| {
        format!(
            "@prefix : <http://e.org/> . @prefix o: <http://o.org/> .\n\
             @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n\
             o:Cat a rdfs:Class .\n:Big_Cat a rdfs:Class .\n\
             :Pet a rdfs:Class .\n\n:Cat a rdfs:Class .\n{axiom}"
        )
    };
    let stanzas = |axiom: &str| {
        obo(&[
            "id: ZOO:0000002\nis_a: ZOO:0000003",
            ENCLOSURE,
            &format!("id: ZOO:0000003\n{axiom}"),
        ])
    };
    let files: [(File<'_>, &str, usize); 4] = [
        (&functional, "SubClassOf(:Cat :Pet)", 5),
        (&manchester, "  SubClassOf: Pet", 6),
        (&turtle, ":Cat rdfs:subClassOf :Pet .", 7),
        (&stanzas, "is_a: ZOO:0000001", 13),
    ];
    for (file, axiom, line) in files {
        desk.write("old", file(axiom));
        desk.write("new", file(""));
        let report = desk.exits(1, "check old new --format github").out;
        assert!(report.starts_with(&format!("::error file=new,line={line},")), "{axiom}: {report}");
    }
}

#[test]
fn the_first_annotations_show_every_rule_with_the_gravest_first() {
    let desk = Desk::new();
    let doomed: String = (0..9).map(|n| format!(":Gone{n} a owl:Class .")).collect();
    let kept = ":Cat a owl:Class . :Pet a owl:Class .";
    desk.turtle("old.ttl", &format!("{kept} {doomed} :Cat rdfs:subClassOf :Pet ."));
    desk.turtle("new.ttl", &format!("{kept} :Z_0001 a owl:Class ; rdfs:label 'ant', 'bee' ."));
    let report = desk.exits(1, "check old.ttl new.ttl --format github").out;
    let titles = report.lines().filter_map(|line| line.split("title=").nth(1)?.split("::").next());
    assert_eq!(Vec::from_iter(titles.take(3)), ["id-clash", "deleted-term", "breaking-change"]);
}

#[test]
fn an_id_that_is_taken_over_is_said_to_mean_something_else() {
    let desk = Desk::new();
    let term = |number: u8, name: &str, definition: &str| {
        format!("id: ZOO:000000{number}\nname: {name}\ndef: \"{definition}\" []\nis_a: ZOO:0000001")
    };
    let aviary = |number| term(number, "aviary", "An enclosure for birds.");
    let tank = term(2, "shark tank", "A pool of salt water holding sharks.");
    desk.write("old.obo", obo(&[ENCLOSURE, &aviary(2)]));
    desk.write("new.obo", obo(&[ENCLOSURE, &tank, &aviary(3)]));
    let report = desk.exits(1, "check old.obo new.obo").out;
    let message =
        r#"ZOO:0000002 now means something else: it was "aviary" and is now "shark tank""#;
    assert!(report.contains(message) && report.contains("with 1 error"), "{report}");
    assert!(desk.ok("diff old.obo new.obo").contains("Renamed class aviary (ZOO:0000002) to"));
}

#[test]
fn an_inversion_is_no_exact_match_and_no_plain_rename() {
    let desk = Desk::new();
    desk.turtle("old.ttl", ":hasMember a owl:ObjectProperty .");
    desk.turtle("new.ttl", ":isMemberOf a owl:ObjectProperty .");
    desk.write("step.log", "Invert_Property(hasMember, isMemberOf)");
    let mappings = desk.ok("diff old.ttl new.ttl --log step.log --format sssom");
    assert!(
        mappings.contains("\towl:inverseOf\t") && !mappings.contains("exactMatch"),
        "{mappings}"
    );
    let report = desk.exits(1, "check old.ttl new.ttl --log step.log").out;
    assert!(report.contains("by its inverse") && report.contains("swap subject and object"));
}

#[test]
fn a_rename_is_ignored_if_it_leads_out_of_an_ignored_range() {
    let desk = Desk::new();
    let aviary = |id: &str| format!("id: ZOO:{id}\nname: aviary\ndef: \"It holds birds.\" []");
    desk.write("draft.obo", obo(&[ENCLOSURE, &aviary("9900001")]));
    desk.write("final.obo", obo(&[ENCLOSURE, &aviary("0000002")]));
    desk.write("policy.toml", "ignore-namespaces = ['http://purl.obolibrary.org/obo/ZOO_99']");
    assert!(desk.exits(1, "check draft.obo final.obo").out.contains("ignore-namespaces"));
    desk.ok("check draft.obo final.obo --policy policy.toml");
    desk.exits(1, "check final.obo draft.obo --policy policy.toml");
}
