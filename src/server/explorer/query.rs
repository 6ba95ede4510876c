//! A canvas to draw a query on.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::frame::Page;
use super::visit::Visit;
use crate::change::Place;
use crate::error::Result;
use crate::graph::{Vocab, iri, ns};
use crate::store::{History, Store};

/// Queries to start from, each with what it asks.
fn starters(history: &History<'_>) -> Vec<(String, Value)> {
    let own = |name: &str| [ns::CHANGE, name].concat();
    let node = |id: &str, kind: &str, terms: &[String], x: u32| -> Value {
        json!({ "id": id, "kind": kind, "terms": terms, "x": x, "y": 110 })
    };
    let role = |from: &str, role: &str, to: &str| json!({ "from": from, "to": to, "role": role });
    let (name, last) = (history.name(), history.last());
    let mut starters = vec![
        (
            "What was renamed to what?",
            json!({
                "nodes": [
                    node("old", "unknown", &[], 70),
                    node("change", "concept", &[own("Rename")], 320),
                    node("new", "unknown", &[], 570)
                ],
                "edges": [
                    role("change", &own("rename_from"), "old"),
                    role("change", &own("rename_to"), "new")
                ],
            }),
        ),
        (
            "Which merges or splits came in each author's versions?",
            json!({
                "nodes": [
                    node("change", "or-group", &[own("Merge"), own("Split")], 90),
                    { "id": "step", "kind": "unknown", "hidden": true, "x": 310, "y": 110 },
                    node("author", "concept", &[own("Author")], 590),
                ],
                "edges": [
                    role("change", &own("step"), "step"),
                    role("step", &[ns::PROV, "wasAssociatedWith"].concat(), "author")
                ],
            }),
        ),
    ];
    if last > Place::FIRST
        && history.stored()[last.index() - 1..].iter().all(|stored| stored.version.hash.is_some())
    {
        let nodes = [node("class", "concept", &[Vocab::Class.iri().to_owned()], 120)];
        let query = json!(
            {
                "version": history.label(last), "since": history.label(last - 1), "nodes": nodes,
                "edges": []
            }
        );
        starters.push(("Which classes did the latest version gain and lose?", query));
    }
    starters.iter_mut().for_each(|(_, query)| query["history"] = name.into());
    starters.into_iter().map(|(title, query)| (title.to_owned(), query)).collect()
}

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    #[derive(serde::Deserialize)]
    struct PageParameters {
        /// The query, as JSON.
        q: Option<String>,
    }
    let (parameters, histories): (PageParameters, _) = (visit.parameters()?, store.histories()?);
    let drawn: Value =
        parameters.q.and_then(|query| serde_json::from_str(&query).ok()).unwrap_or_default();
    let richest = || histories.iter().max_by_key(|history| history.stored().len());
    let Some(chosen) =
        histories.iter().find(|history| drawn["history"] == history.name()).or_else(richest)
    else {
        return Ok(Page::new(
            "Draw a query",
            html! {
                h1 { "Draw a query" }
                p.empty {
                    "There is no history to ask yet. " a href="add" { "Add one" } "."
                }
            },
        ));
    };
    let with_content = |history: &History<'_>| -> Value {
        history
            .versions()
            .into_iter()
            .filter(|version| version.hash.is_some())
            .map(|version| version.label)
            .collect()
    };
    let content = html! {
        h1 { "Draw a query" }
        p.muted {
            "Add concepts from the list, by dragging or with Enter. Select one or two nodes, then "
            "pick a role to join them. Each connected part is a question, with its count beside it."
        }
        p.actions.small {
            "Start from:"
            @for (title, query) in starters(chosen) {
                a href={ "query?q=" (iri::encode(&query.to_string())) } { (title) }
            }
        }
        noscript {
            p.error {
                "Drawing needs JavaScript. The " a href="sparql" { "SPARQL page" } " does not."
            }
        }
        form #query {
            div.fields {
                label { "History" select name="history" { @for history in &histories {
                    option selected[history.name() == chosen.name()]
                        data-versions=(with_content(history)) {
                        (history.name())
                    }
                } } }
                label { "Ask" select name="version" {} }
                label { "Gained and lost since" select name="since" {} }
                label.check {
                    input type="checkbox" name="distinct"; "Different nodes are different things"
                }
            }
            (studio())
        }
        div #results aria-live="polite" {}
    };
    Ok(Page::new("Draw a query", content))
}

/// The palette, the tools and the canvas, which the script fills.
fn studio() -> Markup {
    let kinds = [
        ("unknown", "? Unknown"),
        ("and-group", "AND group"),
        ("or-group", "OR group"),
        ("and", "AND node"),
        ("or", "OR node"),
    ];
    let actions = [
        ("connect", "Connect"),
        ("hide", "Hide or show column"),
        ("remove", "Delete"),
        ("undo", "Undo"),
        ("redo", "Redo"),
        ("save", "Save"),
        ("load", "Load"),
    ];
    html! {
        div.studio {
            div.palette {
                label {
                    "Find a concept, role or individual" input type="search" name="find"
                    autocomplete="off";
                }
                div #palette {}
            }
            div {
                div.tools role="toolbar" aria-label="Drawing" {
                    @for (kind, text) in kinds {
                        button type="button" draggable="true" data-kind=(kind) { (text) }
                    }
                    @for (action, text) in actions {
                        button type="button" name=(action) { (text) }
                    }
                    input type="file" name="file" accept=".json" hidden;
                }
                div.picture {
                    svg #canvas.diagram role="group"
                        aria-label="The query. Enter selects a node, arrow keys move it, and \
                                    Delete removes it." {}
                }
                div #refusal {}
            }
        }
    }
}
