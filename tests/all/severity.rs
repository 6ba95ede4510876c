//! Severity follows from meaning: what still follows, what already did, and what is only form.

use ontotrace::Severity::{self, Additive, Breaking, Cosmetic, Editorial};
use ontotrace::{Diff, DiffOptions};

use crate::rig::{Desk, diff, diff_with, project, read, summaries};

/// The diff of the two files of a case in `tests/fixtures/severity`.
pub fn case(name: &str, extension: &str) -> Diff {
    let [old, new] = ["old", "new"].map(|side| {
        let path = project(&format!("tests/fixtures/severity/{name}.{side}.{extension}"));
        read(std::fs::read(path).unwrap()).unwrap().graph
    });
    diff_with(&old, &new, &DiffOptions::default())
}

pub fn gravest(diff: &Diff) -> Severity {
    diff.changes().iter().map(|change| change.severity).min().unwrap()
}

/// Axioms in functional syntax, of which those after `-` are deleted and those after `+` added.
fn edit(axioms: &str) -> Diff {
    let declared = |kind: &str, names: &str| -> String {
        names.split(' ').map(|name| format!("Declaration({kind}(:{name})) ")).collect()
    };
    let declarations = declared("Class", "A B C D E")
        + &declared("ObjectProperty", "p q r")
        + &declared("DataProperty", "d")
        + &declared("NamedIndividual", "a b");
    let [old, new] = ['+', '-'].map(|other| {
        let own = axioms.split(';').map(str::trim).filter(|axiom| !axiom.starts_with(other));
        let own: String = own.map(|axiom| axiom.trim_start_matches(['+', '-'])).collect();
        let own = own.replace("Some(", "ObjectSomeValuesFrom(");
        let own = own.replace("Only(", "ObjectAllValuesFrom(");
        let text =
            format!("Prefix(:=<http://e.org/>) Ontology(<http://e.org/o> {declarations}{own})");
        read(text).unwrap().graph
    });
    diff_with(&old, &new, &DiffOptions::default())
}

fn assert_all(severity: Severity, edits: &[&str]) {
    let wrong: Vec<_> = edits.iter().filter(|axioms| gravest(&edit(axioms)) != severity).collect();
    assert!(wrong.is_empty(), "not {severity:?}: {wrong:#?}");
}

#[test]
fn each_case_says_why_it_is_harmless_or_what_is_lost() {
    for (name, severity, why) in [
        ("lost-intersection", Breaking, "Cat is no longer under Mammal"),
        ("still-classified", Additive, "It still follows from the definition of Hunter"),
        ("still-inherited", Additive, "It still follows from the axioms of Mammal"),
        ("only-widened-by-union", Additive, "It only allows more data"),
        ("least-zero", Cosmetic, "It holds in any ontology"),
        ("domain-of-anything", Cosmetic, "It holds in any ontology"),
    ] {
        let diff = case(name, "omn");
        let [change] = diff.changes() else { panic!("{name}: {:?}", summaries(&diff)) };
        assert_eq!((change.severity, &*change.consequences[0]), (severity, why), "{name}");
    }
}

