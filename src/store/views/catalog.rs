//! Every term of a history in memory, for the questions that are about all of them. It is loaded
//! when it is first asked for.

use foldhash::HashMap;

use super::terms::{Term, TermView};
use super::versions::VersionView;
use crate::change::Place;
use crate::error::Result;
use crate::graph::iri;
use crate::model::lexicon::fold;
use crate::store::record::State;

/// A term, with what it is searched and counted by.
pub(crate) struct CatalogTerm {
    pub(crate) term: Term,
    /// Each name, label and synonym that it ever had, folded, with a line end before and after it.
    pub(crate) names: String,
    /// The position of each version in which it changed, and the number of its changes there.
    pub(crate) touched: Vec<(Place, usize)>,
}

pub(crate) type Catalog = Vec<CatalogTerm>;

impl TermView<'_> {
    /// The states of every IRI, with their synonyms.
    fn all_states(self) -> Result<HashMap<String, Vec<(String, State)>>> {
        let mut states: HashMap<String, Vec<(String, State)>> = HashMap::default();
        for place in Place::all(self.0.stored().len()) {
            let gained: Option<Vec<(String, Vec<String>)>> =
                self.0.read_json(place, |hashes| &hashes.synonyms)?;
            let mut gained: HashMap<String, Vec<String>> = gained.into_iter().flatten().collect();
            for (iri, mut state) in self.states_in(place)? {
                state.synonyms = gained.remove(&iri).unwrap_or_default();
                states.entry(iri.clone()).or_default().push((iri, state));
            }
        }
        Ok(states)
    }

    /// Every term, sorted by the first of its IRIs in alphabetical order.
    pub(super) fn load_catalog(self) -> Result<Catalog> {
        let states = self.all_states()?;
        let states_of = |iri: &str| Ok(states.get(iri).cloned().unwrap_or_default());
        let mut iris: Vec<&String> = states.keys().collect();
        iris.sort_unstable();

        let mut catalog = Catalog::new();
        let mut entry_of: HashMap<String, usize> = HashMap::default();
        for iri in iris {
            if !entry_of.contains_key(iri) {
                let term = self.gather(iri, states_of)?;
                entry_of.extend(term.iris.iter().map(|iri| (iri.clone(), catalog.len())));
                catalog.push(CatalogTerm { names: names(&term), term, touched: Vec::new() });
            }
        }
        for version in Place::all(self.0.stored().len()).skip(1) {
            for (iri, count) in VersionView(self.0).details(version)?.touched {
                if let Some(&entry) = entry_of.get(&iri) {
                    catalog[entry].touched.push((version, count));
                }
            }
        }
        Ok(catalog)
    }
}

fn names(term: &Term) -> String {
    let mut names: Vec<String> = term.wordings().map(|name| fold(name)).collect();
    names.extend([fold(&iri::short_name(term.iri())), fold(iri::local_name(term.iri()))]);
    names.sort_unstable();
    names.dedup();
    format!("\n{}\n", names.join("\n"))
}
