//! Adding versions, or a log that can be mended first.

use maud::html;
use serde::Deserialize;

use super::frame::Page;
use super::visit::Visit;
use crate::error::Result;
use crate::store::Store;

#[derive(Deserialize)]
struct PageParameters {
    history: Option<String>,
}

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    let (PageParameters { history }, names) = (visit.parameters()?, store.names()?);
    let content = html! {
        h1 { "Add to a history" }
        p.lead.muted {
            "Give versions of an ontology, a change log, or both. Nothing is stored unless all of "
            "it is sound."
        }
        noscript {
            p.empty {
                "This page needs JavaScript. Without it, use " code { "ontotrace ingest" } "."
            }
        }
        form #add {
            div.fields {
                label {
                    "History" input name="history" value=[history] list="histories"
                    placeholder="new or existing" required;
                }
                datalist #histories { @for name in &names { option value=(name) {} } }
            }
            div.drops {
                label.drop {
                    b { "Versions" }
                    span.muted.small {
                        "Drop files here: RDF, OWL or OBO, gzipped or not. They are taken in the "
                        "order of their names."
                    }
                    input type="file" name="file" multiple;
                }
                label.drop {
                    b { "Change log" }
                    span.muted.small {
                        "Optional. Calls, a table, RDF or KGCL. You can mend it below."
                    }
                    input type="file" name="log";
                }
            }
            section #log hidden {
                h2 { "The log" }
                p #log-status role="status" {}
                table.rows {
                    thead { tr { th { "Line" } th { "Operation" } th { "Meaning" } } } tbody {}
                }
            }
            div.fields {
                label {
                    "Label of the new version" input name="version" placeholder="from the file";
                }
                label {
                    "For a log alone, the version before" input name="from"
                    placeholder="the latest";
                }
                label { "Date" input type="date" name="date"; }
                label { "Author" input name="author" autocomplete="name"; }
                label.wide { "Comment" input name="comment"; }
            }
            p { button.primary { "Commit" } " " progress hidden {} }
            div #outcome role="status" {}
        }
    };
    Ok(Page::new("Add to a history", content))
}
