//! One change: who made it and why, what we took it for and on what evidence, and its triples.

use maud::{Markup, html};
use similar::{ChangeTag, TextDiff};

use super::background;
use super::frame::Page;
use super::scene::Scene;
use super::visit::Visit;
use crate::change::wording::{self, Style};
use crate::change::{Change, Family, Origin, Parameter, Value};
use crate::error::Result;
use crate::graph::{iri, split_line};
use crate::prose;
use crate::report::badge;
use crate::service::{ChangeId, Question, questions};
use crate::store::Store;

const MAX_TRIPLES: usize = 100;
const MAX_VALUES: usize = 50;

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    let history = store.history(&visit.history)?;
    let scene = &Scene::new(&history, visit);
    let id = ChangeId { change: visit.change.clone() };
    let change = &questions::ShowChange::answer(&(id,), &scene.context)?;
    let version = change.place.version;
    let reworded =
        change.arguments.replacement().and_then(|(old, new)| old.literal().zip(new.literal()));
    let step_url = scene.span_url(version.previous_or_first(), version) + "#changes";
    let content = html! {
        (scene.crumbs())
        article.change {
            h1 { (change.summary) }
            p {
                (badge(change.severity)) " " span.badge {
                    (change.type_name.replace('_', " "))
                }
                " in "
                a href=(step_url) { (change.from) " → " (change.to) }
            }
            @if let Some((old, new)) = &reworded {
                p.reworded { (word_diff(&old.text, &new.text)) }
            }
            dl.facts {
                (background::facts(change, &history))
                @if let Some(module) = &change.module { dt { "Module" } dd { code { (module) } } }
                dt { "How we know" }
                dd { (evidence(change, scene)) }
                @if !change.consequences.is_empty() {
                    dt { "Consequences" }
                    dd {
                        @for text in &change.consequences { div { (text) } }
                    }
                }
                (arguments(change, reworded.is_some(), scene))
            }
            // A diagram needs both versions rebuilt, which is too slow for every change of a site.
            @if visit.is_served() && !change.is_in(Family::Annotation) && !change.is_namespace_move() {
                (scene.diagram(&change.about, version.previous(), version))
            }
            (triples(change, scene))
            (notes(change, scene))
        }
    };
    history.check_reads()?;
    Ok(Page::new(&change.summary, content).of(&history))
}

/// The arguments of a change. Those of a rewording are left out, since the page shows their diff.
fn arguments(change: &Change, is_reworded: bool, scene: &Scene<'_>) -> Markup {
    let (namer, version) = (&scene.namer, change.place.version);
    let is_listed = |name: &str| {
        !(is_reworded && [Parameter::Old, Parameter::New].map(Parameter::name).contains(&name))
    };
    html! {
        @for argument in change.arguments.iter().filter(|argument| is_listed(&argument.name)) {
            dt.parameter { (argument.name) }
            dd { @for one in argument.values.iter().take(MAX_VALUES) { div { @match one.iri() {
                Some(iri) if change.is_namespace_move() => code { (iri) },
                Some(_) if !change.is_succession() => (scene.value(one, &change.about, version)),
                Some(iri) => {
                    (scene.term_link(iri, version))
                    @if namer.label_at(iri, version).is_some() {
                        " " code.muted { (iri::short_name(iri)) }
                    }
                },
                None => (scene.value(one, &change.about, version)),
            } } } }
        }
    }
}

/// How a change was found. A succession that is not certain gets buttons to correct it.
fn evidence(change: &Change, scene: &Scene<'_>) -> Markup {
    let Change { sources, targets, .. } = change;
    let is_inferred = change.origin == Origin::Inferred;
    html! {
        (how_we_know(change))
        @if !change.evidence.is_empty() {
            ul { @for evidence in &change.evidence { li { (evidence) } } }
        }
        @if change.is_succession() && (is_inferred || change.origin == Origin::Hint) {
            div { (scene.verdict_buttons(change.place.version, sources, targets, is_inferred)) }
        }
    }
}

fn how_we_know(change: &Change) -> String {
    match change.origin {
        Origin::Log => "It is in the change log.".to_owned(),
        Origin::Hint => "A person said so.".to_owned(),
        Origin::Declared => "The ontology says so.".to_owned(),
        Origin::Exact => "It follows from the triples.".to_owned(),
        Origin::Inferred => format!(
            "It is inferred, on {}.",
            wording::strength(change.confidence.unwrap_or_default())
        ),
    }
}

/// The notes on a change, and a form to add one.
fn notes(change: &Change, scene: &Scene<'_>) -> Markup {
    let is_served = scene.visit.is_served();
    html! {
        @if is_served || !change.notes.is_empty() { h2 { "Notes" } }
        @for note in &change.notes {
            blockquote {
                p.literal { (note.text) }
                footer.muted.small {
                    (note.author.as_deref().unwrap_or("Unsigned")) ", "
                    (format!("{:.10}", note.date))
                }
            }
        }
        @if is_served { form.fields data-post=(scene.api_url(&format!("changes/{}/notes", change.id))) {
            label.wide { "Why was this change made?" textarea name="text" rows="2" required {} }
            label { "Your name" input name="author" autocomplete="name"; }
            button { "Add the note" }
        } }
    }
}

fn word_diff(old: &str, new: &str) -> Markup {
    let diff =
        TextDiff::configure().timeout(std::time::Duration::from_millis(100)).diff_words(old, new);
    let words: Vec<(ChangeTag, &str)> =
        diff.iter_all_changes().map(|word| (word.tag(), word.value())).collect();
    html! { @for run in words.chunk_by(|a, b| a.0 == b.0) {
        @let text: String = run.iter().map(|(_, word)| *word).collect();
        @match run[0].0 {
            ChangeTag::Equal => (text),
            ChangeTag::Delete => del { (text) },
            ChangeTag::Insert => ins { (text) },
        }
    } }
}

fn triples(change: &Change, scene: &Scene<'_>) -> Markup {
    let url = scene.api_url(&format!("changes/{}", change.id));
    let [deleted, added] =
        [&change.deleted, &change.added].map(|lines| lines.as_deref().unwrap_or_default());
    let short = |line: &str| {
        let term = |term: &str| {
            if term.starts_with("_:") {
                format!("_:{}", term.get(term.len().saturating_sub(8)..).unwrap_or(term))
            } else {
                wording::show(&Value::decode(term), Style::Name, &|_| None)
            }
        };
        split_line(line).map(|terms| terms.map(term).join("  ")).unwrap_or_default()
    };
    html! {
        details open[deleted.len() + added.len() <= 12] {
            summary {
                "Triples: " (prose::number(deleted.len())) " deleted, " (prose::number(added.len()))
                " added"
            }
            pre tabindex="0" {
                @for line in deleted.iter().take(MAX_TRIPLES) {
                    del title=(line) { "− " (short(line)) } "\n"
                }
                @for line in added.iter().take(MAX_TRIPLES) {
                    ins title=(line) { "+ " (short(line)) } "\n"
                }
            }
            p.actions.small {
                @if deleted.len().max(added.len()) > MAX_TRIPLES {
                    span.muted { "The first " (MAX_TRIPLES) " of each are shown." }
                }
                @if scene.visit.is_served() {
                    a href=(url) { "All as JSON" }
                    a href={ (url) "?format=turtle" } { "As linked data" }
                }
            }
        }
    }
}
