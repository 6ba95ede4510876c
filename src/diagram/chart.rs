//! Charts of a history: its periods as columns, and shares as bars.

use maud::{Markup, html};

use super::canvas::{TEXT_SIZE, svg, text_width, wrap};
use crate::change::Severity;
use crate::prose;
use crate::provenance::{Period, Share};
use crate::report::terminal::inert;

const WIDTH: f64 = 1120.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 20.0;
/// The top and the bottom of the line of terms, and of the columns below it.
const TERMS: (f64, f64) = (52.0, 112.0);
const COLUMNS: (f64, f64) = (150.0, 290.0);
const MAX_COLUMN_WIDTH: f64 = 72.0;

const BARS_WIDTH: f64 = 360.0;
const BAR_HEIGHT: f64 = 34.0;

/// How a chart over time sits in a page.
pub(crate) struct Picking<'a> {
    pub(crate) link: &'a dyn Fn(&Period) -> String,
    pub(crate) is_picked: &'a dyn Fn(&Period) -> bool,
}

/// With no `picking` it is a file of its own.
pub(crate) fn over_time(periods: &[Period], picking: Option<&Picking<'_>>) -> Markup {
    let slot = (RIGHT - LEFT) / periods.len().max(1) as f64;
    let left = |index: usize| LEFT + slot * index as f64;
    let most = periods.iter().map(total).max().unwrap_or(0).max(1);
    let content = html! {
        (legend(periods.iter().any(|period| !period.releases.is_empty())))
        @for (index, period) in periods.iter().enumerate() {
            @if picking.is_some_and(|picking| (picking.is_picked)(period)) {
                rect.picked x=(tenths(left(index))) y=(TERMS.0 - 8.0) width=(tenths(slot + 0.5))
                    height=(COLUMNS.1 - TERMS.0 + 8.0) {}
            }
        }
        (terms_line(periods, slot))
        text.quiet x=(LEFT) y=(COLUMNS.0 - 12.0) { "Changes, on a square-root scale" }
        @for count in [0, round_down(most / 4), round_down(most)] {
            (grid_line(COLUMNS.1 - column_height(count, most), count))
        }
        @for (index, period) in periods.iter().enumerate() {
            @let drawn = column(period, left(index), slot, most);
            @match picking.filter(|_| period.from != period.to) {
                Some(picking) => a href=((picking.link)(period)) data-from=(period.from)
                    data-to=(period.to) { (drawn) },
                None => g { (drawn) },
            }
        }
        (period_names(periods, slot))
    };
    svg(WIDTH, COLUMNS.1 + 40.0, "Changes and terms over time", picking.is_none(), content)
}

