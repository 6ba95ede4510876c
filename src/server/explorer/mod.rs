//! The explorer. Pages are made here, and work without scripts except where they edit.

mod add;
mod change;
mod frame;
mod history;
mod home;
mod query;
mod sparql;
mod term;

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, ResponseError, web};
use maud::{Markup, html};

use self::frame::Page;
use super::access::PAGE_POLICY;
use super::problem::ProblemDocument;
use super::respond::{header_text, segment, work};
use super::{Shared, State};
use crate::change::Change;
use crate::error::{Error, Result};
use crate::graph::iri::encode;
use crate::model::lexicon;
use crate::service::Look;

macro_rules! scripts {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

const SCRIPTS: &[(&str, &str)] = scripts![
    "explorer.js",
    "dom.js",
    "search.js",
    "details.js",
    "edits.js",
    "add.js",
    "sparql.js",
    "query.js",
    "query-canvas.js",
    "query-document.js",
    "query-results.js"
];
const ICON: &str = include_str!("../assets/icon.svg");

pub(super) fn routes(config: &mut web::ServiceConfig) {
    let pages: [(&str, Render); 8] = [
        ("/", home::home),
        ("/search", home::search),
        ("/add", add::page),
        ("/query", query::page),
        ("/h/{name}", history::page),
        ("/h/{name}/term", term::page),
        ("/h/{name}/embed", term::embedded),
        ("/h/{name}/changes/{id}", change::page),
    ];
    for (path, render) in pages {
        config.route(path, web::get().to(move |state, request| show(state, request, render)));
    }
    config.route("/assets/{file}", web::get().to(asset));
}

/// What a page is made from.
struct Visit {
    /// The history and the change in the path, where it has them.
    name: String,
    id: String,
    query: String,
    languages: Vec<String>,
}

type Render = fn(&Shared, &Visit) -> Result<Page>;

impl Visit {
    fn parameters<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        serde_html_form::from_str(&self.query)
            .map_err(|error| Error::input(format!("the address has a fault: {error}")))
    }

    /// The address of this page with some parameters set, or left out where they are empty.
    fn with(&self, changed: &[(&str, &str)]) -> String {
        let mut pairs: Vec<(String, String)> = self.parameters().unwrap_or_default();
        pairs.retain(|(name, _)| changed.iter().all(|(other, _)| other != name));
        pairs.extend(changed.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())));
        pairs.retain(|(_, value)| !value.is_empty());
        format!("?{}", serde_html_form::to_string(pairs).unwrap_or_default())
    }
}

fn history_url(name: &str) -> String {
    format!("/h/{}", encode(name))
}

fn term_url(name: &str, resource: &str) -> String {
    format!("{}/term?resource={}", history_url(name), encode(resource))
}

fn change_url(name: &str, change: &Change) -> String {
    format!("{}/changes/{}", history_url(name), change.id)
}

fn api_url(name: &str, rest: &str) -> String {
    format!("/api/v1/histories/{}/{rest}", encode(name))
}

pub(super) async fn sparql_page(state: State, request: HttpRequest) -> HttpResponse {
    show(state, request, sparql::page).await
}

async fn show(state: State, request: HttpRequest, render: Render) -> HttpResponse {
    let wanted =
        serde_html_form::from_str::<Look>(request.query_string()).ok().and_then(|look| look.lang);
    let languages = lexicon::languages(
        wanted.as_deref().or(header_text(&request, header::ACCEPT_LANGUAGE)).unwrap_or_default(),
    );
    let (name, query) = (segment(&request, "name"), request.query_string().to_owned());
    let visit = Visit { name: name.clone(), id: segment(&request, "id"), query, languages };
    let (mut response, page) =
        match work(&state, move |shared| shared.store.steadily(|| render(shared, &visit)))
            .await
            .map_err(ProblemDocument::from)
        {
            Ok(page) => (HttpResponse::Ok(), page),
            Err(problem) => (
                HttpResponse::build(problem.status_code()),
                Page::new(&problem.title, failure(&problem, &name)),
            ),
        };
    let policy = if page.is_bare {
        PAGE_POLICY.to_owned()
    } else {
        format!("{PAGE_POLICY}; frame-ancestors 'none'")
    };
    response
        .insert_header((header::CONTENT_SECURITY_POLICY, policy))
        .insert_header((header::VARY, "Accept, Accept-Language"));
    response
        .insert_header((header::CACHE_CONTROL, "no-cache"))
        .content_type("text/html; charset=utf-8")
        .body(page.render().into_string())
}

fn failure(problem: &ProblemDocument, history: &str) -> Markup {
    html! {
        h1 { "That did not work" }
        p.lead role="alert" { (problem.detail) "." }
        @if !problem.matches.is_empty() {
            p { "You may have meant:" }
            ul { @for suggestion in &problem.matches {
                li { a href=(term_url(history, suggestion.split("  ").next().unwrap_or_default())) { (suggestion) } }
            } }
        }
        p { "Search for a term above, or " a href="/" { "start from the list of histories" } "." }
    }
}

async fn asset(request: HttpRequest) -> HttpResponse {
    let (media_type, body) = match request.match_info().query("file") {
        "explorer.css" => (
            "text/css",
            [crate::report::STYLE, crate::diagram::STYLE, include_str!("../assets/explorer.css")]
                .concat(),
        ),
        "icon.svg" => ("image/svg+xml", ICON.to_owned()),
        file => match SCRIPTS.iter().find(|(name, _)| *name == file) {
            Some((_, script)) => ("text/javascript", (*script).to_owned()),
            None => return HttpResponse::NotFound().finish(),
        },
    };
    let tag = format!("W/\"{:x}\"", xxhash_rust::xxh3::xxh3_64(body.as_bytes()));
    if header_text(&request, header::IF_NONE_MATCH) == Some(&tag) {
        return HttpResponse::NotModified().finish();
    }
    HttpResponse::Ok()
        .content_type(format!("{media_type}; charset=utf-8"))
        .insert_header((header::ETAG, tag))
        .insert_header((header::CACHE_CONTROL, "no-cache"))
        .body(body)
}
