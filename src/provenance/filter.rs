//! Which changes a query lets pass. A name that matches nothing is an error, because a misspelt
//! filter would otherwise hide every change and make a check pass.

use std::collections::BTreeSet;

use crate::change::{Change, Language, Origin, Severity, ontology};
use crate::detect::Diff;
use crate::error::{Error, Result};
use crate::graph::{Modules, Prefixes, iri};
use crate::model::lexicon::{Lexicon, squeeze};
use crate::prose;
use crate::store::History;

/// Which changes to list. An empty list lets everything pass.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ChangeQuery {
    /// Names of types or families.
    pub types: Vec<String>,
    /// Severities.
    pub severities: Vec<Severity>,
    /// Beginnings of IRIs, or prefixes.
    pub namespaces: Vec<String>,
    /// Terms, by any of their names.
    pub resources: Vec<String>,
    /// Modules.
    pub modules: Vec<String>,
    /// Parts of the names of authors or co-authors, in any case.
    pub authors: Vec<String>,
    /// Where to go on from: the `next` of the page before.
    pub cursor: Option<String>,
    /// The most to give.
    pub limit: Option<usize>,
}

/// A query whose names are resolved.
pub(crate) struct Filter {
    types: Vec<String>,
    severities: Vec<Severity>,
    pub(super) namespaces: Vec<String>,
    resources: Option<BTreeSet<String>>,
    pub(super) modules: Vec<String>,
    /// In lower case.
    pub(super) authors: Vec<String>,
}

impl Filter {
    pub(crate) fn new(query: &ChangeQuery, names: &impl FilterScope) -> Result<Self> {
        let mut filter = Self {
            types: Vec::new(),
            severities: query.severities.clone(),
            namespaces: Vec::new(),
            resources: None,
            modules: query.modules.clone(),
            authors: query.authors.iter().map(|name| name.to_lowercase()).collect(),
        };
        filter.authors.iter().try_for_each(|name| check_author(name, &names.author_names()))?;
        for name in &query.types {
            filter.types.extend(types_named(name, &names.types())?);
        }
        for name in &query.namespaces {
            let meant = iri::namespaces(name, &names.declared_prefixes());
            if !names.has_term_in(&meant)? {
                return Err(Error::input(format!(
                    "no term is in the namespace `{name}`; give a prefix or the start of an IRI"
                )));
            }
            filter.namespaces.extend(meant);
        }
        if !query.resources.is_empty() {
            filter.resources = Some(names.iris_of(&query.resources)?);
        }
        if !query.modules.is_empty() {
            let known = names.modules()?;
            query.modules.iter().try_for_each(|name| check_module(name, &known))?;
        }
        Ok(filter)
    }

    pub(super) fn passes_kind(&self, type_name: &str, family: &str, severity: Severity) -> bool {
        (self.types.is_empty()
            || [type_name, family].iter().any(|name| self.types.contains(&squeeze(name))))
            && (self.severities.is_empty() || self.severities.contains(&severity))
    }

    pub(crate) fn passes_resource(&self, iri: &str) -> bool {
        (self.namespaces.is_empty() || is_in(iri, &self.namespaces))
            && self.resources.as_ref().is_none_or(|resources| resources.contains(iri))
    }

    /// Whether the inferred changes of a class are shown. They are for own classes, unless the
    /// query names others.
    pub(crate) fn passes_inferred(&self, class: &str, diff: &Diff) -> bool {
        let names_terms = !self.namespaces.is_empty() || self.resources.is_some();
        if names_terms { self.passes_resource(class) } else { diff.is_own(class) }
    }

    pub(crate) fn passes(&self, change: &Change) -> bool {
        self.passes_kind(&change.type_name, &change.family, change.severity)
            && change.subjects().any(|iri| self.passes_resource(iri))
            && Modules::is_among(change.module.as_deref(), &self.modules)
            && self.passes_authors(change)
    }

    fn passes_authors(&self, change: &Change) -> bool {
        let is_wanted = |name: &String| self.authors.iter().any(|part| is_called(name, part));
        self.authors.is_empty() || change.author.iter().chain(&change.authors).any(is_wanted)
    }
}

/// The names, without case or punctuation, that a type, a family, or a class of types such as
/// `Rename` stands for. `others` are the types and families of a user's own language.
fn types_named(name: &str, others: &BTreeSet<&str>) -> Result<Vec<String>> {
    let (language, model, wanted) = (Language::built_in(), ontology(), squeeze(name));
    let families = language.types().map(|known| &*known.family);
    if language.find(name).is_some()
        || families.chain(others.iter().copied()).any(|known| squeeze(known) == wanted)
    {
        return Ok(vec![wanted]);
    }
    let name_of = |id| squeeze(iri::local_name(model.terms().iri(id)));
    let classes = model.graph.subjects().filter(|&id| name_of(id) == wanted);
    let types: Vec<String> =
        classes.flat_map(|class| model.hierarchy().descendants(class)).map(name_of).collect();
    if types.iter().any(|name| language.find(name).is_some()) {
        Ok(types)
    } else {
        Err(Error::input(language.unknown(name)))
    }
}

