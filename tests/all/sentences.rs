//! A sentence shows what differs between its two sides, and tells its terms apart.

use crate::rig::{Desk, diff, summaries};

fn only_sentence(old: &str, new: &str) -> String {
    let diff = diff(old, new);
    let [only] = summaries(&diff)[..] else { panic!("{:?}", summaries(&diff)) };
    only.to_owned()
}

#[test]
fn values_that_differ_in_datatype_show_it() {
    let factor = |value: &str| {
        format!(":factor a owl:DatatypeProperty . :gross a :Unit ; :factor {value} .")
    };
    let sentence = only_sentence(&factor("144"), &factor("'144'^^xsd:double"));
    assert!(sentence.contains(r#""144"^^xsd:integer"#), "{sentence}");
    assert!(sentence.contains(r#""144"^^xsd:double"#), "{sentence}");
}

#[test]
fn long_texts_are_shown_where_they_differ() {
    let address = |end: &str| {
        format!(":Cat a owl:Class ; rdfs:comment 'http://e.org/{}/{end}' .", "folder/".repeat(20))
    };
    assert_eq!(
        only_sentence(&address("cat"), &address("lion")),
        r#"Changed the comment of Cat from "…lder/folder/folder//cat" to "…lder/folder/folder//lion""#
    );
}

#[test]
fn terms_that_are_called_alike_are_told_apart() {
    let terms = "obo:Z_0001 a owl:Class ; rdfs:label 'bank' . obo:Z_0002 a owl:Class ; \
        rdfs:label 'bank' . :Land a owl:Class . other:Land a owl:Class . \
        :on a owl:ObjectProperty .";
    let changed = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|filler| {
            format!(
                "{terms} :Hut a owl:Class ; rdfs:subClassOf \
                 [ a owl:Restriction ; owl:onProperty :on ; owl:someValuesFrom {filler} ] ."
            )
        });
        only_sentence(&old, &new)
    };
    assert_eq!(
        changed("obo:Z_0001", "obo:Z_0002"),
        "Changed a relationship of Hut from on some bank (Z:0001) to on some bank (Z:0002)"
    );
    assert_eq!(
        changed(":Land", "other:Land"),
        "Changed a relationship of Hut from on some http://e.org/Land to on some \
         http://other.org/ns#Land"
    );
}

#[test]
fn a_long_expression_is_cut_to_the_part_that_changed() {
    let definition = |last: &str| {
        let some = |filler| format!("[ owl:onProperty :hasPart ; owl:someValuesFrom :{filler} ]");
        let parts = ["Axon", "Dendrite", "Membrane", "Nucleus", last].map(some).join(" ");
        format!(":Neuron owl:equivalentClass [ owl:intersectionOf ( :Cell {parts} ) ] .")
    };
    assert_eq!(
        only_sentence(&definition("Soma"), &definition("Synapse")),
        "Made Neuron equivalent to Cell and … and (hasPart some Synapse), instead of Cell and … \
         and (hasPart some Soma)"
    );
}

#[test]
fn a_new_term_has_its_id_beside_its_label() {
    let added = |term: &str| {
        let cat = ":Cat a owl:Class .";
        only_sentence(cat, &format!("{cat} {term} a owl:Class ; rdfs:label 'big cat' ."))
    };
    assert_eq!(added("obo:Z_0001"), "Added class 'big cat' (Z:0001)");
    assert_eq!(added(":Panthera"), "Added class 'big cat' (Panthera)");
    assert_eq!(added(":BigCat"), "Added class 'big cat'");
}

#[test]
fn reports_use_the_prefixes_of_the_file_and_json_does_not() {
    let desk = Desk::new();
    desk.turtle("old.ttl", ":Cat a owl:Class .");
    desk.turtle(
        "new.ttl",
        ":Cat a owl:Class ; rdfs:subClassOf other:Pet ; rdfs:seeAlso other:cats .",
    );
    for format in ["text", "markdown", "html"] {
        let report =
            desk.ok(&format!("diff old.ttl new.ttl --own http://e.org/ --format {format}"));
        assert!(report.contains("Put Cat under other:Pet"), "{report}");
        assert!(report.contains("seeAlso other:cats"), "{report}");
    }
    let changes = &desk.json("diff old.ttl new.ttl --own http://e.org/")["changes"];
    assert_eq!(changes[0]["summary"], "Put Cat under Pet");
}
