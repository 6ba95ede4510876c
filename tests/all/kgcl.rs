//! KGCL does what it says when it is written, and is read in each form that OAK writes.

use crate::rig::{Desk, column};

/// A desk with `old.obo` and `new.obo`, which have these stanzas.
fn step(old: &[&str], new: &[&str]) -> Desk {
    let desk = Desk::new();
    for (file, stanzas) in [("old.obo", old), ("new.obo", new)] {
        let stanzas: String =
            stanzas.iter().map(|each| format!("\n[Term]\nid: Z:{each}\n")).collect();
        desk.write(file, format!("subsetdef: slim \"Slim\"\nontology: z\n{stanzas}"));
    }
    desk
}

/// The commands and the warning.
fn written(desk: &Desk) -> (Vec<String>, String) {
    let outcome = desk.exits(0, "diff old.obo new.obo --format kgcl");
    (outcome.out.lines().map(str::to_owned).collect(), outcome.err)
}

#[test]
fn a_move_is_two_edges_and_a_label_with_a_quote_is_counted() {
    let kept = ["1\nname: animal", "2\nname: mammal\nis_a: Z:1"];
    let desk = step(
        &[kept[0], kept[1], "3\nname: whale\nis_a: Z:1"],
        &[kept[0], kept[1], "3\nname: Bryde's whale\nsubset: slim\nis_a: Z:2"],
    );
    let (commands, warning) = written(&desk);
    assert_eq!(
        commands,
        [
            "delete edge Z:3 rdfs:subClassOf Z:1",
            "create edge Z:3 rdfs:subClassOf Z:2",
            "add Z:3 to subset slim"
        ]
    );
    assert_eq!(warning, "warning: KGCL cannot express 1 change: 1 Change_Label\n");
}

#[test]
fn a_new_term_comes_whole_or_is_said_to_come_in_part() {
    let herd = "2\nname: herd\nsubset: slim\nsynonym: \"flock\" EXACT []\nis_a: Z:1";
    let animal = "1\nname: animal";
    let (commands, warning) = written(&step(&[animal], &[animal, herd]));
    let expected = [
        "create node Z:2 'herd'",
        "create exact synonym 'flock' for Z:2",
        "add Z:2 to subset slim",
        "create edge Z:2 rdfs:subClassOf Z:1",
    ];
    assert_eq!((commands, warning.as_str()), (expected.map(str::to_owned).into(), ""));
    let (_, warning) = written(&step(&[animal], &[animal, &format!("{herd}\nxref: W:1")]));
    assert!(warning.contains("expresses only a part of 1 change: 1 Add_Class"), "{warning}");
}

#[test]
fn the_children_of_an_ungrouped_class_get_their_new_parent() {
    let under = |parent: u8| [3, 4].map(|id| format!("{id}\nname: child {id}\nis_a: Z:{parent}"));
    let ([a, b], [c, d]) = (under(2), under(1));
    let desk =
        step(&["1\nname: top", "2\nname: group\nis_a: Z:1", &a, &b], &["1\nname: top", &c, &d]);
    let (commands, warning) = written(&desk);
    let edges = |verb: &str, parent: u8| {
        [3, 4].map(|id| format!("{verb} edge Z:{id} rdfs:subClassOf Z:{parent}"))
    };
    assert_eq!(
        commands,
        [&edges("delete", 2)[..], &edges("create", 1), &["delete Z:2".to_owned()]].concat()
    );
    assert_eq!(warning, "");
}

#[test]
fn what_is_written_reads_back_as_a_log_of_the_same_step() {
    let desk = step(
        &["1\nname: cat\ndef: \"Old.\" [W:1]", "2\nname: dog\nis_a: Z:1", "3\nname: dodo"],
        &[
            "1\nname: house cat\ndef: \"New.\" [W:1]\nsynonym: \"puss\" EXACT []",
            "2\nname: dog\nrelationship: RO:1 Z:1",
            "3\nname: dodo\nis_obsolete: true\nreplaced_by: Z:4",
            "4\nname: bird",
        ],
    );
    let (commands, warning) = written(&desk);
    assert_eq!((commands.len(), warning.as_str()), (7, ""), "{commands:?}");
    desk.write("step.kgcl", commands.join("\n"));
    let read = desk.json("diff old.obo new.obo --log step.kgcl --namespace Z");
    assert_eq!(column(&read["changes"], "origin"), ["log"; 7]);
}

#[test]
fn commands_with_escapes_and_records_in_any_syntax_are_read() {
    let desk = step(
        &["3\nname: whale\nxref: W:1"],
        &["3\nname: Bryde's \\\"great\\\" whale\nsynonym: \"(R)-5'-%27\" EXACT []"],
    );
    let logs = [
        r#"create synonym "(R)-5'-%27" for Z:3
rename Z:3 from 'whale' to 'Bryde\'s "great" whale'
remove mapping 'W:1' for Z:3"#,
        r#"id: uuid:1
type: NewSynonym
new_value: (R)-5'-%27
about_node: Z:3

---
type: NodeRename
old_value: whale
new_value: 'Bryde''s \"great\"
  whale'
about_node: Z:3
---
{type: RemoveMapping, about_node: "Z:3", object: "W:1"}"#,
        r#"[{"@type": "NewSynonym", "new_value": "(R)-5'-%27", "about_node": "Z:3"},
{"type": "NodeRename", "old_value": "whale", "new_value": "Bryde's \"great\" whale",
 "about_node": "Z:3"},
{"type": "RemoveMapping", "about_node": "Z:3", "object": "W:1"}]"#,
        "id\tType\tAbout node\told_value\tnew_value\tobject\n\
         1\tNewSynonym\tZ:3\t\t(R)-5'-%27\t\n\
         2\tNodeRename\tZ:3\twhale\t\"Bryde's \"\"great\"\" whale\"\t\n\
         3\tRemoveMapping\tZ:3\t\t\tW:1\n",
    ];
    for log in logs {
        desk.write("log", log);
        let read = desk.json("diff old.obo new.obo --log log --namespace Z");
        assert_eq!(column(&read["changes"], "origin"), ["log"; 3], "{log}");
    }
}

#[test]
fn a_faulty_record_is_reported_with_its_line() {
    let desk = Desk::new();
    desk.write(
        "log",
        "type: NodeDeletion\nabout_node: Z:1\n---\ntype: NodeDeletion\n---\ntype: Odd\n---\n[",
    );
    desk.refuses(
        "validate log",
        &["4: this NodeDeletion has no about_node", "6: the KGCL type Odd is not supported"],
    );
}
