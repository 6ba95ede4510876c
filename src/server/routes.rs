//! The routes of the API.

use std::collections::BTreeMap;

use actix_web::HttpResponse;
use actix_web::web::{self, get, post};

use super::{declared, files, ingest, openapi, sparql, store};

pub(super) fn configure(config: &mut web::ServiceConfig) {
    let hand_written = [
        ("/api/v1/histories", get().to(store::histories)),
        ("/api/v1/histories/{name}/versions", post().to(ingest::ingest)),
        ("/api/v1/search", get().to(store::search_all)),
        ("/api/v1/types", get().to(store::types)),
        ("/api/v1/verify", get().to(store::verify_all)),
        ("/api/v1/backup", get().to(store::backup)),
        ("/api/v1/diff", post().to(files::diff)),
        ("/api/v1/check", post().to(files::check)),
        ("/api/v1/validate", post().to(files::validate)),
        ("/api/v1/query", post().to(sparql::query)),
        ("/api/v1/query/check", post().to(sparql::check_query)),
        ("/api/v1/query/terms", get().to(sparql::query_terms)),
        ("/sparql", get().to(sparql::sparql_get)),
        ("/sparql", post().to(sparql::sparql_post)),
        ("/openapi.json", get().to(async || HttpResponse::Ok().json(&*openapi::DOCUMENT))),
        ("/health", get().to(store::health)),
        ("/metrics", get().to(store::metrics)),
    ];
    let mut handlers = declared::handlers();
    handlers.extend(hand_written.map(|(path, handler)| (path.to_owned(), handler)));

    // All methods of a path share one resource, so that any other method is answered with 405.
    let mut by_path: BTreeMap<String, Vec<actix_web::Route>> = BTreeMap::new();
    for (path, handler) in handlers {
        by_path.entry(path).or_default().push(handler);
    }
    for (path, handlers) in by_path {
        config.service(handlers.into_iter().fold(web::resource(path), actix_web::Resource::route));
    }
}
