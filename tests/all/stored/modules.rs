//! Modules, light-weight inference, meta-concepts and languages.

use crate::rig::{Desk, column, diff, real_data};

fn modules(desk: &Desk, folder: &str, main: &str, base: &str) {
    desk.turtle(
        &format!("{folder}/zoo.ttl"),
        &format!(":zoo a owl:Ontology ; owl:imports :base, :lost . {main}"),
    );
    desk.turtle(
        &format!("{folder}/parts/b.ttl"),
        &format!(":base a owl:Ontology ; owl:imports :zoo . {base}"),
    );
    desk.write(
        &format!("{folder}/catalog-v001.xml"),
        r#"<catalog><uri name="http://e.org/base" uri="parts/b.ttl"/></catalog>"#,
    );
}

const CAT: &str = ":Cat a owl:Class ; rdfs:subClassOf :Animal .";

#[test]
fn a_term_that_moves_between_modules_is_not_deleted() {
    let desk = Desk::new();
    modules(&desk, "1", CAT, ":Animal a owl:Class . :Rock a owl:Class .");
    modules(&desk, "2", ":Dog a owl:Class .", &format!(":Animal a owl:Class . {CAT}"));
    let files = "1/zoo.ttl 2/zoo.ttl --imports";
    let changes = &desk.json(&format!("diff {files}"))["changes"];
    assert_eq!(column(changes, "type"), ["Delete_Class", "Add_Class", "Move_To_Module"]);
    assert_eq!(
        column(changes, "module"),
        ["base", "zoo", "base"].map(|name| format!("http://e.org/{name}"))
    );
    assert!(
        desk.exits(1, &format!("check {files}")).err.contains("the import <http://e.org/lost>")
    );
    desk.ok(&format!("check {files} --module zoo"));
}

#[test]
fn imports_are_followed_inside_a_git_revision() {
    let desk = Desk::new();
    for base in [":Animal a owl:Class .", ":Animal a owl:Class . :Plant a owl:Class ."] {
        modules(&desk, ".", CAT, base);
        assert_eq!(desk.sh("git init -q; git add -A; git commit -qm Edit").code, 0);
    }
    assert_eq!(
        column(&desk.json("diff HEAD~:zoo.ttl HEAD:zoo.ttl --imports")["changes"], "summary"),
        ["Added class Plant"]
    );
    desk.ok("ingest zoo --git . --path zoo.ttl --imports");
    assert_eq!(desk.json("how zoo Plant")["change"]["module"], "http://e.org/base");
}

#[test]
fn only_an_edge_that_was_needed_breaks_when_it_goes() {
    let classes = ":Animal a owl:Class . :Pet a owl:Class . :Mammal a owl:Class ; rdfs:subClassOf :Animal . \
        :Cat a owl:Class ; rdfs:subClassOf :Mammal . :Tabby a owl:Class ; rdfs:subClassOf :Cat . :Manx a owl:Class ; rdfs:subClassOf :Cat .";
    let said = ["Animal", "Pet"].map(|parent| {
        let diff = diff(&format!("{classes} :Cat rdfs:subClassOf :{parent} ."), classes);
        format!(
            "{}: {}",
            diff.changes()[0].severity.name(),
            diff.changes()[0].consequences.join("; ")
        )
    });
    insta::assert_snapshot!(said.join("\n"));
    assert!(
        !said[0].starts_with("breaking")
            && said[1].starts_with("breaking")
            && said[1].contains("2 descendants")
    );
}

#[test]
fn an_ape_is_a_class_and_a_species_with_one_history() {
    let desk = Desk::new();
    let first = ":Species a owl:Class . :Mammal a owl:Class . :Ape a owl:Class . :ape1 a :Ape .";
    desk.turtle("1.ttl", first);
    desk.turtle("2.ttl", &format!("{first} :Ape a :Species ."));
    desk.turtle("3.ttl", &format!("{first} :Ape a :Species ; rdfs:subClassOf :Mammal ."));
    desk.ok("ingest zoo ?.ttl");
    let changes = &desk.json("why zoo Ape")["changes"];
    assert_eq!(
        [column(changes, "to"), column(changes, "role")],
        [["2", "3"], ["individual", "class"]]
    );
    // What the ape is, its instances are not.
    let ask = |class: &str| {
        desk.ok(&format!(
            "sparql 'ASK {{ <http://e.org/ape1> a <http://e.org/{class}> }}' --history zoo --version 3 --infer"
        ))
    };
    assert_eq!([ask("Mammal"), ask("Species")], ["true\n", "false\n"]);
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn ecrm_answers_in_german_and_greek() {
    let folder = real_data("ecrm");
    let desk = Desk::new();
    desk.ok(&format!("ingest crm $(ls {folder}/*.owl | tail -2)"));
    assert_eq!(desk.json("when crm E5_Event --lang de")["label"], "E5 Ereignis");
    assert_eq!(
        desk.json("search crm Ereignis")["hits"][0]["resource"],
        desk.json("when crm E5_Event")["resource"]
    );
    let answer = desk.serve(&[]).send(
        "GET",
        "/api/v1/histories/crm/when?resource=E5_Event",
        &[("Accept-Language", "el, en;q=0.5")],
        "",
    );
    assert_eq!(answer.json()["label"], "E5 Συμβάν");
}

#[test]
fn imports_cannot_be_forgotten_and_a_violation_points_into_its_module() {
    let desk = Desk::new();
    modules(&desk, "1", CAT, ":Animal a owl:Class .");
    modules(&desk, "2", CAT, "\n:Animal a owl:Class ; owl:deprecated true .");
    desk.ok("ingest zoo 1/zoo.ttl --version 1 --imports");
    desk.refuses("ingest zoo 2/zoo.ttl --version 2", &["give --imports"]);
    let annotations = desk.exits(1, "check 1/zoo.ttl 2/zoo.ttl --imports --format github").out;
    assert!(
        annotations.contains("file=2/parts/b.ttl,line=3,title=obsolete-in-use"),
        "{annotations}"
    );
}
