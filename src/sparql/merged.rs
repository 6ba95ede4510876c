//! The default graph of a query with several `FROM`. It is their merge, in which a triple stands
//! once however many of them have it. The evaluator would give it once for each.

use foldhash::HashSet;
use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

pub(super) struct Merged<D, T> {
    pub(super) dataset: D,
    /// The graphs that make the default one. With none, it is that of the dataset.
    pub(super) graphs: Vec<T>,
}

type Quads<'a, T, E> = Box<dyn Iterator<Item = Result<InternalQuad<T>, E>> + 'a>;

impl<'a, D: QueryableDataset<'a, InternalTerm = T>, T> QueryableDataset<'a> for Merged<D, T>
where
    T: Clone + Eq + std::hash::Hash + 'a,
{
    type InternalTerm = T;
    type Error = D::Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&T>,
        predicate: Option<&T>,
        object: Option<&T>,
        graph_name: Option<Option<&T>>,
    ) -> impl Iterator<Item = Result<InternalQuad<T>, D::Error>> + use<'a, D, T> {
        let find =
            |graph| self.dataset.internal_quads_for_pattern(subject, predicate, object, graph);
        if self.graphs.is_empty() || graph_name != Some(None) {
            return Box::new(find(graph_name)) as Quads<'a, T, D::Error>;
        }
        let each = Vec::from_iter(self.graphs.iter().map(|graph| find(Some(Some(graph)))));
        let mut seen = HashSet::default();
        Box::new(each.into_iter().flatten().filter(move |quad| {
            let Ok(InternalQuad { subject, predicate, object, .. }) = quad else { return true };
            seen.insert([subject, predicate, object].map(T::clone))
        }))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<T, D::Error>> + use<'a, D, T> {
        self.dataset.internal_named_graphs()
    }

    fn internalize_term(&self, term: Term) -> Result<T, D::Error> {
        self.dataset.internalize_term(term)
    }

    fn externalize_term(&self, term: T) -> Result<Term, D::Error> {
        self.dataset.externalize_term(term)
    }
}
