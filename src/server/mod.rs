//! The HTTP service: the API, SPARQL and the explorer.

mod access;
mod body;
mod conditions;
mod declared;
mod explorer;
mod files;
mod form;
mod form_schemas;
mod ingest;
mod lanes;
mod metrics;
mod openapi;
mod operations;
mod problem;
mod request;
mod respond;
mod routes;
mod sparql;
mod state;
mod store;

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::time::Instant;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Compress, Condition, Next, from_fn};
use actix_web::{App, HttpServer, web};
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::error::{Error, Result};
use crate::store::{Address, Store};
pub(crate) use explorer::site;
pub(crate) use ingest::{Event, PROGRESS};

use operations::Operations;
pub(crate) use problem::ProblemDocument;
pub(crate) use respond::{FAILED_HEADER, WARNINGS_HEADER};
pub(crate) use state::Settings;
use state::{Shared, State};

/// How long requests in progress get to finish once the server is told to stop.
const GRACE_SECONDS: u64 = 60;

/// Where a server takes requests.
pub(crate) struct Listening {
    pub(crate) url: String,
    /// Whether it refuses writes from other machines, because it has no token to ask for.
    pub(crate) is_read_only: bool,
}

/// Serves a store until the process is told to stop. `ready` is given the address once it takes
/// requests.
pub(crate) fn serve(
    store: Store,
    settings: Settings,
    token: Option<String>,
    ready: impl FnOnce(&Listening),
) -> Result<()> {
    if settings.private && token.is_none() {
        return Err(Error::input("--private needs a token: set ONTOTRACE_TOKEN or --token"));
    }
    if let Some(origin) = settings.cors.iter().find(|origin| !access::is_origin(origin)) {
        return Err(Error::input(format!(
            "{origin} is not an origin; write it as https://host or https://host:port"
        )));
    }
    let (listener, Reach { address, is_loopback }) = listen(&settings.bind)?;
    let listening = Listening {
        url: format!("http://{address}"),
        is_read_only: !is_loopback && token.is_none(),
    };
    let failed =
        |error: &dyn std::fmt::Display| Error::system("the server failed", error.to_string());
    let owner_token = random_token().map_err(|error| failed(&error))?;
    store.announce(&Address { url: listening.url.clone(), token: Some(owner_token.clone()) })?;
    let state = State::new(Shared::new(
        store,
        settings,
        is_loopback,
        token,
        owner_token,
        Operations::of(&openapi::DOCUMENT),
    )?);
    state::warm(&state);

    let shared = state.clone();
    let server = HttpServer::new(move || {
        let docs = SwaggerUi::new("/docs/{_:.*}")
            .config(Config::new(["../openapi.json"]).validator_url("none"));
        App::new()
            .app_data(shared.clone())
            .wrap(from_fn(access::guard))
            .wrap(Condition::new(
                !shared.settings.cors.is_empty(),
                access::cors(&shared.settings.cors),
            ))
            .wrap(Compress::default())
            .wrap(from_fn(observe))
            .configure(routes::configure)
            .configure(explorer::routes)
            .service(web::redirect("/docs", "docs/"))
            .service(docs)
    });
    let running = actix_web::rt::System::new().block_on(async {
        // A client that closes its side has left, and its request is then dropped.
        let server = server
            .h1_allow_half_closed(false)
            .shutdown_timeout(GRACE_SECONDS)
            .listen(listener)?
            .run();
        ready(&listening);
        server.await
    });
    running.map_err(|error| failed(&error))?;
    state.store.close();
    Ok(())
}

fn random_token() -> Result<String, getrandom::Error> {
    Ok(format!("{:016x}{:016x}", getrandom::u64()?, getrandom::u64()?))
}

/// Logs each request, and counts it for Prometheus.
async fn observe(
    state: State,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let started = Instant::now();
    let response = next.call(request).await?;
    let seconds = started.elapsed().as_secs_f64();
    let (request, status) = (response.request(), response.status().as_u16());
    tracing::debug!(method = %request.method(), path = request.path(), status, seconds, "request");
    state.metrics.record(request.match_pattern().as_deref().unwrap_or("other"), status, seconds);
    Ok(response)
}

/// How a socket can be reached.
struct Reach {
    /// An address that works from this machine.
    address: SocketAddr,
    /// Whether no other machine can reach it.
    is_loopback: bool,
}

fn listen(bind: &str) -> Result<(TcpListener, Reach)> {
    let failed = |error| {
        Error::input(format!("cannot listen on {bind}: {error}; --bind names another address"))
    };
    let listener = TcpListener::bind(bind).map_err(failed)?;
    let reach = reach(listener.local_addr().map_err(failed)?);
    Ok((listener, reach))
}

fn reach(mut address: SocketAddr) -> Reach {
    let is_loopback = address.ip().is_loopback();
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    Reach { address, is_loopback }
}

#[cfg(test)]
mod tests {
    use actix_web::test::{TestRequest, call_service, init_service};
    use clap::{Args, FromArgMatches};

    use super::*;

    /// It opens no socket, since no test may listen where another machine can reach it.
    #[test]
    fn off_loopback_and_with_no_token_only_the_owner_writes() {
        let Reach { address, is_loopback } = reach("0.0.0.0:7979".parse().unwrap());
        assert_eq!(address.to_string(), "127.0.0.1:7979");
        let flags = Settings::augment_args(clap::Command::new("serve")).get_matches_from(["serve"]);
        let (store, settings) =
            (Store::in_memory().unwrap(), Settings::from_arg_matches(&flags).unwrap());
        let state = State::new(
            Shared::new(
                store,
                settings,
                is_loopback,
                None,
                "owner".to_owned(),
                Operations::of(&openapi::DOCUMENT),
            )
            .unwrap(),
        );
        let write = || {
            TestRequest::post()
                .uri("/api/v1/histories/h/versions?version=1")
                .set_payload("<a:a> <a:b> <a:c> .")
        };
        let requests = [
            (TestRequest::get().uri("/api/v1/histories"), 200),
            (write(), 403),
            (TestRequest::post().uri("/api/v1/validate").set_payload("Add_Class(A)"), 200),
            (write().insert_header(("Authorization", "Bearer owner")), 201),
        ];
        actix_web::rt::System::new().block_on(async {
            let app = init_service(
                App::new()
                    .app_data(state)
                    .wrap(from_fn(access::guard))
                    .configure(routes::configure),
            )
            .await;
            for (request, status) in requests {
                assert_eq!(call_service(&app, request.to_request()).await.status(), status);
            }
        });
    }
}
