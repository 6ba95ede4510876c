//! From OBO ids and tags to IRIs.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::syntax::{Stanza, unescape, xref};
use crate::graph::{Builder, Id, Vocab, iri, ns};

pub(super) struct OboIds<'a> {
    pub(super) ontology: &'a str,
    pub(super) spaces: HashMap<&'a str, &'a str>,
    /// Relations such as `part_of`, with the id that their xref gives them.
    pub(super) shorthands: HashMap<&'a str, String>,
    /// Relations that are annotation properties, by their ids and by the xrefs that stand for them.
    pub(super) metadata: HashSet<String>,
    /// Relations that hold between classes, not their instances.
    pub(super) class_level: HashSet<&'a str>,
    /// Every relation that has a stanza.
    pub(super) relations: HashSet<&'a str>,
    ids: HashMap<&'a str, Id>,
    /// The property of each tag, and how often it has been used.
    tags: HashMap<&'a str, (Id, usize)>,
}

impl<'a> OboIds<'a> {
    pub(super) fn new(header: &Stanza<'a>, stanzas: &[Stanza<'a>]) -> Self {
        let spaces = header.all("idspace").filter_map(|clause| {
            let mut words = clause.raw.split_whitespace();
            words.next().zip(words.next())
        });
        let typedefs = || stanzas.iter().filter(|stanza| stanza.kind == "Typedef");
        let flagged = |tag| -> HashSet<&'a str> {
            typedefs()
                .filter(|t| t.first(tag) == Some("true"))
                .filter_map(|t| t.first("id"))
                .collect()
        };
        let shorthands: HashMap<_, _> = typedefs()
            .filter_map(|typedef| typedef.first("id").zip(id_from_xrefs(typedef)))
            .collect();
        let mut metadata = HashSet::default();
        for id in flagged("is_metadata_tag") {
            metadata.insert(id.to_owned());
            metadata.extend(shorthands.get(id).cloned());
        }
        Self {
            ontology: header.first("ontology").filter(|name| !name.is_empty()).unwrap_or("TEMP"),
            spaces: spaces.collect(),
            shorthands,
            metadata,
            class_level: flagged("is_class_level"),
            relations: typedefs().filter_map(|typedef| typedef.first("id")).collect(),
            ids: HashMap::default(),
            tags: HashMap::default(),
        }
    }

    pub(super) fn id(&mut self, id: &'a str, builder: &mut Builder) -> Id {
        if let Some(&known) = self.ids.get(id) {
            return known;
        }
        let iri = self.iri(&unescape(id));
        *self.ids.entry(id).or_insert(builder.iri(&iri))
    }

    /// The IRI of an id that may be the shorthand of a relation.
    pub(super) fn iri(&self, id: &str) -> String {
        self.expand(self.shorthands.get(id).map_or(id, String::as_str))
    }

    pub(super) fn expand(&self, id: &str) -> String {
        if iri::is_absolute(id) {
            return id.to_owned();
        }
        let Some((space, local)) = id.split_once(':') else {
            let base = if iri::is_absolute(self.ontology) { "" } else { ns::OBO };
            return [base, self.ontology, "#", &encoded(id)].concat();
        };
        let reserved = || iri::WELL_KNOWN[..4].iter().find(|known| known.0 == space);
        match self.spaces.get(space).or_else(|| reserved().map(|known| &known.1)) {
            Some(namespace) => [namespace, &*encoded(local)].concat(),
            None if local.contains('_') => [ns::OBO, space, "_#", &encoded(local)].concat(),
            None => [ns::OBO, space, "_", &encoded(local)].concat(),
        }
    }

    /// The annotation property for a tag or a qualifier.
    pub(super) fn tag(&mut self, tag: &'a str, builder: &mut Builder) -> Id {
        if let Some((known, uses)) = self.tags.get_mut(tag) {
            *uses += 1;
            return *known;
        }
        let iri = match tag {
            "name" => Vocab::Label.iri().to_owned(),
            "comment" | "remark" => Vocab::Comment.iri().to_owned(),
            "def" => Vocab::OboDefinition.iri().to_owned(),
            "is_obsolete" => Vocab::Deprecated.iri().to_owned(),
            "replaced_by" => Vocab::ReplacedBy.iri().to_owned(),
            "obsolescence reason" => Vocab::ObsolescenceReason.iri().to_owned(),
            "expand_expression_to" => self.expand("IAO:0000424"),
            "expand_assertion_to" => self.expand("IAO:0000425"),
            "is_anti_symmetric" => self.expand("IAO:0000427"),
            _ if tag.contains(':') || self.shorthands.contains_key(tag) => self.iri(tag),
            _ => [ns::OBO_IN_OWL, obo_in_owl_name(tag)].concat(),
        };
        self.tags.entry(tag).or_insert((builder.iri(&iri), 1)).0
    }

    /// Each use of a tag declares its property.
    pub(super) fn declare_tags(&self, builder: &mut Builder) {
        for &(property, uses) in self.tags.values() {
            if !builder.iri_of(property).is_some_and(iri::is_reserved) {
                builder.declare_times(property, Vocab::AnnotationProperty, uses);
            }
        }
    }
}

/// The xref that stands for a relation in place of its id. One in RO replaces any id but those of
/// RO and BFO. An id with no prefix takes any xref, with a preference for BFO.
fn id_from_xrefs(typedef: &Stanza<'_>) -> Option<String> {
    let id = typedef.first("id").filter(|id| !id.starts_with("RO:") && !id.starts_with("BFO:"))?;
    let xrefs: Vec<_> = typedef.all("xref").map(|clause| xref(clause.parts().0).0).collect();
    let first_with = |start: &str| xrefs.iter().find(|xref| xref.starts_with(start));
    let any = || first_with("BFO:").or(xrefs.iter().find(|xref| xref.contains(':')));
    let chosen = first_with("RO:").or_else(|| any().filter(|_| !id.contains(':')));
    chosen.map(ToString::to_string)
}

/// The local part of an id with its punctuation percent-encoded, as the OWL API encodes it.
fn encoded(local: &str) -> Cow<'_, str> {
    let is_encoded = |next: char| next.is_ascii_punctuation() && !"-_.*".contains(next);
    if local.contains(is_encoded) {
        iri::encode_where(local, is_encoded).into()
    } else {
        local.into()
    }
}

fn obo_in_owl_name(tag: &str) -> &str {
    match tag {
        "format-version" => "hasOBOFormatVersion",
        "namespace" => "hasOBONamespace",
        "namespace-id-rule" => "NamespaceIdRule",
        "alt_id" => "hasAlternativeId",
        "subset" => "inSubset",
        "subsetdef" => "SubsetProperty",
        "synonymtypedef" => "SynonymTypeProperty",
        "xref" => "hasDbXref",
        "scope" => "hasScope",
        "has_synonym_type" => "hasSynonymType",
        "EXACT" => "hasExactSynonym",
        "BROAD" => "hasBroadSynonym",
        "NARROW" => "hasNarrowSynonym",
        "RELATED" => "hasRelatedSynonym",
        other => other,
    }
}
