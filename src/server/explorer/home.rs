//! The first page, and the results of a search.

use maud::{Markup, html};
use serde::Deserialize;

use super::address::{Address, View};
use super::frame::{Page, search_box};

use super::visit::Visit;
use crate::change::{Change, ChangeType, Effect, Place};
use crate::error::Result;
use crate::prose;
use crate::provenance::HitStatus;
use crate::service::{Context, Hits, Question, SearchText, TermLimit, questions};
use crate::store::{History, Run, Store};

pub(super) fn home(store: &Store, visit: &Visit) -> Result<Page> {
    let histories = store.histories()?;
    let cards = histories.iter().map(|history| card(history, visit)).collect::<Result<Vec<_>>>()?;
    let content = html! {
        section.hero {
            h1 { "Where did this term come from?" }
            p.lead.muted {
                "Follow any term of an ontology through its renames, merges and splits, from its "
                "first version to its last."
            }
            (search_box(visit, None, ""))
        }
        @if histories.is_empty() {
            p.empty {
                "There is no history here yet. " a href="add" {
                    "Add two versions of an ontology"
                }
                ", or run " code { "ontotrace ingest NAME FILE..." } "."
            }
        } @else {
            h2 { "Histories" }
            div.cards { @for card in cards { (card) } }
        }
    };
    Ok(Page { has_search: true, ..Page::new("Histories", content) })
}

/// The latest change that has one of the effects.
fn latest(history: &History<'_>, effects: &[Effect]) -> Result<Option<Change>> {
    for stored in history.stored().iter().rev() {
        let fits = |run: &Run| {
            let effect =
                run.type_name.parse().ok().and_then(|known: ChangeType| known.definition().effect);
            effect.is_some_and(|effect| effects.contains(&effect))
        };
        if let Some((_, positions)) = stored.runs().find(|(run, _)| fits(run)) {
            return Ok(history.change_view().at(&Vec::from_iter(positions.take(1)))?.pop());
        }
    }
    Ok(None)
}

fn card(history: &History<'_>, visit: &Visit) -> Result<Markup> {
    let context = Context::new(history, &visit.options);
    let namer = context.namer();
    let mut questions = Vec::new();
    // For each kind of change: the words around the term in a question, and the view that answers.
    let templates = [
        (&[Effect::Renames][..], "Where did ", " come from?", View::Why),
        (&[Effect::Merges, Effect::Absorbs][..], "What was merged into ", "?", View::Why),
        (&[Effect::Splits, Effect::Spawns][..], "What became of ", "?", View::Fate),
        (&[Effect::Obsoletes][..], "What can I use instead of ", "?", View::Fate),
        (&[Effect::Removes][..], "What happened to ", "?", View::Fate),
        (&[Effect::Introduces][..], "When was ", " introduced?", View::Why),
    ];
    for (effects, before, after, view) in templates {
        let change = if questions.len() < 4 { latest(history, effects)? } else { None };
        questions.extend(change.map(|change| {
            (
                before,
                prose::one_line(&namer.name(&change.about), 60),
                after,
                Address::Term { resource: change.about, view: Some(view), at: None }
                    .on_server(history.name()),
            )
        }));
    }
    let changes = history.change_count();
    Ok(html! {
        article.card {
            h3 { a href=(Address::History.on_server(history.name())) { (history.name()) } }
            p.muted {
                (prose::counted(history.stored().len(), "version")) ", " (history.label(Place::FIRST)) " to "
                (history.label(history.last())) " · " (prose::counted(changes, "change"))
            }
            ul.questions {
                @for (before, name, after, url) in questions {
                    li { a href=(url) { (before) b { (name) } (after) } }
                }
            }
        }
    })
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Search {
    q: String,
    history: Option<String>,
}

pub(super) fn search(store: &Store, visit: &Visit) -> Result<Page> {
    const MAX_HITS: usize = 60;
    let Search { q, history } = visit.parameters()?;
    let search = (SearchText { q: q.clone() }, TermLimit { limit: Some(MAX_HITS) });
    let Hits { hits } = match &history {
        Some(name) => {
            let history = store.history(name)?;
            questions::Search::answer(&search, &Context::new(&history, &visit.options))?
        }
        None => Hits::in_store(store, &search, &visit.options)?,
    };
    let content = html! {
        h1 { "Search" }
        (search_box(visit, history.as_deref(), &q))
        @if hits.is_empty() {
            p.empty {
                "No term has or had “" (q) "” in a name, label or synonym. Try fewer letters"
                @if history.is_some() {
                    ", or " a href=(visit.with(&[("history", "")])) { "search all histories" }
                }
                "."
            }
        }
        ul.hits { @for hit in &hits { li {
            a href=(Address::term(&hit.resource).on_server(&hit.history)) {
                (hit.label.as_ref().unwrap_or(&hit.short_name))
            }
            @if hit.status != HitStatus::Present { " " span.badge { (hit.status) } }
            div.muted.small {
                (hit.short_name) " in " (hit.history)
                @if Some(&hit.matched) != hit.label.as_ref() && hit.matched != hit.short_name {
                    " · also called “" (hit.matched) "”"
                }
            }
        } } }
        @if hits.len() == MAX_HITS {
            p.muted { "These are the best " (MAX_HITS) ". Add a word to narrow them." }
        }
    };
    Ok(Page { has_search: true, ..Page::new(&q, content) })
}
