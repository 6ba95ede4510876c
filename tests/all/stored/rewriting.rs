//! `migrate` gives back the file that it was given, with only the terms changed.

use oxigraph::io::RdfFormat;
use serde_json::{Value, json};

use super::lifetimes::logged;
use crate::rig::{Desk, column, project, read};

/// `Old` and `old` are renamed, `Away` goes to another namespace, and `has` is inverted.
fn history() -> Desk {
    logged(&["Rename_Class(Old, New)\nRename_Property(old, new)\nInvert_Property(has, isOf)\n\
        Rename_Class(Away, <http://far.org/Off>)\nAdd_Class(Same)\nDelete_Class(Gone)"])
}

fn migrated(desk: &Desk, text: &str) -> Value {
    desk.write("file", text);
    desk.json("migrate h file")
}

/// In `both`, `«a|b»` is `a` before the migration and `b` after it. Gives the migration.
pub fn check(desk: &Desk, both: &str) -> Value {
    let side = |index: usize| -> String {
        let parts = both.split(['«', '»']).enumerate();
        parts
            .map(|(at, part)| part.split('|').nth(index).filter(|_| at % 2 == 1).unwrap_or(part))
            .collect()
    };
    let migration = migrated(desk, &side(0));
    assert_eq!(migration["content"].as_str().unwrap(), side(1), "{}", migration["left"]);
    migration
}

pub fn check_whole(desk: &Desk, both: &str) {
    assert_eq!(check(desk, both)["left"], json!([]), "{both}");
}

#[test]
fn text_syntaxes_keep_their_comments_and_layout() {
    let desk = history();
    for both in [
        "# Old notes\r\n@prefix : <http://e.org/> .  @base <http://e.org/> .\r\n\r\n\
         :x   a :«Old|New» ,\r\n\t<«Old|New»>, :Same, :Older, «:Away|<http://far.org/Off>»; \
         :«old|new» '''it's Old''', 1.50 .\r\n[] a :«Old|New».",
        "<urn:x> <http://e.org/«old|new»> <«http://e.org/Away|http://far.org/Off»> <urn:g> .\n",
        "Prefix(:=<http://e.org/>)\nPrefix(far:=<http://far.org/>)\nOntology(<urn:o>\n# Mine\n\
         SubClassOf(:x ObjectSomeValuesFrom(:«old|new» «:Away|far:Off»))\n\
         ObjectPropertyAssertion(«:has :a :b|:isOf :b :a»)\n)\n",
        "Prefix: : <http://e.org/>\nOntology: <urn:o>\nObjectProperty: «old|new»\n\
         Class: x\n    SubClassOf: «old|new» some «Old|New», :«Old|New»\n",
        "PREFIX e: <http://e.org/>\nSELECT ?old { # Old\n  ?old a e:«Old|New» ; e:«old|new»+/e:x ?n .\n  \
         «?a e:has ?b|?b e:isOf ?a» FILTER(?n < 3 && ?b != e:«Old|New» && ?n > 1) }",
        "PREFIX e: <http://e.org/>\nINSERT DATA { «e:a e:has e:b|e:b e:isOf e:a» }",
        r#"{ "@context": { "e": "http://e.org/", "link": { "@id": "e:«old|new»", "@type": "@id" } },
  "@id": "e:x", "@type": [ "e:«Old|New»", "«e:Away|http://far.org/Off»" ],
  "link": "http://e.org/«Old|New»", "e:«old|new»": { "@id": "e:Same" }, "e:note": "Old" }"#,
    ] {
        check_whole(&desk, both);
    }
}

