//! `ontotrace init`, and the commands that need no arguments after it.

use super::repository::classes;
use crate::rig::{Desk, Outcome};

const EDIT_FILE: &str = "repo/src/ontology/zoo-edit.obo";

fn terms(ids: &[u32]) -> String {
    let term = |id: &u32| format!("\n[Term]\nid: ZOO:{id:07}\nname: animal {id}\n");
    format!("ontology: zoo\n{}", ids.iter().map(term).collect::<String>())
}

/// A repository as the Ontology Development Kit lays it out.
fn kit() -> Desk {
    let desk = Desk::with_repository();
    for file in [EDIT_FILE, "repo/zoo.obo", "repo/src/ontology/merged-zoo-edit.obo"] {
        desk.write(file, terms(&[1, 2]));
    }
    let ranges = "Annotations: idprefix: \"http://purl.obolibrary.org/obo/ZOO_\",\n iddigits: 7\n\
        Datatype: idrange:1 Annotations: allocatedto: \"Temporary IDs\"\n\
        EquivalentTo: xsd:integer[>= 9900000, < 10000000]";
    desk.write("repo/src/ontology/zoo-idranges.owl", ranges);
    desk.commit("first author", "Start");
    desk
}

fn run(desk: &Desk, arguments: &str) -> Outcome {
    desk.sh(&format!("cd repo; ontotrace {arguments}"))
}

#[test]
fn init_knows_the_kit_and_never_overwrites() {
    let desk = kit();
    desk.in_repo("cd src; ontotrace init");
    let settings = desk.in_repo("grep '^[a-z]' ontotrace.toml");
    let expected = r#"file = "src/ontology/zoo-edit.obo"
imports = true
preset = "pull-request"
own = ["http://purl.obolibrary.org/obo/ZOO_"]
ignore-namespaces = ["http://purl.obolibrary.org/obo/ZOO_99"]"#;
    assert_eq!(settings, expected);

    desk.in_repo("echo '# Ours' >> ontotrace.toml");
    assert_eq!(run(&desk, "init --file zoo.obo").code, 2);
    desk.in_repo("ontotrace init --github; echo '# Ours' >> .github/workflows/ontotrace.yml");
    assert_eq!(run(&desk, "init --github").code, 2);
    assert_eq!(desk.in_repo("cat ontotrace.toml .github/workflows/* | grep -c Ours"), "2");
}

#[test]
fn init_takes_the_file_that_imports_the_others_and_asks_when_in_doubt() {
    let desk = Desk::with_repository();
    assert!(run(&desk, "init").err.contains("no file here looks like an ontology"));
    desk.turtle("repo/pets.ttl", &classes("Cat"));
    desk.turtle("repo/zoo.ttl", &classes("Ant"));
    let doubt = run(&desk, "init");
    assert!(
        doubt.code == 2
            && doubt.err.contains("--file")
            && doubt.err.contains("pets.ttl and zoo.ttl")
    );
    desk.in_repo(
        "ontotrace init --file pets.ttl; grep -q pets.ttl ontotrace.toml; rm ontotrace.toml",
    );
    desk.in_repo("echo ':zoo a owl:Ontology ; owl:imports :pets .' >> zoo.ttl");
    assert!(desk.in_repo("ontotrace init").contains("for zoo.ttl and the 1 file that it imports"));
}

#[test]
fn a_question_needs_no_history_and_one_that_names_a_history_keeps_its_meaning() {
    let desk = kit();
    assert_eq!(run(&desk, "when ZOO:0000003").code, 2);
    desk.write(EDIT_FILE, terms(&[1, 2, 3]));
    desk.commit("second author", "A third");
    desk.in_repo("ontotrace init; ontotrace ingest release zoo.obo");
    assert!(desk.in_repo("cd src; ontotrace why ZOO:0000003").contains("second author"));
    assert_eq!(run(&desk, "why release ZOO:0000003").code, 1);
    assert!(run(&desk, "versions release").out.contains("zoo"));
    assert_eq!(run(&desk, "delete").code, 2);
}

#[test]
fn a_bare_check_compares_the_work_tree_with_its_merge_base() {
    let desk = kit();
    assert!(run(&desk, "check").err.contains("ontotrace init"));
    desk.in_repo("ontotrace init; git add -A; git commit -qm Settings");
    desk.write(EDIT_FILE, terms(&[1, 2, 3]));
    desk.commit("first author", "On main, after the branch began");
    desk.in_repo("git checkout -qb work HEAD~");
    desk.write(EDIT_FILE, terms(&[1, 2, 4]));
    assert_eq!([run(&desk, "check").code, run(&desk, "check --base main").code], [0, 1]);

    desk.write(EDIT_FILE, terms(&[1]));
    desk.commit("first author", "Lose a term");
    let outcome = run(&desk, "check");
    assert!(outcome.code == 1 && outcome.out.contains("deleted-term"), "{}", outcome.out);
    assert_eq!(desk.in_repo("ls -A .git | grep -c ontotrace || true"), "0");
}

#[test]
fn a_moved_file_is_compared_with_its_old_self_and_a_new_one_must_parse() {
    let desk = Desk::with_repository();
    desk.commit_classes("Ant Bee Cat Dog Eel Fox");
    desk.in_repo("mkdir src; mv zoo.ttl src/; sed -i /Fox/d src/zoo.ttl");
    for _ in ["not added", "added"] {
        assert!(run(&desk, "check --file src/zoo.ttl").out.contains("deleted-term"));
        desk.in_repo("git add -A");
    }
    desk.turtle("repo/new.ttl", &classes("Gnu"));
    let new = run(&desk, "check --file new.ttl");
    assert!(new.code == 0 && new.err.contains("new.ttl is new"), "{}", new.err);
    desk.write("repo/new.ttl", "this is no ontology");
    assert_eq!(run(&desk, "check --file new.ttl").code, 2);
}
