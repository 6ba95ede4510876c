//! The OpenAPI document. What all operations have in common is added here, once.

use std::sync::LazyLock;

use serde_json::{Value, json};
use utoipa::{OpenApi, ToSchema};

use super::problem::ProblemDocument;
use super::{api, edits, files, ingest, sparql};
use crate::report::{Format, Listing};
use crate::sparql::Answer;

/// A file, in any supported syntax and gzipped or not.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code)]
pub(super) struct File(Vec<u8>);

/// Forms are read part by part, so these only describe them.
macro_rules! forms {
    ($($name:ident { $(#[doc = $doc:literal] $field:ident: $type:ty,)* })*) => {$(
        #[derive(ToSchema)]
        #[schema(rename_all = "kebab-case")]
        #[expect(dead_code)]
        pub(super) struct $name { $(#[doc = $doc] $field: $type,)* }
    )*};
}

forms! {
    IngestForm {
        /// The versions, oldest first. One version can also be the whole body, with the fields in the query string.
        file: Option<Vec<File>>,
        /// Files that the `file` before them imports, named by their paths from it.
        import: Option<Vec<File>>,
        /// Follow `owl:imports`, even for a version that has no `import` parts.
        imports: Option<bool>,
        /// One log for each step, or one alone.
        log: Option<Vec<File>>,
        /// Matches to assert or forbid.
        hints: Option<File>,
        /// Another change ontology, for the logs.
        language: Option<File>,
        /// The label, once for each file.
        version: Option<String>,
        /// The date, in ISO 8601.
        date: Option<String>,
        /// Who made the versions.
        author: Option<String>,
        /// What they said of them.
        comment: Option<String>,
        /// The git commit, once for each file.
        commit: Option<String>,
        /// For a log alone, the version it starts from.
        from: Option<String>,
        /// For a log alone, the version it leads to.
        to: Option<String>,
        /// Do all but store the result.
        dry_run: Option<bool>,
    }
    ValidateForm {
        /// The log. It can also be the whole body.
        log: File,
        /// Another change ontology.
        language: Option<File>,
        /// The version before it.
        old: Option<File>,
        /// The version after it.
        new: Option<File>,
    }
    FileForm {
        /// RDF, an ontology, a SPARQL query or a list of ids. It can also be the whole body.
        file: File,
    }
}

/// A form with two versions, and what is known of the step between them.
macro_rules! step_form {
    ($name:ident { $($more:tt)* }) => {
        forms! { $name {
            /// The earlier version.
            old: File,
            /// The later version.
            new: File,
            /// Files that the version before them imports.
            import: Option<Vec<File>>,
            /// Follow `owl:imports`, even for a version that has no `import` parts.
            imports: Option<bool>,
            /// The log of the step.
            log: Option<File>,
            /// Matches to assert or forbid.
            hints: Option<File>,
            /// Another change ontology, for the log.
            language: Option<File>,
            $($more)*
        } }
    };
}

step_form!(DiffForm {});
step_form!(CheckForm {
    /// The policy in TOML.
    policy: Option<File>,
});

#[derive(OpenApi)]
#[openapi(
    info(
        title = "ontotrace",
        description = "When, how and why the terms of an ontology came to be, and what became of them."
    ),
    paths(
        api::histories,
        api::history_entry,
        api::versions,
        api::version,
        api::changes,
        api::change,
        api::when,
        api::how,
        api::why,
        api::fate,
        api::fates,
        api::blame,
        api::diagram,
        api::dates,
        api::stats,
        api::search,
        api::search_all,
        api::export,
        api::feed,
        api::verify,
        ingest::ingest,
        edits::correct,
        edits::add_note,
        edits::drop_version,
        edits::delete_history,
        files::diff,
        files::check,
        files::validate,
        files::impact,
        files::migrate,
        sparql::sparql_get,
        sparql::sparql_post,
        sparql::query,
        sparql::check_query,
        sparql::query_terms,
        api::types,
        api::verify_all,
        edits::backup,
        api::health,
        api::prometheus,
    ),
    components(schemas(ProblemDocument))
)]
struct Api;

/// The formats that an operation's answer comes in.
fn formats(operation: &str) -> &'static [Format] {
    match operation {
        "diff" => Listing::FORMATS,
        "check" => Listing::CHECK_FORMATS,
        "impact" => Format::TABLES,
        "change" | "version" => Format::LINKED,
        "types" => Format::TYPES,
        "fates" | "query" | "query_terms" => &[Format::Json],
        "sparql_get" | "sparql_post" => Answer::FORMATS,
        _ => api::FORMATS
            .iter()
            .find(|(handler, _)| *handler == operation)
            .map_or(Format::PLAIN, |entry| entry.1),
    }
}

fn describe_media_types(path: &str, offered: &[Format], content: &mut Value) {
    let Some(content) = content.as_object_mut() else { return };
    if !offered.contains(&Format::Text) {
        content.remove("text/plain");
    }
    let own = offered.iter().filter_map(|format| format.media_type().split(';').next());
    for media_type in own.chain((path == "/sparql").then_some("application/sparql-results+xml")) {
        content.entry(media_type).or_insert(json!({}));
    }
}

fn complete(path: &str, operation: &mut Value) {
    let offered = formats(operation["operationId"].as_str().unwrap_or_default());
    let mut parameters = operation["parameters"].as_array().cloned().unwrap_or_default();
    parameters.retain(|parameter| parameter["in"] != "path");
    for parameter in &mut parameters {
        // A query string has no null.
        if let Some(kind) =
            parameter["schema"]["type"].as_array().and_then(|kinds| kinds.first()).cloned()
        {
            parameter["schema"]["type"] = kind;
        }
    }
    if let Some(format) = parameters.iter_mut().find(|parameter| parameter["name"] == "format") {
        format["schema"] = json!({ "type": "string", "enum": offered.iter().map(|format| format.name()).collect::<Vec<_>>() });
        describe_media_types(path, offered, &mut operation["responses"]["200"]["content"]);
    }
    let named = [
        ("name", "The name of a history", "people"),
        ("id", "The id of a change, the start of that, or its label in the log", "u8"),
        ("label", "The label of a version", "O2"),
    ];
    let in_path = named.into_iter().filter(|(name, ..)| path.contains(&format!("{{{name}}}")));
    parameters.splice(..0, in_path.map(|(name, description, example)| json!({ "name": name, "in": "path", "required": true, "description": description, "schema": { "type": "string" }, "example": example })));
    if operation["tags"][0] == "edits" {
        parameters.push(json!({ "name": "If-Match", "in": "header", "description": "The revision, or an ETag, that the history must still have", "schema": { "type": "string" } }));
    } else if path.contains("{name}") && operation["requestBody"].is_null() {
        operation["responses"]["304"] =
            json!({ "description": "The ETag in If-None-Match is still good" });
    }
    if operation["operationId"] == "sparql_post" {
        let form = json!({ "type": "object", "properties": { "query": { "type": "string" } }, "required": ["query"] });
        operation["requestBody"]["content"]["application/x-www-form-urlencoded"] =
            json!({ "schema": form });
    }
    operation["parameters"] = parameters.into();
    let problem = json!({ "description": "What went wrong", "content": { "application/problem+json": { "schema": { "$ref": "#/components/schemas/ProblemDocument" } } } });
    (operation["responses"]["4XX"], operation["responses"]["5XX"]) = (problem.clone(), problem);
}

pub(super) static DOCUMENT: LazyLock<Value> = LazyLock::new(document);

fn document() -> Value {
    let mut document = serde_json::to_value(Api::openapi()).unwrap_or_default();
    for (path, methods) in document["paths"].as_object_mut().into_iter().flatten() {
        methods
            .as_object_mut()
            .into_iter()
            .flatten()
            .for_each(|(_, operation)| complete(path, operation));
    }
    document["components"]["securitySchemes"] =
        json!({ "token": { "type": "http", "scheme": "bearer" } });
    document["security"] = json!([{}, { "token": [] }]);
    document
}
