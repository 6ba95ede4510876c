//! A page to write SPARQL on.

use maud::html;

use super::frame::Page;
use super::visit::Visit;
use crate::error::Result;
use crate::graph::iri;
use crate::service::SparqlParameters;
use crate::sparql::examples;
use crate::store::Store;

pub(super) fn page(store: &Store, visit: &Visit) -> Result<Page> {
    let (parameters, histories): (SparqlParameters, _) = (visit.parameters()?, store.histories()?);
    let first_example = examples().next().map(|(_, query)| query);
    let query = parameters.query.as_deref().or(first_example).unwrap_or_default();
    let content = html! {
        h1 { "SPARQL" }
        p.lead.muted {
            "Query the changes or, with a history and a version, the ontology as it stood. This "
            "address is also the endpoint for any SPARQL client."
        }
        div.columns {
            form #sparql action="sparql" data-run[parameters.query.is_some()] {
                label.wide {
                    "Query" textarea name="query" rows="13" spellcheck="false" required {
                        (query)
                    }
                }
                div.fields {
                    label { "History" select name="history" {
                        option value="" { "all" }
                        @for history in &histories {
                            option selected[parameters.history.as_deref() == Some(history.name())] {
                                (history.name())
                            }
                        }
                    } }
                    label {
                        "Version" input name="version" value=[&parameters.version]
                        placeholder="none: the changes";
                    }
                    label.check {
                        input type="checkbox" name="infer" value="true" checked[parameters.infer];
                            "With inference"
                    }
                    noscript { input type="hidden" name="format" value="text"; }
                    button.primary { "Run" }
                }
            }
            section {
                h2.flush { "Examples" }
                ul.questions {
                    @for (title, query) in examples() {
                        li { a href={ "sparql?query=" (iri::encode(query)) } { (title) } }
                    }
                }
            }
        }
        div #results aria-live="polite" {}
    };
    Ok(Page::new("SPARQL", content))
}
