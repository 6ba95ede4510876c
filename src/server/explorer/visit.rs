//! What a browser asked for, or which file of a static site is being made.

use std::cell::RefCell;

use actix_web::HttpRequest;
use actix_web::http::header;

use super::address::Address;
use crate::error::{Error, Result};
use crate::server::request::{header_text, parameters, segment};
use crate::service::OutputOptions;

pub(super) struct Visit {
    /// The name of the history in the path. It is empty if the path has none.
    pub(super) history: String,
    /// The id of the change in the path. It is empty if the path has none.
    pub(super) change: String,
    /// The path of the page, from the root of the explorer.
    pub(super) path: String,
    query: String,
    /// The options for the page's questions. Only the languages are set.
    pub(super) options: OutputOptions,
    pub(super) languages: Vec<String>,
    /// For a static site, the addresses that the page has linked to.
    linked: Option<RefCell<Vec<Address>>>,
}

impl Visit {
    pub(super) fn of(request: &HttpRequest) -> Self {
        let in_query = parameters::<OutputOptions>(request).ok().and_then(|options| options.lang);
        let in_header = header_text(request, header::ACCEPT_LANGUAGE).map(str::to_owned);
        let options = OutputOptions { lang: in_query.or(in_header), ..OutputOptions::default() };
        Self {
            history: segment(request, "name"),
            change: segment(request, "id"),
            path: request.path().trim_start_matches('/').to_owned(),
            query: request.query_string().to_owned(),
            languages: options.languages(),
            options,
            linked: None,
        }
    }

    pub(super) fn in_site(history: &str, address: &Address, options: &OutputOptions) -> Self {
        Self {
            history: history.to_owned(),
            change: if let Address::Change(id) = address { id.clone() } else { String::new() },
            path: address.in_site().trim_start_matches("./").to_owned(),
            query: address.query(),
            languages: options.languages(),
            options: options.clone(),
            linked: Some(RefCell::default()),
        }
    }

    /// Whether a server is behind the page, so that its forms and its links to the API work.
    pub(super) fn is_served(&self) -> bool {
        self.linked.is_none()
    }

    pub(super) fn link(&self, address: Address) -> String {
        let Some(linked) = &self.linked else { return address.on_server(&self.history) };
        let url = address.in_site();
        linked.borrow_mut().push(address);
        url
    }

    pub(super) fn into_linked(self) -> Vec<Address> {
        self.linked.unwrap_or_default().into_inner()
    }

    /// The way from this page up to the root of the explorer.
    pub(super) fn root(&self) -> String {
        match self.path.matches('/').count() {
            0 => "./".to_owned(),
            depth => "../".repeat(depth),
        }
    }

    pub(super) fn parameters<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        serde_html_form::from_str(&self.query)
            .map_err(|error| Error::input(format!("the address has a fault: {error}")))
    }

    /// The query string of this page with some parameters set, or left out where they are empty.
    pub(super) fn query_with(&self, changed: &[(&str, &str)]) -> String {
        let mut pairs: Vec<(String, String)> = self.parameters().unwrap_or_default();
        pairs.retain(|(name, _)| changed.iter().all(|(other, _)| other != name));
        pairs.extend(changed.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())));
        pairs.retain(|(_, value)| !value.is_empty());
        serde_html_form::to_string(pairs).unwrap_or_default()
    }

    /// The address of this page, changed as by [`Self::query_with`].
    pub(super) fn with(&self, changed: &[(&str, &str)]) -> String {
        let query = if self.is_served() { self.query_with(changed) } else { String::new() };
        let path = if self.path.is_empty() { "./" } else { &self.path };
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }
}
