//! `migrate` spares what is no reference to a term, and lists what it leaves.

use oxigraph::io::RdfFormat;
use serde_json::json;

use super::lifetimes::logged;
use super::rewriting::{check, check_whole, zoo};
use crate::rig::{Desk, PREFIXES, column, read};

#[test]
fn a_bare_name_is_replaced_only_as_a_whole_cell_in_a_column_of_terms() {
    let desk = logged(&["Rename_Property(town, city)\nAdd_Class(Person)\nRename_Class(12, 13)"]);
    for both in [
        "property,link,mail,note,sum\r\nhttp://e.org/«town|city»,https://x.org/find?q=1&town=Bath,\
         ann@town,\"Town, then village\",\"=VLOOKUP(A2,town,2)\"\r\n",
        "«town|city»\nPerson\n",
        "«town|city», Person\n",
        "«town|city»\t1\nPerson\t2\n",
        "term;note\n\"«town|city»\";\"one;\ntown\"\nunheard;town hall\n",
    ] {
        check_whole(&desk, both);
    }
    for (both, word) in [
        ("name,town\nAnn,Bath\nBob,Leeds\n", "town"),
        ("Survey\n\ntown,note\nPerson,a\n«town|city»,b\n", "town"),
        ("id,place\nhttp://e.org/Person,Bath\nhttp://e.org/Person,town\n", "town"),
        ("code,count\n«12|13»,12\n", "12"),
        ("term\nhttp://e.org/Person\ndbo:town\n", "dbo:town"),
        ("SELECT * { ?s ?p ?o FILTER REGEX(STR(?p), '/town$') }", "town"),
    ] {
        let migration = check(&desk, both);
        let warning = column(&migration["warnings"], "message").join("\n");
        assert!(warning.contains("plain word") && warning.ends_with(word), "{both}: {warning}");
        assert_eq!(migration["affected"] == json!([]), !both.contains('«'), "{both}");
    }
}

#[test]
fn each_id_of_a_list_is_replaced_and_one_in_an_address_or_a_sentence_is_listed() {
    let desk = zoo();
    let forms = ["ZOO:", "ZOO_", "obo:ZOO_", "http://purl.obolibrary.org/obo/ZOO_"];
    let mut table = "id\tterms\n".to_owned();
    for sign in "/ - . + ~ & _ : # % @ = * ^ -- // -> , ; \\ – 、".split(' ') {
        for form in forms {
            table += &format!("E\t{form}000000«3|2»{sign}{form}0000002{sign}{form}000000«3|2»\n");
        }
    }
    check_whole(&desk, &table);
    check_whole(&desk, "bird house (ZOO:000000«3|2»)\n'is part of' some ZOO:000000«3|2»\n");
    let migration = check(
        &desk,
        "ZOO:0000002\nhttps://x.org/term/ZOO:0000003\nhttps://x.org/?id=ZOO:0000003\n\
         ZOO_0000003@x.org\nimages/ZOO_0000003.png\n=MATCH(\"ZOO:0000003\")\n\
         This was ZOO:0000003 until May\nhttps://x.org/?iri=http://purl.obolibrary.org/obo/ZOO_0000003",
    );
    assert_eq!(column(&migration["left"], "reason"), ["in_text"]);
    assert_eq!(migration["left"][0]["lines"], json!([2, 3, 4, 5, 6, 7, 8]));
}

