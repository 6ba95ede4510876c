//! OntoVQL: each construct against SPARQL that was written apart from the compiler.

use serde_json::{Value, json};

use crate::rig::{Answer, Desk, Server, column, encoded};

const PETS: &str = ":Person a owl:Class . :Animal a owl:Class . :Old a owl:Class .
    :Woman rdfs:subClassOf :Person . :Man rdfs:subClassOf :Person . :Cat rdfs:subClassOf :Animal . :Dog rdfs:subClassOf :Animal .
    :hasPet a owl:ObjectProperty ; owl:inverseOf :petOf . :likes a owl:ObjectProperty .
    :ada a :Woman, :Old ; :hasPet :tom, :rex ; :likes :ada, :bob . :bob a :Man ; :likes :tom . :cy a :Man, :Old . :di a :Woman .
    :tom a :Cat, :Old . :rex a :Dog . :kit a :Cat ; :petOf :bob .";

fn serve() -> (Desk, Server) {
    let desk = Desk::new();
    desk.turtle("1.ttl", PETS);
    let later = PETS
        .replace(":kit a :Cat", ":kit a :Dog")
        .replace(":Cat", ":Feline")
        .replace(":tom", ":thomas");
    desk.turtle(
        "2.ttl",
        &format!(
            "{later} :Feline dct:replaces :Cat . :thomas dct:replaces :tom . :mia a :Feline ."
        ),
    );
    desk.ok("ingest pets 1.ttl 2.ttl");
    let server = desk.serve(&[]);
    (desk, server)
}

/// Makes a query from a short notation. `id=kind` or `id=kind=Term,Term` is a node, which a `-`
/// before it hides. `a.role.b` is a role from `a` to `b`, and `a>b` is a connection.
fn drawn(words: &str) -> Value {
    let iri = |name: &str| format!("http://e.org/{name}");
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for word in words.split_whitespace() {
        match word.split(['=', ',', '.', '>']).collect::<Vec<_>>().as_slice() {
            [id, kind, terms @ ..] if word.contains('=') => nodes.push(json!({
                "id": id.trim_start_matches('-'), "hidden": id.starts_with('-'), "kind": kind, "terms": terms.iter().map(|term| iri(term)).collect::<Vec<_>>(),
            })),
            [from, role, to] => edges.push(json!({ "from": from, "to": to, "role": iri(role) })),
            ends => edges.push(json!({ "from": ends[0], "to": ends[1] })),
        }
    }
    json!({ "history": "pets", "version": "1", "distinct": words.contains("  "), "nodes": nodes, "edges": edges })
}

fn run(server: &Server, query: &Value) -> Answer {
    server.send("POST", "/api/v1/query", &[("Content-Type", "application/json")], query.to_string())
}

fn rows(found: &Value, key: &str) -> Vec<String> {
    found["rows"].as_array().unwrap().iter().map(|row| column(row, key).join(",")).collect()
}

#[test]
fn each_construct_gives_the_rows_of_its_sparql() {
    let (_desk, server) = serve();
    let (is, has_pet) = ("a/rdfs:subClassOf*", "(:hasPet|^:petOf)");
    for (words, columns, pattern) in [
        ("a=concept=Person", "?a", format!("?a {is} :Person")),
        ("a=unknown b=unknown a.hasPet.b", "?a ?b", format!("?a {has_pet} ?b")),
        ("a=unknown -b=concept=Cat a.hasPet.b", "?a", format!("?a {has_pet} [ a :Cat ]")),
        ("a=individual=ada b=unknown a.hasPet.b", "?b", ":ada :hasPet ?b".to_owned()),
        ("a=and-group=Person,Old", "?a", format!("?a {is} :Person ; a :Old")),
        ("a=or-group=Woman,Dog", "?a", "VALUES ?c { :Woman :Dog } ?a a ?c".to_owned()),
        ("a=unknown a.likes.a", "?a", "?a :likes ?b FILTER (?a = ?b)".to_owned()),
        (
            "a=or b=and-group=Man,Old c=and-group=Cat,Old a>b a>c",
            "?a",
            "?a a :Old, ?c FILTER (?c IN (:Man, :Cat))".to_owned(),
        ),
        (
            "a=and b=or-group=Man,Woman c=unknown d=concept=Dog a>b a>c c.hasPet.d",
            "?a ?d",
            format!("?a {is} :Person ; {has_pet} ?d . ?d a :Dog"),
        ),
        (
            "a=or b=unknown c=concept=Dog d=and e=or-group=Cat,Dog f=concept=Old a>b b.hasPet.c a>d d>e d>f",
            "?a",
            format!(
                "?a a ?c FILTER (EXISTS {{ ?a :hasPet [ a :Dog ] }} || EXISTS {{ ?a a :Old ; {is} :Animal }})"
            ),
        ),
        (
            "a=unknown b=unknown c=unknown a.likes.b b.likes.c a.hasPet.c",
            "?a ?b ?c",
            format!("?a :likes ?b . ?b :likes ?c . ?a {has_pet} ?c"),
        ),
        // Two spaces ask for distinct variables.
        ("a=unknown b=unknown  a.likes.b", "?a ?b", "?a :likes ?b FILTER (?a != ?b)".to_owned()),
    ] {
        let sparql = format!(
            "PREFIX : <http://e.org/> SELECT DISTINCT {columns} {{ {pattern} }} ORDER BY {columns}"
        );
        let expected = server
            .get(&format!("/sparql?history=pets&version=1&format=csv&query={}", encoded(&sparql)))
            .body;
        let expected: Vec<&str> = expected.lines().skip(1).collect();
        assert!(!expected.is_empty(), "{sparql}");
        assert_eq!(
            rows(&run(&server, &drawn(words)).json()["parts"][0]["answers"], "value"),
            expected,
            "{words}"
        );
    }
}