#[test]
fn xml_syntaxes_keep_their_comments_and_layout() {
    let desk = history();
    for both in [
        r##"<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY e "http://e.org/"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="&e;" xml:base="http://e.org/">
  <!-- Old <notes> -->
  <e:«Old|New» rdf:about="x" e:«old|new»='1'>
    <e:«old|new»   rdf:resource="&e;«Old|New»"/>
    <e:«old|new» rdf:resource="«Away|http://far.org/Off»"></e:«old|new»>
  </e:«Old|New»>
  <«e:Away|migrated:Off xmlns:migrated="http://far.org/"» rdf:about="y"></«e:Away|migrated:Off»>
</rdf:RDF>"##,
        r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://e.org/" ontologyIRI="urn:o">
  <Prefix name="e" IRI="http://e.org/"/>
  <SubClassOf><Class IRI="«Old|New»"/><Class «abbreviatedIRI="e:Away"|IRI="http://far.org/Off"»/></SubClassOf>
  <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/>
    <AbbreviatedIRI>e:«Old|New»</AbbreviatedIRI><Literal>Old</Literal></AnnotationAssertion>
</Ontology>"#,
        r#"<graphol version="2">
  <ontology><prefix>e</prefix><iri>http://e.org/</iri></ontology>
  <diagrams><diagram name="d">
    <node id="n0" type="concept"><label>e:«Old|New»</label></node>
    <node id="n1" type="concept"><label>e:Same</label></node>
    <edge id="e0" type="inclusion" source="n0" target="n1"/>
  </diagram></diagrams>
</graphol>"#,
    ] {
        check_whole(&desk, both);
    }
}

#[test]
fn a_prefix_follows_its_namespace_and_leaves_behind_what_did_not_move() {
    let desk = Desk::new().with_instruments();
    desk.write(
        "file",
        "@prefix i: <http://example.org/instruments#> .\ni:mine { [] a i:Cello, i:Tuba, i:Drum }",
    );
    assert_eq!(
        desk.ok("migrate music file"),
        "@prefix i: <https://example.org/music#> .\n\
         <http://example.org/instruments#mine> { [] a i:Cello, i:Tuba, <http://example.org/instruments#Drum> }"
    );
}

pub fn zoo() -> Desk {
    let desk = Desk::new();
    let aviary = "format-version: 1.2\nontology: zoo\n\n[Term]\nid: ZOO:0000002\nname: aviary\n";
    desk.write("v1.obo", format!("{aviary}\n[Term]\nid: ZOO:0000003\nname: bird house\n"));
    desk.write("v2.obo", format!("{aviary}alt_id: ZOO:0000003\n"));
    desk.ok("ingest h v1.obo v2.obo");
    desk
}

#[test]
fn obo_stays_obo_and_an_id_in_text_is_listed() {
    let desk = zoo();
    let migration = check(
        &desk,
        "format-version: 1.2\nontology: keep\n\n[Term]\nid: KEEP:0000001\n\
         is_a: ZOO:000000«3|2» ! bird house\nxref: ZOO:0000003\n\
         relationship: part_of ZOO:000000«3|2» {source=\"me\"}\n",
    );
    let resource = "http://purl.obolibrary.org/obo/ZOO_0000003";
    assert_eq!(
        migration["left"],
        json!([{ "resource": resource, "reason": "in_text", "lines": [7] }])
    );
    assert!(
        desk.ok("migrate h file -o new.obo").starts_with("Replaced 1 term, and left 1 untouched:")
    );
}

#[test]
fn ids_inside_cells_are_replaced_and_labels_are_listed() {
    let desk = zoo();
    check_whole(
        &desk,
        "!gaf-version: 2.2\nDB\tZOO:000000«3|2»\tREF:0000003\tpart_of(ZOO:000000«3|2»)\t\n",
    );
    check_whole(
        &desk,
        "id;terms\r\nE1;\"ZOO_000000«3|2» or ZOO:000000«3|2».\"\r\nE2;ZOO:00000031\r\n",
    );
    let piped = migrated(&desk, "E1,ZOO:0000003|ZOO:0000004\nE2,bird house\n");
    assert_eq!(piped["content"], "E1,ZOO:0000002|ZOO:0000004\nE2,bird house\n");
    assert_eq!(column(&piped["left"], "reason"), ["label"]);
}

