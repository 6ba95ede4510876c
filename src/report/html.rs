//! A report as one HTML file, with no script and nothing to load.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::listing::{Breaches, CANDIDATES, Part, grouped};
use super::sweeps::Sweep;
use super::{Listing, background, outcome, remarks};
use crate::change::{Change, Severity, wording};
use crate::check::Violation;
use crate::prose;

/// The colours, type and badges that reports and the explorer share.
pub(crate) const STYLE: &str = include_str!("base.css");

/// A severity in a word and a shape, so that it does not rest on colour.
pub(crate) fn badge(severity: Severity) -> Markup {
    html! { span class={ "badge " (severity.name()) } { span aria-hidden="true" { (severity.symbol()) " " } (severity.name()) } }
}

pub(super) fn write(listing: &Listing<'_>) -> String {
    let title = format!("{} → {}", listing.from, listing.to);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { main {
                h1 { (title) }
                p.lead { (prose::capitalised(&listing.headline())) "." }
                @if let Some(verdict) = listing.verdict {
                    p.lead { strong { (outcome(verdict)) } }
                    @for breaches in listing.breaches(&verdict.violations) {
                        (violations(listing, &breaches))
                    }
                }
                @if listing.summary.total > 0 {
                    details {
                        summary { "By type" }
                        table { @for (name, count) in listing.types() { tr { td { (name.replace('_', " ")) } td.number { (prose::number(count)) } } } }
                    }
                }
                @for part in listing.parts() { (changes(listing, &part)) }
                @if !listing.suggestions.is_empty() { (candidates(listing)) }
            } }
        }
    };
    page.into_string().lines().map(|line| super::terminal::inert(line) + "\n").collect()
}

fn violations(listing: &Listing<'_>, breaches: &Breaches<'_>) -> Markup {
    let Violation { level, rule, .. } = breaches.first;
    html! {
        details open[breaches.sweeps.len() <= 50] {
            summary { (level) ": " (rule) " (" (prose::number(breaches.count)) ")" }
            ul { @for sweep in &breaches.sweeps { li {
                b { (sweep.times()) } (listing.message(sweep, usize::MAX)) ". "
                span.muted { (sweep.first.remedy) }
                (all_of(sweep, |violation| html! { (violation.message) }))
            } } }
        }
    }
}

/// The doubtful matches, then the edits that were made to many terms, then the rest by term.
fn changes(listing: &Listing<'_>, part: &Part<'_>) -> Markup {
    let (wide, single): (Vec<_>, Vec<_>) = part.sweeps.iter().partition(|sweep| sweep.len() > 1);
    let terms = grouped(single.iter().map(|sweep| sweep.first), |change| &change.about);
    let (matched, others): (Vec<_>, Vec<_>) =
        terms.iter().partition(|changes| changes[0].confidence.is_some());
    let term = |changes: &[&Change]| {
        html! {
            dt title=(changes[0].about) { (listing.title(&changes[0].about)) }
            @for each in changes { dd { (change(listing, each)) } }
        }
    };
    let is_news = part.severity.is_some_and(|severity| severity != Severity::Cosmetic);
    html! {
        details open[is_news && part.sweeps.len() <= 500] {
            summary {
                @if let Some(severity) = part.severity { (badge(severity)) " " }
                (prose::counted(part.count, "change"))
                @if part.severity.is_none() { " to borrowed terms" }
            }
            dl {
                @for changes in matched { (term(changes)) }
                @if !wide.is_empty() { dt { "Edits to many terms" } }
                @for sweep in wide { dd {
                    b { (sweep.times()) } (listing.line(sweep, usize::MAX))
                    @for remark in sweep.remarks() { span.muted { " · " (remark) } }
                    (all_of(sweep, |each| change(listing, each)))
                } }
                @for changes in others { (term(changes)) }
            }
        }
    }
}

fn change(listing: &Listing<'_>, change: &Change) -> Markup {
    html! {
        (listing.sentence(change))
        @for remark in remarks(change) { span.muted { " · " (remark) } }
        @if change.has_background() {
            span.muted { " · " (background::in_brief_html(change)) }
        }
        @if let Some((deleted, added)) = change.deleted.as_ref().zip(change.added.as_ref()) {
            pre {
                @for line in deleted { del { "- " (line) } "\n" }
                @for line in added { ins { "+ " (line) } "\n" }
            }
        }
    }
}

/// A closed list of all that a folded line stands for.
fn all_of<T: Copy>(sweep: &Sweep<T>, write: impl Fn(T) -> Markup) -> Markup {
    html! {
        @if sweep.len() > 1 {
            details.all {
                summary { "All " (prose::number(sweep.len())) }
                ul { @for &item in sweep.iter() { li { (write(item)) } } }
            }
        }
    }
}

fn candidates(listing: &Listing<'_>) -> Markup {
    let terms = listing.candidates();
    html! {
        details open[terms.len() <= 50] {
            summary { (CANDIDATES) " (" (prose::counted(terms.len(), "term")) ")" }
            dl { @for candidates in &terms {
                dt title=(candidates[0].source) { (listing.title(&candidates[0].source)) }
                @for candidate in candidates { dd {
                    "→ " (listing.candidate(candidate, candidates))
                    span.muted {
                        " · " (wording::strength(candidate.confidence)) ": "
                        (candidate.evidence.join("; "))
                    }
                } }
            } }
        }
    }
}
