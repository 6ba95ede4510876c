//! Conditional requests, as in section 13 of RFC 9110.
//!
//! An ETag is `W/"REVISION-VARIANT"`. The RFC would have `If-Match` refuse a weak tag. But what an
//! edit depends on is the revision of the history, and any of its tags tells that exactly.

use actix_web::HttpRequest;
use actix_web::http::header::{self, HeaderName};
use serde::Deserialize;
use utoipa::IntoParams;

use super::request::parameters;
use crate::error::{Error, Result};
use crate::store::Store;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ExpectedRevision {
    /// Refuse unless the history is still at this revision. `If-Match` says the same
    revision: Option<String>,
}

/// The tags in a header, without their quotes and `W/`. `*` stands for any.
pub(super) struct Tags(Vec<String>);

impl Tags {
    pub(super) fn of(request: &HttpRequest, name: HeaderName) -> Option<Self> {
        let lines = request.headers().get_all(name).map(|line| line.to_str().unwrap_or_default());
        let bare = |tag: &str| tag.trim().trim_start_matches("W/").trim_matches('"').to_owned();
        let tags: Vec<String> = lines.flat_map(|line| line.split(',')).map(bare).collect();
        (!tags.is_empty()).then_some(Self(tags))
    }

    pub(super) fn has(&self, tag: &str) -> bool {
        self.0.iter().any(|own| own == "*" || own == tag)
    }

    fn has_revision(&self, revision: &str) -> bool {
        self.0.iter().any(|own| own == "*" || own.split('-').next() == Some(revision))
    }
}

pub(super) struct Conditions {
    revision: Option<String>,
    if_match: Option<Tags>,
    if_none_match: Option<Tags>,
}

impl Conditions {
    pub(super) fn of(request: &HttpRequest) -> Result<Self> {
        Ok(Self {
            revision: parameters::<ExpectedRevision>(request)?.revision,
            if_match: Tags::of(request, header::IF_MATCH),
            if_none_match: Tags::of(request, header::IF_NONE_MATCH),
        })
    }

    /// Whether the client has the answer with this tag already. Fails if `If-Match` does.
    pub(super) fn is_cached(&self, name: &str, revision: &str, tag: &str) -> Result<bool> {
        self.check_match(name, Some(revision))?;
        Ok(self.if_none_match.as_ref().is_some_and(|tags| tags.has(tag)))
    }

    /// Fails unless the conditions hold now. Gives the revision that an edit must then find, so
    /// that no other can come between.
    pub(super) fn for_edit(&self, store: &Store, name: &str) -> Result<Option<String>> {
        if self.revision.is_some() || (self.if_match.is_none() && self.if_none_match.is_none()) {
            return Ok(self.revision.clone());
        }
        let history = store.history_or_empty(name)?;
        let revision = history.revision();
        let present = (!history.stored().is_empty()).then_some(&*revision);
        self.check_match(name, present)?;
        if present
            .zip(self.if_none_match.as_ref())
            .is_some_and(|(now, tags)| tags.has_revision(now))
        {
            return Err(Error::Stale(format!("{name} exists, which If-None-Match forbids")));
        }
        Ok(Some(revision))
    }

    fn check_match(&self, name: &str, revision: Option<&str>) -> Result<()> {
        match (&self.if_match, revision) {
            (Some(_), None) => {
                Err(Error::Stale(format!("there is no history \"{name}\" to match")))
            }
            (Some(tags), Some(now)) if !tags.has_revision(now) => Err(Error::Stale(format!(
                "{name} has changed since revision {}, and is now at {now}; look again, then \
                 repeat the request",
                tags.0.join(" or ")
            ))),
            _ => Ok(()),
        }
    }
}
