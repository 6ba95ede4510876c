//! Errors as RFC 9457 problem documents, and back.

use actix_web::http::{StatusCode, header};
use actix_web::{HttpResponse, ResponseError};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::{Error, Problem};

const KINDS: &str = "https://w3id.org/ontotrace/problem/";

const RETRY_SECONDS: u32 = 5;

/// What went wrong, as RFC 9457 has it.
#[derive(Debug, Serialize, Deserialize, ToSchema, thiserror::Error)]
#[error("{detail}")]
pub(crate) struct ProblemDocument {
    /// The kind of problem, or `about:blank` if the status says all.
    #[serde(rename = "type")]
    kind: Box<str>,
    pub(super) title: String,
    status: u16,
    pub(super) detail: String,
    /// Each fault in the input, with its file and line.
    problems: Vec<Problem>,
    /// What an unknown or ambiguous name may have meant.
    pub(super) matches: Vec<String>,
}

impl ProblemDocument {
    pub(super) fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let title = status.canonical_reason().unwrap_or_default().to_owned();
        Self {
            kind: "about:blank".into(),
            title,
            status: status.as_u16(),
            detail: detail.into(),
            problems: Vec::new(),
            matches: Vec::new(),
        }
    }
}

impl From<Error> for ProblemDocument {
    fn from(error: Error) -> Self {
        let (status, kind) = match error {
            Error::Input(_) => (StatusCode::BAD_REQUEST, "bad-input"),
            Error::Limit(_) => (StatusCode::PAYLOAD_TOO_LARGE, "limit"),
            Error::Unknown { .. } => (StatusCode::NOT_FOUND, "unknown-resource"),
            Error::Ambiguous { .. } => (StatusCode::CONFLICT, "ambiguous"),
            Error::NotFound(_) => (StatusCode::NOT_FOUND, "not-found"),
            Error::Conflict(_) => (StatusCode::CONFLICT, "conflict"),
            Error::Stale(_) => (StatusCode::PRECONDITION_FAILED, "stale"),
            Error::DiskFull(_) => (StatusCode::INSUFFICIENT_STORAGE, "disk-full"),
            Error::Storage(_) => (StatusCode::INTERNAL_SERVER_ERROR, "storage"),
        };
        let plain =
            Self { kind: format!("{KINDS}{kind}").into(), ..Self::new(status, error.to_string()) };
        match error {
            Error::Input(problems) => Self { problems, ..plain },
            Error::Limit(problem) => Self { problems: vec![problem], ..plain },
            Error::Unknown { message, suggestions: matches }
            | Error::Ambiguous { message, matches } => Self { detail: message, matches, ..plain },
            _ => plain,
        }
    }
}

impl From<ProblemDocument> for Error {
    fn from(ProblemDocument { kind, detail, problems, matches, .. }: ProblemDocument) -> Self {
        match kind.strip_prefix(KINDS) {
            Some("unknown-resource") => Self::Unknown { message: detail, suggestions: matches },
            Some("ambiguous") => Self::Ambiguous { message: detail, matches },
            _ if !problems.is_empty() => Self::Input(problems),
            _ => Self::input(detail),
        }
    }
}

impl ResponseError for ProblemDocument {
    fn status_code(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::build(self.status_code());
        if self.status_code() == StatusCode::UNAUTHORIZED {
            response
                .append_header((header::WWW_AUTHENTICATE, "Bearer"))
                .append_header((header::WWW_AUTHENTICATE, "Basic realm=\"ontotrace\""));
        } else if self.status_code() == StatusCode::SERVICE_UNAVAILABLE {
            response.insert_header((header::RETRY_AFTER, RETRY_SECONDS));
        } else if self.status_code() == StatusCode::REQUEST_TIMEOUT {
            response.force_close();
        } else if self.status_code().is_server_error() {
            tracing::error!(detail = self.detail, "request failed");
        }
        response
            .content_type("application/problem+json")
            .body(serde_json::to_vec_pretty(self).unwrap_or_default())
    }
}