#[test]
fn deleting_what_still_follows_is_additive() {
    assert_all(
        Additive,
        &[
            "SubClassOf(:A ObjectIntersectionOf(:B :C)); -SubClassOf(:A :B)",
            "EquivalentClasses(:A :B); SubClassOf(:B :C); -SubClassOf(:A :C)",
            "SubClassOf(:A ObjectUnionOf(:B :C)); SubClassOf(:B :D); SubClassOf(:C :D); \
             -SubClassOf(:A :D)",
            "SubObjectPropertyOf(:p :q); SubClassOf(:A Some(:p :B)); -SubClassOf(:A Some(:q :B))",
            "SubClassOf(:A ObjectMinCardinality(2 :p :B)); -SubClassOf(:A Some(:p :B))",
            "TransitiveObjectProperty(:p); SubClassOf(:A Some(:p :B)); SubClassOf(:B Some(:p :C)); \
             -SubClassOf(:A Some(:p :C))",
            "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r); SubClassOf(:A Some(:p :B)); \
             SubClassOf(:B Some(:q :C)); -SubClassOf(:A Some(:r :C))",
            "ObjectPropertyDomain(:p :B); SubClassOf(:A Some(:p :C)); -SubClassOf(:A :B)",
            "SubClassOf(:A Some(:p :C)); SubClassOf(:C Only(ObjectInverseOf(:p) :B)); \
             -SubClassOf(:A :B)",
            "SubClassOf(Some(:p :C) :B); SubClassOf(:A Some(:p :C)); -SubClassOf(:A :B)",
            "ObjectPropertyRange(:p :B); ObjectPropertyAssertion(:p :a :b); -ClassAssertion(:B :b)",
            "InverseObjectProperties(:p :q); ObjectPropertyAssertion(:p :a :b); \
             -ObjectPropertyAssertion(:q :b :a)",
        ],
    );
}

#[test]
fn a_constraint_that_is_loosened_or_already_followed_is_additive() {
    assert_all(
        Additive,
        &[
            "DisjointClasses(:B :C); SubClassOf(:A :B); +DisjointClasses(:A :C)",
            "FunctionalObjectProperty(:p); +SubClassOf(:A ObjectMaxCardinality(2 :p :B))",
            "ObjectPropertyRange(:p :B); +SubClassOf(:A Only(:p :B))",
            "InverseObjectProperties(:p :q); ObjectPropertyRange(:p :B); \
             +ObjectPropertyDomain(:q :B)",
            "-DisjointClasses(:A :B :C); +DisjointClasses(:A :B)",
            "+Declaration(ObjectProperty(:new)); +SubClassOf(:A Only(:new :B))",
            r#"-DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:maxInclusive "5"^^xsd:int));
               +DataPropertyRange(:d DatatypeRestriction(xsd:long xsd:maxExclusive "6"^^xsd:int))"#,
        ],
    );
}

#[test]
fn a_lost_fact_or_a_new_constraint_is_breaking() {
    assert_all(
        Breaking,
        &[
            "-SubClassOf(:A ObjectMinCardinality(1 :p :B))",
            "-SubClassOf(:A ObjectExactCardinality(1 :p)); +SubClassOf(:A ObjectMaxCardinality(1 :p))",
            "+EquivalentClasses(:A ObjectIntersectionOf(:B Only(:p :C)))",
            "+SubClassOf(ObjectIntersectionOf(:A :B) owl:Nothing)",
            "+DisjointUnion(:A :B :C)",
            "SubClassOf(:A ObjectMaxCardinality(1 :p :B)); DisjointClasses(:A :C); \
             +SubClassOf(:A ObjectUnionOf(:B :C))",
            "InverseObjectProperties(:p :q); SubClassOf(:A Some(:q :B)); SubClassOf(:B Some(:p :C)); \
             -FunctionalObjectProperty(:p)",
            "SubClassOf(:A ObjectMinCardinality(2 :p ObjectUnionOf(:B :C))); \
             -SubClassOf(:A ObjectMaxCardinality(1 :p :C))",
            "+NegativeObjectPropertyAssertion(:p :a :b)",
            "-DisjointClasses(:A :B :C); +DisjointClasses(:A :B :C :D)",
            // The only evidence for the new relationship's filler is an edge that goes too.
            "-SubClassOf(:B :C); -SubClassOf(:A Some(:p :C)); +SubClassOf(:A Some(:p :B))",
            r#"-DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:maxInclusive "5"^^xsd:int));
               +DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:maxExclusive "5"^^xsd:int))"#,
        ],
    );
}

