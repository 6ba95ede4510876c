//! The shape of an OBO Graphs file. Keys that say nothing in OWL are passed over.

use serde::Deserialize;

/// A list that may be absent or `null`.
pub(super) type List<T> = Option<Vec<T>>;

#[derive(Deserialize)]
pub(super) struct GraphDocument {
    pub(super) graphs: Vec<OboGraph>,
}

/// One ontology.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct OboGraph {
    pub(super) id: Option<String>,
    pub(super) lbl: Option<String>,
    pub(super) meta: Option<Box<Meta>>,
    pub(super) nodes: List<Node>,
    pub(super) edges: List<Edge>,
    pub(super) equivalent_nodes_sets: List<EquivalentNodes>,
    pub(super) logical_definition_axioms: List<LogicalDefinition>,
    pub(super) domain_range_axioms: List<DomainRange>,
    pub(super) property_chain_axioms: List<PropertyChain>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Node {
    pub(super) id: String,
    pub(super) lbl: Option<String>,
    #[serde(rename = "type")]
    pub(super) kind: Option<NodeKind>,
    pub(super) property_type: Option<PropertyKind>,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum NodeKind {
    Class,
    Property,
    Individual,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum PropertyKind {
    Object,
    Data,
    Annotation,
}

/// The annotations of an ontology, a term, an axiom or another annotation.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Meta {
    pub(super) definition: Option<PropertyValue>,
    pub(super) comments: List<String>,
    pub(super) subsets: List<String>,
    pub(super) xrefs: List<PropertyValue>,
    pub(super) synonyms: List<PropertyValue>,
    pub(super) basic_property_values: List<PropertyValue>,
    pub(super) version: Option<String>,
    pub(super) deprecated: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PropertyValue {
    pub(super) pred: Option<String>,
    /// Writers leave out an empty text.
    pub(super) val: Option<String>,
    pub(super) xrefs: List<String>,
    pub(super) synonym_type: Option<String>,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Deserialize)]
pub(super) struct Edge {
    /// Early versions of the format had the longer key.
    #[serde(alias = "subj")]
    pub(super) sub: String,
    pub(super) pred: String,
    pub(super) obj: String,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EquivalentNodes {
    pub(super) node_ids: List<String>,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LogicalDefinition {
    pub(super) defined_class_id: String,
    pub(super) genus_ids: List<String>,
    /// Older writers put `null` for a restriction that the format cannot express.
    pub(super) restrictions: List<Option<Restriction>>,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Restriction {
    pub(super) property_id: String,
    pub(super) filler_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DomainRange {
    pub(super) predicate_id: String,
    pub(super) domain_class_ids: List<String>,
    pub(super) range_class_ids: List<String>,
    pub(super) all_values_from_edges: List<Edge>,
    pub(super) meta: Option<Box<Meta>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PropertyChain {
    pub(super) predicate_id: String,
    pub(super) chain_predicate_ids: Vec<String>,
    pub(super) meta: Option<Box<Meta>>,
}
