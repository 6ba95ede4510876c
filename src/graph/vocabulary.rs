//! The IRIs that the code knows by name.

/// Well-known namespaces.
pub(crate) mod ns {
    pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    pub(crate) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
    pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
    pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
    pub(crate) const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";
    pub(crate) const DC: &str = "http://purl.org/dc/elements/1.1/";
    pub(crate) const DCTERMS: &str = "http://purl.org/dc/terms/";
    pub(crate) const OBO: &str = "http://purl.obolibrary.org/obo/";
    pub(crate) const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";
    pub(crate) const PROV: &str = "http://www.w3.org/ns/prov#";
    pub(crate) const SHACL: &str = "http://www.w3.org/ns/shacl#";
    pub(crate) const SWRL: &str = "http://www.w3.org/2003/11/swrl#";
    pub(crate) const CHANGE: &str = "https://w3id.org/ontotrace/change#";
    /// What relative IRIs resolve against when a file declares no base, so that they never depend
    /// on where it lies.
    pub(crate) const RELATIVE: &str = "http://ontotrace.invalid/";
}

macro_rules! vocabulary {
    ($($namespace:literal { $($variant:ident $local:literal,)* })*) => {
        /// A well-known IRI.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Vocab { $($($variant,)*)* }

        impl Vocab {
            pub(crate) const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            /// The IRI in angle brackets.
            pub(crate) fn text(self) -> &'static str {
                match self { $($(Self::$variant => concat!("<", $namespace, $local, ">"),)*)* }
            }
        }
    };
}

impl Vocab {
    pub(crate) fn iri(self) -> &'static str {
        self.text().trim_matches(['<', '>'])
    }

    /// Whether it is a class of properties, such as the transitive ones.
    pub(crate) fn is_characteristic(self) -> bool {
        (Self::FunctionalProperty..=Self::IrreflexiveProperty).contains(&self)
    }

    /// Whether it says what sort a restriction is, as `owl:someValuesFrom` does.
    pub(crate) fn is_quantifier(self) -> bool {
        (Self::SomeValuesFrom..=Self::MaxQualifiedCardinality).contains(&self)
    }

    /// Whether an axiom with this predicate says the same from either end.
    pub(crate) fn is_symmetric(self) -> bool {
        use Vocab::{DifferentFrom, DisjointWith, InverseOf, PropertyDisjointWith};
        self.is_equivalence()
            || matches!(self, DisjointWith | PropertyDisjointWith | InverseOf | DifferentFrom)
    }

    pub(crate) fn is_equivalence(self) -> bool {
        matches!(self, Self::EquivalentClass | Self::EquivalentProperty | Self::SameAs)
    }

    pub(crate) fn is_cardinality(self) -> bool {
        (Self::Cardinality..=Self::MaxQualifiedCardinality).contains(&self)
    }
}

