//! The OpenAPI document. What all operations have in common is added here, once.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde_json::{Value, json};
use utoipa::openapi::path::{HttpMethod, OperationBuilder, Parameter, Paths};
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::{Content, Required, ResponseBuilder};
use utoipa::{IntoParams, OpenApi};

use super::conditions::ExpectedRevision;
use super::form_schemas::FileForm;
use super::problem::ProblemDocument;

use super::{files, ingest, sparql, store};
use crate::report::{Format, Listing};
use crate::service::message::{BodyKind, Parameters, Schemas, schema};
use crate::service::{EditRequest, Method, OutputOptions, Question, Registry, Route, register_all};
use crate::sparql::Answer;

pub(super) static DOCUMENT: LazyLock<Value> = LazyLock::new(document);

/// The operations whose handlers are written by hand.
#[derive(OpenApi)]
#[openapi(
    info(
        title = "ontotrace",
        description = "When, how and why the terms of an ontology came to be, and what became of \
                       them."
    ),
    paths(
        ingest::ingest,
        files::diff,
        files::check,
        files::validate,
        sparql::sparql_get,
        sparql::sparql_post,
        sparql::query,
        sparql::check_query,
        sparql::query_terms,
        store::histories,
        store::search_all,
        store::types,
        store::verify_all,
        store::backup,
        store::health,
        store::metrics,
    ),
    components(schemas(ProblemDocument))
)]
struct HandWritten;

/// The formats of the hand-written operations that offer others than text and JSON.
const FORMATS: [(&str, &[Format]); 7] = [
    ("diff", Listing::FORMATS),
    ("check", Listing::CHECK_FORMATS),
    ("types", Format::TYPES),
    ("query", &[Format::Json]),
    ("query_terms", &[Format::Json]),
    ("sparql_get", Answer::FORMATS),
    ("sparql_post", Answer::FORMATS),
];

/// The name, the description and an example of each variable that a path may have.
const PATH_VARIABLES: [(&str, &str, &str); 3] = [
    ("name", "The name of a history", "people"),
    ("id", "The id of a change, the start of that, or its label in the log", "u8"),
    ("label", "The label of a version", "O2"),
];

/// The entries of the document, to which the declared requests add theirs.
struct Entries {
    paths: Paths,
    schemas: Schemas,
    /// The formats of the answers, by the id of the operation.
    formats: BTreeMap<&'static str, &'static [Format]>,
}

impl Registry for Entries {
    fn question<Q: Question>(&mut self) {
        let body = Q::Parameters::body_kind();
        let tag = if matches!(body, Some(BodyKind::File)) { "files" } else { "questions" };
        self.add(&Q::ROUTE, tag, Q::Parameters::in_query(), body);
    }

    fn edit<E: EditRequest>(&mut self) {
        let query = [E::Parameters::in_query(), ExpectedRevision::into_params(|| None)].concat();
        self.add(&E::ROUTE, "edits", query, E::Parameters::body_kind());
    }
}

impl Entries {
    fn add(&mut self, route: &Route, tag: &str, query: Vec<Parameter>, body: Option<BodyKind>) {
        let request_body = body.map(|body| {
            let (media_type, reference) = match body {
                BodyKind::Json(schema) => ("application/json", schema(&mut self.schemas)),
                BodyKind::File => ("multipart/form-data", schema::<FileForm>(&mut self.schemas)),
            };
            let body = RequestBodyBuilder::new().content(media_type, Content::new(Some(reference)));
            body.required(Some(Required::True)).build()
        });
        let mut answer = ResponseBuilder::new();
        if let Some(schema) = route.schema {
            let reference = schema(&mut self.schemas);
            answer = answer.content("application/json", Content::new(Some(reference)));
        }
        let operation = OperationBuilder::new()
            .tag(tag)
            .summary(Some(route.summary))
            .operation_id(Some(route.id))
            .parameters(Some([query, OutputOptions::in_query()].concat()))
            .request_body(request_body)
            .response("200", answer);
        let method = match route.method {
            Method::Get => HttpMethod::Get,
            Method::Post => HttpMethod::Post,
            Method::Delete => HttpMethod::Delete,
        };
        self.paths.add_path_operation(route.full_path(), vec![method], operation);
        self.formats.insert(route.id, route.formats);
    }
}

