//! Who may do what, and the headers that keep other sites out.

use std::net::IpAddr;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::http::{Method, StatusCode, Uri};
use actix_web::middleware::Next;
use actix_web::{HttpRequest, ResponseError};
use subtle::ConstantTimeEq;

use super::problem::ProblemDocument;
use super::respond::header_text;
use super::{Shared, State, fields};

/// The explorer loads its own scripts and styles, and nothing else.
pub(super) const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'";
/// Reports and pictures carry their style, and run nothing.
const DOCUMENT_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const DOCS_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

/// The POST routes that change nothing.
const READING: [&str; 9] = [
    "/sparql",
    "/api/v1/diff",
    "/api/v1/check",
    "/api/v1/validate",
    "/api/v1/query",
    "/api/v1/query/check",
    "/api/v1/histories/{name}/fate",
    "/api/v1/histories/{name}/impact",
    "/api/v1/histories/{name}/migrate",
];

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

/// The token as a bearer's or, since that is what a browser can ask for, as the password of any user.
fn has_token(request: &HttpRequest, shared: &Shared) -> bool {
    use base64::Engine;
    let given =
        match header_text(request, header::AUTHORIZATION).and_then(|value| value.split_once(' ')) {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => {
                Some(token.trim().to_owned())
            }
            Some((scheme, pair)) if scheme.eq_ignore_ascii_case("basic") => {
                let pair = base64::engine::general_purpose::STANDARD
                    .decode(pair.trim())
                    .ok()
                    .and_then(|pair| String::from_utf8(pair).ok());
                pair.and_then(|pair| Some(pair.split_once(':')?.1.to_owned()))
            }
            _ => None,
        };
    given.is_some_and(|given| {
        shared
            .token
            .iter()
            .chain([&shared.owner_token])
            .any(|token| token.as_bytes().ct_eq(given.as_bytes()).into())
    })
}

fn admit(request: &HttpRequest, shared: &Shared) -> Result<(), ProblemDocument> {
    let refuse = |status, detail: &str| Err(ProblemDocument::new(status, detail));
    let host = header_text(request, header::HOST).unwrap_or("localhost");
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| !port.contains(']'))
        .map_or(host, |(name, _)| name);
    let is_proxied = |name: &str| {
        shared.settings.allow_host.iter().any(|allowed| allowed.eq_ignore_ascii_case(name))
    };
    let is_local = name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback());
    // A page of another site can reach loopback under its own host name, by pointing that name here.
    if shared.is_loopback && !is_local && !is_proxied(name) {
        return refuse(
            StatusCode::FORBIDDEN,
            "this server does not go by that host name; --allow-host adds one",
        );
    }
    let route = request.match_pattern().unwrap_or_default();
    let writes = !(request.method().is_safe()
        || (request.method() == Method::POST && READING.contains(&route.as_str())));
    let origin = header_text(request, header::ORIGIN);
    let is_foreign = origin
        .map(|origin| origin.split_once("://").map_or(origin, |(_, rest)| rest))
        .is_some_and(|other| !other.eq_ignore_ascii_case(host) && !is_proxied(other));
    let is_trusted = has_token(request, shared);
    // A browser adds a password by itself, but never a bearer token.
    let is_deliberate = is_trusted
        && header_text(request, header::AUTHORIZATION)
            .is_some_and(|value| value.to_lowercase().starts_with("bearer"));
    let needs_token = (writes && (shared.token.is_some() || !shared.is_loopback || !is_local))
        || (shared.settings.private && route != "/health");
    match () {
        () if writes && is_foreign && !is_deliberate => {
            refuse(StatusCode::FORBIDDEN, "a page of another origin may not write here")
        }
        () if !needs_token || is_trusted => Ok(()),
        () if shared.token.is_none() => refuse(
            StatusCode::FORBIDDEN,
            "from elsewhere than loopback this server is read-only, since it was started with no token",
        ),
        () if request.headers().contains_key(header::AUTHORIZATION) => {
            refuse(StatusCode::UNAUTHORIZED, "that is not the server's token")
        }
        () => refuse(
            StatusCode::UNAUTHORIZED,
            "this needs the server's token: as `Authorization: Bearer TOKEN`, as a password, or in ONTOTRACE_TOKEN for the CLI",
        ),
    }
}

pub(super) async fn guard(
    state: State,
    mut request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse<BoxBody>> {
    // The connection still knows that it was HEAD, and leaves the body out.
    if request.method() == Method::HEAD {
        request.head_mut().method = Method::GET;
    }
    let admitted =
        admit(request.request(), &state).and_then(|()| Ok(fields::check_query(request.request())?));
    let mut response = match admitted {
        Ok(()) => next.call(request).await?.map_into_boxed_body(),
        Err(problem) => request.into_response(problem.error_response()),
    };
    let status = response.status();
    let is_explained = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| !kind.as_bytes().starts_with(b"text/plain"));
    // What the framework refuses by itself has no problem document.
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
