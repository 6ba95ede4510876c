//! The readers agree with the OWL API, which wrote most of the files that users have.

use ontotrace::{Diff, Severity};

use crate::rig::{Desk, PREFIXES, diff_with, project, read, summaries};

fn fixture(path: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/fixtures/{path}"))).unwrap()
}

fn case(path: &str) -> String {
    fixture(&format!("readers/{path}"))
}

fn diff(old: &str, new: &str) -> Diff {
    diff_with(&read(old).unwrap().graph, &read(new).unwrap().graph, &Default::default())
}

/// The changes that are more than cosmetic.
fn changes(old: &str, new: &str) -> Vec<String> {
    let diff = diff(old, new);
    let grave = diff.changes().iter().filter(|change| change.severity != Severity::Cosmetic);
    grave.map(|change| change.summary.clone()).collect()
}

#[track_caller]
fn assert_same(one: &str, other: &str) {
    assert_eq!(changes(one, other), [""; 0], "{one}\n{other}");
    assert_eq!(changes(other, one), [""; 0], "{other}\n{one}");
}

/// Asserts that the file states all that the Turtle does, with nothing written another way.
#[track_caller]
fn assert_states(file: &str, turtle: &str) {
    let stated: Vec<String> = read(file).unwrap().graph.lines().collect();
    let expected = read(format!("{PREFIXES}{turtle}")).unwrap().graph;
    let missing: Vec<String> = expected.lines().filter(|line| !stated.contains(line)).collect();
    assert!(missing.is_empty(), "{file}\nlacks {missing:#?}\nand has {stated:#?}");
}

const DECLARED: [(&str, &str); 3] =
    [("Class", "A B C D"), ("ObjectProperty", "p q r"), ("DataProperty", "d")];

fn declarations(write: impl Fn(&str, &str) -> String) -> String {
    let each =
        DECLARED.iter().flat_map(|(kind, names)| names.split(' ').map(|name| write(kind, name)));
    each.collect()
}

fn functional(axioms: &str) -> String {
    let declared = declarations(|kind, name| format!("Declaration({kind}(:{name}))\n"));
    format!("Prefix(:=<http://e.org/>)\nOntology(<http://e.org/o>\n{declared}{axioms})")
}

fn manchester(frames: &str) -> String {
    let declared = declarations(|kind, name| format!("{kind}: {name}\n"));
    format!("Prefix: : <http://e.org/>\nOntology: <http://e.org/o>\n{declared}{frames}")
}

fn turtle(triples: &str) -> String {
    let declared = declarations(|kind, name| {
        format!(":{name} a owl:{} .\n", kind.replace("Data", "Datatype"))
    });
    format!("{PREFIXES}:o a owl:Ontology .\n{declared}{triples}")
}

#[test]
fn files_that_say_the_same_give_no_change() {
    for (folder, one, other) in [
        ("obo-split-frame", "one.obo", "two.obo"),
        ("owx-relative-iri", "slash.ttl", "slash.owx"),
        ("owx-relative-iri", "hash.ttl", "hash.owx"),
        ("omn-builtin-names", "string.ofn", "string.omn"),
        ("omn-builtin-names", "bare.omn", "typed.omn"),
        ("omn-rule-variable", "rule.ofn", "rule.omn"),
        ("rdfxml-literal-namespaces", "old.rdf", "new.rdf"),
        ("equivalence-of-three", "three.ttl", "three.ofn"),
        ("equivalence-of-three", "three.ofn", "reordered.ofn"),
    ] {
        let [one, other] = [one, other].map(|name| case(&format!("{folder}/{name}")));
        assert_eq!(summaries(&diff(&one, &other)), [""; 0], "{other}");
    }
    assert_same(&case("swrl-atom-list/pet.ttl"), &case("swrl-atom-list/pet.ofn"));
}