#[test]
fn what_is_lost_or_forbidden_at_one_remove_is_named() {
    for (axioms, consequence) in [
        ("SubClassOf(:A Some(:p :C)); -ObjectPropertyDomain(:p :B)", "A is no longer under B"),
        (
            "EquivalentClasses(:B Only(:p :C)); -SubClassOf(:A Only(:p :C))",
            "A is no longer under B",
        ),
        ("DisjointClasses(:B :C); +SubClassOf(:A :B)", "A is now disjoint with C"),
        (
            "FunctionalObjectProperty(:p); DisjointClasses(:B :C); +SubClassOf(:A Some(:p :B))",
            "A is now restricted to p only (not C)",
        ),
        (
            "SubClassOf(:C ObjectMaxCardinality(0 :p :B)); +SubClassOf(:A :B)",
            "C is now restricted to p only (not A)",
        ),
        (
            "SubClassOf(:A Only(:q :B)); DisjointClasses(:B :C); +SubObjectPropertyOf(:p :q)",
            "A is now restricted to p only B",
        ),
        (
            "EquivalentClasses(:D ObjectIntersectionOf(:C Some(:q :B))); DisjointClasses(:D :E); \
             +SubClassOf(:A Some(:p :B)); SubObjectPropertyOf(:p :q)",
            "A and C is now disjoint with E",
        ),
        (
            "EquivalentClasses(:D ObjectIntersectionOf(:C Some(:p :B))); SubClassOf(:D :A); \
             DisjointClasses(:A :E); +SubObjectPropertyOf(:q :p)",
            "C and (q some B) is now disjoint with E",
        ),
        (
            "DisjointClasses(:B :D); DisjointClasses(:C :D); +SubClassOf(:A ObjectUnionOf(:B :C))",
            "A is now disjoint with D",
        ),
        (
            "SubClassOf(:B owl:Nothing); +SubClassOf(:A Some(:p :B))",
            "A can no longer have instances",
        ),
        (
            "DisjointClasses(:B :C); ClassAssertion(:B :a); +ClassAssertion(:C :a)",
            "What is stated of a is now contradictory",
        ),
    ] {
        let diff = edit(axioms);
        assert_eq!(gravest(&diff), Breaking, "{axioms}");
        assert_eq!(diff.changes()[0].consequences, [consequence]);
    }
}

#[test]
fn a_large_step_still_finds_what_a_definition_gives() {
    let definition =
        "EquivalentClasses(:B ObjectIntersectionOf(:C Some(:p :D))); SubClassOf(:A :D);";
    let class = |n: usize| {
        format!("SubClassOf(:X{n} :C); SubClassOf(:X{n} Some(:p :A)); -SubClassOf(:X{n} :B);")
    };
    let diff = edit(&(definition.to_owned() + &(0..2100).map(class).collect::<String>()));
    assert_eq!((diff.changes().len(), gravest(&diff)), (2100, Additive));
}

#[test]
fn a_proof_that_would_take_too_long_ends_as_breaking() {
    let unions: String = (0..40)
        .map(|n| {
            format!("SubClassOf(:A ObjectUnionOf(:L{n} :R{n})); SubClassOf(:L{n} Some(:p :A));")
        })
        .collect();
    let last = "SubClassOf(:A ObjectUnionOf(:Y :Z)); SubClassOf(:Y :B); -SubClassOf(:A :B)";
    assert_eq!(gravest(&edit(&(unions + last))), Breaking);
}

#[test]
fn a_chain_of_any_length_is_judged() {
    let chain = format!("SubObjectPropertyOf(ObjectPropertyChain({}) :r)", ":p :q ".repeat(20_000));
    assert_all(
        Breaking,
        &[&format!("ObjectPropertyRange(:r :A); DisjointClasses(:A :B); +{chain}")],
    );
}

#[test]
fn the_same_thing_written_another_way_is_cosmetic() {
    for (name, extension) in
        [("some-as-least-one", "omn"), ("swrl-atom-order", "ofn"), ("number-form", "ttl")]
    {
        assert_eq!(gravest(&case(name, extension)), Cosmetic, "{name}");
    }
    assert_eq!(
        summaries(&case("number-form", "ttl"))[0],
        r#"Wrote factor of gross as "144"^^xsd:decimal, which equals "144"^^xsd:integer"#
    );
    let factor = |number: &str| format!(":unit a :Unit ; :factor {number} .");
    assert_eq!(gravest(&diff(&factor("9007199254740992"), &factor("9007199254740993"))), Breaking);
}

