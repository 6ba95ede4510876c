//! A language of changes, loaded from a change ontology.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use strum::VariantArray;

use super::arguments::Arguments;
use super::built_in::{ChangeType, Parameter};
use super::definition::TypeDefinition;
use super::reader::read_types;
use super::value::Value;
use crate::error::Result;
use crate::formats::{self, Document, Source};
use crate::graph::Graph;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::lexicon::squeeze;

/// The change ontology, in Turtle.
pub(crate) const ONTOLOGY: &str = concat!(
    include_str!("../../change-ontology/core.ttl"),
    "\n",
    include_str!("../../change-ontology/types.ttl")
);

/// The types of change that logs may use. The default is the built-in language.
///
/// ```
/// let language = ontotrace::Language::default();
/// assert_eq!(language.inverse("Generalize_Domain"), Some("Specialize_Domain"));
/// ```
#[derive(Clone, Debug)]
pub struct Language {
    /// By name, without case or punctuation.
    types: Arc<BTreeMap<String, Arc<TypeDefinition>>>,
    /// The change ontology that added to the built-in one.
    pub(crate) source: Option<Arc<Source>>,
}

// A test reads the same text and fails on any error, so neither of these is ever empty.
static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
    let read = || formats::read_text(ONTOLOGY.to_owned(), &Limits::default()).ok();
    let graph = on_own_thread(read).map_or_else(Graph::empty, |(graph, _)| graph);
    Arc::new(Model::new(graph))
});
static BUILT_IN: LazyLock<Language> = LazyLock::new(|| Language {
    types: Arc::new(read_types(&MODEL.graph).unwrap_or_default()),
    source: None,
});

/// Runs parallel work apart from the shared pool of threads. The workers of that pool may all be
/// waiting for the change ontology, so reading it there could wait for ever.
fn on_own_thread<T: Send>(work: impl Fn() -> T + Sync) -> T {
    let in_own_pool =
        || Some(rayon::ThreadPoolBuilder::new().num_threads(1).build().ok()?.install(&work));
    let apart = std::thread::scope(|scope| {
        std::thread::Builder::new().spawn_scoped(scope, in_own_pool).ok()?.join().ok()?
    });
    // Where no thread can be started, the shared pool is all there is.
    apart.unwrap_or_else(&work)
}

/// The change ontology, read.
pub(crate) fn ontology() -> &'static Arc<Model> {
    &MODEL
}

impl ChangeType {
    /// What the change ontology says of this type.
    pub(crate) fn definition(self) -> &'static TypeDefinition {
        #[expect(clippy::expect_used, reason = "both are compiled in, and a test compares them")]
        static DEFINITIONS: LazyLock<Vec<&TypeDefinition>> = LazyLock::new(|| {
            let defined = ChangeType::VARIANTS.iter().map(|known| BUILT_IN.find(known.name()));
            defined.map(|found| &**found.expect("types.ttl defines each type")).collect()
        });
        DEFINITIONS[self as usize]
    }

    /// Puts values in the order of this type's parameters.
    pub(crate) fn arguments(self, given: Vec<(Parameter, Vec<Value>)>) -> Arguments {
        let definition = self.definition();
        // Each type has a fixture, so the tests fail on a rule that gives the wrong parameter.
        debug_assert!(
            given.iter().all(|(parameter, _)| definition.parameter(parameter.name()).is_some()),
            "{self:?} does not take all of {given:?}"
        );
        let named = given.into_iter().map(|(parameter, values)| (parameter.name().into(), values));
        definition.arguments(named.collect())
    }
}

impl Default for Language {
    fn default() -> Self {
        Self::built_in().clone()
    }
}

impl Language {
    pub(crate) fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// The built-in types together with those of another change ontology, which win where names
    /// clash.
    pub fn read(source: Source, limits: &Limits) -> Result<Self> {
        let document = Document::read(source.clone(), limits)?;
        let mut types = BTreeMap::clone(&BUILT_IN.types);
        types.extend(read_types(&document.graph).map_err(|error| error.in_file(&document.name))?);
        Ok(Self { types: Arc::new(types), source: Some(Arc::new(source)) })
    }

    /// The type with this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<&Arc<TypeDefinition>> {
        self.types.get(&squeeze(name))
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Arc<TypeDefinition>> {
        self.types.values()
    }

    /// The names of all its types.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.types().map(|change_type| change_type.name.as_str())
    }

    /// The name of the type that undoes the named one.
    pub fn inverse(&self, type_name: &str) -> Option<&str> {
        self.find(type_name)?.inverse.as_deref()
    }

    /// Says that there is no such type, and names the nearest.
    pub(crate) fn unknown(&self, name: &str) -> String {
        let likeness = |known: &str| strsim::normalized_damerau_levenshtein(known, &squeeze(name));
        let nearest = self.types.iter().max_by(|a, b| likeness(a.0).total_cmp(&likeness(b.0)));
        match nearest.filter(|(known, _)| likeness(known) > 0.6) {
            Some((_, nearest)) => {
                format!("`{name}` is not a type of change; did you mean {}?", nearest.name)
            }
            None => format!("`{name}` is not a type of change; `ontotrace types` lists them"),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::built_in::Family;
    use super::*;

    #[test]
    fn the_enums_name_exactly_what_the_change_ontology_defines() {
        fn names<T: VariantArray + Copy + Into<&'static str>>() -> BTreeSet<&'static str> {
            T::VARIANTS.iter().map(|&variant| variant.into()).collect()
        }
        let types = || Language::built_in().types();
        let parameters = types().flat_map(|known| &known.parameters);
        assert_eq!(names::<ChangeType>(), types().map(|known| &*known.name).collect());
        assert_eq!(names::<Family>(), types().map(|known| &*known.family).collect());
        assert_eq!(names::<Parameter>(), parameters.map(|known| &*known.name).collect());
    }

    #[test]
    fn work_on_its_own_thread_ends_while_the_shared_pool_waits_for_it() {
        static LOADED: LazyLock<u32> =
            LazyLock::new(|| on_own_thread(|| rayon::join(|| 1, || 2).1));
        rayon::spawn_broadcast(|_| assert_eq!(*LOADED, 2));
        assert_eq!(*LOADED, 2);
    }

    #[test]
    fn the_built_in_ontology_loads_and_each_inverse_leads_back() {
        let (graph, warnings) =
            formats::read_text(ONTOLOGY.to_owned(), &Limits::default()).unwrap();
        assert_eq!(warnings, []);
        assert!(read_types(&graph).unwrap().len() > 100);
        let language = Language::built_in();
        for name in language.type_names() {
            assert_eq!(
                language.inverse(name).and_then(|inverse| language.inverse(inverse)),
                Some(name)
            );
        }
    }
}