#[test]
fn files_that_differ_give_their_one_change() {
    for (folder, old, new, phrases) in [
        (
            "obo-gci-disjoint",
            "plain.obo",
            "gci.obo",
            ["disjoint", "cat and (BFO:0000050 some ZOO:3)"],
        ),
        ("obo-prefixed-typedef-xref", "old.obo", "new.obo", ["Added", "\"BFO:0000050\" to inside"]),
        ("obo-underscore-id", "full.obo", "short.obo", ["Changed", "to \"ZOO:big_cat\""]),
        ("obographs-json", "v1.json", "v2.json", ["Added class", "aviary"]),
        ("swrl-atom-list", "pet.ttl", "pest.ttl", ["Cat(x) -> Pet(x)", "Cat(x) -> Pest(x)"]),
    ] {
        let [old, new] = [old, new].map(|name| case(&format!("{folder}/{name}")));
        let found = changes(&old, &new);
        let has_phrases = |summary: &str| phrases.iter().all(|phrase| summary.contains(phrase));
        assert!(matches!(&found[..], [only] if has_phrases(only)), "{folder}: {found:?}");
    }
}

#[test]
fn valid_files_are_read() {
    for (path, triples) in [
        ("obo-refusals/custom.obo", r#"obo:ZOO_1 oio:is_part_of "ZOO:2" ."#),
        ("obo-refusals/comment.obo", r#"obo:ZOO_1 obo:IAO_0000115 "Stop ! Look." ."#),
        ("obo-refusals/axioms.obo", "obo:ZOO_1 owl:disjointWith obo:ZOO_2 ."),
        ("obo-sorted-module/module.obo", "obo:ZOO_0005 rdfs:subClassOf obo:ZOO_9005 ."),
        (
            "obo-underscore-id/short.obo",
            "<http://purl.obolibrary.org/obo/ZOO_#big_cat> a owl:Class .",
        ),
        ("sniff-xmlns-iri/zoo.nt", "<http://xmlns.com/zoo/0.1/Cat> a owl:Class ."),
    ] {
        assert_states(&case(path), triples);
    }
    let zoo = |axioms: &str| {
        format!("Prefix(:=<http://example.org/zoo#>) Ontology(<http://example.org/zoo> {axioms})")
    };
    let frozen = r#"Declaration(Class(:Frozen)) SubClassOf(:Frozen DataSomeValuesFrom(:temperature
        DatatypeRestriction(xsd:integer xsd:maxExclusive "-1"^^xsd:integer)))"#;
    assert_same(&case("omn-refusals/facet.omn"), &zoo(frozen));
    let fact = "Declaration(Class(:Cat)) Declaration(NamedIndividual(:tom))
        DLSafeRule(Body() Head(ClassAtom(:Cat :tom)))";
    assert_same(&case("omn-refusals/fact.omn"), &zoo(fact));
    assert_states("Individual: <http://e.org/a>", ":a a owl:NamedIndividual .");
}

#[test]
fn missing_parents_are_a_warning_only_in_a_module() {
    let module = case("obo-sorted-module/module.obo");
    assert!(read(module.clone()).unwrap().warnings[0].message.contains("unless they are imported"));
    let alone = module.replace("import: core.obo\n", "");
    assert!(read(alone).unwrap_err().to_string().contains("truncated"));
}

#[test]
fn a_set_of_equivalents_may_be_linked_in_any_way() {
    let note = r#"Annotation(rdfs:comment "x")"#;
    let all = functional(&format!("EquivalentClasses({note} :A :B :C ObjectComplementOf(:D))"));
    let star = [":A", ":B", "ObjectComplementOf(:D)"]
        .map(|member| format!("EquivalentClasses({note} :C {member})"));
    assert_same(&all, &functional(&star.concat()));
    assert_same(
        &functional("EquivalentObjectProperties(:p :q :r)"),
        &turtle(":r owl:equivalentProperty :p, :q . :p owl:equivalentProperty :q ."),
    );
    let (three, two) = ("EquivalentClasses(:A :B :C)", "EquivalentClasses(:A :B)");
    assert_eq!(changes(&functional(three), &functional(two)), ["B is no longer equivalent to C"]);
    let split = functional("EquivalentClasses(:A :C) EquivalentClasses(:B :D)");
    assert!(!changes(&functional("EquivalentClasses(:A :B :C :D)"), &split).is_empty());
}