#[test]
fn a_comment_on_a_rule_is_editorial() {
    let rule = |comment: &str| {
        format!(
            r#"DLSafeRule(Annotation(rdfs:comment "{comment}") Body(ClassAtom(:A Variable(:x)))
               Head(ClassAtom(:B Variable(:x))))"#
        )
    };
    assert_all(Editorial, &[&format!("-{}; +{}", rule("Old."), rule("New."))]);
}

#[test]
fn the_names_of_a_rules_variables_mean_nothing() {
    let rule = |[x, y, z]: [&str; 3], head: &str| {
        let atom = |property: &str, from: &str, to: &str| {
            format!("ObjectPropertyAtom(:{property} Variable(:{from}) Variable(:{to}))")
        };
        let body = atom("p", x, y) + &atom("p", y, z);
        let head = if head == "onwards" { atom("q", x, z) } else { atom("q", z, x) };
        format!("DLSafeRule(Body({body}) Head({head}))")
    };
    let old = rule(["x", "y", "z"], "onwards");
    for (names, head, severity) in [
        (["w", "v", "u"], "onwards", Cosmetic),
        (["z", "x", "y"], "onwards", Cosmetic),
        (["x", "y", "z"], "back", Breaking),
        (["x", "y", "x"], "onwards", Breaking),
    ] {
        assert_eq!(
            gravest(&edit(&format!("-{old}; +{}", rule(names, head)))),
            severity,
            "{names:?}"
        );
    }
}

#[test]
fn what_holds_of_everything_is_no_news_about_one_class() {
    let axioms = "IrreflexiveObjectProperty(:p); SubClassOf(:B Some(:p :C)); +SubClassOf(:A :B)";
    assert_all(Additive, &[axioms]);
}

#[test]
fn a_new_constraint_is_not_also_blamed_on_a_new_child() {
    let diff = edit("+DisjointClasses(:B :C); +SubClassOf(:A :B)");
    let severities: Vec<Severity> = diff.changes().iter().map(|change| change.severity).collect();
    assert_eq!(severities, [Breaking, Additive], "{:?}", summaries(&diff));
}

#[test]
fn an_inherited_constraint_counts_only_if_it_can_reject_data() {
    let edits = [
        "SubClassOf(:B Only(:p :C)); +SubClassOf(:A :B)",
        "ObjectPropertyDomain(:q :C); +SubObjectPropertyOf(:p :q)",
    ];
    assert_all(Additive, &edits);
    for axioms in edits {
        assert_all(Breaking, &[&format!("DisjointClasses(:C :D); {axioms}")]);
    }
}

#[test]
fn a_module_may_drop_an_import_that_the_version_keeps() {
    let modules = |of_first: &str, of_second: &str| {
        format!(":first a owl:Ontology {of_first} . :second a owl:Ontology {of_second} .")
    };
    let (inner, outer) = ("; owl:imports :second", "; owl:imports other:core");
    assert_eq!(gravest(&diff(&modules(inner, ""), &modules("", ""))), Additive);
    assert_eq!(gravest(&diff(&modules(outer, outer), &modules("", outer))), Additive);
    assert_eq!(gravest(&diff(&modules(outer, ""), &modules("", ""))), Breaking);
}

#[test]
fn only_a_new_version_of_the_same_import_is_harmless() {
    let imports = |path: &str| format!(":o a owl:Ontology ; owl:imports <http://x.org/{path}> .");
    for (old, new, severity) in [
        ("core-1.9.ttl", "core-1.10.ttl", Additive),
        ("core/v2", "core/v3", Additive),
        ("obo/ro.owl", "obo/ro/releases/2024-04-24/ro.owl", Additive),
        ("core-2.0", "core-1.0", Breaking),
        ("module1", "module2", Breaking),
        ("iso/19107/core", "iso/19115/core", Breaking),
    ] {
        assert_eq!(gravest(&diff(&imports(old), &imports(new))), severity, "{old} to {new}");
    }
}

