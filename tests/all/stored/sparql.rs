//! SPARQL and linked data.

use crate::rig::{Desk, Server, encoded, project};

fn rows(server: &Server, target: &str, query: &str) -> Vec<String> {
    let answer = server.send(
        "GET",
        &format!("/sparql?{target}&query={}", encoded(query)),
        &[("Accept", "text/csv")],
        "",
    );
    assert_eq!(answer.status, 200, "{}", answer.body);
    answer
        .body
        .lines()
        .skip(1)
        .map(|row| row.replace("http://e.org/", "").replace("http://example.org/people#", ""))
        .collect()
}

#[test]
fn the_protocol_has_its_three_ways_in_and_its_formats() {
    let desk = Desk::new().with_people();
    let (server, query) = (desk.serve(&[]), "SELECT ?old { [] ot:rename_from ?old ; ot:ref 'u9' }");
    let answers = [
        server.get(&format!("/sparql?query={}", encoded(query))),
        server.send("POST", "/sparql", &[("Content-Type", "application/sparql-query")], query),
        server.send(
            "POST",
            "/sparql",
            &[("Content-Type", "application/x-www-form-urlencoded")],
            format!("query={}&format=json&format=json", encoded(query)),
        ),
    ];
    answers.iter().for_each(|answer| {
        assert_eq!(
            answer.json()["results"]["bindings"][0]["old"]["value"],
            "http://example.org/people#name"
        )
    });
    for (accept, query) in [
        ("application/sparql-results+xml", query),
        ("text/tab-separated-values", query),
        ("application/n-triples", "DESCRIBE <urn:ontotrace:people>"),
    ] {
        assert!(
            server
                .send("POST", "/sparql", &[("Accept", accept)], query)
                .header("content-type")
                .starts_with(accept)
        );
    }
    for (query, phrase) in [
        ("DROP ALL", "read-only"),
        (&*format!("LOAD <{}/health>", server.url), "read-only"),
        (
            &format!("ASK {{ SERVICE <{}/sparql> {{ ?s ?p ?o }} }}", server.url),
            "SERVICE is not allowed",
        ),
    ] {
        let answer = server.send("POST", "/sparql", &[], query);
        assert!(answer.status == 400 && answer.body.contains(phrase), "{}", answer.body);
    }
}

#[test]
fn the_examples_give_the_same_rows_here_and_on_the_export() {
    let desk = Desk::new().with_people().with_instruments();
    let engine = oxigraph::store::Store::new().unwrap();
    let export =
        desk.ok("export people --format nquads") + &desk.ok("export music --format nquads");
    for quad in
        oxigraph::io::RdfParser::from_format(oxigraph::io::RdfFormat::NQuads).for_slice(&export)
    {
        engine
            .insert(
                &oxigraph::model::Triple::from(quad.unwrap())
                    .in_graph(oxigraph::model::GraphName::DefaultGraph),
            )
            .unwrap();
    }
    let examples = std::fs::read_dir(project("src/sparql/examples"))
        .unwrap()
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    for query in examples.chain(["SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o".to_owned()]) {
        let results = oxigraph::sparql::SparqlEvaluator::new()
            .parse_query(&query)
            .unwrap()
            .on_store(&engine)
            .execute()
            .unwrap();
        let oxigraph::sparql::QueryResults::Solutions(expected) = results else {
            panic!("{query}")
        };
        let expected: Vec<String> = expected
            .map(|row| row.unwrap().values().iter().flatten().map(ToString::to_string).collect())
            .collect();
        desk.write("query.rq", &query);
        let found = oxigraph::sparql::results::QueryResultsParser::from_format(
            oxigraph::sparql::results::QueryResultsFormat::Json,
        );
        let text = desk.ok("sparql query.rq --format json");
        let oxigraph::sparql::results::SliceQueryResultsParserOutput::Solutions(found) =
            found.for_slice(&text).unwrap()
        else {
            panic!("{query}")
        };
        let found: Vec<String> = found
            .map(|row| row.unwrap().values().iter().flatten().map(ToString::to_string).collect())
            .collect();
        assert!(!found.is_empty() && found == expected, "{query}");
    }
}

#[test]
fn a_query_with_many_rows_for_each_change_loses_none() {
    let desk = Desk::new();
    let log: Vec<String> = (0..300).map(|number| format!("p{number}")).collect();
    desk.write("merge.log", format!("Merge_Properties({{{}}}, all)", log.join(", ")));
    desk.ok("ingest h --log merge.log --from 1 --to 2");
    let query = "SELECT (COUNT(*) AS ?n) { ?c ot:about ?a ; ot:rename_from ?b }";
    assert_eq!(desk.ok(&format!("sparql '{query}' --format csv")), "n\r\n90300\r\n");
}