#[test]
fn the_illegal_shapes_are_refused_with_the_reason() {
    let (_desk, server) = serve();
    let tree = "o=or a=and-group=Man,Old b=and-group=Cat,Old o>a o>b";
    for (words, reason) in [
        ("a=unknown b=unknown a.likes.b b.hasPet.a".to_owned(), "only one role"),
        (format!("{tree} p=or p>a"), "under only one AND or OR node"),
        (format!("{tree} a.hasPet.b"), "no role may join two branches"),
        (format!("{tree} c=concept=Dog a.likes.c b.likes.c"), "no node may be in two"),
        (format!("{tree} a.likes.o"), "must be a tree"),
        ("a=and b=or a>b b>a".to_owned(), "must be a tree"),
        (format!("{tree} c=or-group=Dog o>c"), "must alternate"),
        (format!("{tree} c=individual=ada o>c"), "cannot be a branch"),
        ("a=concept=Cat b=concept=Dog a>b".to_owned(), "only an AND or OR node"),
        ("a=concept=Cat}".to_owned(), "is not an IRI"),
    ] {
        let answer = run(&server, &drawn(&words));
        assert!(
            answer.status / 100 == 4 && answer.body.contains(reason),
            "{words}: {}",
            answer.body
        );
    }
    let parts = &run(&server, &drawn("a=unknown b=concept=Cat c=or")).json()["parts"];
    assert_eq!(
        column(parts, "problem"),
        ["an unknown or an individual needs a role", "null", "an AND or OR node needs a branch"]
    );
    assert_eq!(parts[1]["answers"]["count"], 2);
}

#[test]
fn two_versions_give_what_was_gained_and_lost_and_not_what_was_renamed() {
    let (_desk, server) = serve();
    let mut query = drawn("a=concept=Feline");
    (query["version"], query["since"]) = ("2".into(), "1".into());
    let part = &run(&server, &query).json()["parts"][0];
    assert_eq!([rows(&part["gained"], "label"), rows(&part["lost"], "label")], [["mia"], ["kit"]]);
}

#[test]
fn the_changes_can_be_asked_for_merges_or_splits_by_an_author() {
    let desk = Desk::new().with_instruments();
    let expected =
        desk.json("changes music --type Merge_Classes,Split_Class,Merge_Properties,Split_Property");
    let server = desk.serve(&[]);
    let found = |text: &str, list: &str| {
        server.get(&format!("/api/v1/query/terms?history=music&q={text}")).json()[list][0]["resource"].clone()
    };
    let query = json!({
        "history": "music",
        "nodes": [
            { "id": "change", "kind": "or-group", "terms": [found("merge", "concepts"), found("split", "concepts")] },
            { "id": "step", "kind": "unknown", "hidden": true },
            { "id": "author", "kind": "individual", "terms": [found("catalogue+team", "individuals")] },
        ],
        "edges": [{ "from": "change", "to": "step", "role": found("step", "roles") }, { "from": "step", "to": "author", "role": found("associated", "roles") }],
    });
    let mut ids = column(&expected["changes"], "id");
    ids.sort_unstable();
    assert!(ids.len() >= 2);
    assert_eq!(rows(&run(&server, &query).json()["parts"][0]["answers"], "change"), ids);
}
