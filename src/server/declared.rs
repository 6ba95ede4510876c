//! The routes that are made from the declarations in `service`.

use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderValue};
use actix_web::{HttpRequest, HttpResponse, web};

use super::body;
use super::conditions::Conditions;
use super::form::Form;
use super::problem::ProblemDocument;
use super::request::{output_options, segment};
use super::respond::{Response, send};
use super::state::{Shared, State, work, work_in};
use crate::error::Result;
use crate::service::message::{BodyKind, Message, Parameters};
use crate::service::{
    Context, EditRequest, Method, OutputOptions, Question, Registry, Route, Target, register_all,
};

/// A path, and the handler of one method on it.
pub(super) type Handler = (String, actix_web::Route);

pub(super) fn handlers() -> Vec<Handler> {
    register_all(Vec::new())
}

impl Registry for Vec<Handler> {
    fn question<Q: Question>(&mut self) {
        self.push((Q::ROUTE.full_path(), by_method(&Q::ROUTE).to(ask::<Q>)));
    }

    fn edit<E: EditRequest>(&mut self) {
        self.push((E::ROUTE.full_path(), by_method(&E::ROUTE).to(edit::<E>)));
    }
}

fn by_method(route: &Route) -> actix_web::Route {
    match route.method {
        Method::Get => web::get(),
        Method::Post => web::post(),
        Method::Delete => web::delete(),
    }
}

/// Reads the parameters from the path, the query string and the body.
async fn read<P: Parameters>(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<P, ProblemDocument> {
    let mut message = Message { query: request.query_string().to_owned(), ..Message::default() };
    for (name, _) in request.match_info().iter() {
        message.segments.insert(name.to_owned(), segment(request, name));
    }
    match P::body_kind() {
        Some(BodyKind::Json(_)) => message.json = Some(body::bytes(state, request, payload).await?),
        Some(BodyKind::File) => {
            message.file = Form::read(state, request, payload).await?.file("file")
        }
        None => {}
    }
    Ok(P::read(&mut message)?)
}

/// A hash of all that an answer depends on, apart from the history.
fn variant(request: &HttpRequest, OutputOptions { format, lang, color }: &OutputOptions) -> u64 {
    // Rewording this text would invalidate the ETags that clients hold.
    let text = format!(
        "{} {} Look {{ format: {format:?}, lang: {lang:?}, color: {color} }}",
        env!("CARGO_PKG_VERSION"),
        request.uri()
    );
    xxhash_rust::xxh3::xxh3_64(text.as_bytes())
}

/// Answers a question, or says that the client's cached copy is still good.
async fn ask<Q: Question>(state: State, request: HttpRequest, payload: web::Payload) -> Response {
    let parameters: Q::Parameters = read(&state, &request, payload).await?;
    let name = segment(&request, "name");
    let options = output_options(&request, Q::ROUTE.formats)?;
    let variant = variant(&request, &options);
    let is_cacheable = Q::ROUTE.method == Method::Get && Q::IS_CACHEABLE;
    let conditions = Conditions::of(&request)?;
    let answer = move |shared: &Shared| {
        shared.store.read(&name, |history| {
            let revision = history.revision();
            let tag = format!("{revision}-{variant:x}");
            if conditions.is_cached(&name, &revision, &tag)? && is_cacheable {
                return Ok((tag, None));
            }
            let context = Context::new(history, &options).with_limits(shared.settings.limits.get());
            Ok((tag, Some(Q::reply(&parameters, &context)?)))
        })
    };
    let (tag, reply) = match Q::IS_HEAVY {
        true => work_in(&state.heavy_reads, &state, answer).await?,
        false => work(&state, answer).await?,
    };
    let mut response = match reply {
        Some(reply) => send(reply)?,
        None => HttpResponse::new(StatusCode::NOT_MODIFIED),
    };
    if is_cacheable && let Ok(tag) = HeaderValue::from_str(&format!("W/\"{tag}\"")) {
        let headers = response.headers_mut();
        headers.append(header::ETAG, tag);
        headers.append(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        headers.append(header::VARY, HeaderValue::from_static("Accept, Accept-Language"));
    }
    Ok(response)
}

async fn edit<E: EditRequest>(
    state: State,
    request: HttpRequest,
    payload: web::Payload,
) -> Response {
    let parameters: E::Parameters = read(&state, &request, payload).await?;
    let name = segment(&request, "name");
    let conditions = Conditions::of(&request)?;
    let options = output_options(&request, E::ROUTE.formats)?;
    let reply = work_in(&state.edits, &state, move |shared| {
        let revision = conditions.for_edit(&shared.store, &name)?;
        let target = Target { history: &name, revision: revision.as_deref() };
        E::reply(&parameters, &shared.store, target, &options)
    })
    .await?;
    tracing::info!(request = format!("{} {}", request.method(), request.path()), "edited");
    send(reply)
}