fn document() -> Value {
    let mut api = HandWritten::openapi();
    let Entries { paths, schemas, formats } =
        register_all(Entries { paths: api.paths, schemas: Vec::new(), formats: FORMATS.into() });
    api.paths = paths;
    api.components.get_or_insert_default().schemas.extend(schemas);

    let mut document = serde_json::to_value(api).unwrap_or_default();
    for (path, methods) in document["paths"].as_object_mut().into_iter().flatten() {
        for (_, operation) in methods.as_object_mut().into_iter().flatten() {
            let id = operation["operationId"].as_str().unwrap_or_default();
            let offered = formats.get(id).copied().unwrap_or(Format::PLAIN);
            complete_parameters(path, offered, operation);
            complete_bodies(path, operation);
        }
    }
    document["components"]["securitySchemes"] =
        json!({ "token": { "type": "http", "scheme": "bearer" } });
    // The routes are beside this document, under whatever path a proxy gives it.
    document["servers"] = json!([{ "url": "./" }]);
    document["security"] = json!([{}, { "token": [] }]);
    document
}

/// Adds the variables of the path and the headers, and narrows `format` to what is offered.
fn complete_parameters(path: &str, offered: &[Format], operation: &mut Value) {
    let mut parameters = Vec::new();
    for (name, description, example) in PATH_VARIABLES {
        if path.contains(&format!("{{{name}}}")) {
            parameters.push(json!({
                "name": name,
                "in": "path",
                "required": true,
                "description": description,
                "schema": { "type": "string" },
                "example": example,
            }));
        }
    }
    let declared = operation["parameters"].as_array().cloned().unwrap_or_default();
    for mut parameter in declared.into_iter().filter(|parameter| parameter["in"] != "path") {
        // An optional field has the types [T, null], but a query string cannot hold a null.
        if let Some(kind) = parameter["schema"]["type"].get(0).cloned() {
            parameter["schema"]["type"] = kind;
        }
        if parameter["name"] == "format" {
            let names: Vec<&str> = offered.iter().map(|format| format.name()).collect();
            parameter["schema"] = json!({ "type": "string", "enum": names });
            add_media_types(path, offered, &mut operation["responses"]["200"]["content"]);
        }
        parameters.push(parameter);
    }
    if operation["tags"][0] == "edits" {
        parameters.push(json!({
            "name": "If-Match",
            "in": "header",
            "description": "The revision, or an ETag, that the history must still have",
            "schema": { "type": "string" },
        }));
    }
    operation["parameters"] = parameters.into();
}

fn add_media_types(path: &str, offered: &[Format], content: &mut Value) {
    let own = offered.iter().filter_map(|format| format.media_type().split(';').next());
    for media_type in own.chain((path == "/sparql").then_some("application/sparql-results+xml")) {
        if content.get(media_type).is_none() {
            content[media_type] = match media_type {
                "application/x-tar" => {
                    json!({ "schema": { "type": "string", "format": "binary" } })
                }
                _ if media_type.ends_with("json") => json!({}),
                _ => json!({ "schema": { "type": "string" } }),
            };
        }
    }
}

/// Adds the responses that operations share, and the second body that `/sparql` takes.
fn complete_bodies(path: &str, operation: &mut Value) {
    let asks_history = path.contains("{name}") && operation["tags"][0] != "edits";
    if asks_history && operation["requestBody"].is_null() {
        operation["responses"]["304"] =
            json!({ "description": "The ETag in If-None-Match is still good" });
    }
    if operation["operationId"] == "sparql_post" {
        let form = json!({
            "type": "object",
            "properties": { "query": { "type": "string" } },
            "required": ["query"],
        });
        operation["requestBody"]["content"]["application/x-www-form-urlencoded"] =
            json!({ "schema": form });
    }
    // OpenAPI requires a description of each response, and the summary says what the answer is.
    let summary = operation["summary"].as_str().unwrap_or("The answer").to_owned();
    for (_, response) in operation["responses"].as_object_mut().into_iter().flatten() {
        if response["description"].is_null() {
            response["description"] = summary.as_str().into();
        }
    }
    let schema = json!({ "$ref": "#/components/schemas/ProblemDocument" });
    let problem = json!({
        "description": "What went wrong",
        "content": { "application/problem+json": { "schema": schema } },
    });
    operation["responses"]["4XX"] = problem.clone();
    operation["responses"]["5XX"] = problem;
}
