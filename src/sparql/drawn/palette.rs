//! What a query can be drawn with.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::spoken;
use crate::change::ontology;
use crate::error::Result;
use crate::graph::{Vocab, iri};
use crate::model::Role;
use crate::model::lexicon::{self, fold};
use crate::store::History;

const MOST: usize = 40;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct PaletteQuery {
    /// The name of a history
    pub(crate) history: String,
    /// The version whose terms are wanted. With none, those for asking about the changes
    version: Option<String>,
    /// Only terms with this in their label or name
    q: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = QueryTerm)]
struct Entry {
    resource: String,
    label: String,
}

/// The first of each kind that match.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = QueryTerms)]
pub(crate) struct Palette {
    concepts: Vec<Entry>,
    roles: Vec<Entry>,
    individuals: Vec<Entry>,
}

impl PaletteQuery {
    pub(crate) fn answer(&self, history: &History<'_>, languages: &[String]) -> Result<Palette> {
        let (wanted, mut palette) =
            (fold(self.q.as_deref().unwrap_or_default()), Palette::default());
        let mut offer = |role: Role, iri: &str, label: String| {
            let list = match role {
                Role::Class => &mut palette.concepts,
                Role::Property => &mut palette.roles,
                _ => &mut palette.individuals,
            };
            if fold(&label).contains(&wanted) || fold(&iri::short_name(iri)).contains(&wanted) {
                list.push(Entry { resource: iri.to_owned(), label });
            }
        };
        let place = self.version.as_deref().map(|version| history.place(version)).transpose()?;
        let model = match place {
            Some(place) => history.model(place)?,
            None => ontology().clone(),
        };
        for id in
            model.graph.subjects().filter(|&id| model.has(id) && !model.roles(id).is_obsolete())
        {
            let (iri, label) = (model.terms().iri(id), lexicon::label(&model.graph, id, languages));
            let describes_types = self.version.is_none()
                && model.graph.says(id, Vocab::Type, Vocab::AnnotationProperty);
            for role in
                model.roles(id).all().filter(|&role| role != Role::Ontology && !describes_types)
            {
                offer(role, iri, label.as_deref().map_or_else(|| spoken(iri), str::to_owned));
            }
        }
        if self.version.is_some() {
            // With these, an ontology that has no individuals can be asked about its own terms.
            let classes = [Vocab::Class, Vocab::ObjectProperty, Vocab::DatatypeProperty]
                .map(|word| (Role::Class, word));
            let roles = [Vocab::SubClassOf, Vocab::SubPropertyOf, Vocab::Domain, Vocab::Range]
                .map(|word| (Role::Property, word));
            classes.into_iter().chain(roles).for_each(|(role, word)| {
                offer(role, word.iri(), iri::short_name(word.iri()).into())
            });
        } else {
            let described =
                (0..history.stored().len()).flat_map(|place| history.describe_version(place));
            for triple in described.filter(|triple| triple.predicate.as_str() == Vocab::Label.iri())
            {
                let iri = triple.subject.to_string();
                offer(
                    Role::Individual,
                    iri.trim_matches(['<', '>']),
                    spoken(iri.trim_matches(['<', '>'])),
                );
            }
        }
        // Any term can be the subject of a change, or stand in a hierarchy.
        let hits = if wanted.is_empty() {
            Vec::new()
        } else {
            history.search(&wanted, MOST, languages)?
        };
        for hit in hits {
            let term = history.term(&hit.resource)?;
            let iri = term.iri_at(place.unwrap_or(history.last()));
            offer(Role::Individual, iri, hit.label.unwrap_or_else(|| spoken(iri)));
        }
        for list in [&mut palette.concepts, &mut palette.roles, &mut palette.individuals] {
            let by_length = |entry: &Entry| if wanted.is_empty() { 0 } else { entry.label.len() };
            list.sort_by_cached_key(|entry| {
                (by_length(entry), entry.label.to_lowercase(), entry.resource.clone())
            });
            list.dedup_by(|a, b| a.resource == b.resource);
            list.truncate(MOST);
        }
        Ok(palette)
    }
}
