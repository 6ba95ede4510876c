//! In a history of logs alone, every operation takes effect.

use serde_json::json;

use super::lifetimes::logged;
use crate::rig::{Desk, column};

const ADD: &str = "Add_Class(X, {}, {}, {}, {}, {}, {\"a\"})";

#[test]
fn a_logged_label_is_given_changed_kept_and_taken_away() {
    let desk = logged(&[
        ADD,
        "Change_Label(X, \"a\", \"b\")",
        "Add_Label(X, \"c\"@de)",
        "Rename_Class(X, Y)",
        "Delete_Label(Y, \"b\")",
    ]);
    let label = |question: &str| desk.json(question)["label"].clone();
    assert_eq!([label("when h X --to 1"), label("when h X --to 3")], ["a", "b"]);
    assert_eq!(label("when h X --lang de"), "c");
    assert_eq!([label("when h Y --to 4"), label("when h Y")], ["b", "c"]);
}

#[test]
fn a_new_label_does_not_revive_an_obsolete_term() {
    let desk = logged(&[ADD, "Obsolete_Class(X)", "Change_Label(X, \"a\", \"obsolete a\")"]);
    let fate = desk.json("fate h X");
    assert_eq!(desk.json("when h 'obsolete a'")["resource"], "http://e.org/X");
    assert_eq!((&fate["status"], &fate["label"]), (&json!("obsolete"), &json!("obsolete a")));
}

#[test]
fn a_later_step_of_one_log_sees_the_earlier_ones() {
    let desk = Desk::new();
    let steps = "from,to,URI,Operation,URI2\n\
        0,1,http://e.org/a#X,Add_Class,\n\
        1,2,X,Rename_Class,Y\n\
        2,3,http://e.org/a#,Rename_Namespace,http://e.org/b#\n";
    desk.write("steps.csv", steps);
    desk.ok("ingest h --log steps.csv");
    assert_eq!(desk.json("fate h X")["current"], json!(["http://e.org/b#Y"]));
    desk.ok("ingest h --log steps.csv");
    assert_eq!(column(&desk.json("why h Y")["changes"], "to"), ["1", "2", "3"]);

    desk.write("twice.csv", format!("{steps}3,4,http://e.org/a#X,Delete_Class,\n"));
    desk.refuses("ingest other --log twice.csv", &["X has been gone since 2"]);
}
