//! The routes of the API, and those of its handlers that only read.

use actix_web::web::{self, delete, get, post};
use actix_web::{HttpRequest, HttpResponse};

use super::respond::{Response, ask, look, parameters, segment, send, work};
use super::{Shared, State, edits, files, form, ingest, metrics, openapi, sparql};
use crate::change::Change;
use crate::provenance::{Blame, Changes, Dates, Fate, How, Statistics, When, Why};
use crate::report::reference::Types;
use crate::report::{Format, Listing};
use crate::service::{
    self, At, Between, Fates, FatesRequest, Folding, Histories, HistoryEntry, Hits, Look, Question,
    Selection, Start, Steps, Subject, Top, Topic, Triples, Verification, Versions, Words,
};
use crate::store::Version;

pub(super) fn routes(config: &mut web::ServiceConfig) {
    let history = |path: &str| web::resource(format!("/api/v1/histories/{{name}}{path}"));
    let of_history = [
        ("/changes", get().to(changes)),
        ("/changes/{id}", get().to(change)),
        ("/when", get().to(when)),
        ("/how", get().to(how)),
        ("/why", get().to(why)),
        ("/blame", get().to(blame)),
        ("/diagram", get().to(diagram)),
        ("/dates", get().to(dates)),
        ("/stats", get().to(stats)),
        ("/search", get().to(search)),
        ("/export", get().to(export)),
        ("/feed", get().to(feed)),
        ("/verify", get().to(verify)),
        ("/impact", post().to(files::impact)),
        ("/migrate", post().to(files::migrate)),
        ("/changes/{id}/notes", post().to(edits::add_note)),
        ("/versions/{label}/corrections", post().to(edits::correct)),
    ];
    let others = [
        ("/api/v1/histories", get().to(histories)),
        ("/api/v1/search", get().to(search_all)),
        ("/api/v1/types", get().to(types)),
        ("/api/v1/verify", get().to(verify_all)),
        ("/api/v1/backup", get().to(edits::backup)),
        ("/api/v1/diff", post().to(files::diff)),
        ("/api/v1/check", post().to(files::check)),
        ("/api/v1/validate", post().to(files::validate)),
        ("/api/v1/query", post().to(sparql::query)),
        ("/api/v1/query/check", post().to(sparql::check_query)),
        ("/api/v1/query/terms", get().to(sparql::query_terms)),
        ("/openapi.json", get().to(async || HttpResponse::Ok().json(&*openapi::DOCUMENT))),
        ("/health", get().to(health)),
        ("/metrics", get().to(prometheus)),
    ];
    config
        .service(Vec::from(of_history.map(|(path, route)| history(path).route(route))))
        .service(
            history("").route(get().to(history_entry)).route(delete().to(edits::delete_history)),
        )
        .service(history("/versions").route(get().to(versions)).route(post().to(ingest::ingest)))
        .service(
            history("/versions/{label}")
                .route(get().to(version))
                .route(delete().to(edits::drop_version)),
        )
        .service(history("/fate").route(get().to(fate)).route(post().to(fates)))
        .service(Vec::from(others.map(|(path, route)| web::resource(path).route(route))))
        .service(
            web::resource("/sparql")
                .route(get().to(sparql::sparql_get))
                .route(post().to(sparql::sparql_post)),
        );
}

