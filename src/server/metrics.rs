//! Counts and timings for Prometheus.

use prometheus::core::Collector;
use prometheus::{
    HistogramOpts, HistogramVec, IntCounterVec, IntGaugeVec, Opts, Registry, TextEncoder,
};

use crate::error::{Error, Result};
use crate::store::Store;

/// The upper bounds of the buckets, in seconds.
const BUCKETS: [f64; 8] = [0.001, 0.005, 0.02, 0.05, 0.2, 1.0, 5.0, 30.0];

pub(super) struct Metrics {
    requests: IntCounterVec,
    seconds: HistogramVec,
}

impl Metrics {
    pub(super) fn new() -> Result<Self> {
        let requests = Opts::new("ontotrace_requests_total", "Requests answered.");
        let seconds = HistogramOpts::new("ontotrace_request_seconds", "Time to answer.");
        Ok(Self {
            requests: IntCounterVec::new(requests, &["route", "status"]).map_err(failed)?,
            seconds: HistogramVec::new(seconds.buckets(BUCKETS.into()), &["route"])
                .map_err(failed)?,
        })
    }

    /// Takes the pattern of the route and not the path, so that no caller can make up new series.
    pub(super) fn record(&self, route: &str, status: u16, seconds: f64) {
        self.requests.with_label_values(&[route, &status.to_string()]).inc();
        self.seconds.with_label_values(&[route]).observe(seconds);
    }

    pub(super) fn report(&self, store: &Store) -> Result<String> {
        // This gauge is made anew each time, so that a deleted history leaves no series behind.
        let versions = Opts::new("ontotrace_versions", "Versions stored.");
        let versions = IntGaugeVec::new(versions, &["history"]).map_err(failed)?;
        for history in store.histories()? {
            versions.with_label_values(&[history.name()]).set(history.stored().len() as i64);
        }
        Ok(encode(self.requests.clone(), "counter")?
            + &encode(self.seconds.clone(), "histogram")?
            + &encode(versions, "gauge")?)
    }
}

/// A metric as text. One with no series yet is still announced, which the encoder would not do.
fn encode(metric: impl Collector + 'static, kind: &str) -> Result<String> {
    let heading = |desc: &prometheus::core::Desc| {
        format!("# HELP {0} {1}\n# TYPE {0} {kind}\n", desc.fq_name, desc.help)
    };
    let announcement: String = metric.desc().into_iter().map(heading).collect();
    let registry = Registry::new();
    registry.register(Box::new(metric)).map_err(failed)?;
    let text = TextEncoder::new().encode_to_string(&registry.gather()).map_err(failed)?;
    Ok(if text.is_empty() { announcement } else { text })
}

fn failed(error: prometheus::Error) -> Error {
    Error::system("cannot keep the metrics", error)
}
