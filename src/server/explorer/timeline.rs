//! The versions of a history as a list, the latest first. Many commits are grouped by release.

use maud::{Markup, html};

use super::scene::Scene;
use crate::change::{Place, Summary, family_rank};
use crate::forge;
use crate::prose;
use crate::report::badge;
use crate::store::Stored;

/// How many entries the list has at most.
pub(super) const LENGTH: usize = 20;

/// One step, or the steps up to a release.
struct TimelineItem<'a> {
    steps: &'a [Stored],
    last: &'a Stored,
    summary: Summary,
}

impl<'a> TimelineItem<'a> {
    fn new(steps: &'a [Stored]) -> Option<Self> {
        let mut summary = Summary::default();
        steps.iter().for_each(|stored| stored.add_to(&mut summary));
        Some(Self { steps, last: steps.last()?, summary })
    }

    fn before(&self) -> Place {
        self.last.place - self.steps.len()
    }
}

/// A short history is always listed whole. Of a long one, only the span between two versions is.
pub(super) fn render(scene: &Scene<'_>, from: Place, to: Place) -> Markup {
    let history = scene.history;
    let (start, end) =
        if history.last().index() <= LENGTH { (Place::FIRST, history.last()) } else { (from, to) };
    let steps = history.steps(start, end);
    let is_release = |stored: &Stored| history.version_view().release_at(stored.place).is_some();
    let by_release: Vec<&[Stored]> = steps.split_inclusive(is_release).collect();
    let is_grouped = steps.len() > LENGTH && by_release.len() > 1;
    let groups = if is_grouped { by_release } else { steps.chunks(1).collect() };
    let entries: Vec<TimelineItem<'_>> =
        groups.into_iter().rev().take(LENGTH).filter_map(TimelineItem::new).collect();
    let most = entries.iter().map(|entry| entry.summary.total).max().unwrap_or(0).max(1);
    let earliest = entries.last().map_or(start, TimelineItem::before);
    html! {
        ol.timeline {
            @for entry in &entries {
                li.chosen[(entry.before(), entry.last.place) == (from, to) && entries.len() > 1] {
                    (heading(scene, entry, is_grouped))
                    (counts(&entry.summary, most))
                }
            }
            @if earliest == Place::FIRST { li {
                @let first = &history.stored()[0];
                div { b { (first.version.label) } (facts(first, false)) }
                div.muted.small {
                    "The first version"
                    @if let Some(triples) = first.version.triples { ", " (prose::counted(triples, "triple")) }
                }
            } }
        }
        @if earliest > start { a href=(scene.span_url(start, earliest)) { "Earlier versions" } }
    }
}

fn heading(scene: &Scene<'_>, entry: &TimelineItem<'_>, is_grouped: bool) -> Markup {
    let TimelineItem { steps, last, .. } = entry;
    let release = scene.history.version_view().release_at(last.place);
    let name = if is_grouped { release.unwrap_or("Not yet released") } else { &last.version.label };
    html! {
        div {
            a href={ (scene.span_url(entry.before(), last.place)) "#changes" } { b { (name) } }
            @if let Some(tag) = release.filter(|tag| *tag != name) { " " span.badge.notice { (tag) } }
            (facts(last, is_grouped))
            @if is_grouped { span.muted.small { " · " (prose::counted(steps.len(), "commit")) } }
        }
        @if let Some(comment) = last.version.comment.as_ref().filter(|_| !is_grouped) {
            div.small { (prose::one_line(forge::title(comment), 160)) }
        }
    }
}

fn facts(stored: &Stored, is_grouped: bool) -> Markup {
    let version = &stored.version;
    let day =
        version.date.as_ref().map(|date| format!("{date:.10}")).filter(|day| *day != version.label);
    let author = version.author.as_ref().filter(|_| !is_grouped);
    html! { @for fact in day.iter().chain(author) { span.muted.small { " · " (fact) } } }
}

fn counts(summary: &Summary, most: usize) -> Markup {
    let mut families: Vec<(&String, &usize)> = summary.by_family.iter().collect();
    families.sort_by_key(|(family, _)| family_rank(family));
    let tallies: Vec<String> = families
        .iter()
        .map(|(family, count)| format!("{}\u{a0}{family}", prose::number(**count)))
        .collect();
    let bars = summary.by_severity.iter().scan(0.0, |left, (&severity, &count)| {
        let width = 100.0 * count as f64 / most as f64;
        *left += width;
        Some((severity, *left - width, width))
    });
    html! {
        svg.bar aria-hidden="true" {
            @for (severity, left, width) in bars {
                rect class=(severity.name()) x=(format!("{left:.2}%"))
                    width=(format!("{:.2}%", width.max(0.4))) height="100%" {}
            }
        }
        div.small {
            @for (&severity, &count) in &summary.by_severity {
                span.tally { (badge(severity)) " " (prose::number(count)) } " "
            }
            @if summary.total == 0 { span.muted { "No changes" } }
        }
        div.muted.small { (tallies.join(" · ")) }
    }
}
