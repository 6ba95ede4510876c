//! The HTTP service: the API, SPARQL and the explorer.

mod access;
mod api;
mod edits;
mod explorer;
mod fields;
mod files;
mod form;
mod ingest;
mod metrics;
mod openapi;
mod problem;
mod respond;
mod sparql;

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

use actix_web::middleware::{Compress, Condition, from_fn};
use actix_web::{App, HttpServer, web};
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::error::{Error, Result};
use crate::service::{LimitFlags, QueryLimitFlags};
use crate::store::{Address, Store};
pub(crate) use ingest::{Event, PROGRESS};
pub(crate) use problem::ProblemDocument;
pub(crate) use respond::{FAILED_HEADER, WARNINGS_HEADER};

/// How long requests in progress get to finish once the server is told to stop.
const GRACE_SECONDS: u64 = 60;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Settings {
    /// The address to listen on. Port 0 takes any free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7979")]
    bind: String,
    /// Ask for the token on reads too
    #[arg(long)]
    private: bool,
    /// Let pages of this origin read the API, such as https://dashboard.example.org
    #[arg(long, value_name = "ORIGIN")]
    cors: Vec<String>,
    /// A host name under which a proxy passes requests to this server on loopback
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Write a line of JSON to stderr for each request
    #[arg(long)]
    pub(crate) log_requests: bool,
    /// Bytes that one request may send
    #[arg(long, value_name = "N", default_value_t = 1 << 30, help_heading = "Limits")]
    max_upload_bytes: usize,
    #[command(flatten)]
    pub(crate) limits: LimitFlags,
    #[command(flatten)]
    query_limits: QueryLimitFlags,
}

/// What all requests share.
struct Shared {
    store: Store,
    settings: Settings,
    is_loopback: bool,
    /// The token that the user set.
    token: Option<String>,
    /// A token for those who can read the store's files, and so could write to them anyway.
    owner_token: String,
    metrics: metrics::Metrics,
}

type State = web::Data<Shared>;

/// Serves a store until the process is told to stop. `ready` is given the address once it takes requests.
pub(crate) fn serve(
    store: Store,
    settings: Settings,
    token: Option<String>,
    ready: impl FnOnce(&str, bool),
) -> Result<()> {
    if settings.private && token.is_none() {
        return Err(Error::input("--private needs a token: set ONTOTRACE_TOKEN or --token"));
    }
    if let Some(origin) = settings.cors.iter().find(|origin| !access::is_origin(origin)) {
        return Err(Error::input(format!(
            "{origin} is not an origin; write it as https://host or https://host:port"
        )));
    }
    let (listener, address, is_loopback) = listen(&settings.bind)?;
    let (url, is_read_only) = (format!("http://{address}"), !is_loopback && token.is_none());
    let failed = |error: &dyn std::fmt::Display| Error::system("the server failed", error);
    let owner_token = [getrandom::u64(), getrandom::u64()]
        .into_iter()
        .map(|random| random.map(|random| format!("{random:016x}")))
        .collect::<Result<String, _>>();
    let owner_token = owner_token.map_err(|error| failed(&error))?;
    store.announce(&Address { url: url.clone(), token: Some(owner_token.clone()) })?;
    let state = State::new(Shared {
        store,
        settings,
        is_loopback,
        token,
        owner_token,
        metrics: metrics::Metrics::default(),
    });
    warm(&state);

    let shared = state.clone();
    let server = HttpServer::new(move || {
        let docs = SwaggerUi::new("/docs/{_:.*}")
            .config(Config::new(["/openapi.json"]).validator_url("none"));
        App::new()
            .app_data(shared.clone())
            .wrap(from_fn(access::guard))
            .wrap(Condition::new(
                !shared.settings.cors.is_empty(),
                access::cors(&shared.settings.cors),
            ))
            .wrap(Compress::default())
            .wrap(from_fn(metrics::observe))
            .configure(api::routes)
            .configure(explorer::routes)
            .service(web::redirect("/docs", "/docs/"))
            .service(docs)
    });
    let running = actix_web::rt::System::new().block_on(async {
        let server = server.shutdown_timeout(GRACE_SECONDS).listen(listener)?.run();
        ready(&url, is_read_only);
        server.await
    });
    running.map_err(|error| failed(&error))?;
    state.store.close();
    Ok(())
}

/// The socket, an address at which this machine reaches it, and whether no other machine does.
fn listen(bind: &str) -> Result<(TcpListener, SocketAddr, bool)> {
    let failed = |error| {
        Error::input(format!("cannot listen on {bind}: {error}; --bind names another address"))
    };
    let listener = TcpListener::bind(bind).map_err(failed)?;
    let (address, is_loopback) = reach(listener.local_addr().map_err(failed)?);
    Ok((listener, address, is_loopback))
}

fn reach(mut address: SocketAddr) -> (SocketAddr, bool) {
    let is_loopback = address.ip().is_loopback();
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    (address, is_loopback)
}

/// Loads, in the background, what the first search and the first page of a term would otherwise wait for.
fn warm(state: &State) {
    let state = state.clone();
    std::thread::spawn(move || {
        for history in state.store.histories().unwrap_or_default() {
            _ = history.catalog();
            history.warm();
        }
    });
}

#[cfg(test)]
mod tests {
    use actix_web::test::{TestRequest, call_service, init_service};
    use clap::{Args, FromArgMatches};

    use super::*;

    /// It opens no socket, since no test may listen where another machine can reach it.
    #[test]
    fn off_loopback_and_with_no_token_only_the_owner_writes() {
        let (address, is_loopback) = reach("0.0.0.0:7979".parse().unwrap());
        assert_eq!(address.to_string(), "127.0.0.1:7979");
        let flags = Settings::augment_args(clap::Command::new("serve")).get_matches_from(["serve"]);
        let state = State::new(Shared {
            store: Store::in_memory().unwrap(),
            settings: Settings::from_arg_matches(&flags).unwrap(),
            is_loopback,
            token: None,
            owner_token: "owner".to_owned(),
            metrics: metrics::Metrics::default(),
        });
        let write = || {
            TestRequest::post()
                .uri("/api/v1/histories/h/versions?version=1")
                .set_payload("<a:a> <a:b> <a:c> .")
        };
        let requests = [
            (TestRequest::get().uri("/api/v1/histories"), 200),
            (write(), 403),
            (TestRequest::post().uri("/sparql").set_payload("ASK {}"), 200),
            (write().insert_header(("Authorization", "Bearer owner")), 201),
        ];
        actix_web::rt::System::new().block_on(async {
            let app = init_service(
                App::new().app_data(state).wrap(from_fn(access::guard)).configure(api::routes),
            )
            .await;
            for (request, status) in requests {
                assert_eq!(call_service(&app, request.to_request()).await.status(), status);
            }
        });
    }
}
