//! Sends requests to a server, by the routes of the API.

use std::io::{BufRead, BufReader, Read};

use ureq::http::{self, Request, Response};

use super::form::{Body, Form};
use super::patience::{Health, PatientBody};
use crate::error::{Error, Result};
use crate::graph::iri::encode;
use crate::ingest::Ingested;
use crate::report::Format;
use crate::server::{Event, FAILED_HEADER, PROGRESS, ProblemDocument, WARNINGS_HEADER};
use crate::service::message::{Message, Parameters};
use crate::service::{
    Comparison, Method, Occasion, OnProgress, OutputOptions, Reply, Route, Selection,
    SparqlParameters, Target, Upload,
};
use crate::store::Address;

pub(super) struct Client {
    address: Address,
    agent: ureq::Agent,
}

fn query_string(parameters: &impl Parameters) -> String {
    let mut message = Message::default();
    parameters.write(&mut message);
    message.query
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
        let settings = if is_local { settings.proxy(None) } else { settings };
        Self { agent: settings.build().into(), address }
    }

    pub(super) fn url(&self) -> &str {
        &self.address.url
    }

    fn failed(&self, error: impl std::fmt::Display) -> Error {
        Error::system(
            format_args!("no answer from the server at {}", self.address.url),
            error.to_string(),
        )
    }

    /// Sends a request with those of the headers that have a value. A refusal becomes an error.
    fn send(
        &self,
        method: Method,
        path: &str,
        headers: &[(&str, Option<&str>)],
        body: Option<Body>,
    ) -> Result<Response<PatientBody>> {
        let token = self.address.token.as_ref().map(|token| format!("Bearer {token}"));
        let (media_type, bytes) = body.map(|body| (body.media_type, body.bytes)).unzip();
        let own = [("Authorization", token.as_deref()), ("Content-Type", media_type.as_deref())];
        let method = match method {
            Method::Get => http::Method::GET,
            Method::Post => http::Method::POST,
            Method::Delete => http::Method::DELETE,
        };
        let root = self.address.url.trim_end_matches('/');
        let mut request = Request::builder().method(method).uri(format!("{root}{path}"));
        for &(name, value) in own.iter().chain(headers) {
            if let Some(value) = value {
                request = request.header(name, value);
            }
        }
        let agent = self.agent.clone();
        let health = Health { agent: agent.clone(), url: format!("{root}/health") };
        let response = health.wait_for(move || match bytes {
            Some(bytes) => agent.run(request.body(bytes)?),
            None => agent.run(request.body(())?),
        });
        let response = response.map_err(|error| self.failed(error))?;
        if response.status().is_success() {
            return Ok(response);
        }
        let status = response.status();
        match serde_json::from_reader::<_, ProblemDocument>(response.into_body()) {
            Ok(problem) => Err(problem.into()),
            Err(_) => Err(self.failed(status)),
        }
    }

    fn reply(
        &self,
        method: Method,
        path: &str,
        revision: Option<&str>,
        body: Option<Body>,
    ) -> Result<Reply> {
        let (head, mut content) =
            self.send(method, path, &[("If-Match", revision)], body)?.into_parts();
        let warnings = head.headers.get_all(WARNINGS_HEADER).iter().map(|text| {
            percent_encoding::percent_decode(text.as_bytes()).decode_utf8_lossy().into_owned()
        });
        let mut bytes = Vec::new();
        content.read_to_end(&mut bytes).map_err(|error| self.failed(error))?;
        let failed = head.headers.contains_key(FAILED_HEADER);
        Ok(Reply { warnings: warnings.collect(), failed, ..Reply::new(Format::Text, bytes) })
    }

    /// Sends a question or an edit by the route that it declares.
    pub(super) fn call(
        &self,
        route: &Route,
        target: Target<'_>,
        parameters: &impl Parameters,
        options: &OutputOptions,
    ) -> Result<Reply> {
        let mut message = Message::default();
        parameters.write(&mut message);
        options.write(&mut message);
        let mut path = route.full_path().replace("{name}", &encode(target.history));
        for (name, value) in &message.segments {
            path = path.replace(&format!("{{{name}}}"), &encode(value));
        }
        let body = match (message.json, message.file) {
            (Some(bytes), _) => Some(Body { media_type: "application/json".to_owned(), bytes }),
            (_, Some(file)) => Some(Form::default().files("file", [file]).body()),
            (None, None) => None,
        };
        self.reply(route.method, &format!("{path}?{}", message.query), target.revision, body)
    }

    pub(super) fn ingest(
        &self,
        name: &str,
        upload: Upload,
        progress: OnProgress<'_>,
    ) -> Result<Ingested> {
        let Upload { versions, logs, hints, conventions, language, from, to, .. } = upload;
        let Upload { before, reread, repository, revision, dry_run, .. } = upload;
        let mut form = Form::default();
        if versions.is_empty() {
            form = form.metadata(to);
        }
        for version in versions {
            form = form.metadata(version.metadata.clone()).version("file", version);
        }
        let form = form
            .files("log", logs)
            .files("hints", hints)
            .files("language", language)
            .conventions(conventions)
            .text("from", from)
            .text("before", before)
            .text("reread", reread.then(|| "true".to_owned()))
            .json("repository", repository.as_ref())
            .text("dry-run", Some(dry_run.to_string()));
        let headers = [("Accept", Some(PROGRESS)), ("If-Match", revision.as_deref())];
        let response = self.send(
            Method::Post,
            &format!("/api/v1/histories/{}/versions", encode(name)),
            &headers,
            Some(form.body()),
        )?;
        for line in BufReader::new(response.into_body()).lines() {
            let line = line.map_err(|error| self.failed(error))?;
            match serde_json::from_str(&line).map_err(|error| self.failed(error))? {
                Event::Progress(now) => progress(&now.doing, now.done, now.total),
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
        occasion: Occasion,
        selection: &Selection,
        options: &OutputOptions,
    ) -> Result<Reply> {
        let Comparison { versions: [old, new], log, hints, language, policy, conventions } =
            comparison;
        let form = Form::default()
            .version("old", old)
            .version("new", new)
            .files("log", log)
            .files("hints", hints)
            .files("language", language)
            .files("policy", policy);
        let query = query_string(&(occasion, conventions, selection.clone(), options.clone()));
        let path = format!("/api/v1/check?history={}&{query}", encode(history));
        self.reply(Method::Post, &path, None, Some(form.body()))
    }

    /// Asks about the store as a whole.
    pub(super) fn get(&self, route: &str, options: &OutputOptions) -> Result<Reply> {
        self.reply(Method::Get, &format!("/api/v1/{route}?{}", query_string(options)), None, None)
    }

    pub(super) fn sparql(&self, parameters: &SparqlParameters) -> Result<Reply> {
        let body = Body {
            media_type: "application/x-www-form-urlencoded".to_owned(),
            bytes: serde_html_form::to_string(parameters).unwrap_or_default().into_bytes(),
        };
        self.reply(Method::Post, "/sparql", None, Some(body))
    }

    pub(super) fn archive(&self) -> Result<impl Read + use<>> {
        Ok(self.send(Method::Get, "/api/v1/backup", &[], None)?.into_body())
    }
}
