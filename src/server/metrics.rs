//! A log line for each request, and counts for Prometheus.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Instant;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::Next;
use parking_lot::Mutex;

use super::{Shared, State};
use crate::error::Result;

const BUCKETS: [f64; 9] = [0.001, 0.005, 0.02, 0.05, 0.2, 1.0, 5.0, 30.0, f64::INFINITY];

#[derive(Default)]
struct Timing {
    by_status: BTreeMap<u16, u64>,
    within: [u64; BUCKETS.len()],
    seconds: f64,
}

/// By route, so that no caller can make up new series.
#[derive(Default)]
pub(super) struct Metrics(Mutex<BTreeMap<String, Timing>>);

pub(super) async fn observe(
    state: State,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let started = Instant::now();
    let response = next.call(request).await?;
    let (request, status, seconds) =
        (response.request(), response.status().as_u16(), started.elapsed().as_secs_f64());
    tracing::debug!(method = %request.method(), path = request.path(), status, seconds, "request");
    let mut routes = state.metrics.0.lock();
    let timing =
        routes.entry(request.match_pattern().unwrap_or_else(|| "other".to_owned())).or_default();
    *timing.by_status.entry(status).or_default() += 1;
    timing
        .within
        .iter_mut()
        .zip(BUCKETS)
        .for_each(|(count, bound)| *count += u64::from(seconds <= bound));
    timing.seconds += seconds;
    drop(routes);
    Ok(response)
}

pub(super) fn report(shared: &Shared) -> Result<String> {
    let mut counts =
        "# HELP ontotrace_requests_total Requests answered.\n# TYPE ontotrace_requests_total counter\n".to_owned();
    let mut times =
        "# HELP ontotrace_request_seconds Time to answer.\n# TYPE ontotrace_request_seconds histogram\n".to_owned();
    for (route, Timing { by_status, within, seconds }) in shared.metrics.0.lock().iter() {
        by_status.iter().for_each(|(status, count)| {
            _ = writeln!(
                counts,
                "ontotrace_requests_total{{route=\"{route}\",status=\"{status}\"}} {count}"
            )
        });
        for (bound, count) in BUCKETS.iter().zip(within) {
            _ = writeln!(
                times,
                "ontotrace_request_seconds_bucket{{route=\"{route}\",le=\"{}\"}} {count}",
                bound.to_string().replace("inf", "+Inf")
            );
        }
        _ = writeln!(
            times,
            "ontotrace_request_seconds_sum{{route=\"{route}\"}} {seconds}\nontotrace_request_seconds_count{{route=\"{route}\"}} {}",
            within[BUCKETS.len() - 1]
        );
    }
    let mut versions =
        "# HELP ontotrace_versions Versions stored.\n# TYPE ontotrace_versions gauge\n".to_owned();
    shared.store.histories()?.iter().for_each(|history| {
        _ = writeln!(
            versions,
            "ontotrace_versions{{history=\"{}\"}} {}",
            history.name(),
            history.stored().len()
        )
    });
    Ok(counts + &times + &versions)
}