#[test]
fn a_copy_of_an_old_term_stays_and_references_to_it_are_replaced() {
    let desk = zoo();
    let rdf = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
        xmlns:owl='http://www.w3.org/2002/07/owl#' xml:base='http://purl.obolibrary.org/obo/'>";
    let mine = "\n[Term]\nid: MY:1\nis_a: ZOO:000000«3|2»\n";
    for both in [
        format!("[Term]\nid: ZOO:0000003\nis_obsolete: true\nreplaced_by: ZOO:0000002\n{mine}"),
        format!("[Term]\nid: ZOO:0000003\nname: bird house\ndef: \"A shed.\" [a:b]\n{mine}"),
        format!(
            "{PREFIXES}obo:ZOO_0000003 a owl:Class ; owl:deprecated true . :x a obo:ZOO_000000«3|2» .
             [] a owl:Axiom ; owl:annotatedSource obo:ZOO_0000003 ; owl:annotatedTarget true ."
        ),
        "Prefix(:=<http://purl.obolibrary.org/obo/>) Ontology(Declaration(Class(:ZOO_0000003))
         AnnotationAssertion(rdfs:label :ZOO_0000003 \"shed\") SubClassOf(:x :ZOO_000000«3|2»))"
            .to_owned(),
        format!(
            "{rdf}<owl:Class rdf:about='ZOO_0000003'><owl:deprecated>true</owl:deprecated></owl:Class>
             <owl:Class rdf:about='x'><rdf:type rdf:resource='ZOO_000000«3|2»'/></owl:Class></rdf:RDF>"
        ),
    ] {
        assert_eq!(column(&check(&desk, &both)["left"], "reason"), ["own_copy"], "{both}");
    }
    let merged = check(&desk, "[Term]\nid: ZOO:0000002\nalt_id: ZOO:0000003\n");
    assert_eq!(column(&merged["left"], "reason"), ["in_text"]);
    check_whole(
        &desk,
        &format!("{PREFIXES}obo:ZOO_000000«3|2» a owl:Class ; rdfs:subClassOf :x ."),
    );
}

#[test]
fn a_merge_relates_no_term_to_itself() {
    let desk = zoo();
    for axiom in [
        "obo:ZOO_0000003 owl:disjointWith obo:ZOO_0000002",
        "obo:ZOO_0000002 dct:replaces obo:ZOO_0000003",
        "obo:ZOO_0000002 rdfs:subClassOf [ owl:complementOf obo:ZOO_0000003 ]",
        "[] a owl:AllDisjointClasses ; owl:members (obo:ZOO_0000002 :y obo:ZOO_0000003)",
    ] {
        let migration = check(&desk, &format!("{PREFIXES}{axiom} .\n:x a obo:ZOO_000000«3|2» ."));
        assert_eq!(column(&migration["left"], "reason"), ["self_reference"], "{axiom}");
        assert_eq!(migration["left"][0]["lines"], json!([2]));
    }

    // The update meets in the store what the list could not show.
    let data = |class: u8| {
        format!(
            "{PREFIXES}obo:ZOO_0000003 owl:deprecated true . :x a obo:ZOO_000000{class} .
             obo:ZOO_0000002 owl:disjointWith obo:ZOO_0000003 ."
        )
    };
    desk.write("file", "ZOO:0000003");
    let store = oxigraph::store::Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, &data(3)).unwrap();
    let update = desk.ok("migrate h file --sparql");
    let update = oxigraph::sparql::SparqlEvaluator::new().parse_update(&update).unwrap();
    update.on_store(&store).execute().unwrap();
    let updated = read(store.dump_to_writer(RdfFormat::NQuads, Vec::new()).unwrap()).unwrap();
    assert_eq!(updated.graph.content_hash(), read(data(2)).unwrap().graph.content_hash());
}

#[test]
fn an_old_namespace_in_a_string_is_listed() {
    let desk = Desk::new().with_instruments();
    let old = "http://example.org/instruments#";
    for place in [
        format!("'{old}'"),
        "'^http://example\\\\.org/instruments'".to_owned(),
        "'example.org/instruments#C'".to_owned(),
        format!("STR(<{old}>)"),
    ] {
        desk.write("q.rq", format!("SELECT * {{ ?x a ?t\nFILTER REGEX(STR(?t), {place}) }}"));
        let left = json!([{ "resource": old, "reason": "namespace", "lines": [2] }]);
        assert_eq!(desk.json("migrate music q.rq")["left"], left, "{place}");
        assert!(desk.exits(0, "migrate music q.rq").err.contains(&format!("{old} is a namespace")));
        assert!(
            desk.exits(0, "impact music q.rq").err.contains("gone to https://example.org/music#")
        );
    }
    desk.write("q.rq", "SELECT * { ?x ?y 'http://example.org/instruments-shop#' }");
    assert_eq!(desk.json("migrate music q.rq")["left"], json!([]));
}
