//! The charts on a history's page, each with its table.

use maud::{Markup, html};

use super::scene::Scene;
use crate::change::Place;
use crate::diagram::chart::{self, Picking};
use crate::error::Result;
use crate::provenance::{Period, Share};
use crate::service::questions::{Chart, ChartKind, ChartOptions, Figures};
use crate::service::{Question, VersionRange};

/// The whole history, with the span between two versions marked.
pub(super) fn over_time(scene: &Scene<'_>, from: Place, to: Place) -> Result<Markup> {
    let whole = (ChartOptions { kind: ChartKind::Time }, VersionRange::default());
    let figures = Chart::answer(&whole, &scene.context)?;
    let Figures::Periods(periods) = &figures else { return Ok(html! {}) };
    let is_whole = (from, to) == (Place::FIRST, scene.history.last());
    let picking = Picking {
        link: &|period: &Period| scene.span_url(period.places.0, period.places.1),
        is_picked: &|period: &Period| !is_whole && period.places.0 < to && period.places.1 > from,
    };
    Ok(html! { @if periods.len() > 1 {
        div.picture.chart tabindex="0" role="region" aria-label=(figures.title()) data-end
            data-spans=[scene.visit.is_served().then(|| scene.visit.with(&[("cursor", "")]))] {
            (chart::over_time(periods, Some(&picking)))
        }
        (table(scene, &figures, "chart", if scene.visit.is_served() {
            "Pick a column, or drag across several, to see that span."
        } else {
            "Pick a column to see that span."
        }))
    } })
}

pub(super) fn shares(scene: &Scene<'_>, kind: ChartKind, range: &VersionRange) -> Result<Markup> {
    let options = ChartOptions { kind };
    let query = [serde_html_form::to_string(&options), serde_html_form::to_string(range)];
    let route = format!("chart?{}", query.map(Result::unwrap_or_default).join("&"));
    let figures = Chart::answer(&(options, range.clone()), &scene.context)?;
    let (Figures::Contributors(shares) | Figures::Branches(shares)) = &figures else {
        return Ok(html! {});
    };
    let link = |share: &Share| {
        let known = share.resource.as_deref().filter(|resource| scene.namer.knows(resource));
        known.map(|resource| scene.term_url(resource))
    };
    Ok(html! { @if shares.len() > 1 {
        h2 { (figures.title()) }
        div.picture.bars { (chart::bars(figures.title(), shares, Some(&link))) }
        (table(scene, &figures, &route, ""))
    } })
}

fn table(scene: &Scene<'_>, figures: &Figures, route: &str, hint: &str) -> Markup {
    let (headings, rows) = figures.table();
    html! {
        details.all.figures {
            summary { "As a table" @if !hint.is_empty() { span.hint { (hint) } } }
            table {
                thead { tr { @for heading in headings { th scope="col" { (heading) } } } }
                tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
            }
            @if scene.visit.is_served() { p { a href=(scene.api_url(route)) { "The chart as SVG" } } }
        }
    }
}