/// A handler for each question: its path, the formats and schema of its answer, and how it is made from the parameters.
macro_rules! questions {
    ($(#[doc = $summary:literal] $handler:ident $path:literal $formats:expr => $schema:ty, $question:ident $(($($parameters:ty),+))?;)*) => {
    /// The formats of each of these handlers, by its name.
    pub(super) const FORMATS: &[(&str, &[Format])] = &[$((stringify!($handler), $formats)),*];
    $(
        #[doc = $summary]
        #[utoipa::path(get, path = $path, tag = "questions", params($($($parameters,)+)? Look), responses((status = 200, body = $schema)))]
        pub(super) async fn $handler(state: State, request: HttpRequest) -> Response {
            ask(&state, &request, $formats, Question::$question $(($(parameters::<$parameters>(&request)?),+))?).await
        }
    )*};
}

questions! {
    /// One history: its size, and its latest version.
    history_entry "/api/v1/histories/{name}" Format::PLAIN => HistoryEntry, History;
    /// The versions of a history, oldest first.
    versions "/api/v1/histories/{name}/versions" Format::PLAIN => Versions, Versions;
    /// The changes between two versions, a page at a time.
    changes "/api/v1/histories/{name}/changes" Listing::FORMATS => Changes, Changes(Between, Selection, Steps);
    /// The version that introduced a term.
    when "/api/v1/histories/{name}/when" Format::PLAIN => When, When(Subject, Between);
    /// The change that introduced a term.
    how "/api/v1/histories/{name}/how" Format::PLAIN => How, How(Subject, Between, Triples);
    /// The change path of a term or of a change.
    why "/api/v1/histories/{name}/why" Format::PATHS => Why, Why(Start, Between, Triples, Folding);
    /// What became of a term.
    fate "/api/v1/histories/{name}/fate" Format::PATHS => Fate, Fate(Subject, Between, Triples, Folding);
    /// Each axiom of a term, with the change that put it there.
    blame "/api/v1/histories/{name}/blame" Format::PLAIN => Blame, Blame(Subject, Between);
    /// A term's axioms in Graphol notation at version `to`. With `from`, what differs since then is marked.
    diagram "/api/v1/histories/{name}/diagram" &[Format::Svg] => String, Diagram(Subject, Between);
    /// When every term was created, last changed and obsoleted.
    dates "/api/v1/histories/{name}/dates" Format::TABLES => Dates, Dates(Between);
    /// Counts by step, type and severity, and the most changed terms.
    stats "/api/v1/histories/{name}/stats" Format::PLAIN => Statistics, Statistics(Between, Top);
    /// The terms with some words in a name, label or synonym, past ones too.
    search "/api/v1/histories/{name}/search" Format::PLAIN => Hits, Search(Words, Top);
    /// A version in an RDF syntax, or the whole history as N-Quads, SSSOM or a property graph.
    export "/api/v1/histories/{name}/export" Format::EXPORTS => String, Export(At);
    /// An Atom feed of a history's versions, or of one term's changes.
    feed "/api/v1/histories/{name}/feed" &[Format::Atom] => String, Feed(Topic);
    /// Replays a history against its content hashes.
    verify "/api/v1/histories/{name}/verify" Format::PLAIN => Verification, Verify;
}

/// One change with its triples, as JSON or as linked data.
#[utoipa::path(get, path = "/api/v1/histories/{name}/changes/{id}", tag = "questions", params(Look), responses((status = 200, body = Change)))]
pub(super) async fn change(state: State, request: HttpRequest) -> Response {
    ask(&state, &request, Format::LINKED, Question::Change(segment(&request, "id"))).await
}

/// One version, as JSON or as linked data.
#[utoipa::path(get, path = "/api/v1/histories/{name}/versions/{label}", tag = "questions", params(Look), responses((status = 200, body = Version)))]
pub(super) async fn version(state: State, request: HttpRequest) -> Response {
    ask(&state, &request, Format::LINKED, Question::Version(segment(&request, "label"))).await
}

/// What became of each of many terms.
#[utoipa::path(post, path = "/api/v1/histories/{name}/fate", tag = "questions", params(Between, Look), request_body = FatesRequest, responses((status = 200, body = Fates)))]
pub(super) async fn fates(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    ask(
        &state,
        &request,
        &[Format::Json],
        Question::Fates(form::json(&state, &request, payload).await?, parameters(&request)?),
    )
    .await
}

/// The histories in the store.
#[utoipa::path(get, path = "/api/v1/histories", tag = "questions", params(Look), responses((status = 200, body = Histories)))]
pub(super) async fn histories(state: State, request: HttpRequest) -> Response {
    let look = look(&request, Format::PLAIN)?;
    send(work(&state, move |shared| service::histories(&shared.store, &look)).await?)
}

/// Searches all histories.
#[utoipa::path(get, path = "/api/v1/search", tag = "questions", params(Words, Top, Look), responses((status = 200, body = Hits)))]
pub(super) async fn search_all(state: State, request: HttpRequest) -> Response {
    let (words, top, look) =
        (parameters(&request)?, parameters(&request)?, look(&request, Format::PLAIN)?);
    send(work(&state, move |shared| service::search(&shared.store, &words, &top, &look)).await?)
}

/// Replays every history against its content hashes.
#[utoipa::path(get, path = "/api/v1/verify", tag = "service", params(Look), responses((status = 200, body = Verification)))]
pub(super) async fn verify_all(state: State, request: HttpRequest) -> Response {
    let look = look(&request, Format::PLAIN)?;
    send(
        work(&state, move |Shared { store, .. }| {
            store.steadily(|| service::verify(&store.histories()?, &look))
        })
        .await?,
    )
}

/// The types of change or, as linked data, the whole change ontology.
#[utoipa::path(get, path = "/api/v1/types", tag = "service", params(Look), responses((status = 200, body = Types)))]
pub(super) async fn types(request: HttpRequest) -> Response {
    send(service::types(None, &look(&request, Format::TYPES)?)?)
}

/// Whether the server is up. It needs no token.
#[utoipa::path(get, path = "/health", tag = "service", responses((status = 200, body = Object)))]
pub(super) async fn health() -> HttpResponse {
    HttpResponse::Ok()
        .json(serde_json::json!({ "status": "ok", "version": env!("CARGO_PKG_VERSION") }))
}

/// Counts and timings for Prometheus.
#[utoipa::path(get, path = "/metrics", operation_id = "metrics", tag = "service", responses((status = 200, body = String, content_type = "text/plain")))]
pub(super) async fn prometheus(state: State) -> Response {
    Ok(HttpResponse::Ok()
        .content_type("text/plain; version=0.0.4")
        .body(work(&state, metrics::report).await?))
}
