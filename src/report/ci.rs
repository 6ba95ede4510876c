//! A verdict for CI systems: JUnit XML, and GitHub's annotations.

use maud::html;

use super::terminal::inert;
use super::{Listing, outcome};
use crate::check::{Level, Rule, Verdict, Violation};

/// A test case for each violation, and a passing one for each rule that has none.
pub(super) fn junit(listing: &Listing<'_>, verdict: &Verdict) -> String {
    let all: Vec<&Violation> = verdict.violations.iter().chain(&verdict.waived).collect();
    let unbroken: Vec<Rule> =
        Rule::all().filter(|&rule| all.iter().all(|violation| violation.rule != rule)).collect();
    let fails =
        |violation: &Violation| violation.level == Level::Error && violation.waiver.is_none();
    let (tests, failures) =
        (all.len() + unbroken.len(), all.iter().filter(|violation| fails(violation)).count());
    let suites = html! {
        testsuites name="ontotrace check" tests=(tests) failures=(failures) {
            testsuite name=(inert(&format!("{} to {}", listing.from, listing.to))) tests=(tests) failures=(failures) errors="0" skipped=(verdict.waived.len()) {
                properties { property name="required_bump" value=(verdict.required_bump) {} }
                @for violation in all {
                    "\n"
                    testcase classname={ "ontotrace." (violation.rule) } name=(inert(&violation.message)) file=(inert(violation.file.as_deref().unwrap_or(listing.file))) line=[violation.line] {
                        @if fails(violation) {
                            failure type=(violation.rule) message=(inert(&violation.message)) { (inert(&violation.remedy)) }
                        } @else if let Some(reason) = &violation.waiver {
                            skipped message=(inert(reason)) {}
                        } @else {
                            system-out { "warning: " (inert(&violation.remedy)) }
                        }
                    }
                }
                @for rule in unbroken { "\n" testcase classname={ "ontotrace." (rule) } name=(rule) {} }
            }
        }
    };
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", suites.into_string())
}

/// GitHub shows only the first ten errors and ten warnings of a step. So each rule gives its first
/// violation before any gives its second, the gravest rule first.
pub(super) fn github(listing: &Listing<'_>, verdict: &Verdict) -> String {
    let data = |text: &str| inert(text).replace('%', "%25").replace("::", ":\u{200b}:");
    let breaches = listing.breaches(&verdict.violations);
    let mut turns: Vec<_> =
        breaches.iter().flat_map(|rule| rule.sweeps.iter().enumerate()).collect();
    turns.sort_by_key(|(turn, sweep)| (sweep.first.level, *turn));
    let mut text = String::new();
    for (_, sweep) in turns {
        let Violation { level, rule, remedy, file, line, .. } = sweep.first;
        let file = inert(file.as_deref().unwrap_or(listing.file));
        let file = file.replace('%', "%25").replace(':', "%3A").replace(',', "%2C");
        let (line, times) = (line.unwrap_or(1), sweep.times());
        let (message, remedy) = (data(&listing.message(sweep, usize::MAX)), data(remedy));
        text += &format!(
            "::{level} file={file},line={line},title={rule}::{times}{message}.%0A{remedy}\n"
        );
    }
    text + &format!("::notice title=ontotrace check::{}\n", outcome(verdict))
}
