//! A report as one HTML file, with no script and nothing to load.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Listing, headline, outcome, remarks};
use crate::change::Severity;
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
                p.lead { (prose::capitalised(&headline(listing.summary))) "." }
                @if let Some(verdict) = listing.verdict {
                    p.lead { strong { (outcome(verdict)) } }
                    @for same in verdict.violations.chunk_by(|a, b| a.rule == b.rule) {
                        details open[same.len() <= 50] {
                            summary { (same[0].level) ": " (same[0].rule) " (" (prose::number(same.len())) ")" }
                            ul { @for violation in same { li { (violation.message) ". " span.muted { (violation.remedy) } } } }
                        }
                    }
                }
                @if listing.summary.total > 0 {
                    details {
                        summary { "By type" }
                        table { @for (name, count) in listing.types() { tr { td { (name.replace('_', " ")) } td.number { (prose::number(count)) } } } }
                    }
                }
                @for (&severity, &count) in &listing.summary.by_severity {
                    details open[count <= 500 && severity != Severity::Cosmetic] {
                        summary { (badge(severity)) " " (prose::counted(count, "change")) }
                        dl { @for (resource, changes) in listing.by_term(severity) {
                            dt title=(resource) { (listing.title(resource)) }
                            @for change in changes { dd {
                                (change.summary)
                                @for remark in remarks(change) { span.muted { " · " (remark) } }
                                @if let Some((deleted, added)) = change.deleted.as_ref().zip(change.added.as_ref()) {
                                    pre { @for line in deleted { del { "- " (line) } "\n" } @for line in added { ins { "+ " (line) } "\n" } }
                                }
                            } }
                        } }
                    }
                }
                @if !listing.suggestions.is_empty() {
                    details open { summary { "Possible renames, not applied" } ul { @for one in listing.suggestions { li { (listing.suggestion(one)) } } } }
                }
            } }
        }
    };
    page.into_string().lines().map(|line| super::terminal::inert(line) + "\n").collect()
}