#[test]
fn what_a_converter_repeats_or_turns_round_is_cosmetic() {
    let note = r#"Annotations: rdfs:comment "x""#;
    assert_same(
        &functional(r#"DisjointClasses(Annotation(rdfs:comment "x") :A :B)"#),
        &manchester(&format!("Class: A DisjointWith: {note} B Class: B DisjointWith: {note} A")),
    );
    assert_same(
        &functional("EquivalentClasses(:D owl:Nothing)"),
        &manchester("Class: D EquivalentTo: owl:Nothing Class: owl:Nothing EquivalentTo: D"),
    );
    let nested = r#"Annotation(Annotation(rdfs:label "y") rdfs:comment "x")"#;
    assert_same(
        &functional(&format!("DisjointUnion({nested} :A :B :C) DisjointClasses({nested} :A :D)")),
        &functional(&format!("DisjointUnion({nested} :A :C :B) DisjointClasses({nested} :D :A)")),
    );
    let note = r#"Annotations: Annotations: rdfs:label "y" rdfs:comment "x""#;
    assert_same(
        &functional(&format!("DisjointClasses({nested} :A :B)")),
        &manchester(&format!("Class: A DisjointWith: {note} B Class: B DisjointWith: {note} A")),
    );
    let (not_c, not_d) = ("ObjectComplementOf(:C)", "ObjectComplementOf(:D)");
    assert_same(
        &functional(&format!("EquivalentClasses({nested} :A {not_c} {not_d})")),
        &functional(&format!("EquivalentClasses({nested} :A {not_d} {not_c})")),
    );
    assert_same(
        &functional("InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:q))"),
        &functional("InverseObjectProperties(:q :p)"),
    );
    assert_same(
        &functional("InverseObjectProperties(ObjectInverseOf(:p) :q)"),
        &functional("InverseObjectProperties(:q ObjectInverseOf(:p))"),
    );
    let comment = |text: &str| turtle(&format!(":A rdfs:comment '{text}' ."));
    assert_same(&comment(r"one\r\ntwo"), &comment(r"one\ntwo"));
    assert_eq!(changes(&comment(r"one\\rtwo"), &comment(r"one\\ntwo")).len(), 1);
    let denial = "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ;
        owl:assertionProperty :d ; owl:targetValue 1 .";
    assert_same(&turtle(denial), &turtle(&denial.repeat(2)));
    assert_eq!(changes(&turtle(""), &turtle(&denial.repeat(2))).len(), 1);
}

#[test]
fn declaring_what_is_already_used_is_cosmetic() {
    let axioms = r#"DisjointClasses(:A :E) DifferentIndividuals(:a :b) DisjointUnion(:A :F :G)
        AnnotationAssertion(rdfs:label :F "1"^^:Code)"#;
    let declared = r#":E a owl:Class ; owl:disjointWith :A . :Code a rdfs:Datatype .
        :a a owl:NamedIndividual ; owl:differentFrom :b . :b a owl:NamedIndividual .
        :A owl:disjointUnionOf (:F :G) . :F a owl:Class ; rdfs:label "1"^^:Code ."#;
    assert_same(&functional(axioms), &turtle(declared));
    assert_eq!(changes(&turtle(""), &turtle(":E a owl:Class .")), ["Added class E"]);
}

#[test]
fn manchester_syntax_says_the_same_as_functional() {
    let (x, v) = ("Variable(<urn:swrl:var#x>)", "Variable(<urn:swrl:var#v>)");
    let rule = |body: &str| format!("DLSafeRule(Body({body}) Head(ClassAtom(:A {x})))");
    let add = "<http://www.w3.org/2003/11/swrlb#add>";
    for (frames, axioms) in [
        ("Rule: swrlb:add(?v, ?v) -> A(?x)", rule(&format!("BuiltInAtom({add} {v} {v})"))),
        (r#"Rule: own("1", ?v) -> A(?x)"#, rule(&format!(r#"BuiltInAtom(:own "1" {v})"#))),
        (
            "Rule: (not owl:real)(?v) -> A(?x)",
            rule(&format!("DataRangeAtom(DataComplementOf(owl:real) {v})")),
        ),
        ("ObjectProperty: p SuperPropertyOf: q", "SubObjectPropertyOf(:q :p)".to_owned()),
        (
            r#"Class: A Annotations: rdfs:label "cat"@en"#,
            r#"AnnotationAssertion(rdfs:label :A "cat@en"^^rdf:PlainLiteral)"#.to_owned(),
        ),
    ] {
        assert_same(&manchester(frames), &functional(&axioms));
    }
}

#[test]
fn obo_clauses_map_as_the_owl_api_maps_them() {
    let on = "a owl:Restriction ; owl:onProperty obo:R_1";
    let exactly_two = format!(
        "obo:X_1 rdfs:subClassOf [ {on} ; owl:onClass obo:X_2 ;
            owl:qualifiedCardinality '2'^^xsd:nonNegativeInteger ] ."
    );
    let noted = |triple: [&str; 3], notes: &str| {
        let [subject, predicate, object] = triple;
        format!(
            "[] a owl:Axiom ; owl:annotatedSource {subject} ; owl:annotatedProperty {predicate} ;
                owl:annotatedTarget {object} ; {notes} ."
        )
    };
    let sources = "oio:hasDbXref 'CAS:1,2-diol', 'PMID:2' ; oio:source 'x, y'";
    let viewed = format!(
        "obo:X_1 owl:equivalentClass [ {on} ;
            owl:someValuesFrom [ a owl:Class ; owl:unionOf (obo:X_2 obo:X_3) ] ] ."
    );
    for (header, clauses, triples) in [
        ("", r#"relationship: R:1 X:2 {all_only="true", cardinality="2"}"#, exactly_two),
        ("", "is_a: DOI:10.1/a", "obo:X_1 rdfs:subClassOf obo:DOI_10.1%2Fa .".to_owned()),
        (
            "",
            r#"def: "A." [CAS:1,2-diol, PMID:2 {source="x, y"}] ! the 5" sign"#,
            noted(["obo:X_1", "obo:IAO_0000115", "'A.'"], sources),
        ),
        (
            r#"subsetdef: X:slim "Few" {comment="x"}"#,
            "",
            noted(["obo:X_slim", "rdfs:subPropertyOf", "oio:SubsetProperty"], "rdfs:comment 'x'"),
        ),
        ("date: 2:1:2020 3:04", "", "obo:TEMP oio:date '02:01:2020 03:04' .".to_owned()),
        ("logical-definition-view-relation: R:1", "union_of: X:2\nunion_of: X:3", viewed),
        (
            "owl-axioms: SubClassOf(:X_1\nowl-axioms: :X_2)",
            "",
            "obo:X_1 rdfs:subClassOf obo:X_2 .".to_owned(),
        ),
        (
            "",
            "[Typedef]\nid: X:9\nxref: RO:1\ninstance_level_is_transitive: true",
            "obo:RO_1 a owl:TransitiveProperty .".to_owned(),
        ),
        (
            "",
            "[Typedef]\nid: X:9\nis_metadata_tag: true\ndomain: X:1",
            "obo:X_9 oio:domain 'X:1' .".to_owned(),
        ),
        (
            "",
            "relationship: RO:1 X:2\n[Typedef]\nid: seen_in\nxref: RO:1\nis_metadata_tag: true",
            "obo:X_1 obo:RO_1 obo:X_2 .".to_owned(),
        ),
    ] {
        assert_states(
            &format!("format-version: 1.2\n{header}\n[Term]\nid: X:1\n{clauses}\n"),
            &triples,
        );
    }
    let chain = |tag: &str| format!("[Typedef]\nid: R:1\n{tag}: R:2 R:3\n");
    let found = changes(&chain("holds_over_chain"), &chain("equivalent_to_chain"));
    assert!(matches!(&found[..], [only] if only.contains("isReversible")), "{found:?}");
}

#[test]
fn an_xml_literal_is_in_canonical_form() {
    let file = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:e="http://e.org/" xmlns:h="urn:h"><rdf:Description rdf:about="http://e.org/a">
        <e:p rdf:parseType="Literal"><h:b z='1' a='&#34;'>"&lt;<h:i/></h:b></e:p>
        </rdf:Description></rdf:RDF>"#;
    let value = r#"<h:b xmlns:h="urn:h" a="&quot;" z="1">"&lt;<h:i></h:i></h:b>"#;
    assert_states(file, &format!(":a :p '{value}'^^rdf:XMLLiteral ."));
}

#[test]
fn obo_graphs_says_the_same_as_owl() {
    let owl = r#"Prefix(:=<http://purl.obolibrary.org/obo/ZOO_>)
        Prefix(z:=<http://purl.obolibrary.org/obo/zoo#>)
        Ontology(obo:zoo.owl <http://purl.obolibrary.org/obo/zoo/1/zoo.owl>
        Annotation(rdfs:comment "Animals")
        Declaration(Class(:1)) Declaration(Class(:2)) Declaration(Class(:3)) Declaration(Class(:4))
        Declaration(Class(:5)) Declaration(NamedIndividual(:tom))
        Declaration(NamedIndividual(:jerry))
        AnnotationAssertion(rdfs:label :1 "animal") AnnotationAssertion(rdfs:label :2 "cat")
        AnnotationAssertion(Annotation(oboInOwl:hasDbXref "PMID:1")
            obo:IAO_0000115 :2 "A small hunter.")
        AnnotationAssertion(rdfs:comment :2 "It purrs.")
        AnnotationAssertion(oboInOwl:inSubset :2 z:pets)
        AnnotationAssertion(oboInOwl:hasDbXref :2 "https://example.org/cat")
        AnnotationAssertion(Annotation(oboInOwl:hasSynonymType z:slang)
            oboInOwl:hasExactSynonym :2 "puss")
        AnnotationAssertion(owl:deprecated :3 "true"^^xsd:boolean)
        AnnotationAssertion(obo:IAO_0100001 :3 :2)
        SubClassOf(Annotation(oboInOwl:hasDbXref "PMID:3") :2 :1)
        SubClassOf(:2 ObjectSomeValuesFrom(:eats :1)) SubClassOf(:4 ObjectAllValuesFrom(:eats :2))
        InverseObjectProperties(:eats :feeds) SubObjectPropertyOf(:eats :meets)
        ClassAssertion(:2 :tom) ObjectPropertyAssertion(:eats :tom :jerry)
        EquivalentClasses(:4 :5)
        EquivalentClasses(:4 ObjectIntersectionOf(:1 ObjectSomeValuesFrom(:eats :2)))
        ObjectPropertyDomain(:eats :1) ObjectPropertyRange(:eats :1)
        SubObjectPropertyOf(ObjectPropertyChain(:eats :feeds) :meets))"#;
    let json = fixture("syntaxes/zoo.json");
    assert_eq!(summaries(&diff(owl, &json)), [""; 0]);
    assert_eq!(summaries(&diff(owl, &json.replacen('{', r#"{"@context": {},"#, 1))), [""; 0]);

    let refusal = |text: &str| read(text).unwrap_err().to_string();
    assert!(refusal(&json[..json.len() / 2]).contains("truncated"));
    let without_id = json.replace(r#""id": "ZOO:4", "#, "");
    assert_eq!(refusal(&without_id), "file:21: not OBO Graphs JSON: missing field `id`");
}

#[test]
fn a_migration_finds_the_terms_of_obo_graphs_and_of_shortened_owl_xml() {
    let desk = Desk::new();
    for (version, name) in [("old", "Cat"), ("new", "Feline")] {
        let class = format!(
            "<http://example.org/zoo/{name}> a owl:Class ; rdfs:label 'cat' ;
            rdfs:comment 'A small hunter that purrs.' . <http://example.org/zoo/Dog> a owl:Class ."
        );
        desk.turtle(&format!("{version}.ttl"), &class);
    }
    desk.ok("ingest zoo old.ttl new.ttl");
    desk.write("uses.owx", case("owx-relative-iri/slash.owx"));
    desk.write(
        "uses.json",
        r#"{"graphs": [{"nodes": [{"id": "http://example.org/zoo/Cat", "lbl": "x"}]}]}"#,
    );
    for name in ["uses.owx", "uses.json"] {
        let migrated = desk.ok(&format!("migrate zoo {name}"));
        assert!(migrated.contains("/Feline\"") && !migrated.contains("/Cat"), "{migrated}");
    }
}
