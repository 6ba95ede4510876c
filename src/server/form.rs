//! The files and fields of a form.

use actix_web::http::header;
use actix_web::{HttpRequest, web};
use futures_util::StreamExt;

use super::body::{self, Allowance};
use super::problem::ProblemDocument;
use super::request::{header_text, parameters};
use super::state::State;
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::model::Conventions;
use crate::service::{UploadedVersion, message};

const MAX_PARTS: usize = 10_000;

/// The parts of a multipart form in order. Any other body is one part called `file`. Query
/// parameters count as fields.
pub(super) struct Form(Vec<(String, Source)>);

impl Form {
    pub(super) async fn read(
        state: &State,
        request: &HttpRequest,
        payload: web::Payload,
    ) -> Result<Self, ProblemDocument> {
        let fields = parameters::<Vec<(String, String)>>(request)?
            .into_iter()
            .map(|(name, value)| (name.clone(), Source::new(name, value)));
        let mut parts: Vec<(String, Source)> = fields.collect();
        if !header_text(request, header::CONTENT_TYPE)
            .is_some_and(|kind| kind.starts_with("multipart/"))
        {
            parts.push((
                "file".to_owned(),
                Source::new("upload", body::bytes(state, request, payload).await?),
            ));
            return Ok(Self(parts));
        }
        let allowance = Allowance::of(state, request)?;
        let mut multipart = actix_multipart::Multipart::new(request.headers(), payload);
        while let Some(field) =
            allowance.in_time(multipart.next()).await?.filter(|_| parts.len() <= MAX_PARTS)
        {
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
            Err(Error::limit(format!("a form may have at most {MAX_PARTS} parts")).into())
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

    /// A flag that is given several times is set if any of them sets it.
    pub(super) fn flag(&mut self, name: &str) -> Result<bool> {
        let values: Result<Vec<bool>, _> =
            self.texts(name).iter().map(|text| message::parse_flag(text)).collect();
        Ok(values.map_err(|cause| Error::input(format!("`{name}`: {cause}")))?.contains(&true))
    }

    /// The versions in the parts with these names. Each has the `import` parts that follow it.
    pub(super) fn versions(&mut self, names: &[&str]) -> Result<Vec<(String, UploadedVersion)>> {
        let follows_imports = self.flag("imports")?;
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
        Ok(versions)
    }

    /// The parts `old` and `new`, if both are there.
    pub(super) fn old_and_new(&mut self) -> Result<Option<[UploadedVersion; 2]>> {
        let mut versions = self.versions(&["old", "new"])?;
        let mut take = |name: &str| {
            let index = versions.iter().position(|(field, _)| field == name)?;
            Some(versions.remove(index).1)
        };
        Ok(take("old").zip(take("new")).map(Into::into))
    }
}
