//! The class hierarchy of one version, for programs that use the library.

use super::classifier::Classifier;
use super::explain::{Claim, Explainer};
use super::fragment::Fragment;
use crate::error::Result;
use crate::graph::{Graph, Id};
use crate::model::{Model, Statement, manchester};

/// The class hierarchy that follows from a version in OWL 2 EL. Classes are given by their IRIs.
///
/// ```
/// # use ontotrace::{Document, Limits, Source, Taxonomy};
/// let text = "Prefix(:=<urn:zoo:>) Ontology(
///     EquivalentClasses(:Hunter ObjectSomeValuesFrom(:eats :Animal))
///     SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Mouse))
///     SubClassOf(:Mouse :Animal))";
/// let zoo = Document::read(Source::new("zoo.ofn", text), &Limits::default())?;
/// let mut taxonomy = Taxonomy::of(&zoo.graph)?;
/// assert_eq!(taxonomy.parents("urn:zoo:Cat"), ["urn:zoo:Hunter"]);
/// assert_eq!(taxonomy.explain("urn:zoo:Cat", Some("urn:zoo:Hunter"))?.unwrap().len(), 3);
/// # Ok::<(), ontotrace::Error>(())
/// ```
pub struct Taxonomy {
    graph: Graph,
    classes: Vec<Id>,
    classifier: Classifier,
    explainer: Option<Explainer>,
}

impl Taxonomy {
    /// Classifies a version. It fails only if that takes more work than its size allows.
    pub fn of(graph: &Graph) -> Result<Self> {
        let mut classifier = Classifier::new(Fragment::of(&Model::new(graph.clone())));
        let mut classes = Vec::from_iter(classifier.fragment.classes());
        classes.sort_unstable();
        classifier.classify(&classes)?;
        Ok(Self { graph: graph.clone(), classes, classifier, explainer: None })
    }

    /// The classes that logical axioms name, sorted.
    pub fn classes(&self) -> Vec<&str> {
        self.iris(self.classes.clone())
    }

    /// The direct parents of a class. One that can have no members has none.
    pub fn parents(&self, class: &str) -> Vec<&str> {
        self.iris(self.id(class).map(|id| self.classifier.parents(id)).unwrap_or_default())
    }

    /// The other classes that have the same members, if it can have any.
    pub fn equivalents(&self, class: &str) -> Vec<&str> {
        let same = self.id(class).map(|id| self.classifier.equivalents(id)).unwrap_or_default();
        self.iris(same).into_iter().filter(|&other| other != class).collect()
    }

    /// Whether the class can have members.
    pub fn is_satisfiable(&self, class: &str) -> bool {
        self.id(class).is_none_or(|id| self.classifier.is_satisfiable(id))
    }

    /// The number of axioms of which some or all is outside OWL 2 EL, and was left out.
    pub fn axioms_left_out(&self) -> usize {
        self.classifier.fragment.count_cut()
    }

    /// A minimal set of axioms from which it follows that the class is under the parent or, with no
    /// parent, that it can have no members. They are in Manchester syntax. None if it does not
    /// follow.
    pub fn explain(&mut self, class: &str, parent: Option<&str>) -> Result<Option<Vec<String>>> {
        let (Some(class), parent @ (None | Some(Some(_)))) =
            (self.id(class), parent.map(|iri| self.id(iri)))
        else {
            return Ok(None);
        };
        let Self { graph, classifier, explainer, .. } = self;
        let explainer = explainer.get_or_insert_with(|| Explainer::new(&classifier.fragment));
        let found = explainer.explain(classifier, &[Claim { class, parent: parent.flatten() }])?;
        let text = |statement| {
            manchester::axiom(
                graph.terms(),
                &Statement::new(graph, classifier.fragment.root(statement)),
            )
        };
        Ok(found.map(|statements| statements.into_iter().map(text).collect()))
    }

    fn id(&self, iri: &str) -> Option<Id> {
        self.graph.terms().find_iri(iri)
    }

    fn iris(&self, ids: Vec<Id>) -> Vec<&str> {
        ids.into_iter().map(|id| self.graph.terms().iri(id)).collect()
    }
}

impl std::fmt::Debug for Taxonomy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Taxonomy({} classes)", self.classes.len())
    }
}
