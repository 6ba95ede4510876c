//! What the tests are run with: small ontologies, the program in a scratch folder, and a server on
//! loopback.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use ontotrace::{Diff, DiffOptions, Document, Graph, Limits, Source};
use serde_json::Value;

pub const PREFIXES: &str = "@prefix : <http://e.org/> . @prefix other: <http://other.org/ns#> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . \
    @prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix dct: <http://purl.org/dc/terms/> . \
    @prefix obo: <http://purl.obolibrary.org/obo/> . @prefix oio: <http://www.geneontology.org/formats/oboInOwl#> . \
    @prefix schema: <https://schema.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n";

pub fn read(content: impl Into<Vec<u8>>) -> ontotrace::Result<Document> {
    Document::read(Source::new("file", content), &Limits::default())
}

pub fn turtle(body: &str) -> Graph {
    read(format!("{PREFIXES}{body}")).unwrap().graph
}

/// The diff of two bodies of Turtle, once its invariants are checked.
pub fn diff(old: &str, new: &str) -> Diff {
    diff_with(&turtle(old), &turtle(new), &DiffOptions::default())
}

pub fn diff_with(old: &Graph, new: &Graph, options: &DiffOptions) -> Diff {
    let diff = Diff::between(old, new, options).unwrap().with_triples();
    let (before, after): (BTreeSet<String>, BTreeSet<String>) =
        (old.lines().collect(), new.lines().collect());
    let mut added: Vec<&String> =
        diff.changes().iter().flat_map(|change| change.added.iter().flatten()).collect();
    let mut deleted: Vec<&String> =
        diff.changes().iter().flat_map(|change| change.deleted.iter().flatten()).collect();
    added.sort();
    deleted.sort();
    // Each differing triple is in exactly one change. So the changes replay, forwards and
    // backwards.
    assert!(
        added == after.difference(&before).collect::<Vec<_>>(),
        "the added triples are not partitioned"
    );
    assert!(
        deleted == before.difference(&after).collect::<Vec<_>>(),
        "the deleted triples are not partitioned"
    );
    assert_eq!(
        diff.changes().iter().map(|change| &change.id).collect::<BTreeSet<_>>().len(),
        diff.changes().len()
    );
    diff
}

pub fn summaries(diff: &Diff) -> Vec<&str> {
    diff.changes().iter().map(|change| change.summary.as_str()).collect()
}

pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a folder of real releases. A test that calls this must be marked
/// `#[cfg_attr(not(real_data), ignore = "…")]`, or it fails where they are absent.
pub fn real_data(folder: &str) -> String {
    let path = project(&format!("../shared/data/{folder}"));
    assert!(Path::new(&path).is_dir(), "this test needs the real releases in {path}");
    path
}

/// One key of each object in a JSON array.
pub fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap_or("null")).collect()
}

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A scratch folder to run the program in. Its store is the default one there.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn turtle(&self, name: &str, body: &str) {
        self.write(name, format!("{PREFIXES}{body}"));
    }

    pub fn program(&self, program: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_ontotrace")).parent().unwrap().display();
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_clear()
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command
            .env("HOME", self.0.path())
            .env("DATASETS", project("datasets"))
            .stdin(Stdio::null());
        command.envs(["GIT_AUTHOR_NAME", "GIT_COMMITTER_NAME"].map(|name| (name, "first author")));
        command.envs(
            ["GIT_AUTHOR_EMAIL", "GIT_COMMITTER_EMAIL"].map(|name| (name, "test@example.org")),
        );
        command
    }

    /// Runs a line of shell, in which `$DATASETS` is the project's folder of examples.
    pub fn sh(&self, script: &str) -> Outcome {
        let output =
            self.program("bash").args(["-e", "-o", "pipefail", "-c", script]).output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Outcome { code: output.status.code().unwrap_or(-1), out, err }
    }

    /// The output of `ontotrace` with these arguments, which must succeed.
    pub fn ok(&self, arguments: &str) -> String {
        self.exits(0, arguments).out
    }

    pub fn exits(&self, code: i32, arguments: &str) -> Outcome {
        let outcome = self.sh(&format!("ontotrace {arguments}"));
        assert_eq!(outcome.code, code, "ontotrace {arguments}\n{}{}", outcome.out, outcome.err);
        outcome
    }

    /// Asserts that the arguments are refused as bad input, with each of the phrases.
    pub fn refuses(&self, arguments: &str, phrases: &[&str]) {
        let message = self.exits(2, arguments).err;
        phrases
            .iter()
            .for_each(|phrase| assert!(message.contains(phrase), "no {phrase:?} in {message}"));
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --format json"))).unwrap()
    }

    pub fn with_people(self) -> Self {
        self.ok(
            "ingest people $DATASETS/people/O?.ttl --log $DATASETS/people/O0-O1.log --log $DATASETS/people/O1-O2.log",
        );
        self
    }

    pub fn with_instruments(self) -> Self {
        self.ok("ingest music $DATASETS/instruments/*.ttl --author 'catalogue team'");
        self
    }

    /// Serves the store on a free port of loopback.
    pub fn serve(&self, arguments: &[&str]) -> Server {
        let mut child = self
            .program("ontotrace")
            .args(["serve", "--bind", "127.0.0.1:0"])
            .args(arguments)
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        let url = lines
            .find_map(|line| line.strip_prefix("Listening on ").map(str::to_owned))
            .expect("the server did not start");
        let log = Some(std::thread::spawn(move || lines.collect()));
        Server { child, url, log }
    }
}

pub struct Server {
    child: Child,
    pub url: String,
    log: Option<std::thread::JoinHandle<Vec<String>>>,
}

pub struct Answer {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub body: String,
}

impl Answer {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.body))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

impl Server {
    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Answer {
        let agent: ureq::Agent =
            ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let request =
            ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request =
            headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (head, mut body) =
            agent.run(request.body(body.as_ref()).unwrap()).unwrap().into_parts();
        let body =
            String::from_utf8_lossy(&body.with_config().limit(u64::MAX).read_to_vec().unwrap())
                .into_owned();
        Answer { status: head.status.as_u16(), headers: head.headers, body }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, &[], "")
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    /// Asks it to stop, and gives whether it did so cleanly, and its log.
    pub fn stop(mut self) -> (bool, Vec<String>) {
        assert!(Command::new("kill").arg(self.pid().to_string()).status().unwrap().success());
        (self.child.wait().unwrap().success(), self.log.take().unwrap().join().unwrap())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn encoded(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string()
}