#[test]
fn a_version_is_queried_as_it_stood_with_or_without_inference() {
    let desk = Desk::new();
    let schema = ":Cat rdfs:subClassOf :Mammal . :Mammal rdfs:subClassOf :Animal . :Keeper a owl:Class .
        :feeds a owl:ObjectProperty ; rdfs:domain :Keeper ; rdfs:subPropertyOf :knows ; owl:inverseOf :fedBy .
        :knows a owl:SymmetricProperty . :in a owl:TransitiveProperty .";
    desk.turtle("1.ttl", &format!("{schema} :tom a :Cat ; :age '01'^^xsd:int ."));
    desk.turtle(
        "2.ttl",
        &format!("{schema} :tom a :Cat ; :in :cage . :cage :in :zoo . :ann :feeds :tom ."),
    );
    desk.ok("ingest h 1.ttl 2.ttl");
    let server = desk.serve(&[]);
    let ask = |target: &str, pattern: &str| {
        rows(
            &server,
            &format!("history=h&{target}"),
            &format!("PREFIX : <http://e.org/> SELECT ?x {{ {pattern} }} ORDER BY ?x"),
        )
    };
    assert_eq!(ask("version=1", ":tom :age ?x"), ["01"]);
    assert_eq!(ask("version=2", ":tom a ?x"), ["Cat"]);
    let inferred = [
        (":tom a ?x", "Animal Cat Mammal"),
        ("?x a :Keeper", "ann"),
        (":tom :knows ?x", "ann"),
        (":tom :fedBy ?x", "ann"),
        (":tom :in ?x", "cage zoo"),
        (":Cat rdfs:subClassOf ?x", "Animal Mammal"),
    ];
    inferred.into_iter().for_each(|(pattern, expected)| {
        assert_eq!(ask("version=2&infer=true", pattern).join(" "), expected)
    });
}

#[test]
fn a_query_past_a_limit_is_refused_and_stops_using_the_processor() {
    let desk = Desk::new().with_instruments();
    let server = desk.serve(&[
        "--max-query-seconds",
        "1",
        "--max-query-rows",
        "5",
        "--max-query-values",
        "3000000",
    ]);
    let values = |name: char| {
        format!(
            "VALUES ?{name} {{ {} }}",
            (0..300).map(|number| format!("{number} ")).collect::<String>()
        )
    };
    let product = |names: &str| names.chars().map(values).collect::<String>();
    let queries = [
        ("SELECT * { ?s ?p ?o }".to_owned(), "--max-query-rows 5"),
        (
            format!(
                "ASK {{ {{ SELECT * {{ {} }} }} {{ SELECT * {{ {} }} }} FILTER(?a + ?b + ?c + ?d < 0) }}",
                product("ab"),
                product("cd")
            ),
            "--max-query-",
        ),
        (format!("SELECT * {{ {} }} ORDER BY ?a", product("abcd")), "--max-query-"),
        (format!("ASK {}{}", "{".repeat(100), "}".repeat(100)), "levels of brackets"),
    ];
    for (query, flag) in queries {
        let answer = server.send("POST", "/sparql", &[], query);
        assert!(answer.status == 413 && answer.body.contains(flag), "{}", answer.body);
    }
    // An idle server still wakes now and then, but a query that went on would keep a thread running
    // at every sample.
    let running =
        format!("cut -d')' -f2 /proc/{}/task/*/stat | grep -c '^ R' || true", server.pid());
    assert!((0..100).any(|_| desk.sh(&format!("sleep 0.1; {running}")).out.trim() == "0"));
}

#[test]
fn a_change_a_version_and_the_ontology_resolve_as_linked_data() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&[]);
    for (path, term) in [
        ("histories/people/changes/u8", "change#Merge_Properties>"),
        ("histories/people/versions/O1", "prov#wasRevisionOf>"),
        ("types", "change#Rename_Class>"),
    ] {
        let get = |accept: &str| {
            server.send("GET", &format!("/api/v1/{path}"), &[("Accept", accept)], "")
        };
        let [turtle, json] = ["text/turtle", "application/ld+json"]
            .map(|accept| crate::rig::read(get(accept).body).unwrap().graph);
        assert!(
            turtle.content_hash() == json.content_hash()
                && turtle.lines().any(|line| line.contains(term)),
            "{path}"
        );
        assert_eq!(get("*/*").header("content-type"), "application/json");
    }
}

#[test]
fn several_graphs_are_merged_into_the_default_one() {
    let desk = Desk::new().with_people().with_instruments();
    let count = |pattern: &str, from: &[&str]| {
        let from =
            String::from_iter(from.iter().map(|name| format!("FROM <urn:ontotrace:{name}> ")));
        let table = desk.ok(&format!("sparql 'SELECT * {from} {{ {pattern} }}' --format csv"));
        table.lines().count() - 1
    };
    assert_eq!(count("ot:Change rdfs:subClassOf ?c", &["people", "music"]), 1);
    assert_eq!(count("?v a ot:Version", &["people", "people"]), 3);
    assert_eq!(count("?h a ot:History", &["people", "music"]), 2);
}

/// OWL 2 DL requires that.
#[test]
fn the_export_declares_each_property_and_class_that_it_uses() {
    let nquads = Desk::new().with_instruments().ok("export music --format nquads");
    for line in nquads.lines() {
        let [_, predicate, object] = line.splitn(4, ' ').take(3).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let used = if predicate.ends_with("-ns#type>") { object } else { predicate };
        let is_built_in =
            ["1999/02/22-rdf", "2000/01/rdf", "2002/07/owl"].iter().any(|it| used.contains(it));
        let declaration = format!("{used} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>");
        assert!(is_built_in || nquads.contains(&declaration), "{used}");
    }
}
