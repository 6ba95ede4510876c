//! What each route takes, and whether it writes. Both are read from the OpenAPI document, so the
//! server cannot differ from its description.
//!
//! A parameter that a route does not have is refused. If it were ignored, a misspelt `dry-run`
//! would write, and a misspelt filter would give a wrong answer.

use std::collections::BTreeMap;

use actix_web::HttpRequest;
use serde_json::Value;

use super::request::parameters;
use crate::error::{Error, Result};

/// The operations under these tags change nothing, even those that are sent by POST.
const READING_TAGS: [&str; 3] = ["questions", "files", "sparql"];

struct Operation {
    /// The names of its query parameters.
    query: Vec<String>,
    /// The names of the parts of its form.
    form: Vec<String>,
    only_reads: bool,
}

impl Operation {
    fn new(entry: &Value, document: &Value) -> Self {
        let parameters = entry["parameters"].as_array().into_iter().flatten();
        let in_query = parameters.filter(|parameter| parameter["in"] == "query");
        let query = in_query.filter_map(|parameter| parameter["name"].as_str());
        let link = &entry["requestBody"]["content"]["multipart/form-data"]["schema"]["$ref"];
        let schema = link.as_str().and_then(|link| document.pointer(link.trim_start_matches('#')));
        let form = schema.into_iter().flat_map(|schema| members(&schema["properties"]));
        Self {
            query: query.map(str::to_owned).collect(),
            form: form.map(|(name, _)| name.clone()).collect(),
            only_reads: READING_TAGS.iter().any(|tag| entry["tags"][0] == *tag),
        }
    }
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// The operations by their method and route.
pub(super) struct Operations(BTreeMap<(String, String), Operation>);

impl Operations {
    pub(super) fn of(document: &Value) -> Self {
        let mut operations = BTreeMap::new();
        for (route, methods) in members(&document["paths"]) {
            for (method, entry) in members(methods) {
                operations.insert(
                    (method.to_uppercase(), route.clone()),
                    Operation::new(entry, document),
                );
            }
        }
        Self(operations)
    }

    fn find(&self, request: &HttpRequest) -> Option<&Operation> {
        self.0.get(&(request.method().to_string(), request.match_pattern()?))
    }

    /// A request to an unknown route counts as a write, unless its method is a safe one.
    pub(super) fn writes(&self, request: &HttpRequest) -> bool {
        let only_reads = self.find(request).is_some_and(|operation| operation.only_reads);
        !request.method().is_safe() && !only_reads
    }

    /// Only the routes under `/api` are checked, since SPARQL clients send parameters of their own.
    fn find_checked(&self, request: &HttpRequest) -> Option<&Operation> {
        let is_api = request.match_pattern()?.starts_with("/api/");
        self.find(request).filter(|_| is_api)
    }

    /// Refuses an unknown query parameter. The fields of a form may be in the query string too,
    /// and a name that starts with `_` is the client's own.
    pub(super) fn check_query(&self, request: &HttpRequest) -> Result<()> {
        let Some(Operation { query, form, .. }) = self.find_checked(request) else { return Ok(()) };
        for (name, _) in parameters::<Vec<(String, String)>>(request)? {
            if !name.starts_with('_') && !query.contains(&name) && !form.contains(&name) {
                return Err(refusal(&name, "parameter", &[&query[..], form].concat()));
            }
        }
        Ok(())
    }

    /// Refuses an unknown part of a form.
    pub(super) fn check_part(&self, request: &HttpRequest, name: &str) -> Result<()> {
        let Some(Operation { query, form, .. }) = self.find_checked(request) else { return Ok(()) };
        if query.iter().any(|known| known == name) {
            Err(Error::input(format!("`{name}` belongs in the query string, not in the form")))
        } else if form.iter().all(|known| known != name) {
            Err(refusal(name, "field", form))
        } else {
            Ok(())
        }
    }
}

fn refusal(name: &str, what: &str, known: &[String]) -> Error {
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Error::input(format!("`{name}` is not a {what} of this route; it has {known}"))
}
