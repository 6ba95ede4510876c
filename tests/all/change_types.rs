//! Every type of change against its fixture.
//!
//! A fixture is a heading `== Type` and lines of Turtle: those after `-` are in the old version only, and those after `+`
//! in the new one only. Read backwards it is the fixture of the inverse type.

use std::collections::BTreeSet;

use ontotrace::{DiffOptions, Language, Limits, Log, Origin, Severity, Source};

use crate::rig::{Desk, PREFIXES, diff, diff_with, project, summaries, turtle};

struct Fixture {
    type_name: String,
    old: String,
    new: String,
}

fn fixtures() -> Vec<Fixture> {
    let (language, mut all) = (Language::default(), Vec::new());
    for file in std::fs::read_dir(project("tests/fixtures/changes")).unwrap() {
        for section in std::fs::read_to_string(file.unwrap().path()).unwrap().split("== ").skip(1) {
            let (type_name, body) = section.split_once('\n').unwrap();
            let [old, new] = ['+', '-'].map(|other| {
                let own = body.lines().filter(|line| line.len() > 1 && !line.starts_with(other));
                own.fold(":anchor a owl:Class .\n".to_owned(), |text, line| {
                    text + &line[1..] + "\n"
                })
            });
            // Only the new version can say what it replaces, so a merge or split into new terms has a fixture each way.
            if !new.contains("dct:replaces") {
                all.push(Fixture {
                    type_name: language.inverse(type_name).unwrap().to_owned(),
                    old: new.clone(),
                    new: old.clone(),
                });
            }
            all.push(Fixture { type_name: type_name.to_owned(), old, new });
        }
    }
    all.sort_by(|a, b| (&a.type_name, &a.old).cmp(&(&b.type_name, &b.old)));
    all
}

#[test]
fn every_type_has_a_fixture() {
    let covered: BTreeSet<String> =
        fixtures().into_iter().map(|fixture| fixture.type_name).collect();
    let language = Language::default();
    // A move between modules takes several files, and is in `modules.rs`.
    assert_eq!(
        language.type_names().filter(|name| !covered.contains(*name)).collect::<Vec<_>>(),
        ["Move_To_Module"]
    );
}

#[test]
fn each_fixture_gives_its_type_and_nothing_else() {
    let mut sentences = String::new();
    for Fixture { type_name, old, new } in fixtures() {
        let diff = diff(&old, &new);
        // A group comes or goes with its own term.
        let changes: Vec<_> = diff
            .changes()
            .iter()
            .filter(|change| !type_name.contains("roup_") || change.family != "existence")
            .collect();
        assert_eq!(
            changes.iter().map(|change| &change.type_name).collect::<Vec<_>>(),
            [&type_name],
            "{:?}",
            summaries(&diff)
        );
        sentences +=
            &format!("{type_name}, {}: {}\n", changes[0].severity.name(), changes[0].summary);
    }
    insta::assert_snapshot!(sentences);
}

#[test]
fn each_change_can_be_written_as_a_log_and_read_back() {
    let desk = Desk::new();
    for Fixture { type_name, old, new } in fixtures() {
        desk.write("old.ttl", format!("{PREFIXES}{old}"));
        desk.write("new.ttl", format!("{PREFIXES}{new}"));
        let text = desk.ok("diff old.ttl new.ttl --format log");
        let mut options = DiffOptions::default();
        options.log = Some(
            Log::read(Source::new("log", text.clone()), &Language::default(), &Limits::default())
                .unwrap(),
        );
        let diff = diff_with(&turtle(&old), &turtle(&new), &options);
        assert!(
            diff.changes()
                .iter()
                .any(|change| change.type_name == type_name && change.origin == Origin::Log),
            "{text}"
        );
    }
}

#[test]
fn rewordings_are_paired_by_language() {
    let diff = diff(
        r#":A a owl:Class ; rdfs:label "cat"@en, "Katze"@de ."#,
        r#":A a owl:Class ; rdfs:label "Kater"@de, "tom"@en, "chat"@fr ."#,
    );
    assert_eq!(
        summaries(&diff),
        [
            r#"Added the label "chat" (fr) to A"#,
            r#"Changed the label (de) of A from "Katze" to "Kater""#,
            r#"Changed the label (en) of A from "cat" to "tom""#
        ]
    );
}

#[test]
fn a_redundant_edge_is_not_breaking_and_a_needed_one_says_what_was_lost() {
    let standing = ":Cat a owl:Class . :Lion rdfs:subClassOf :Cat . :Lynx rdfs:subClassOf :Cat . :Mammal rdfs:subClassOf :Animal .";
    let both = format!("{standing} :Cat rdfs:subClassOf :Mammal, :Animal .");
    let redundant = diff(&both, &format!("{standing} :Cat rdfs:subClassOf :Mammal ."));
    assert_eq!(redundant.changes()[0].severity, Severity::Additive);
    let needed = diff(&both, &format!("{standing} :Cat rdfs:subClassOf :Animal ."));
    assert_eq!(needed.changes()[0].severity, Severity::Breaking);
    assert_eq!(
        needed.changes()[0].consequences,
        ["Cat and 2 descendants are no longer under Mammal"]
    );
}

#[test]
fn editing_one_user_of_a_shared_blank_node_is_one_change() {
    let shared = ":A a owl:Class ; rdfs:subClassOf _:r . _:r owl:onProperty :p ; owl:someValuesFrom :C . :B a owl:Class .";
    assert_eq!(
        summaries(&diff(shared, &format!("{shared} :B rdfs:subClassOf _:r ."))),
        ["Added the relationship p some C to B"]
    );
}

#[test]
fn a_long_rewording_is_shown_from_its_first_other_word() {
    let start = "A small  animal that is kept in many homes all over the world, and that hunts";
    let comment = |text: &str| format!(":Cat a owl:Class ; rdfs:comment '{text}' .");
    let said = |new: &str| {
        summaries(&diff(&comment(&format!("{start} mice")), &comment(new)))[0].to_owned()
    };
    let tidy = start.replace("  ", " ");
    assert!(
        said(&format!("{tidy} birds"))
            .ends_with(r#"from "…that hunts mice" to "…that hunts birds""#)
    );
    assert!(said(&format!("{tidy} mice")).ends_with("to the same words, spaced otherwise"));
}
