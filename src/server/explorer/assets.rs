//! The scripts, the styles and the icon, which are built into the program.

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse};

use crate::server::request::header_text;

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

pub(super) async fn asset(request: HttpRequest) -> HttpResponse {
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