// The order matters: IRIs of one kind stand together, so that the methods above can test for a
// range.
vocabulary! {
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        Type "type", First "first", Rest "rest", Nil "nil", List "List", Property "Property",
        RdfValue "value",
    }
    "http://www.w3.org/2000/01/rdf-schema#" {
        RdfsClass "Class", Resource "Resource", RdfsLiteral "Literal", Datatype "Datatype",
        SubClassOf "subClassOf", SubPropertyOf "subPropertyOf", Domain "domain", Range "range",
        Label "label", Comment "comment", SeeAlso "seeAlso", IsDefinedBy "isDefinedBy",
    }
    "http://www.w3.org/2002/07/owl#" {
        Ontology "Ontology", Class "Class", Thing "Thing", Nothing "Nothing",
        ObjectProperty "ObjectProperty", DatatypeProperty "DatatypeProperty",
        AnnotationProperty "AnnotationProperty", OntologyProperty "OntologyProperty",
        NamedIndividual "NamedIndividual", Restriction "Restriction", DataRange "DataRange",
        Axiom "Axiom", Annotation "Annotation", AllDisjointClasses "AllDisjointClasses",
        AllDisjointProperties "AllDisjointProperties", AllDifferent "AllDifferent",
        NegativePropertyAssertion "NegativePropertyAssertion",
        FunctionalProperty "FunctionalProperty",
        InverseFunctionalProperty "InverseFunctionalProperty",
        TransitiveProperty "TransitiveProperty", SymmetricProperty "SymmetricProperty",
        AsymmetricProperty "AsymmetricProperty", ReflexiveProperty "ReflexiveProperty",
        IrreflexiveProperty "IrreflexiveProperty", DeprecatedClass "DeprecatedClass",
        DeprecatedProperty "DeprecatedProperty", Deprecated "deprecated", Imports "imports",
        VersionIri "versionIRI", VersionInfo "versionInfo", PriorVersion "priorVersion",
        EquivalentClass "equivalentClass", EquivalentProperty "equivalentProperty",
        DisjointWith "disjointWith", PropertyDisjointWith "propertyDisjointWith",
        DisjointUnionOf "disjointUnionOf", InverseOf "inverseOf",
        PropertyChainAxiom "propertyChainAxiom", HasKey "hasKey", SameAs "sameAs",
        DifferentFrom "differentFrom", Members "members", DistinctMembers "distinctMembers",
        UnionOf "unionOf", IntersectionOf "intersectionOf", ComplementOf "complementOf",
        OneOf "oneOf", DatatypeComplementOf "datatypeComplementOf", OnDatatype "onDatatype",
        WithRestrictions "withRestrictions", OnProperty "onProperty", OnProperties "onProperties",
        OnClass "onClass", OnDataRange "onDataRange", SomeValuesFrom "someValuesFrom",
        AllValuesFrom "allValuesFrom", HasValue "hasValue", HasSelf "hasSelf",
        Cardinality "cardinality", MinCardinality "minCardinality", MaxCardinality "maxCardinality",
        QualifiedCardinality "qualifiedCardinality",
        MinQualifiedCardinality "minQualifiedCardinality",
        MaxQualifiedCardinality "maxQualifiedCardinality", AnnotatedSource "annotatedSource",
        AnnotatedProperty "annotatedProperty", AnnotatedTarget "annotatedTarget",
        SourceIndividual "sourceIndividual", AssertionProperty "assertionProperty",
        TargetIndividual "targetIndividual", TargetValue "targetValue",
    }
    "http://www.w3.org/2004/02/skos/core#" {
        Concept "Concept", PrefLabel "prefLabel", AltLabel "altLabel", HiddenLabel "hiddenLabel",
        SkosDefinition "definition", Notation "notation", Broader "broader", Narrower "narrower",
        ExactMatch "exactMatch", CloseMatch "closeMatch", BroadMatch "broadMatch",
        NarrowMatch "narrowMatch", RelatedMatch "relatedMatch",
    }
    "http://www.w3.org/2008/05/skos-xl#" {
        XlLabel "Label", XlPrefLabel "prefLabel", XlAltLabel "altLabel",
        XlHiddenLabel "hiddenLabel", LiteralForm "literalForm",
    }
    "http://www.w3.org/2003/11/swrl#" {
        SwrlBody "body", SwrlHead "head", AtomList "AtomList", SwrlVariable "Variable",
    }
    "http://www.w3.org/ns/shacl#" {
        PropertyShape "PropertyShape",
    }
    "http://purl.org/dc/elements/1.1/" {
        DcDate "date", DcIdentifier "identifier", DcDescription "description",
    }
    "http://purl.org/dc/terms/" {
        Date "date", Modified "modified", Issued "issued", Identifier "identifier",
        Description "description", Replaces "replaces", IsReplacedBy "isReplacedBy",
    }
    "http://purl.obolibrary.org/obo/" {
        OboDefinition "IAO_0000115", AlternativeTerm "IAO_0000118", TermsMerged "IAO_0000227",
        ObsolescenceReason "IAO_0000231", ReplacedBy "IAO_0100001",
    }
    "http://www.geneontology.org/formats/oboInOwl#" {
        OboId "id", OboDate "date", HasAlternativeId "hasAlternativeId", HasDbXref "hasDbXref",
        HasExactSynonym "hasExactSynonym", HasBroadSynonym "hasBroadSynonym",
        HasNarrowSynonym "hasNarrowSynonym", HasRelatedSynonym "hasRelatedSynonym",
        HasSynonym "hasSynonym", InSubset "inSubset", Consider "consider",
        ObsoleteClass "ObsoleteClass", SubsetProperty "SubsetProperty",
        SynonymTypeProperty "SynonymTypeProperty",
    }
}
