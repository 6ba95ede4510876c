//! Changes to SHACL shapes: which way each goes, and how it reads.

use ontotrace::Severity::{Additive, Breaking, Cosmetic};

use crate::rig::{Desk, diff, summaries};
use crate::severity::{case, gravest};

fn pet(property_shape: &str) -> String {
    format!(
        ":PetShape a sh:NodeShape ; sh:targetClass :Pet ; \
         sh:property [ sh:path :name ; {property_shape} ] ."
    )
}

#[test]
fn property_shapes_are_paired_by_path_whether_named_or_not() {
    let named = case("shacl-tightened", "ttl");
    assert_eq!(gravest(&named), Breaking);
    assert_eq!(
        summaries(&named),
        ["name on Pet now takes xsd:integer instead of xsd:string; takes at most 1 value, not 3; \
          needs at least 1 value"]
    );
    let blank = case("shacl-unreadable", "ttl");
    assert_eq!(gravest(&blank), Additive);
    assert_eq!(
        summaries(&blank),
        ["name on Pet now takes at most 5 values, not 2", r#"size on Pet now also takes "XL""#]
    );
}

#[test]
fn each_core_constraint_is_breaking_when_tightened_and_additive_when_loosened() {
    let qualified = "sh:qualifiedValueShape [ sh:class :A ] ; sh:qualified";
    let mut sentences = String::new();
    for (loose, tight) in [
        ("", "sh:class :A"),
        ("", "sh:datatype xsd:string"),
        ("sh:nodeKind sh:BlankNodeOrIRI", "sh:nodeKind sh:IRI"),
        ("sh:minCount 1", "sh:minCount 2"),
        ("sh:maxCount 3", "sh:maxCount 1"),
        ("sh:minInclusive 0", "sh:minExclusive 0"),
        ("sh:maxExclusive 10", "sh:maxInclusive 9.5"),
        ("sh:minLength 1", "sh:minLength 2"),
        ("sh:maxLength 9", "sh:maxLength 8"),
        ("", "sh:pattern '^a' ; sh:flags 'i'"),
        ("sh:languageIn ('en' 'de')", "sh:languageIn ('en')"),
        ("sh:uniqueLang false", "sh:uniqueLang true"),
        ("", "sh:equals :nick"),
        ("", "sh:disjoint :nick"),
        ("sh:lessThanOrEquals :nick", "sh:lessThan :nick"),
        ("sh:not [ sh:in (1) ]", "sh:not [ sh:in (1 2) ]"),
        ("sh:and ([ sh:class :A ])", "sh:and ([ sh:class :A ] [ sh:class :B ])"),
        ("sh:or ([ sh:class :A ] [ sh:class :B ])", "sh:class :A"),
        ("", "sh:xone ([ sh:class :A ] [ sh:class :B ])"),
        ("sh:node [ sh:maxLength 5 ]", "sh:node [ sh:maxLength 4 ]"),
        ("", "sh:property [ sh:path (:a [ sh:inversePath :b ]) ; sh:minCount 1 ]"),
        (&format!("{qualified}MinCount 1"), &format!("{qualified}MinCount 2")),
        (&format!("{qualified}MaxCount 2"), &format!("{qualified}MaxCount 1")),
        ("", "sh:hasValue :rex"),
        ("sh:in ('S' 'M')", "sh:in ('S')"),
        ("sh:minCount 1 ; sh:severity sh:Warning", "sh:minCount 1"),
        ("sh:minCount 1 ; sh:deactivated true", "sh:minCount 1"),
    ] {
        for (old, new, severity) in [(loose, tight, Breaking), (tight, loose, Additive)] {
            let diff = diff(&pet(old), &pet(new));
            assert_eq!(gravest(&diff), severity, "{old} to {new}");
            sentences += &format!("{}: {}\n", severity.name(), summaries(&diff).join(" | "));
        }
    }
    insta::assert_snapshot!(sentences);
}

#[test]
fn a_list_may_be_reordered_but_its_values_are_exact() {
    assert_eq!(gravest(&diff(&pet("sh:in (1 2)"), &pet("sh:in (2 1)"))), Cosmetic);
    assert_eq!(gravest(&diff(&pet("sh:in (1 2)"), &pet("sh:in (1.0 2)"))), Breaking);
}

#[test]
fn a_closed_shape_forbids_the_path_that_it_drops() {
    let closed = ":PetShape a sh:NodeShape ; sh:targetClass :Pet ; sh:closed true .";
    let with_name = format!("{closed} {}", pet("sh:maxCount 1"));
    assert_eq!(gravest(&diff(&with_name, closed)), Breaking);
    assert_eq!(gravest(&diff(closed, &with_name)), Additive);
}

#[test]
fn loosening_a_shape_that_another_excludes_is_breaking() {
    let shapes = |link: &str, most: u8| {
        format!("{} :Short a sh:NodeShape ; sh:maxLength {most} .", pet(&format!("{link} :Short")))
    };
    assert_eq!(gravest(&diff(&shapes("sh:node", 3), &shapes("sh:node", 4))), Additive);
    assert_eq!(gravest(&diff(&shapes("sh:not", 3), &shapes("sh:not", 4))), Breaking);
}

#[test]
fn a_new_shape_is_breaking_only_for_a_class_that_was_there() {
    let (before, class) = (":Zoo a owl:Class .", ":Pet a owl:Class .");
    let after = format!("{before} {class} {}", pet("sh:minCount 1"));
    assert_eq!(gravest(&diff(before, &after)), Additive);
    assert_eq!(gravest(&diff(&format!("{before} {class}"), &after)), Breaking);
}

#[test]
fn deleting_a_shape_passes_the_check() {
    let desk = Desk::new();
    desk.turtle("old.ttl", &format!(":Pet a owl:Class . {}", pet("sh:minCount 1")));
    desk.turtle("new.ttl", ":Pet a owl:Class .");
    desk.ok("check old.ttl new.ttl");
}

#[test]
fn shapes_and_lists_that_lead_back_to_themselves_are_compared() {
    let looped = |most: u8| {
        pet(&format!("sh:node _:self ; sh:or _:list ; sh:maxCount {most}"))
            + "_:self sh:node _:self . _:list rdf:first _:list ; rdf:rest _:list ."
    };
    assert_eq!(gravest(&diff(&looped(2), &looped(1))), Breaking);
}
