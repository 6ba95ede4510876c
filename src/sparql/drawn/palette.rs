//! What a query can be drawn with.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::readable_name;
use crate::change::{Place, ontology};
use crate::error::Result;
use crate::graph::{Id, Vocab, iri};
use crate::model::lexicon::{self, fold};
use crate::model::{Model, Role};
use crate::store::History;

const MAX_ENTRIES: usize = 40;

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
struct QueryTerm {
    resource: String,
    label: String,
}

/// The first of each kind that match.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = QueryTerms)]
pub(crate) struct Palette {
    concepts: Vec<QueryTerm>,
    roles: Vec<QueryTerm>,
    individuals: Vec<QueryTerm>,
}

impl PaletteQuery {
    pub(crate) fn answer(&self, history: &History<'_>, languages: &[String]) -> Result<Palette> {
        let wanted = fold(self.q.as_deref().unwrap_or_default());
        let mut builder = PaletteBuilder { wanted: &wanted, palette: Palette::default() };
        let version = self.version.as_deref().map(|label| history.place(label)).transpose()?;
        if let Some(version) = version {
            builder.offer_terms(&*history.model(version)?, languages, |_| true);
            builder.offer_owl_vocabulary();
        } else {
            // The annotation properties of the change ontology describe types, and not changes.
            let model = ontology();
            let is_about_changes =
                |id| !model.graph.says(id, Vocab::Type, Vocab::AnnotationProperty);
            builder.offer_terms(model, languages, is_about_changes);
            builder.offer_versions(history);
        }
        // Any term can be used as an individual, since changes and hierarchies are about terms.
        if !wanted.is_empty() {
            for hit in history.search(&wanted, MAX_ENTRIES, languages)? {
                let term = history.term(&hit.resource)?;
                let iri = term.iri_at(version.unwrap_or(history.last()));
                builder.offer(
                    Role::Individual,
                    iri,
                    hit.label.unwrap_or_else(|| readable_name(iri)),
                );
            }
        }
        Ok(builder.finish())
    }
}

struct PaletteBuilder<'a> {
    /// The text that an entry must contain, folded for comparison.
    wanted: &'a str,
    palette: Palette,
}

impl PaletteBuilder<'_> {
    /// Adds an entry, if it has the wanted text in its label or name.
    fn offer(&mut self, role: Role, iri: &str, label: String) {
        let list = match role {
            Role::Class => &mut self.palette.concepts,
            Role::Property => &mut self.palette.roles,
            _ => &mut self.palette.individuals,
        };
        if fold(&label).contains(self.wanted) || fold(&iri::short_name(iri)).contains(self.wanted) {
            list.push(QueryTerm { resource: iri.to_owned(), label });
        }
    }

    fn offer_terms(
        &mut self,
        model: &Model,
        languages: &[String],
        is_offered: impl Fn(Id) -> bool,
    ) {
        for id in model.graph.subjects() {
            if !model.has(id) || model.roles(id).is_obsolete() || !is_offered(id) {
                continue;
            }
            let iri = model.terms().iri(id);
            let label = lexicon::label(&model.graph, id, languages);
            for role in model.roles(id).all().filter(|&role| role != Role::Ontology) {
                self.offer(
                    role,
                    iri,
                    label.as_deref().map_or_else(|| readable_name(iri), str::to_owned),
                );
            }
        }
    }

    /// With these, an ontology that has no individuals can be asked about its own terms.
    fn offer_owl_vocabulary(&mut self) {
        for class in [Vocab::Class, Vocab::ObjectProperty, Vocab::DatatypeProperty] {
            self.offer(Role::Class, class.iri(), iri::short_name(class.iri()).into());
        }
        for property in [Vocab::SubClassOf, Vocab::SubPropertyOf, Vocab::Domain, Vocab::Range] {
            self.offer(Role::Property, property.iri(), iri::short_name(property.iri()).into());
        }
    }

    /// Offers whatever has a label in the descriptions of the versions.
    fn offer_versions(&mut self, history: &History<'_>) {
        let triples = Place::all(history.stored().len())
            .flat_map(|version| history.rdf_view().describe_version(version));
        for triple in triples.filter(|triple| triple.predicate.as_str() == Vocab::Label.iri()) {
            let subject = triple.subject.to_string();
            let iri = subject.trim_matches(['<', '>']);
            self.offer(Role::Individual, iri, readable_name(iri));
        }
    }

    /// Sorts the lists and cuts them. In a search, the shortest labels are the closest matches.
    fn finish(self) -> Palette {
        let Self { wanted, mut palette } = self;
        for list in [&mut palette.concepts, &mut palette.roles, &mut palette.individuals] {
            list.sort_by_cached_key(|entry| {
                let length = if wanted.is_empty() { 0 } else { entry.label.len() };
                (length, entry.label.to_lowercase(), entry.resource.clone())
            });
            list.dedup_by(|a, b| a.resource == b.resource);
            list.truncate(MAX_ENTRIES);
        }
        palette
    }
}
