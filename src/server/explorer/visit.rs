//! What a browser asked for.

use actix_web::HttpRequest;
use actix_web::http::header;

use crate::error::{Error, Result};
use crate::server::request::{header_text, parameters, segment};
use crate::service::OutputOptions;

pub(super) struct Visit {
    /// The name of the history in the path. It is empty if the path has none.
    pub(super) history: String,
    /// The id of the change in the path. It is empty if the path has none.
    pub(super) change: String,
    query: String,
    /// The options for the page's questions. Only the languages are set.
    pub(super) options: OutputOptions,
}

impl Visit {
    pub(super) fn of(request: &HttpRequest) -> Self {
        let in_query = parameters::<OutputOptions>(request).ok().and_then(|options| options.lang);
        let in_header = header_text(request, header::ACCEPT_LANGUAGE).map(str::to_owned);
        Self {
            history: segment(request, "name"),
            change: segment(request, "id"),
            query: request.query_string().to_owned(),
            options: OutputOptions { lang: in_query.or(in_header), ..OutputOptions::default() },
        }
    }

    pub(super) fn parameters<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        serde_html_form::from_str(&self.query)
            .map_err(|error| Error::input(format!("the address has a fault: {error}")))
    }

    /// The address of this page with some parameters set, or left out where they are empty.
    pub(super) fn with(&self, changed: &[(&str, &str)]) -> String {
        let mut pairs: Vec<(String, String)> = self.parameters().unwrap_or_default();
        pairs.retain(|(name, _)| changed.iter().all(|(other, _)| other != name));
        pairs.extend(changed.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())));
        pairs.retain(|(_, value)| !value.is_empty());
        format!("?{}", serde_html_form::to_string(pairs).unwrap_or_default())
    }
}
