//! Who may do what, and the headers that keep other sites out.

use std::net::IpAddr;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::http::{Method, StatusCode, Uri, Version};
use actix_web::middleware::Next;
use actix_web::{HttpRequest, ResponseError};
use base64::Engine;
use subtle::ConstantTimeEq;

use super::problem::ProblemDocument;
use super::request::header_text;
use super::state::{Shared, State};

/// The explorer loads its own scripts and styles, and nothing else.
pub(super) const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'self'";
/// Reports and pictures carry their style, and run nothing.
const DOCUMENT_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const DOCS_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; \
    img-src 'self' data:; frame-ancestors 'none'";

pub(super) fn is_origin(text: &str) -> bool {
    text.parse::<Uri>().is_ok_and(|uri| {
        uri.scheme()
            .zip(uri.authority())
            .is_some_and(|(scheme, host)| text == format!("{scheme}://{host}"))
    })
}

pub(super) fn cors(origins: &[String]) -> actix_cors::Cors {
    let cors = actix_cors::Cors::default()
        .allow_any_method()
        .allow_any_header()
        .expose_any_header()
        .max_age(3600)
        .block_on_origin_mismatch(false);
    origins.iter().fold(cors, |cors, origin| cors.allowed_origin(origin))
}

/// The token in a request. A browser can only ask its user for a password, so the password of any
/// user counts as well as a bearer token.
fn given_token(request: &HttpRequest) -> Option<String> {
    let (scheme, credentials) = header_text(request, header::AUTHORIZATION)?.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        Some(credentials.trim().to_owned())
    } else if scheme.eq_ignore_ascii_case("basic") {
        let decoded = base64::engine::general_purpose::STANDARD.decode(credentials.trim()).ok()?;
        let user_and_password = String::from_utf8(decoded).ok()?;
        user_and_password.split_once(':').map(|(_, password)| password.to_owned())
    } else {
        None
    }
}

pub(super) fn has_token(request: &HttpRequest, shared: &Shared) -> bool {
    let Some(given) = given_token(request) else { return false };
    let mut tokens = shared.token.iter().chain([&shared.owner_token]);
    tokens.any(|token| token.as_bytes().ct_eq(given.as_bytes()).into())
}

/// The value of a `Host` header without its port. An IPv6 address has colons of its own.
fn host_name(host: &str) -> &str {
    match host.rsplit_once(':') {
        Some((name, port)) if !port.contains(']') => name,
        _ => host,
    }
}

/// A proxy on this machine makes every visitor look local. With its default settings nginx adds no
/// header at all, and only its HTTP/1.0 gives it away.
fn may_be_proxied(request: &HttpRequest, shared: &Shared) -> bool {
    let is_sign = |name: &HeaderName| {
        let name = name.as_str();
        name.starts_with("x-forwarded-") || ["forwarded", "via", "x-real-ip"].contains(&name)
    };
    !shared.settings.allow_host.is_empty()
        || request.version() < Version::HTTP_11
        || request.headers().keys().any(is_sign)
}

fn admit(request: &HttpRequest, shared: &Shared) -> Result<(), ProblemDocument> {
    let forbidden = |detail: &str| Err(ProblemDocument::new(StatusCode::FORBIDDEN, detail));
    let unauthorized = |detail: &str| Err(ProblemDocument::new(StatusCode::UNAUTHORIZED, detail));
    let is_proxied = |name: &str| {
        shared.settings.allow_host.iter().any(|allowed| allowed.eq_ignore_ascii_case(name))
    };
    let host = header_text(request, header::HOST).unwrap_or("localhost");
    let name = host_name(host);
    let is_local = name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback());
    // Another site can point its own host name at loopback, and its pages would then reach us.
    if shared.is_loopback && !is_local && !is_proxied(name) {
        return forbidden("this server does not go by that host name; --allow-host adds one");
    }

    let writes = shared.operations.writes(request);
    let is_trusted = has_token(request, shared);
    let authorization = header_text(request, header::AUTHORIZATION);
    let is_foreign = header_text(request, header::ORIGIN).is_some_and(|origin| {
        let origin_host = origin.split_once("://").map_or(origin, |(_, rest)| rest);
        !origin_host.eq_ignore_ascii_case(host) && !is_proxied(origin_host)
    });
    // A browser adds a saved password to any request by itself, but never a bearer token.
    let is_bearer = authorization.is_some_and(|value| value.to_lowercase().starts_with("bearer"));
    if writes && is_foreign && !(is_trusted && is_bearer) {
        return forbidden("a page of another origin may not write here");
    }

    let anyone_may_write = shared.token.is_none()
        && shared.is_loopback
        && is_local
        && !may_be_proxied(request, shared);
    let anyone_may_read =
        !shared.settings.private || request.match_pattern().as_deref() == Some("/health");
    if is_trusted || (anyone_may_read && (!writes || anyone_may_write)) {
        Ok(())
    } else if shared.token.is_none() {
        forbidden(
            "from another machine or through a proxy this server is read-only, since it was started \
             with no token",
        )
    } else if authorization.is_some() {
        unauthorized("that is not the server's token")
    } else {
        unauthorized(
            "this needs the server's token: as `Authorization: Bearer TOKEN`, as a password, or in \
             ONTOTRACE_TOKEN for the CLI",
        )
    }
}

pub(super) async fn guard(
    state: State,
    mut request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse<BoxBody>> {
    // HEAD is routed as GET. The connection remembers the method, and sends no body.
    if request.method() == Method::HEAD {
        request.head_mut().method = Method::GET;
    }
    let admitted = admit(request.request(), &state)
        .and_then(|()| Ok(state.operations.check_query(request.request())?));
    let mut response = match admitted {
        Ok(()) => next.call(request).await?.map_into_boxed_body(),
        Err(problem) => request.into_response(problem.error_response()),
    };
    let status = response.status();
    let is_explained = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| !kind.as_bytes().starts_with(b"text/plain"));
    // Actix refuses an unknown route or method by itself, so that needs a problem document.
    if status.is_client_error() && !is_explained {
        let mut problem = ProblemDocument::new(
            status,
            "no route takes this request; /docs lists those there are",
        )
        .error_response();
        if let Some(methods) = response.headers().get(header::ALLOW) {
            problem.headers_mut().insert(header::ALLOW, methods.clone());
        }
        response = response.into_response(problem);
    }
    let policy =
        if response.request().path().starts_with("/docs") { DOCS_POLICY } else { DOCUMENT_POLICY };
    let headers: [(HeaderName, &'static str); 3] = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    for (name, value) in headers {
        if !response.headers().contains_key(&name) {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
    }
    Ok(response)
}
