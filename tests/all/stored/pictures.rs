//! A term's axioms in Graphol notation.

use crate::rig::Desk;

/// The texts of an SVG, in the order that they are drawn.
fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>")
        .filter_map(|part| part.rsplit('>').next())
        .filter(|text| !text.trim().is_empty())
        .collect()
}

#[test]
fn each_construct_is_drawn_and_the_rest_is_listed() {
    let desk = Desk::new();
    desk.write("1.omn", "Prefix: : <http://e.org/> Ontology:
        ObjectProperty: owns Characteristics: Functional, Transitive Domain: Owner Range: Pet InverseOf: ownedBy
        ObjectProperty: ownedBy DataProperty: age Class: Pet Class: Cat Class: Dog Individual: tom
        Class: Owner SubClassOf: owns min 1 Pet, owns max 3 Pet, owns only (Cat or not Dog), inverse owns value tom, age some xsd:integer[>= 18]
        HasKey: age");
    desk.ok("ingest zoo 1.omn");
    insta::assert_snapshot!(
        ["Owner", "owns"]
            .map(|term| texts(&desk.ok(&format!("diagram zoo {term}"))).join(" | "))
            .join("\n")
    );
}

#[test]
fn two_versions_are_one_diagram_and_a_hub_folds() {
    let desk = Desk::new();
    let children = |parent: &str| {
        (0..30)
            .map(|n| format!(":C{n:02} a owl:Class ; rdfs:subClassOf :{parent} . "))
            .collect::<String>()
    };
    let classes = ":Animal a owl:Class . :Toy a owl:Class . :Friend a owl:Class . ";
    desk.turtle(
        "1.ttl",
        &format!(
            "{classes} :Pet a owl:Class ; rdfs:subClassOf :Animal, :Toy . {}",
            children("Pet")
        ),
    );
    desk.turtle(
        "2.ttl",
        &format!(
            "{classes} :Companion a owl:Class ; dct:replaces :Pet ; rdfs:subClassOf :Animal, :Friend . {}",
            children("Companion")
        ),
    );
    desk.ok("ingest zoo 1.ttl 2.ttl");
    let svg = desk.ok("diagram zoo Companion --from 1");
    assert_eq!(
        texts(&svg)[6..13],
        ["C05", "24 more", "Animal", "+ Friend", "− Toy", "Companion", "was Pet"]
    );
    assert_eq!(desk.ok("diagram zoo Pet --from 1"), svg);
    let answer = desk.serve(&[]).get("/api/v1/histories/zoo/diagram?resource=Companion&from=1");
    assert_eq!((answer.header("content-type"), &answer.body), ("image/svg+xml", &svg));
}
