//! An ontology is its main file and all that it imports from its repository.

use super::repository::classes;
use crate::rig::{Desk, column};

const FILE: &str = "--file repo/src/zoo.ttl";

impl Desk {
    /// Writes a main file with these classes, which imports `parts/p.ttl`.
    fn main_file(&self, names: &str) {
        let header = "<http://e.org/zoo> a owl:Ontology ; owl:imports <http://e.org/part> .\n";
        self.turtle("repo/src/zoo.ttl", &format!("{header}{}", classes(names)));
        let entry = r#"<uri name="http://e.org/part" uri="../parts/p.ttl"/>"#;
        self.write("repo/src/catalog-v001.xml", format!("<catalog>{entry}</catalog>"));
    }

    fn part(&self, body: &str) {
        self.turtle("repo/parts/p.ttl", &format!("<http://e.org/part> a owl:Ontology .\n{body}"));
    }

    fn types(&self, history: &str) -> String {
        column(&self.json(&format!("changes {history}"))["changes"], "type").join(" ")
    }
}

fn with_a_part() -> Desk {
    let desk = Desk::with_repository();
    desk.main_file("Ant Bee");
    desk.part(&classes("Cat"));
    desk.commit("first author", "Start");
    desk
}

#[test]
fn a_commit_to_a_component_is_a_version_and_a_term_may_move_there() {
    let desk = with_a_part();
    desk.turtle("repo/examples/other.ttl", &classes("Eel"));
    desk.commit("first author", "No part of it");
    desk.main_file("Ant");
    desk.part(&classes("Bee Cat"));
    desk.commit("first author", "Move");
    assert_eq!(desk.types(FILE), "Move_To_Module");

    desk.in_repo("git checkout -qb side");
    desk.part(&(classes("Bee Cat") + ":Bee owl:deprecated true ."));
    let obsoletion = desk.commit("side author", "No bees");
    desk.in_repo("git checkout -q main; git merge -q --no-ff side -m Merge");
    let fate = desk.json(&format!("fate {FILE} Bee --imports"));
    assert_eq!([&fate["status"], &fate["changes"][1]["commit"]], ["obsolete", &obsoletion]);
    assert_eq!(desk.sizes(FILE).len(), 3);
}

#[test]
fn an_import_of_the_past_counts_though_the_head_has_none() {
    let desk = with_a_part();
    desk.part(&classes("Cat Dog"));
    let dog = desk.commit("first author", "Dogs");
    desk.turtle("repo/src/zoo.ttl", &classes("Ant Bee Cat Dog"));
    desk.in_repo("git rm -rq parts");
    desk.commit("first author", "One file");
    assert_eq!(desk.json(&format!("when {FILE} Dog"))["commit"], dog);
}

#[test]
fn an_import_that_is_missing_or_broken_for_a_while_deletes_nothing() {
    for slip in ["git rm -q parts/p.ttl", "echo oops > parts/p.ttl", "echo '<a' > src/cat*.xml"] {
        for asks_each_time in [false, true] {
            let desk = with_a_part();
            let ask = || asks_each_time.then(|| desk.exits(0, &format!("fate {FILE} Cat")));
            desk.in_repo(&format!("{slip}; echo ':Dog a owl:Class .' >> src/zoo.ttl"));
            desk.commit("first author", "Slip");
            ask();
            desk.in_repo("echo ':Eel a owl:Class .' >> src/zoo.ttl");
            desk.commit("first author", "Eels");
            ask();
            assert!(
                ask().is_none_or(|answer| answer.err.contains("<http://e.org/part>")),
                "{slip}"
            );
            desk.main_file("Ant Bee");
            desk.in_repo("echo ':Dog a owl:Class . :Eel a owl:Class .' >> src/zoo.ttl");
            desk.part(&classes("Cat"));
            desk.commit("first author", "Mend");
            assert_eq!(desk.types(FILE), "Add_Class Add_Class", "{slip}");
            assert_eq!(desk.exits(0, &format!("fate {FILE} Cat")).err, "");
        }
    }
}

#[test]
fn two_versions_are_compared_without_the_terms_of_a_missing_import_going() {
    let desk = with_a_part();
    let outcome =
        desk.sh("cd repo; rm parts/p.ttl; ontotrace diff --imports HEAD:src/zoo.ttl src/zoo.ttl");
    assert!(outcome.out.contains("no changes"), "{}", outcome.out);
    assert!(outcome.err.contains("taken as it was before"), "{}", outcome.err);
}

#[test]
fn a_history_is_made_again_with_its_imports_and_keeps_its_notes() {
    let desk = with_a_part();
    desk.part(&classes("Cat Dog"));
    desk.commit("first author", "Dogs");
    desk.main_file("Ant Bee Eel");
    desk.commit("first author", "Eels");
    let ingest = "ingest zoo --git repo --path src/zoo.ttl";
    desk.write("repo/ontotrace.toml", "imports = false");
    assert!(desk.exits(0, ingest).err.contains("imports ../parts/p.ttl, which is left out"));
    for history in ["zoo", FILE] {
        let how = desk.json(&format!("how {history} Eel"));
        desk.ok(&format!("note {history} {} 'For the pond'", how["change"]["id"]));
    }
    desk.sh("rm repo/ontotrace.toml");
    let _server = desk.serve(&[]);
    desk.ok(&format!("{ingest} --imports"));
    for history in ["zoo", FILE] {
        assert_eq!(desk.types(history), "Add_Class Add_Class");
        let how = desk.json(&format!("how {history} Eel"));
        assert_eq!(how["change"]["notes"][0]["text"], "For the pond");
    }
}

#[test]
fn a_check_warns_of_the_imports_that_it_leaves_out_unless_the_policy_speaks() {
    let desk = with_a_part();
    desk.in_repo("echo ':Eel a owl:Class ; rdfs:subClassOf :Cat .' >> src/zoo.ttl");
    let check = |policy: &str| {
        desk.write("policy.toml", policy);
        let outcome =
            desk.sh("cd repo/src; ontotrace check HEAD:zoo.ttl zoo.ttl --policy ~/policy.toml");
        (outcome.code, outcome.err)
    };
    let warning =
        "warning: zoo.ttl imports ../parts/p.ttl, which is left out; --imports reads it\n";
    assert_eq!(check(""), (1, warning.to_owned()));
    assert_eq!(check("imports = false"), (1, String::new()));
    assert_eq!(check("imports = true"), (0, String::new()));
}

#[test]
fn an_import_in_a_submodule_is_read_at_the_commit_that_the_tree_names() {
    let desk = with_a_part();
    desk.sh("mv repo/parts parts; cd parts; git init -q; git add -A; git commit -qm Cats");
    desk.in_repo("git rm -rq parts; git -c protocol.file.allow=always submodule -q add ../parts");
    desk.commit("first author", "A submodule");
    desk.part(&classes("Cat Dog"));
    let diff = "ontotrace diff --imports HEAD:src/zoo.ttl src/zoo.ttl";
    assert!(desk.in_repo(diff).contains("1 change"));
    desk.in_repo("git -C parts commit -qam Dogs");
    let bump = desk.commit("first author", "Bump");
    assert!(desk.in_repo(diff).contains("no changes"));
    assert_eq!(desk.json(&format!("when {FILE} Dog"))["commit"], bump);
}
