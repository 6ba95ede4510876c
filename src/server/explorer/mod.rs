//! The explorer. Pages are made here, and work without scripts except where they edit.

mod add;
mod address;
mod assets;
mod background;
mod change;
mod charts;
mod frame;
mod history;
mod home;
mod inferred;
mod query;
mod scene;
pub(crate) mod site;
mod sparql;
mod standing;
mod term;
mod timeline;
mod visit;

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, ResponseError, web};
use maud::{Markup, html};

use self::address::Address;
use self::frame::Page;
use self::visit::Visit;
use super::access::PAGE_POLICY;
use super::problem::ProblemDocument;
use super::state::{State, work};
use crate::error::Result;
use crate::store::Store;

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
    config.route("/assets/{file}", web::get().to(assets::asset));
}

type Render = fn(&Store, &Visit) -> Result<Page>;

pub(super) async fn sparql_page(state: State, request: HttpRequest) -> HttpResponse {
    show(state, request, sparql::page).await
}

async fn show(state: State, request: HttpRequest, render: Render) -> HttpResponse {
    let visit = Visit::of(&request);
    let own = Visit::of(&request);
    let rendered =
        work(&state, move |shared| shared.store.steadily(|| render(&shared.store, &visit)));
    let (mut response, page) = match rendered.await.map_err(ProblemDocument::from) {
        Ok(page) => (HttpResponse::Ok(), page),
        Err(problem) => {
            let page = Page::new(&problem.title, failure(&problem, &own));
            (HttpResponse::build(problem.status_code()), page)
        }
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
        .body(page.render(&own).into_string())
}

fn failure(problem: &ProblemDocument, visit: &Visit) -> Markup {
    html! {
        h1 { "That did not work" }
        p.lead role="alert" { (problem.detail) "." }
        @if !problem.matches.is_empty() {
            p { "You may have meant:" }
            ul { @for suggestion in &problem.matches {
                // A suggestion is a term's name, then two spaces and its label.
                @let name = suggestion.split("  ").next().unwrap_or_default();
                li { a href=(visit.link(Address::term(name))) { (suggestion) } }
            } }
        }
        p { "Search for a term above, or " a href="./" { "start from the list of histories" } "." }
    }
}
