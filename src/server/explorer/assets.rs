//! The scripts, the styles and the icon, which are built into the program.

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse};

use crate::server::conditions::Tags;

macro_rules! scripts {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

const SCRIPTS: &[(&str, &str)] = scripts![
    "explorer.js",
    "dom.js",
    "search.js",
    "details.js",
    "spans.js",
    "edits.js",
    "add.js",
    "sparql.js",
    "query.js",
    "query-canvas.js",
    "query-document.js",
    "query-results.js"
];
const ICON: &str = include_str!("../assets/icon.svg");

/// The name and the content of each file.
pub(super) fn all() -> impl Iterator<Item = (&'static str, String)> {
    let style =
        [crate::report::STYLE, crate::diagram::STYLE, include_str!("../assets/explorer.css")];
    let scripts = SCRIPTS.iter().map(|&(name, script)| (name, script.to_owned()));
    [("explorer.css", style.concat()), ("icon.svg", ICON.to_owned())].into_iter().chain(scripts)
}

pub(super) async fn asset(request: HttpRequest) -> HttpResponse {
    let Some((name, body)) = all().find(|(name, _)| *name == request.match_info().query("file"))
    else {
        return HttpResponse::NotFound().finish();
    };
    let media_type = match name.rsplit('.').next() {
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    };
    let hash = format!("{:x}", xxhash_rust::xxh3::xxh3_64(body.as_bytes()));
    if Tags::of(&request, header::IF_NONE_MATCH).is_some_and(|tags| tags.has(&hash)) {
        return HttpResponse::NotModified().finish();
    }
    HttpResponse::Ok()
        .content_type(format!("{media_type}; charset=utf-8"))
        .insert_header((header::ETAG, format!("W/\"{hash}\"")))
        .insert_header((header::CACHE_CONTROL, "no-cache"))
        .body(body)
}
