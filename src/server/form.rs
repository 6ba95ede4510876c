//! The body of a request: files and fields, within the limit on uploads.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use futures_util::{Stream, StreamExt};
use serde::de::DeserializeOwned;

use super::respond::{header_text, parameters};
use super::{State, fields};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::service::Uploaded;

const MAX_PARTS: usize = 10_000;

/// Reads a stream to its end, and takes its size from what is `left` of the `limit`.
async fn collect<E: std::fmt::Display>(
    mut stream: impl Stream<Item = Result<web::Bytes, E>> + Unpin,
    left: &mut usize,
    limit: usize,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(chunk) = stream.next().await {
        let chunk =
            chunk.map_err(|error| Error::input(format!("the upload cannot be read: {error}")))?;
        *left = left.checked_sub(chunk.len()).ok_or_else(|| too_large(limit))?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

fn too_large(limit: usize) -> Error {
    Error::limit(format!("the upload is larger than the limit (--max-upload-bytes {limit})"))
}

/// The limit, unless the request says at once that it is past it.
fn limit(state: &State, request: &HttpRequest) -> Result<usize> {
    let (limit, length) = (
        state.settings.max_upload_bytes,
        header_text(request, header::CONTENT_LENGTH)
            .and_then(|length| length.parse::<usize>().ok()),
    );
    if length > Some(limit) { Err(too_large(limit)) } else { Ok(limit) }
}

pub(super) async fn body(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<Vec<u8>> {
    let limit = limit(state, request)?;
    collect(payload, &mut { limit }, limit).await
}

pub(super) async fn json<T: DeserializeOwned>(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<T> {
    let bytes = body(state, request, payload).await?;
    // Serde would take an array for an object's fields in order.
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Err(Error::input("the body must be a JSON object"));
    }
    serde_json::from_slice(&bytes).map_err(|error| Error::input(format!("in the body: {error}")))
}

/// The parts of a multipart form in order. Any other body is one part called `file`. Query parameters count as fields.
pub(super) struct Form(Vec<(String, Source)>);

impl Form {
    pub(super) async fn read(
        state: &State,
        request: &HttpRequest,
        payload: web::Payload,
    ) -> Result<Self> {
        let fields = parameters::<Vec<(String, String)>>(request)?
            .into_iter()
            .map(|(name, value)| (name.clone(), Source::new(name, value)));
        let mut parts: Vec<(String, Source)> = fields.collect();
        if !header_text(request, header::CONTENT_TYPE)
            .is_some_and(|kind| kind.starts_with("multipart/"))
        {
            parts.push((
                "file".to_owned(),
                Source::new("upload", body(state, request, payload).await?),
            ));
            return Ok(Self(parts));
        }
        let limit = limit(state, request)?;
        let (mut multipart, mut left) =
            (actix_multipart::Multipart::new(request.headers(), payload), limit);
        while let Some(field) = multipart.next().await.filter(|_| parts.len() <= MAX_PARTS) {
            let field =
                field.map_err(|error| Error::input(format!("the form cannot be read: {error}")))?;
            let name = field.name().unwrap_or_default().to_owned();
            fields::check_part(request, &name)?;
            let file = field
                .content_disposition()
                .and_then(|disposition| disposition.get_filename())
                .map(str::to_owned);
            let bytes = collect(field, &mut left, limit).await?;
            // A browser sends an empty part for a field that was left blank.
            if !bytes.is_empty() || file.as_ref().is_some_and(|file| !file.is_empty()) {
                parts.push((name.clone(), Source::new(file.unwrap_or(name), bytes)));
            }
        }
        if parts.len() > MAX_PARTS {
            Err(Error::limit(format!("a form may have at most {MAX_PARTS} parts")))
        } else {
            Ok(Self(parts))
        }
    }

    pub(super) fn files(&mut self, name: &str) -> Vec<Source> {
        self.0.extract_if(.., |(field, _)| field == name).map(|(_, source)| source).collect()
    }

    pub(super) fn file(&mut self, name: &str) -> Option<Source> {
        self.files(name).pop()
    }

    pub(super) fn texts(&mut self, name: &str) -> Vec<String> {
        self.files(name)
            .iter()
            .map(|source| String::from_utf8_lossy(&source.bytes).into_owned())
            .collect()
    }

    pub(super) fn text(&mut self, name: &str) -> Option<String> {
        self.texts(name).pop()
    }

    pub(super) fn flag(&mut self, name: &str) -> bool {
        self.text(name).is_some_and(|value| value == "true")
    }

    /// The versions in the parts with these names. Each has the `import` parts that follow it.
    pub(super) fn versions(&mut self, names: &[&str]) -> Vec<(String, Uploaded)> {
        let (follows_imports, mut versions) =
            (self.flag("imports"), Vec::<(String, Uploaded)>::new());
        for (field, source) in
            self.0.extract_if(.., |(field, _)| field == "import" || names.contains(&field.as_str()))
        {
            match versions.last_mut().filter(|_| field == "import") {
                Some((_, version)) => version.modules.get_or_insert_default().push(source),
                None => versions.push((
                    field,
                    Uploaded { modules: follows_imports.then(Vec::new), ..source.into() },
                )),
            }
        }
        versions
    }

    /// The parts `old` and `new`, if both are there.
    pub(super) fn pair(&mut self) -> Option<[Uploaded; 2]> {
        let mut versions = self.versions(&["old", "new"]);
        let mut take = |name: &str| {
            versions
                .iter()
                .position(|(field, _)| field == name)
                .map(|place| versions.remove(place).1)
        };
        Some([take("old")?, take("new")?])
    }
}
