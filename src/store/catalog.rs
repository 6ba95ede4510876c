//! Every term of a history in memory, for the questions that are about all of them. It is loaded
//! when first asked for.

use foldhash::HashMap;

use super::layout::{self, Part};
use super::records::StateRecord;
use super::{History, State, Term};
use crate::error::Result;
use crate::graph::iri;
use crate::model::lexicon::fold;

pub(crate) struct Entry {
    pub(crate) term: Term,
    /// Each name, label and synonym that it ever had, folded, with a line end before and after
    /// each.
    pub(crate) names: String,
    /// The versions in which it changed, and how often.
    pub(crate) touched: Vec<(usize, usize)>,
}

pub(super) type Catalog = Vec<Entry>;

impl History<'_> {
    /// Every term, in the order of the IRIs that they first sort under.
    pub(crate) fn catalog(&self) -> Result<&[Entry]> {
        if let Some(catalog) = self.content.catalog.get() {
            return Ok(catalog);
        }
        let catalog = self.load_catalog()?;
        Ok(self.content.catalog.get_or_init(|| catalog))
    }

    fn load_catalog(&self) -> Result<Catalog> {
        let mut states: HashMap<String, Vec<(String, State)>> = HashMap::default();
        for (version, stored) in self.stored().iter().enumerate() {
            let synonyms = stored
                .synonyms
                .as_ref()
                .map(|name| self.store.objects.get_json::<Vec<(String, _)>>(name));
            let mut synonyms: HashMap<String, Vec<String>> =
                synonyms.transpose()?.into_iter().flatten().collect();
            for quad in layout::find(
                &self.store.index,
                None,
                Some(&layout::predicate(self.name(), version, Part::State)),
                None,
            ) {
                let quad = quad?;
                let iri = layout::subject_iri(&quad);
                let state = State {
                    synonyms: synonyms.remove(iri).unwrap_or_default(),
                    ..layout::from_json::<StateRecord>(&quad.object)?.into()
                };
                states.entry(iri.to_owned()).or_default().push((iri.to_owned(), state));
            }
        }
        let mut iris: Vec<&String> = states.keys().collect();
        iris.sort_unstable();
        let (mut catalog, mut places) = (Catalog::new(), HashMap::default());
        for iri in iris {
            if !places.contains_key(iri) {
                let term =
                    self.gather(iri, |iri| Ok(states.get(iri).cloned().unwrap_or_default()))?;
                places.extend(term.iris.iter().map(|iri| (iri.clone(), catalog.len())));
                catalog.push(Entry { names: names(&term), term, touched: Vec::new() });
            }
        }
        for version in 1..self.stored().len() {
            for (iri, count) in self.details(version)?.touched {
                if let Some(&place) = places.get(&iri) {
                    catalog[place].touched.push((version, count));
                }
            }
        }
        Ok(catalog)
    }
}

fn names(term: &Term) -> String {
    let mut names: Vec<String> = term
        .wordings()
        .map(|name| fold(name))
        .chain([fold(&iri::short_name(term.iri())), fold(iri::local_name(term.iri()))])
        .collect();
    names.sort_unstable();
    names.dedup();
    format!("\n{}\n", names.join("\n"))
}
