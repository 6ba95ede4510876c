//! The nodes, edges and logical axioms of OBO Graphs.

use super::Reader;
use super::document::{
    DomainRange, Edge, EquivalentNodes, List, LogicalDefinition, NodeKind, OboGraph, PropertyChain,
    PropertyKind,
};
use crate::graph::{Id, Vocab, iri};

impl Reader<'_> {
    /// What an edge means depends on what its ends are, so all nodes are declared first.
    pub(super) fn declare_nodes(&mut self, graph: &OboGraph) {
        for node in graph.nodes.iter().flatten() {
            let kind = match (node.kind, node.property_type) {
                (_, Some(PropertyKind::Object)) => Vocab::ObjectProperty,
                (_, Some(PropertyKind::Data)) => Vocab::DatatypeProperty,
                (_, Some(PropertyKind::Annotation)) => Vocab::AnnotationProperty,
                (Some(NodeKind::Class), None) => Vocab::Class,
                (Some(NodeKind::Individual), None) => Vocab::NamedIndividual,
                (Some(NodeKind::Property) | None, None) => continue,
            };
            let id = self.id(&node.id);
            self.builder.declare(id, kind);
            self.kinds.insert(id, kind);
        }
    }

    /// Declares a property by its use, unless it has a kind already.
    pub(super) fn declare_property(&mut self, property: Id, kind: Vocab) {
        let is_new = !self.kinds.contains_key(&property);
        if is_new && self.builder.iri_of(property).is_some_and(|name| !iri::is_reserved(name)) {
            self.builder.declare(property, kind);
            self.kinds.insert(property, kind);
        }
    }

    pub(super) fn graph(&mut self, graph: &OboGraph) {
        self.header(graph);
        for edge in graph.edges.iter().flatten() {
            self.edge(edge);
        }
        for set in graph.equivalent_nodes_sets.iter().flatten() {
            self.equivalents(set);
        }
        for definition in graph.logical_definition_axioms.iter().flatten() {
            self.definition(definition);
        }
        for axiom in graph.domain_range_axioms.iter().flatten() {
            self.domain_and_range(axiom);
        }
        for chain in graph.property_chain_axioms.iter().flatten() {
            self.chain(chain);
        }
        let mut properties = Vec::new();
        for node in graph.nodes.iter().flatten() {
            let id = self.id(&node.id);
            self.annotate(id, node.lbl.as_deref(), node.meta.as_deref());
            properties.extend(matches!(node.kind, Some(NodeKind::Property)).then_some(id));
        }
        // Older files do not give the kind of a property, and no use has shown that of these.
        properties.into_iter().for_each(|id| self.declare_property(id, Vocab::Property));
    }

    fn header(&mut self, graph: &OboGraph) {
        let ontology = match graph.id.as_deref() {
            None | Some("") => self.builder.blank(),
            Some(id) => self.id(id),
        };
        self.builder.declare(ontology, Vocab::Ontology);
        let meta = graph.meta.as_deref();
        match meta.and_then(|meta| meta.version.as_deref()) {
            None | Some("") => {}
            Some(version) if iri::is_absolute(version) => {
                let version = self.builder.iri(version);
                self.builder.state(ontology, Vocab::VersionIri, version);
            }
            Some(version) => {
                let version = self.text(version);
                self.builder.state(ontology, Vocab::VersionInfo, version);
            }
        }
        self.annotate(ontology, graph.lbl.as_deref(), meta);
    }

    fn edge(&mut self, edge: &Edge) {
        let (subject, object) = (self.id(&edge.sub), self.id(&edge.obj));
        let notes = self.notes(edge.meta.as_deref());
        let predicate = match edge.pred.as_str() {
            "is_a" => self.builder.vocab(Vocab::SubClassOf),
            "subPropertyOf" => self.builder.vocab(Vocab::SubPropertyOf),
            "inverseOf" => self.builder.vocab(Vocab::InverseOf),
            "type" => self.builder.vocab(Vocab::Type),
            relation => self.relation(relation),
        };
        if matches!(edge.pred.as_str(), "subPropertyOf" | "inverseOf") {
            self.declare_property(subject, Vocab::ObjectProperty);
            self.declare_property(object, Vocab::ObjectProperty);
        }
        // From a class, the edge of a relation stands for `relation some object`.
        let is_individual =
            self.kinds.get(&subject) == Some(&Vocab::NamedIndividual) || edge.sub.starts_with("_:");
        if self.kinds.get(&predicate) == Some(&Vocab::ObjectProperty) && !is_individual {
            let restriction = self.builder.restriction(predicate, Vocab::SomeValuesFrom, object);
            self.builder.state_annotated(subject, Vocab::SubClassOf, restriction, &notes);
        } else {
            self.builder.add_annotated([subject, predicate, object], &notes);
        }
    }

    fn equivalents(&mut self, set: &EquivalentNodes) {
        let notes = self.notes(set.meta.as_deref());
        for pair in self.ids(&set.node_ids).windows(2) {
            self.builder.state_annotated(pair[0], Vocab::EquivalentClass, pair[1], &notes);
        }
    }

    fn definition(&mut self, definition: &LogicalDefinition) {
        let name = &definition.defined_class_id;
        if definition.restrictions.iter().flatten().any(Option::is_none) {
            let cause = format!("the logical definition of {name} lacks a part, and was left out");
            return self.builder.warn_about(name, cause);
        }
        let mut operands = self.ids(&definition.genus_ids);
        for restriction in definition.restrictions.iter().flatten().flatten() {
            let property = self.relation(&restriction.property_id);
            let filler = self.id(&restriction.filler_id);
            operands.push(self.builder.restriction(property, Vocab::SomeValuesFrom, filler));
        }
        if !operands.is_empty() {
            let (class, notes) = (self.id(name), self.notes(definition.meta.as_deref()));
            let intersection = self.builder.joined(Vocab::IntersectionOf, &operands);
            self.builder.state_annotated(class, Vocab::EquivalentClass, intersection, &notes);
        }
    }

    fn domain_and_range(&mut self, axiom: &DomainRange) {
        let property = self.relation(&axiom.predicate_id);
        let notes = self.notes(axiom.meta.as_deref());
        for class in self.ids(&axiom.domain_class_ids) {
            self.builder.state_annotated(property, Vocab::Domain, class, &notes);
        }
        for class in self.ids(&axiom.range_class_ids) {
            self.builder.state_annotated(property, Vocab::Range, class, &notes);
        }
        for edge in axiom.all_values_from_edges.iter().flatten() {
            let (class, filler) = (self.id(&edge.sub), self.id(&edge.obj));
            let restriction = self.builder.restriction(property, Vocab::AllValuesFrom, filler);
            let notes = self.notes(edge.meta.as_deref());
            self.builder.state_annotated(class, Vocab::SubClassOf, restriction, &notes);
        }
    }

    fn chain(&mut self, chain: &PropertyChain) {
        let property = self.relation(&chain.predicate_id);
        let links: Vec<Id> = chain.chain_predicate_ids.iter().map(|id| self.relation(id)).collect();
        let (links, notes) = (self.builder.list(&links), self.notes(chain.meta.as_deref()));
        self.builder.state_annotated(property, Vocab::PropertyChainAxiom, links, &notes);
    }

    fn relation(&mut self, id: &str) -> Id {
        let property = self.id(id);
        self.declare_property(property, Vocab::ObjectProperty);
        property
    }

    fn ids(&mut self, ids: &List<String>) -> Vec<Id> {
        ids.iter().flatten().map(|id| self.id(id)).collect()
    }
}