#[test]
fn an_alternative_id_may_change_its_notation_and_may_not_go() {
    assert_eq!(gravest(&case("altid-dropped", "obo")), Breaking);
    let with_id = |id: &str| format!("obo:ZOO_0002 a owl:Class ; oio:hasAlternativeId {id} .");
    assert_eq!(gravest(&diff(&with_id("'ZOO:0003'"), &with_id("obo:ZOO_0003"))), Editorial);
    assert_eq!(gravest(&diff(&with_id("'ZOO:0003'"), &with_id("'ZOO:0004'"))), Breaking);
}

#[test]
fn a_number_or_an_rdf_value_is_a_fact() {
    assert_eq!(
        summaries(&case("value-editorial", "ttl")),
        [r#"Changed conversionMultiplier of LEAGUE from "4828.0" to "48.28""#]
    );
    for template in ["rdf:value 'N'", ":size [ rdf:value 'N' ]", ":factor N"] {
        let [old, new] = ["1", "2"].map(|n| format!(":a a :Unit ; {} .", template.replace('N', n)));
        let diff = diff(&old, &new);
        assert_eq!(diff.changes()[0].type_name, "Change_Property_Instance", "{template}");
        assert_eq!(gravest(&diff), Breaking);
    }
    let noted = |n: u8| format!(":rank a owl:AnnotationProperty . :a a :Unit ; :rank {n} .");
    assert_eq!(gravest(&diff(&noted(1), &noted(2))), Editorial);
}

#[test]
fn skos_xl_labels_are_labels() {
    assert_eq!(
        summaries(&case("skos-xl", "ttl")),
        [
            "Added individual fonio (c5) of type skos:Concept under grains",
            r#"Changed the label (en) of c2 from "sorgum" to "sorghum""#,
            r#"Changed the label (en) of c3 from "teff" to "Williams lovegrass""#,
            r#"Removed the synonym "milo" (en) from sorghum"#,
        ]
    );
    let (desk, files) = (Desk::new(), project("tests/fixtures/severity/skos-xl"));
    desk.ok(&format!("ingest grains {files}.old.ttl --version 1"));
    desk.ok(&format!("ingest grains {files}.new.ttl --version 2"));
    for name in ["sorghum", "milo"] {
        assert!(desk.ok(&format!("search grains {name}")).contains("c2"), "{name}");
    }
    assert!(desk.ok("why grains sorghum").contains(r#"from "sorgum" to "sorghum""#));
}

#[test]
fn dropping_the_bare_declarations_of_borrowed_terms_passes() {
    let files = project("tests/fixtures/severity/foreign-declarations");
    Desk::new().ok(&format!("check {files}.old.ofn {files}.new.ofn"));
}

/// `benches/severity.py` asked HermiT what each of these seeded edits loses or forbids.
#[test]
fn no_edit_that_hermit_finds_harmful_passes() {
    let file = std::fs::File::open(project("tests/fixtures/severity/hermit.tsv.gz")).unwrap();
    let verdicts = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    let (mut harmful, mut passed, mut false_alarms) = (0, Vec::new(), Vec::new());
    for line in verdicts.lines() {
        let [truth, old, new] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let [old, new] = [old, new].map(|text| read(text).unwrap().graph);
        let diff = Diff::between(&old, &new, &DiffOptions::default()).unwrap();
        let is_breaking = diff.changes().iter().any(|change| change.severity == Breaking);
        harmful += usize::from(truth != "harmless");
        match (truth, is_breaking) {
            ("harmless", true) => false_alarms.push(line),
            ("loses" | "forbids", false) => passed.push(line),
            _ => {}
        }
    }
    assert_eq!((harmful, passed), (628, Vec::new()));
    assert!(false_alarms.len() <= 21, "{}: {false_alarms:#?}", false_alarms.len());
}