fn total(period: &Period) -> usize {
    period.by_severity.values().sum()
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// The number with all but its first digit made 0.
fn round_down(number: usize) -> usize {
    let unit = 10usize.pow(number.max(1).ilog10());
    number / unit * unit
}

/// One mass edit can have a thousand times the changes of a usual period, and would flatten them.
fn column_height(count: usize, most: usize) -> f64 {
    (COLUMNS.1 - COLUMNS.0) * (count as f64 / most as f64).sqrt()
}

fn grid_line(y: f64, count: usize) -> Markup {
    html! {
        path.grid d={ "M" (LEFT) " " (tenths(y)) "H" (RIGHT) } {}
        text.quiet x=(LEFT - 8.0) y=(tenths(y + 4.0)) text-anchor="end" { (prose::number(count)) }
    }
}

fn legend(has_releases: bool) -> Markup {
    let keys = Severity::ALL.map(|severity| (severity.name(), "■")).into_iter();
    let keys = keys.chain(has_releases.then_some(("release", "◆")));
    html! {
        text x=(RIGHT - 12.0) y="24" text-anchor="end" {
            @for (name, mark) in keys { tspan class={ "fill " (name) } dx="14" { (mark) } " " (name) }
        }
    }
}

fn terms_line(periods: &[Period], slot: f64) -> Markup {
    let counts = || periods.iter().map(|period| period.terms);
    let (least, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let y = |count: usize| {
        TERMS.1 - (TERMS.1 - TERMS.0) * (count - least) as f64 / (most - least).max(1) as f64
    };
    let points: Vec<[f64; 2]> = (0..)
        .zip(counts())
        .map(|(index, count)| [LEFT + slot * (f64::from(index) + 0.5), y(count)].map(tenths))
        .collect();
    let line: Vec<String> = points.iter().map(|[x, y]| format!("{x},{y}")).collect();
    html! {
        text.quiet x=(LEFT) y=(TERMS.0 - 14.0) { "Terms in use" }
        (grid_line(y(least), least))
        @if most > least { (grid_line(y(most), most)) }
        polyline.edge.succession points=(line.join(" ")) {}
        @if points.len() <= 24 { @for [x, y] in points { circle.head.succession cx=(x) cy=(y) r="3" {} } }
    }
}

fn column(period: &Period, left: f64, slot: f64, most: usize) -> Markup {
    let width = (slot * 0.78).min(MAX_COLUMN_WIDTH);
    let per_change = column_height(total(period), most) / total(period).max(1) as f64;
    let parts = period.by_severity.iter().scan(COLUMNS.1, |bottom, (severity, &count)| {
        *bottom -= per_change * count as f64;
        Some((severity.name(), *bottom, per_change * count as f64))
    });
    let counts = period.by_severity.iter();
    let counts =
        counts.map(|(severity, &count)| format!("{} {}", prose::number(count), severity.name()));
    let releases = period.releases.iter().map(|tag| format!("release {tag}"));
    let facts: Vec<String> =
        counts.chain([prose::counted(period.terms, "term")]).chain(releases).collect();
    html! {
        title { (inert(&format!("{}: {}", period.name, facts.join(", ")))) }
        rect.reach x=(tenths(left)) y=(TERMS.0 - 8.0) width=(tenths(slot)) height=(COLUMNS.1 - TERMS.0 + 8.0) {}
        @for (severity, top, height) in parts {
            rect class={ "fill " (severity) } x=(tenths(left + (slot - width) / 2.0)) y=(tenths(top))
                width=(tenths(width)) height=(tenths(height).max(0.5)) {}
        }
        @if !period.releases.is_empty() {
            path.fill.release d={ "M" (tenths(left + slot / 2.0)) " " (COLUMNS.1 + 4.0) "l4 4-4 4-4-4z" } {}
        }
    }
}

/// As many of the names as fit, at even distances.
fn period_names(periods: &[Period], slot: f64) -> Markup {
    let name = |period: &Period| wrap(&period.name, 140.0, TEXT_SIZE, 1).concat();
    let widest =
        periods.iter().map(|period| text_width(&name(period), TEXT_SIZE)).fold(0.0, f64::max);
    let fewest = ((widest + 16.0) / slot).ceil() as usize;
    // These divide a year of months or of quarters evenly.
    let distance = [1, 2, 4, 12].into_iter().find(|&distance| distance >= fewest).unwrap_or(fewest);
    html! {
        @for (index, period) in periods.iter().enumerate().step_by(distance) {
            @let x = (LEFT + slot * (index as f64 + 0.5)).min(WIDTH - widest / 2.0);
            text.quiet x=(tenths(x)) y=(COLUMNS.1 + 28.0) text-anchor="middle" { (name(period)) }
        }
    }
}

/// The address that a bar leads to, if it has one.
type BarLink<'a> = dyn Fn(&Share) -> Option<String> + 'a;

/// With no `link` it is a file of its own.
pub(crate) fn bars(title: &str, shares: &[Share], link: Option<&BarLink<'_>>) -> Markup {
    let most = shares.iter().map(|share| share.changes).max().unwrap_or(0).max(1);
    let room = BARS_WIDTH - 24.0;
    let content = html! {
        @for (index, share) in shares.iter().enumerate() {
            @let y = 24.0 + BAR_HEIGHT * index as f64;
            @let drawn = html! {
                title { (inert(&share.name)) }
                text x="12" y=(y) font-size="13" { (wrap(&share.name, room - 30.0, TEXT_SIZE, 1).concat()) }
                text.quiet x=(12.0 + room) y=(y) text-anchor="end" { (prose::number(share.changes)) }
                rect.head.succession x="12" y=(y + 6.0) height="5" rx="2"
                    width=(tenths((room * share.changes as f64 / most as f64).max(2.0))) {}
            };
            @match link.and_then(|link| link(share)) {
                Some(url) => a href=(url) { (drawn) },
                None => g { (drawn) },
            }
        }
    };
    svg(BARS_WIDTH, 14.0 + BAR_HEIGHT * shares.len() as f64, title, link.is_none(), content)
}
