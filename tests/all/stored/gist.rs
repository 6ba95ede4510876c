//! The answer comes first.

use super::repository::classes;
use crate::rig::Desk;

fn opening(desk: &Desk, question: &str) -> String {
    desk.ok(question).lines().nth(1).unwrap().to_owned()
}

#[test]
fn the_opening_tells_of_an_end_or_a_merge_before_the_beginning() {
    let desk = Desk::new();
    let term = |id: u8, rest: &str| format!("[Term]\nid: ZOO:000{id}\n{rest}\n\n");
    let old = ["name: cat", "name: kitten", "name: tomcat", "name: yak", "name: eel"];
    desk.write("v1.obo", (1..).zip(old).map(|(id, rest)| term(id, rest)).collect::<String>());
    let cat = term(1, "name: cat\nalt_id: ZOO:0002\nalt_id: ZOO:0003");
    desk.write("v2.obo", cat + &term(4, "name: yak\nis_obsolete: true") + &term(5, "name: elver"));
    desk.ok("ingest zoo v1.obo v2.obo");
    let start = "Already there in v1, where this history starts.";
    for (term, first) in [
        ("ZOO:0001", "Absorbed kitten (ZOO:0002) and tomcat (ZOO:0003) in v2."),
        ("ZOO:0002", "Gave way to cat (ZOO:0001) in v2."),
        ("ZOO:0004", "Made obsolete in v2."),
        ("ZOO:0005", "Has had 1 change, most recently in v2."),
    ] {
        assert_eq!(opening(&desk, &format!("why zoo {term}")), format!("{first} {start}"));
    }
}

#[test]
fn a_long_path_folds_its_editorial_changes_in_text_but_not_in_json() {
    let desk = Desk::new();
    for number in 10..22 {
        let parent = if number < 15 { "" } else { ":Cat rdfs:subClassOf :Pet ." };
        let comment = format!(":Cat rdfs:comment 'Take {number}' . {parent}");
        desk.turtle(&format!("v{number}.ttl"), &(classes("Cat Pet") + &comment));
    }
    desk.ok("ingest zoo v*.ttl");
    for question in ["why zoo Cat", "fate zoo Cat"] {
        let folded = desk.ok(question);
        assert!(folded.contains("Pet") && !folded.contains("Take"), "{folded}");
        assert!(folded.contains("Not shown: 11 editorial changes. --unfold shows all."));
        assert_eq!(desk.ok(&format!("{question} --unfold")).matches("editorial").count(), 11);
        assert_eq!(desk.json(question)["changes"].as_array().unwrap().len(), 12);
    }
}
