//! Refuses a parameter that a route does not have. Passed over, a misspelt `dry-run` would write, and a misspelt filter
//! would give a wrong answer. What each route has is taken from the OpenAPI document, so the two cannot differ.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use actix_web::HttpRequest;
use serde_json::Value;

use super::openapi;
use super::respond::parameters;
use crate::error::{Error, Result};

struct Fields {
    query: Vec<String>,
    form: Vec<String>,
}

/// By method and route. `/sparql` is left out, since stock clients send parameters of their own.
static ROUTES: LazyLock<BTreeMap<(String, String), Fields>> = LazyLock::new(|| {
    let document = &*openapi::DOCUMENT;
    let entries = |object: &Value| object.as_object().cloned().unwrap_or_default();
    let mut routes = BTreeMap::new();
    for (route, methods) in
        entries(&document["paths"]).into_iter().filter(|(route, _)| route.starts_with("/api/"))
    {
        for (method, operation) in entries(&methods) {
            let in_query = operation["parameters"]
                .as_array()
                .into_iter()
                .flatten()
                .filter(|one| one["in"] == "query");
            let query =
                in_query.filter_map(|one| one["name"].as_str()).map(str::to_owned).collect();
            let schema =
                operation["requestBody"]["content"]["multipart/form-data"]["schema"]["$ref"]
                    .as_str();
            let schema = schema.and_then(|link| document.pointer(link.trim_start_matches('#')));
            let form = schema
                .into_iter()
                .flat_map(|schema| entries(&schema["properties"]))
                .map(|field| field.0);
            routes.insert(
                (method.to_uppercase(), route.clone()),
                Fields { query, form: form.collect() },
            );
        }
    }
    routes
});

fn of(request: &HttpRequest) -> Option<&'static Fields> {
    ROUTES.get(&(request.method().to_string(), request.match_pattern()?))
}

/// The fields of a form may be in the query string too. A name that starts with `_` is the client's own.
pub(super) fn check_query(request: &HttpRequest) -> Result<()> {
    let Some(Fields { query, form }) = of(request) else { return Ok(()) };
    let given: Vec<(String, String)> = parameters(request)?;
    match given
        .iter()
        .find(|(name, _)| !name.starts_with('_') && !query.contains(name) && !form.contains(name))
    {
        Some((name, _)) => Err(refusal(name, "parameter", &[&query[..], form].concat())),
        None => Ok(()),
    }
}

pub(super) fn check_part(request: &HttpRequest, name: &str) -> Result<()> {
    match of(request) {
        Some(Fields { query, .. }) if query.iter().any(|known| known == name) => {
            Err(Error::input(format!("`{name}` belongs in the query string, not in the form")))
        }
        Some(Fields { form, .. }) if form.iter().all(|known| known != name) => {
            Err(refusal(name, "field", form))
        }
        _ => Ok(()),
    }
}

fn refusal(name: &str, what: &str, known: &[String]) -> Error {
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Error::input(format!("`{name}` is not a {what} of this route; it has {known}"))
}