fn is_called(name: &str, part: &str) -> bool {
    name.to_lowercase().contains(part)
}

fn check_author(part: &str, authors: &BTreeSet<&str>) -> Result<()> {
    if authors.iter().any(|name| is_called(name, part)) {
        return Ok(());
    }
    let known = match Vec::from_iter(authors).as_slice() {
        [] => "no version has one".to_owned(),
        all => format!("there is {}", prose::list_some(all, 12, ToString::to_string)),
    };
    Err(Error::input(format!("no author is called `{part}`; {known}")))
}

fn check_module(name: &str, modules: &BTreeSet<String>) -> Result<()> {
    if modules.iter().any(|module| Modules::is_among(Some(module), &[name.to_owned()])) {
        return Ok(());
    }
    let known = match Vec::from_iter(modules).as_slice() {
        [] => "a version has modules only if it is read with --imports".to_owned(),
        all => format!(
            "there is {}",
            prose::list_some(all, 12, |module| iri::last_part(module).to_owned())
        ),
    };
    Err(Error::input(format!("there is no module `{name}`; {known}")))
}

/// What the names in a query are looked up in.
pub(crate) trait FilterScope {
    /// The types and families that it has, which need not be built in.
    fn types(&self) -> BTreeSet<&str>;
    fn declared_prefixes(&self) -> Vec<&Prefixes>;
    fn has_term_in(&self, namespaces: &[String]) -> Result<bool>;
    /// Every IRI of the terms that go by some names.
    fn iris_of(&self, names: &[String]) -> Result<BTreeSet<String>>;
    fn modules(&self) -> Result<BTreeSet<String>>;
    fn author_names(&self) -> BTreeSet<&str> {
        BTreeSet::new()
    }
}

fn is_in(iri: &str, namespaces: &[String]) -> bool {
    namespaces.iter().any(|namespace| iri.starts_with(namespace))
}

impl History<'_> {
    /// Whether any version has a term in a namespace, which is given as a prefix or an IRI.
    pub(crate) fn has_namespace(&self, name: &str) -> Result<bool> {
        self.has_term_in(&iri::namespaces(name, &self.prefixes()))
    }
}

impl FilterScope for History<'_> {
    fn types(&self) -> BTreeSet<&str> {
        self.stored()
            .iter()
            .flat_map(|stored| &stored.runs)
            .flat_map(|run| [&*run.type_name, &*run.family])
            .collect()
    }

    fn declared_prefixes(&self) -> Vec<&Prefixes> {
        self.prefixes()
    }

    fn has_term_in(&self, namespaces: &[String]) -> Result<bool> {
        Ok(self
            .catalog()?
            .iter()
            .flat_map(|entry| &entry.term.iris)
            .any(|iri| is_in(iri, namespaces)))
    }

    fn iris_of(&self, names: &[String]) -> Result<BTreeSet<String>> {
        let mut iris = BTreeSet::new();
        for name in names {
            iris.extend(self.resolved(name)?.term.iris);
        }
        Ok(iris)
    }

    fn modules(&self) -> Result<BTreeSet<String>> {
        self.version_view().module_names()
    }

    fn author_names(&self) -> BTreeSet<&str> {
        self.version_view().authors().map(String::as_str).collect()
    }
}

impl FilterScope for Diff {
    fn types(&self) -> BTreeSet<&str> {
        let logged = self.changes.iter().take_while(|change| change.origin == Origin::Log);
        logged.flat_map(|change| [&*change.type_name, &*change.family]).collect()
    }

    fn declared_prefixes(&self) -> Vec<&Prefixes> {
        vec![&self.new.graph.prefixes, &self.old.graph.prefixes]
    }

    fn has_term_in(&self, namespaces: &[String]) -> Result<bool> {
        Ok(self.terms().iris().any(|id| is_in(self.terms().iri(id), namespaces)))
    }

    fn iris_of(&self, names: &[String]) -> Result<BTreeSet<String>> {
        let lexicons = [&self.old, &self.new].map(Lexicon::new);
        let mut iris = BTreeSet::new();
        for name in names {
            let found: Vec<_> = lexicons.iter().flat_map(|lexicon| lexicon.find(name)).collect();
            if found.is_empty() {
                return Err(Error::unknown(format!("neither version has a term \"{name}\"")));
            }
            iris.extend(
                found
                    .into_iter()
                    .flat_map(|id| [id, self.new_name(id)])
                    .map(|id| self.terms().iri(id).to_owned()),
            );
        }
        Ok(iris)
    }

    fn modules(&self) -> Result<BTreeSet<String>> {
        let modules = [&self.old, &self.new].into_iter().flat_map(|model| &model.graph.modules);
        Ok(modules.flat_map(|modules| modules.names.clone()).collect())
    }
}
