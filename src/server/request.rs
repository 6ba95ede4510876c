//! Reads the path, the query string and the headers of a request.

use actix_web::HttpRequest;
use actix_web::http::header::{self, Accept, Header, HeaderName, Quality};

use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::report::Format;
use crate::service::{OutputOptions, message};

pub(super) fn header_text(request: &HttpRequest, name: HeaderName) -> Option<&str> {
    request.headers().get(name).map(|value| value.to_str().unwrap_or("\u{fffd}"))
}

pub(super) fn parameters<T: DeserializeOwned>(request: &HttpRequest) -> Result<T> {
    message::from_query(request.query_string())
}

/// A variable part of the path, decoded. It is empty if the route has no such part.
pub(super) fn segment(request: &HttpRequest, name: &str) -> String {
    percent_encoding::percent_decode_str(request.match_info().query(name))
        .decode_utf8_lossy()
        .into_owned()
}

/// Those of the formats that the request accepts by name, the most wanted first.
pub(super) fn accepted(request: &HttpRequest, offered: &[Format]) -> Vec<Format> {
    let mut accept = Accept::parse(request).unwrap_or(Accept(Vec::new()));
    // A quality of 0 means "not this".
    accept.retain(|wanted| wanted.quality > Quality::ZERO);
    let ranked = accept.ranked();
    let format = |media_type: &str| {
        let media_type = media_type.replace("sparql-results+", "");
        offered.iter().copied().find(|format| {
            *format != Format::Text && format.media_type().split(';').next() == Some(&media_type)
        })
    };
    ranked.iter().filter_map(|media_type| format(media_type.essence_str())).collect()
}

/// How to write the answer. The query string wins over the headers, and `Accept` counts only on
/// the routes that offer RDF.
pub(super) fn output_options(request: &HttpRequest, offered: &[Format]) -> Result<OutputOptions> {
    let mut options: OutputOptions = parameters(request)?;
    if options.format.is_none() && offered.contains(&Format::Turtle) {
        options.format = accepted(request, offered).first().copied();
    }
    if options.lang.is_none() {
        options.lang = header_text(request, header::ACCEPT_LANGUAGE).map(str::to_owned);
    }
    match options.format {
        Some(format) if !offered.contains(&format) => Err(format.refused(offered)),
        _ => Ok(options),
    }
}