#[test]
fn a_file_keeps_its_encoding() {
    let desk = history();
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let latin1 = |text: &str| Vec::from_iter(text.chars().map(|next| next as u8));
    let list = "\u{feff}café\tOld\r\n";
    let xml = "<?xml version='1.0' encoding='ISO-8859-1'?><!-- café -->\
        <Old xmlns='http://e.org/' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    type Save = fn(&str) -> Vec<u8>;
    let saved: [(&str, Save); 3] = [(list, utf16), (list, |text| text.into()), (xml, latin1)];
    for (text, save) in saved {
        desk.write("file", save(text));
        desk.ok("migrate h file > out; rm -f out.gz; ontotrace migrate h file -o out.gz");
        assert_eq!(std::fs::read(desk.path("out")).unwrap(), save(&text.replace("Old", "New")));
        assert_eq!(desk.sh("gunzip < out.gz | cmp - out").code, 0);
    }
}

#[test]
fn an_inverse_turns_triples_round_or_leaves_them() {
    let desk = history();
    check_whole(
        &desk,
        "@prefix : <http://e.org/> .\n«:a|:New» «:has|:isOf» «:Old|:a» .\n\
         :b a :Same «;|.» # first\n  «:has :c|:c :isOf :b»«,| .» «_:d|_:d :isOf :b» «;|.»\n  «|:b »:«old|new» 1 .\n",
    );
    for text in [
        "@prefix : <http://e.org/> .\n:a :has 'text' .",
        "@prefix : <http://e.org/> .\n:a :p [ :has :b ] .",
        "@prefix : <http://e.org/> .\n:a :onProperty :has .",
        "PREFIX : <http://e.org/>\nSELECT * { ?a :has/:p ?b VALUES ?x { :a :has :b } }",
        "{\n\"@id\": \"urn:a\", \"http://e.org/has\": { \"@id\": \"urn:b\" } }",
        "id\nhttp://e.org/has\n",
    ] {
        let migration = check(&desk, text);
        let left = json!([{ "resource": "http://e.org/has", "reason": "inverse", "lines": [2] }]);
        assert_eq!((&migration["left"], &migration["replaced"]), (&left, &json!([])), "{text}");
    }

    let data = "@prefix : <http://e.org/> . :a :has :Old, 'text' ; :old :b .";
    desk.write("file", data);
    let store = oxigraph::store::Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, data).unwrap();
    let update =
        oxigraph::sparql::SparqlEvaluator::new().parse_update(&desk.ok("migrate h file --sparql"));
    update.unwrap().on_store(&store).execute().unwrap();
    let updated = store.dump_to_writer(RdfFormat::NQuads, Vec::new()).unwrap();
    let expected = "@prefix : <http://e.org/> . :New :isOf :a . :a :has 'text' ; :new :b .";
    assert_eq!(
        read(updated).unwrap().graph.content_hash(),
        read(expected).unwrap().graph.content_hash()
    );
}

#[test]
fn what_does_not_read_back_is_left_and_the_rest_is_replaced() {
    // The inner context makes `link` plain text, which the search for IRIs does not follow.
    let both = r#"{ "@context": { "link": { "@id": "urn:link", "@type": "@id" } }, "link": "http://e.org/Old",
        "http://e.org/«old|new»": { "@context": { "link": "urn:note" }, "link": "http://e.org/Old" } }"#;
    assert_eq!(column(&check(&history(), both)["left"], "reason"), ["unwritable"]);
}

#[test]
fn a_file_that_needs_no_change_comes_back_byte_for_byte() {
    let desk = history();
    let path = project("datasets/people/O1.ttl");
    assert_eq!(desk.ok(&format!("migrate h {path}")), std::fs::read_to_string(path).unwrap());
}
