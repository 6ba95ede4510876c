//! A term's inferred parents, each with the change that made it follow and a picture of why.

use maud::{Markup, html};

use super::scene::Scene;
use crate::change::Place;
use crate::diagram::explanation;
use crate::error::Error;
use crate::report::background;
use crate::service::VersionRange;

/// Nothing if it has none, or if the version does not have it.
pub(super) fn parents(scene: &Scene<'_>, resource: &str, at: Place) -> Markup {
    let range = VersionRange { from: None, to: Some(scene.history.label(at).to_owned()) };
    let parents = match scene.history.inferred_parents(resource, &scene.context.window(&range)) {
        Err(error @ Error::Limit(_)) => {
            return html! { p.empty { "No inferred parents are shown: " (error) "." } };
        }
        found => found.unwrap_or_default(),
    };
    html! {
        @if !parents.is_empty() { h3 #inferred { "Its inferred parents" } }
        @for inferred in &parents {
            p {
                "Under " b { (scene.term_link(&inferred.parent, at)) }
                @if inferred.changes.is_empty() { " from the start." } @else { " since " (inferred.version) ":" }
                @for change in &inferred.changes {
                    " " a href=(scene.change_url(change)) { (change.summary) }
                    @if change.has_background() { " " span.muted.small { (background::in_brief_html(change)) } }
                }
            }
            div.picture tabindex="0" role="region" aria-label="The axioms that it follows from, which scroll" {
                (explanation(&scene.name(resource, at), &scene.name(&inferred.parent, at), &inferred.axioms))
            }
        }
        @if parents.iter().flat_map(|inferred| &inferred.axioms).any(|ground| ground.changed) {
            p.legend.small.muted { "All the axioms between the two classes are needed. One with a heavy border came last." }
        }
    }
}
