//! Sends requests to a server, by the routes of the API.

use std::io::{BufRead, BufReader, Read};

use serde::Serialize;
use ureq::http::{Request, Response};

use super::form::{Body, Form};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::graph::iri::encode;
use crate::ingest::Ingested;
use crate::report::Format;
use crate::server::{Event, FAILED_HEADER, PROGRESS, ProblemDocument, WARNINGS_HEADER};
use crate::service::{
    Comparison, Look, Order, Question, Reply, Selection, SparqlParameters, Upload,
};
use crate::store::Address;

pub(super) struct Client {
    address: Address,
    agent: ureq::Agent,
}

/// A query string of some parameters.
macro_rules! query {
    ($($parameters:expr),*) => {
        [$(serde_html_form::to_string($parameters).unwrap_or_default()),*].join("&")
    };
}

fn json(value: &impl Serialize) -> Body {
    ("application/json".to_owned(), serde_json::to_vec(value).unwrap_or_default())
}

impl Client {
    pub(super) fn new(mut address: Address) -> Self {
        if !address.url.contains("://") {
            address.url.insert_str(0, "http://");
        }
        let settings = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_connect(Some(std::time::Duration::from_secs(10)));
        let is_local =
            ["://127.", "://localhost", "://[::1]"].iter().any(|host| address.url.contains(host));
        Self {
            agent: if is_local { settings.proxy(None) } else { settings }.build().into(),
            address,
        }
    }

    pub(super) fn url(&self) -> &str {
        &self.address.url
    }

    fn failed(&self, error: impl std::fmt::Display) -> Error {
        Error::system(format_args!("no answer from the server at {}", self.address.url), error)
    }

    fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, Option<&str>)],
        body: Option<Body>,
    ) -> Result<Response<ureq::Body>> {
        let token = self.address.token.as_ref().map(|token| format!("Bearer {token}"));
        let (media_type, bytes) = body.unzip();
        let own = [("Authorization", token.as_deref()), ("Content-Type", media_type.as_deref())];
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.address.url.trim_end_matches('/')));
        let request = own
            .iter()
            .chain(headers)
            .filter_map(|&(name, value)| Some((name, value?)))
            .fold(request, |request, (name, value)| request.header(name, value));
        let response = match bytes {
            Some(bytes) => request.body(bytes).map(|request| self.agent.run(request)),
            None => request.body(()).map(|request| self.agent.run(request)),
        };
        let response =
            response.map_err(|error| self.failed(error))?.map_err(|error| self.failed(error))?;
        if response.status().is_success() {
            return Ok(response);
        }
        let status = response.status();
        Err(serde_json::from_reader::<_, ProblemDocument>(response.into_body().into_reader())
            .map_or_else(|_| self.failed(status), Error::from))
    }

    fn reply(
        &self,
        method: &str,
        path: &str,
        revision: Option<&str>,
        body: Option<Body>,
    ) -> Result<Reply> {
        let (head, content) =
            self.send(method, path, &[("If-Match", revision)], body)?.into_parts();
        let warnings = head.headers.get_all(WARNINGS_HEADER).iter().map(|text| {
            percent_encoding::percent_decode(text.as_bytes()).decode_utf8_lossy().into_owned()
        });
        let mut bytes = Vec::new();
        content.into_reader().read_to_end(&mut bytes).map_err(|error| self.failed(error))?;
        let failed = head.headers.contains_key(FAILED_HEADER);
        Ok(Reply { warnings: warnings.collect(), failed, ..Reply::new(Format::Text, bytes) })
    }

    pub(super) fn ask(&self, name: &str, question: &Question, look: &Look) -> Result<Reply> {
        let mut body = None;
        let path = match question {
            Question::History => "?".to_owned(),
            Question::Versions => "/versions?".to_owned(),
            Question::Version(label) => format!("/versions/{}?", encode(label)),
            Question::Changes(between, selection, steps) => {
                format!("/changes?{}", query!(between, selection, steps))
            }
            Question::Change(id) => format!("/changes/{}?", encode(id)),
            Question::When(subject, between) => format!("/when?{}", query!(subject, between)),
            Question::How(subject, between, triples) => {
                format!("/how?{}", query!(subject, between, triples))
            }
            Question::Why(start, between, triples, folding) => {
                format!("/why?{}", query!(start, between, triples, folding))
            }
            Question::Fate(subject, between, triples, folding) => {
                format!("/fate?{}", query!(subject, between, triples, folding))
            }
            Question::Fates(resources, between) => {
                body = Some(json(resources));
                format!("/fate?{}", query!(between))
            }
            Question::Blame(subject, between) => format!("/blame?{}", query!(subject, between)),
            Question::Diagram(subject, between) => format!("/diagram?{}", query!(subject, between)),
            Question::Dates(between) => format!("/dates?{}", query!(between)),
            Question::Statistics(between, top) => format!("/stats?{}", query!(between, top)),
            Question::Search(words, top) => format!("/search?{}", query!(words, top)),
            Question::Export(at) => format!("/export?{}", query!(at)),
            Question::Feed(topic) => format!("/feed?{}", query!(topic)),
            Question::Verify => "/verify?".to_owned(),
        };
        self.reply(
            if body.is_some() { "POST" } else { "GET" },
            &format!("/api/v1/histories/{}{path}&{}", encode(name), query!(look)),
            None,
            body,
        )
    }

    pub(super) fn order(
        &self,
        name: &str,
        order: &Order,
        revision: Option<&str>,
        look: &Look,
    ) -> Result<Reply> {
        let file = |source: &Source| Some(Form::default().files("file", [source.clone()]).body());
        let (path, body) = match order {
            Order::Correct(version, correction) => {
                (format!("/versions/{}/corrections?", encode(version)), Some(json(correction)))
            }
            Order::Note(id, note) => (format!("/changes/{}/notes?", encode(id)), Some(json(note))),
            Order::Drop(version) => (format!("/versions/{}?", encode(version)), None),
            Order::Delete => ("?".to_owned(), None),
            Order::Impact(source, between) => {
                (format!("/impact?{}", query!(between)), file(source))
            }
            Order::Migrate(source, between, rewrite) => {
                (format!("/migrate?{}", query!(between, rewrite)), file(source))
            }
        };
        self.reply(
            if body.is_some() { "POST" } else { "DELETE" },
            &format!("/api/v1/histories/{}{path}&{}", encode(name), query!(look)),
            revision,
            body,
        )
    }

    pub(super) fn ingest(
        &self,
        name: &str,
        upload: Upload,
        progress: &(dyn Fn(&str, usize, usize) + Sync),
    ) -> Result<Ingested> {
        let Upload { versions, logs, hints, language, from, to, revision, dry_run } = upload;
        let form = if versions.is_empty() { Form::default().metadata(to) } else { Form::default() };
        let form = versions.into_iter().fold(form, |form, version| {
            form.metadata(version.metadata.clone()).version("file", version)
        });
        let form = form
            .files("log", logs)
            .files("hints", hints)
            .files("language", language)
            .text("from", from)
            .text("dry-run", Some(dry_run.to_string()));
        let headers = [("Accept", Some(PROGRESS)), ("If-Match", revision.as_deref())];
        let response = self.send(
            "POST",
            &format!("/api/v1/histories/{}/versions", encode(name)),
            &headers,
            Some(form.body()),
        )?;
        for line in BufReader::new(response.into_body().into_reader()).lines() {
            match serde_json::from_str(&line.map_err(|error| self.failed(error))?)
                .map_err(|error| self.failed(error))?
            {
                Event::Progress { doing, done, total } => progress(&doing, done, total),
                Event::Result(ingested) => return Ok(ingested),
                Event::Problem(problem) => return Err(problem.into()),
            }
        }
        Err(self.failed("it stopped during the ingest; run it again"))
    }

    pub(super) fn check(
        &self,
        history: &str,
        comparison: Comparison,
        selection: &Selection,
        look: &Look,
    ) -> Result<Reply> {
        let Comparison { versions: [old, new], log, hints, language, policy } = comparison;
        let form = Form::default()
            .version("old", old)
            .version("new", new)
            .files("log", log)
            .files("hints", hints)
            .files("language", language)
            .files("policy", policy);
        self.reply(
            "POST",
            &format!("/api/v1/check?history={}&{}", encode(history), query!(selection, look)),
            None,
            Some(form.body()),
        )
    }

    /// Asks about the store as a whole.
    pub(super) fn get(&self, route: &str, look: &Look) -> Result<Reply> {
        self.reply("GET", &format!("/api/v1/{route}?{}", query!(look)), None, None)
    }

    pub(super) fn sparql(&self, parameters: &SparqlParameters) -> Result<Reply> {
        self.reply(
            "POST",
            "/sparql",
            None,
            Some(("application/x-www-form-urlencoded".to_owned(), query!(parameters).into_bytes())),
        )
    }

    pub(super) fn archive(&self) -> Result<impl Read + use<>> {
        Ok(self.send("GET", "/api/v1/backup", &[], None)?.into_body().into_reader())
    }
}
