//! Who may do what to a server, its limits, and what it offers dashboards.

use crate::rig::{Desk, Server};

const TRIPLE: &str = "<a:a> <a:b> <a:c> .";

fn write(server: &Server, headers: &[(&str, &str)]) -> u16 {
    server
        .send("POST", "/api/v1/histories/h/versions?version=1&dry-run=true", headers, TRIPLE)
        .status
}

fn read(server: &Server, headers: &[(&str, &str)]) -> u16 {
    server.send("GET", "/api/v1/histories", headers, "").status
}

#[test]
fn on_loopback_a_foreign_page_cannot_write_or_rebind() {
    let desk = Desk::new();
    let server = desk.serve(&[]);
    assert_eq!([write(&server, &[]), write(&server, &[("Origin", &server.url)])], [200; 2]);
    assert_eq!(
        [
            write(&server, &[("Origin", "https://other.example")]),
            write(&server, &[("Origin", "null")])
        ],
        [403; 2]
    );
    assert_eq!(
        [read(&server, &[("Host", "other.example")]), write(&server, &[("Host", "other.example")])],
        [403; 2]
    );
    server.stop();
    let server = desk.serve(&["--allow-host", "onto.example.org"]);
    // What comes through a proxy is not from loopback.
    assert_eq!(
        [
            read(&server, &[("Host", "onto.example.org")]),
            write(&server, &[("Host", "onto.example.org")])
        ],
        [200, 403]
    );
}

#[test]
fn with_a_token_writes_need_it_and_reads_can() {
    let desk = Desk::new();
    let guarded = desk.serve(&["--token", "secret"]);
    let tokens = ["Bearer wrong!", "Bearer secret", "Basic dXM6c2VjcmV0"]
        .map(|value| write(&guarded, &[("Authorization", value)]));
    assert_eq!((read(&guarded, &[]), write(&guarded, &[]), tokens), (200, 401, [401, 200, 200]));
    assert_eq!(
        write(
            &guarded,
            &[("Authorization", "Basic dXM6c2VjcmV0"), ("Origin", "https://other.example")]
        ),
        403
    );
    // Whoever can read the store's files needs no token.
    desk.ok("ingest people $DATASETS/people/O0.ttl");
    drop(guarded);

    desk.refuses("serve --private", &["needs a token"]);
    let private = desk.serve(&["--token", "secret", "--private"]);
    assert_eq!(
        ["/", "/metrics", "/api/v1/backup", "/health"].map(|path| private.get(path).status),
        [401, 401, 401, 200]
    );
    Desk::new()
        .refuses(&format!("histories --server {}", private.url), &["needs the server's token"]);
    Desk::new().ok(&format!("histories --server {} --token secret", private.url));
}

#[test]
fn names_are_never_paths() {
    let desk = Desk::new();
    let server = desk.serve(&[]);
    assert_eq!(
        server.send("POST", "/api/v1/histories/..%2Fout/versions?version=1", &[], TRIPLE).status,
        400
    );
    assert_eq!(
        server
            .send("POST", "/api/v1/histories/h/versions?version=..%2F..%2Fout%25", &[], TRIPLE)
            .status,
        201
    );
    assert_eq!(
        server.get("/api/v1/histories/h/versions/..%2F..%2Fout%25").json()["label"],
        "../../out%"
    );
    assert_eq!(desk.sh("find . -name 'out*'").out, "");
}

#[test]
fn an_upload_past_a_limit_is_refused_by_its_name() {
    let desk = Desk::new();
    let server = desk.serve(&["--max-upload-bytes", "1000", "--max-nesting", "3"]);
    for (body, flag) in [
        (TRIPLE.repeat(100), "--max-upload-bytes 1000"),
        (r#"{"a":[[[[1]]]]}"#.to_owned(), "--max-nesting 3"),
    ] {
        let answer = server.send("POST", "/api/v1/histories/h/versions?version=1", &[], body);
        assert!(answer.status == 413 && answer.body.contains(flag), "{}", answer.body);
    }
}

#[test]
fn dashboards_get_cors_compression_feeds_and_metrics() {
    let desk = Desk::new().with_instruments();
    let server = desk.serve(&["--cors", "https://dash.example"]);
    let from = |origin: &str| {
        server.send(
            "GET",
            "/api/v1/histories/music/stats",
            &[("Origin", origin), ("Accept-Encoding", "gzip")],
            "",
        )
    };
    assert_eq!(
        (
            from("https://dash.example").header("access-control-allow-origin"),
            from("https://dash.example").header("content-encoding")
        ),
        ("https://dash.example", "gzip")
    );
    assert_eq!(from("https://other.example").header("access-control-allow-origin"), "");
    assert_eq!(write(&server, &[("Origin", "https://dash.example")]), 403);
    assert_eq!(server.get("/api/v1/histories/music/feed").body.matches("<entry>").count(), 5);
    assert!(
        server
            .get("/api/v1/histories/music/feed?resource=Drum")
            .body
            .contains("<title>Split class Drum into HandDrum and StickDrum</title>")
    );
    assert_eq!(
        server.get("/api/v1/search?q=side-blown").json()["hits"][0]["short_name"],
        "TransverseFlute"
    );
    let fates = server
        .send("POST", "/api/v1/histories/music/fate", &[], r#"{"resources": ["Drum", "Kazoo"]}"#)
        .json();
    assert_eq!(
        (&fates["fates"][0]["status"], &fates["unresolved"][0]["resource"]),
        (&"replaced".into(), &"Kazoo".into())
    );
    assert!(server.get("/metrics").body.contains(
        r#"ontotrace_requests_total{route="/api/v1/histories/{name}/stats",status="200"} 3"#
    ));
}

#[test]
fn pages_keep_an_ontologys_text_as_text() {
    let desk = Desk::new();
    let version = |comment: &str| {
        format!(
            "<javascript:alert(1)> a owl:Class ; rdfs:label '<img src=x>' ; rdfs:comment '<img src={comment}>' ."
        )
    };
    desk.turtle("1.ttl", &version("a"));
    desk.turtle("2.ttl", &version("b"));
    desk.ok("ingest h 1.ttl 2.ttl --author '<img src=c>'");
    let id = desk.json("changes h")["changes"][0]["id"].as_str().unwrap().to_owned();
    let server = desk.serve(&[]);
    for path in [
        "/h/h",
        "/search?q=img",
        "/h/h/term?resource=javascript:alert(1)",
        "/h/h/embed?resource=javascript:alert(1)",
        &format!("/h/h/changes/{id}"),
    ] {
        let page = server.get(path);
        assert!(
            page.status == 200
                && page.body.contains("&lt;img")
                && page.header("content-security-policy").contains("script-src 'self'"),
            "{path}"
        );
        assert!(
            !page.body.replace("<img src=\"assets", "").contains("<img")
                && !page.body.contains("href=\"javascript"),
            "{path}"
        );
    }
}
