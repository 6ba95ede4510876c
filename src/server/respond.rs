//! From a reply to a response.

use actix_web::HttpResponse;

use super::problem::ProblemDocument;
use crate::error::Result;
use crate::graph::iri;
use crate::prose;
use crate::service::Reply;

/// A response has this header once for each warning, with the text percent-encoded.
pub(crate) const WARNINGS_HEADER: &str = "ontotrace-warning";
/// A response has this header if it reports a check or a validation that failed.
pub(crate) const FAILED_HEADER: &str = "ontotrace-failed";

pub(super) type Response = Result<HttpResponse, ProblemDocument>;

/// Proxies refuse large headers, so the warnings are cut to a number and a length.
const MAX_WARNINGS: usize = 24;
const CHARACTERS_PER_WARNING: usize = 120;
/// These further characters are divided among the warnings.
const SHARED_CHARACTERS: usize = 2000;

pub(super) fn send(reply: Reply) -> Response {
    let mut response = HttpResponse::Ok();
    let warnings = &reply.warnings[..reply.warnings.len().min(MAX_WARNINGS)];
    for warning in warnings {
        let length = CHARACTERS_PER_WARNING + SHARED_CHARACTERS / warnings.len();
        response.append_header((WARNINGS_HEADER, iri::encode(&prose::one_line(warning, length))));
    }
    if reply.failed {
        response.insert_header((FAILED_HEADER, "true"));
    }
    Ok(response.content_type(reply.media_type).body(reply.body.into_bytes()?))
}
