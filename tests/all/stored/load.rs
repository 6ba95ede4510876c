//! A server stays up and answering, whatever its clients send.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use crate::rig::{Answer, Desk, Server, encoded};

/// A join that makes no term and never ends.
fn endless() -> String {
    format!("SELECT (COUNT(*) AS ?n) {{ {} }}", "{ {} UNION {} } ".repeat(40))
}

fn ask(server: &Server, query: &str) -> Answer {
    server.send("POST", "/sparql", &[("Content-Type", "application/sparql-query")], query)
}

fn connect(server: &Server, request: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

/// Waits until a query gets this status.
fn comes_to(server: &Server, status: u16) -> Answer {
    for _ in 0..1200 {
        let answer = ask(server, "ASK {}");
        if answer.status == status {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    panic!("never got {status}");
}

#[test]
fn a_query_that_fills_its_memory_ends_alone() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&["--max-query-bytes", "100000000", "--max-query-seconds", "600"]);
    let quadruple = |n: usize| format!("BIND(CONCAT(?v{n},?v{n},?v{n},?v{n}) AS ?v{})", n + 1);
    let binds: String = (0..16).map(quadruple).collect();
    let answer =
        ask(&server, &format!("SELECT ?v16 {{ BIND('0123456789abcdef' AS ?v0) {binds} }}"));
    assert!(answer.status == 413 && answer.body.contains("--max-query-bytes"), "{}", answer.body);
    assert_eq!(ask(&server, "ASK { ?change ot:summary ?text }").json()["boolean"], true);
}

#[test]
fn time_is_bounded_in_parsing_planning_and_evaluating() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&["--max-query-seconds", "1"]);
    let nested = format!("ASK {{ FILTER({} ?x ?y {}) }}", "REPLACE(!".repeat(14), ")".repeat(14));
    let chain: String = (0..2000).map(|n| format!("?a{n} ot:x ?a{} . ", n + 1)).collect();
    for query in [&nested, &format!("SELECT * {{ {chain} }}"), &endless()] {
        let answer = ask(&server, query);
        assert!(
            answer.status == 413 && answer.body.contains("--max-query-seconds"),
            "{}",
            answer.body
        );
    }
    let as_file = server.send("POST", "/api/v1/histories/people/impact", &[], &nested);
    assert!(as_file.body.contains("nested too deeply"), "{}", as_file.body);
}

#[test]
fn heavy_requests_are_bounded_and_one_that_is_abandoned_frees_its_turn() {
    let desk = Desk::new().with_people();
    let limits = ["--max-running", "1", "--max-waiting", "0", "--max-query-seconds", "600"];
    let server = desk.serve(&limits);
    let query =
        format!("GET /sparql?query={} HTTP/1.1\r\nHost: localhost\r\n\r\n", encoded(&endless()));
    // One of the two is refused, which shows that the other has the turn.
    let clients = [connect(&server, &query), connect(&server, &query)];
    let has_answer = |mut client: &TcpStream| {
        client.set_read_timeout(Some(Duration::from_millis(20))).unwrap();
        client.read(&mut [0]).is_ok()
    };
    while !clients.iter().any(has_answer) {}
    assert_eq!(comes_to(&server, 503).header("retry-after"), "5");
    assert_eq!(server.get("/api/v1/histories/people/export").status, 503);
    assert_eq!(server.get("/api/v1/histories/people/why?resource=address").status, 200);
    assert_eq!(server.get("/health").status, 200);
    desk.ok("ingest more $DATASETS/people/O0.ttl");
    drop(clients);
    comes_to(&server, 200);
}

#[test]
fn a_query_gives_the_same_answer_through_a_server() {
    let desk = Desk::new().with_people().with_instruments();
    let queries = [
        "'SELECT * { ?c ot:summary ?text ; ot:about ?term } ORDER BY ?c ?term'",
        "'SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g ORDER BY ?g'",
        "'SELECT * { ?s ?p ?o OPTIONAL { ?o a ?t } } ORDER BY ?s ?p ?o ?t' --history music --version 2.0.0",
        "'CONSTRUCT { ?c ot:id ?id } { ?c ot:id ?id } ORDER BY ?c'",
    ];
    let answers = || queries.map(|query| desk.ok(&format!("sparql {query} --format json")));
    let here = answers();
    let _server = desk.serve(&[]);
    assert!(here.iter().all(|answer| answer.len() > 200));
    assert_eq!(answers(), here);
}

#[test]
fn a_stalled_upload_times_out() {
    let desk = Desk::new();
    let server = desk.serve(&["--max-stall-seconds", "1"]);
    let head =
        "POST /api/v1/histories/h/versions HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99";
    let mut status = [0; 12];
    connect(&server, &format!("{head}\r\n\r\nhalf")).read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 408");
}

#[test]
fn a_trickle_has_stalled_too() {
    let server = Desk::new().serve(&["--max-stall-seconds", "1"]);
    let head = "POST /api/v1/validate HTTP/1.1\r\nHost: localhost\r\nContent-Length: 200\r\n\r\n";
    let mut client = connect(&server, head);
    let pause = Some(std::time::Duration::from_millis(200));
    client.set_read_timeout(pause).unwrap();
    let mut status = [0; 12];
    while client.peek(&mut status).is_err() {
        client.write_all(b"x").unwrap();
    }
    client.read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 408");
}

#[test]
fn an_upload_with_no_token_leaves_room_for_one_with_it() {
    let desk = Desk::new();
    let server = desk.serve(&["--token", "t", "--max-upload-bytes", "1000000"]);
    let head = "POST /api/v1/validate HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000";
    let large = format!("{}\n<urn:a> <urn:b> <urn:c> .", "#".repeat(300_000));
    // The server has taken the first upload once it has no room for a second.
    let has_no_room = |_: &TcpStream| {
        let form = "POST /api/v1/validate HTTP/1.1\r\nHost: localhost\r\nContent-Length: 262145";
        let mut status = [0; 12];
        let mut second = connect(&server, &format!("{form}\r\n\r\n{}", "#".repeat(262_145)));
        second.read_exact(&mut status).is_ok() && &status == b"HTTP/1.1 503"
    };
    let mut firsts =
        (0..50).map(|_| connect(&server, &format!("{head}\r\n\r\n{}", "#".repeat(990_000))));
    let _first = firsts.find(has_no_room).unwrap();
    let path = "/api/v1/histories/h/versions?version=1";
    assert_eq!(server.send("POST", path, &[("Authorization", "Bearer t")], large).status, 201);
}

#[test]
fn a_silent_server_is_given_up() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let arguments = format!("histories --server {}", silent.local_addr().unwrap());
    Desk::new().refuses(&arguments, &["no answer from the server", "silent"]);
}

#[test]
fn health_tells_when_the_store_cannot_be_written() {
    let desk = Desk::new().with_people();
    let server = desk.serve(&[]);
    assert_eq!(server.get("/health").json()["status"], "ok");
    // Permissions would not stop root, but a folder that is gone stops anyone.
    std::fs::rename(desk.path(".ontotrace"), desk.path("moved")).unwrap();
    let health = server.get("/health");
    assert_eq!((health.status, &health.json()["status"]), (503, &"read-only".into()));
}
