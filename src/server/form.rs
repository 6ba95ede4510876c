//! The body of a request: files and fields, within the limit on uploads.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use futures_util::{Stream, StreamExt};
use serde::de::DeserializeOwned;

use super::request::{header_text, parameters};
use super::state::State;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::model::Conventions;
use crate::service::{UploadedVersion, message};

const MAX_PARTS: usize = 10_000;

/// How many bytes a request may still send.
struct Allowance {
    limit: usize,
    left: usize,
}

impl Allowance {
    /// Fails at once if the request declares a length that is past the limit.
    fn of(state: &State, request: &HttpRequest) -> Result<Self> {
        let limit = state.settings.max_upload_bytes;
        let allowance = Self { limit, left: limit };
        let length = header_text(request, header::CONTENT_LENGTH);
        match length.and_then(|length| length.parse::<usize>().ok()) {
            Some(length) if length > limit => Err(allowance.exceeded()),
            _ => Ok(allowance),
        }
    }

    fn exceeded(&self) -> Error {
        let limit = self.limit;
        Error::limit(format!("the upload is larger than the limit (--max-upload-bytes {limit})"))
    }

    /// Reads a stream to its end, and counts its bytes.
    async fn read<E: std::fmt::Display>(
        &mut self,
        mut stream: impl Stream<Item = Result<web::Bytes, E>> + Unpin,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(chunk) = stream.next().await {
            let chunk = chunk
                .map_err(|error| Error::input(format!("the upload cannot be read: {error}")))?;
            self.left = self.left.checked_sub(chunk.len()).ok_or_else(|| self.exceeded())?;
            bytes.extend_from_slice(&chunk);
        }
        Ok(bytes)
    }
}

pub(super) async fn body(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<Vec<u8>> {
    Allowance::of(state, request)?.read(payload).await
}

pub(super) async fn json<T: DeserializeOwned>(
    state: &State,
    request: &HttpRequest,
    payload: web::Payload,
) -> Result<T> {
    message::from_json(&body(state, request, payload).await?)
}

/// The parts of a multipart form in order. Any other body is one part called `file`. Query
/// parameters count as fields.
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
        let mut allowance = Allowance::of(state, request)?;
        let mut multipart = actix_multipart::Multipart::new(request.headers(), payload);
        while let Some(field) = multipart.next().await.filter(|_| parts.len() <= MAX_PARTS) {
            let field =
                field.map_err(|error| Error::input(format!("the form cannot be read: {error}")))?;
            let name = field.name().unwrap_or_default().to_owned();
            state.operations.check_part(request, &name)?;
            let file = field
                .content_disposition()
                .and_then(|disposition| disposition.get_filename())
                .map(str::to_owned);
            let bytes = allowance.read(field).await?;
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

    pub(super) fn conventions(&mut self) -> Conventions {
        let mut filled = |name: &str| {
            self.texts(name).into_iter().filter(|text| !text.trim().is_empty()).collect()
        };
        Conventions { own: filled("own"), replaced_by: filled("replaced-by") }
    }

    pub(super) fn flag(&mut self, name: &str) -> bool {
        self.text(name).is_some_and(|value| value == "true")
    }

    /// The versions in the parts with these names. Each has the `import` parts that follow it.
    pub(super) fn versions(&mut self, names: &[&str]) -> Vec<(String, UploadedVersion)> {
        let follows_imports = self.flag("imports");
        let mut versions: Vec<(String, UploadedVersion)> = Vec::new();
        let is_wanted = |field: &str| field == "import" || names.contains(&field);
        for (field, source) in self.0.extract_if(.., |(field, _)| is_wanted(field)) {
            match versions.last_mut().filter(|_| field == "import") {
                Some((_, version)) => version.modules.get_or_insert_default().push(source),
                None => versions.push((
                    field,
                    UploadedVersion { modules: follows_imports.then(Vec::new), ..source.into() },
                )),
            }
        }
        versions
    }

    /// The parts `old` and `new`, if both are there.
    pub(super) fn old_and_new(&mut self) -> Option<[UploadedVersion; 2]> {
        let mut versions = self.versions(&["old", "new"]);
        let mut take = |name: &str| {
            let index = versions.iter().position(|(field, _)| field == name)?;
            Some(versions.remove(index).1)
        };
        Some([take("old")?, take("new")?])
    }
}
