//! The stanzas of an OBO file as triples.

use super::names::Names;
use super::syntax::{Clause, Qualifiers, Quoted, Stanza, quoted, unescape, xref, xrefs};
use crate::error::{Error, Problem, Result};
use crate::formats::TRUNCATED;
use crate::graph::{Builder, Id, Triple, Vocab};

const SCOPES: [&str; 4] = ["EXACT", "BROAD", "NARROW", "RELATED"];

/// The properties and values of the annotations on one axiom.
type Notes = Vec<(Id, Id)>;

pub(super) struct Reader<'a> {
    pub(super) names: Names<'a>,
    pub(super) builder: &'a mut Builder,
    pub(super) namespace: Option<&'a str>,
}

fn fault(clause: &Clause<'_>, cause: &str) -> Error {
    Problem::at(clause.line, format!("{}: {cause}", clause.tag)).into()
}

fn characteristic(tag: &str) -> Option<Vocab> {
    Some(match tag {
        "is_transitive" => Vocab::TransitiveProperty,
        "is_symmetric" => Vocab::SymmetricProperty,
        "is_asymmetric" => Vocab::AsymmetricProperty,
        "is_reflexive" => Vocab::ReflexiveProperty,
        "is_functional" => Vocab::FunctionalProperty,
        "is_inverse_functional" => Vocab::InverseFunctionalProperty,
        _ => return None,
    })
}

impl<'a> Reader<'a> {
    pub(super) fn stanza(&mut self, stanza: &Stanza<'a>) -> Result<()> {
        let id = stanza.first("id").filter(|id| !id.is_empty());
        let id = id.ok_or_else(|| {
            Problem::at(
                stanza.line,
                format!("this [{}] has no id, or the file is truncated", stanza.kind),
            )
        })?;
        if let Some(second) = stanza.all("id").find(|clause| clause.parts().0 != id) {
            return Err(fault(second, "a second id in one stanza; is a [Term] line missing?"));
        }
        let kind = match stanza.kind {
            "Term" => Vocab::Class,
            "Typedef" if self.names.metadata.contains(id) => Vocab::AnnotationProperty,
            "Typedef" => Vocab::ObjectProperty,
            "Instance" => Vocab::NamedIndividual,
            other => {
                self.builder.warn(Problem::at(
                    stanza.line,
                    format!("a [{other}] stanza has no meaning in OWL, and was left out"),
                ));
                return Ok(());
            }
        };
        let subject = self.names.id(id, self.builder);
        self.builder.declare(subject, kind);
        if stanza.kind == "Typedef" && !id.contains(':') && self.names.shorthands.contains_key(id) {
            self.annotate(subject, "shorthand", id, &[]);
        }
        if let Some(namespace) = self.namespace.filter(|_| stanza.all("namespace").next().is_none())
        {
            self.annotate(subject, "namespace", namespace, &[]);
        }
        if kind == Vocab::Class {
            self.operands(subject, stanza, "intersection_of", Vocab::IntersectionOf)?;
            self.operands(subject, stanza, "union_of", Vocab::UnionOf)?;
        }
        stanza.clauses.iter().try_for_each(|clause| self.clause(subject, kind, clause))
    }

    fn clause(&mut self, subject: Id, kind: Vocab, clause: &Clause<'a>) -> Result<()> {
        let (value, mut qualifiers) = clause.parts();
        let (class, relation) = (
            kind == Vocab::Class,
            kind == Vocab::ObjectProperty || kind == Vocab::AnnotationProperty,
        );
        let mut subject = subject;
        if class && matches!(clause.tag, "is_a" | "relationship") {
            subject = self.in_context(subject, &mut qualifiers);
        }
        let predicate = match clause.tag {
            "is_a" if class => Vocab::SubClassOf,
            "is_a" if kind == Vocab::AnnotationProperty => {
                self.warn(
                    clause,
                    "the is_a of a metadata tag is left out, as the OWL API leaves it out"
                        .to_owned(),
                );
                return Ok(());
            }
            "is_a" if relation => Vocab::SubPropertyOf,
            "equivalent_to" if class => Vocab::EquivalentClass,
            "equivalent_to" if relation => Vocab::EquivalentProperty,
            "disjoint_from" if class => Vocab::DisjointWith,
            "disjoint_from" if relation => Vocab::PropertyDisjointWith,
            "instance_of" => Vocab::Type,
            "domain" if relation => Vocab::Domain,
            "range" if relation => Vocab::Range,
            "inverse_of" if relation => Vocab::InverseOf,
            "intersection_of" | "union_of" if class => return Ok(()),
            "property_value" => return self.property_value(subject, clause),
            "relationship" => return self.relationship(subject, class, clause, value, qualifiers),
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" if relation => {
                let mut links =
                    if clause.tag == "transitive_over" { vec![subject] } else { Vec::new() };
                links.extend(value.split_whitespace().map(|id| self.names.id(id, self.builder)));
                let (chain, notes) = (self.builder.list(&links), self.notes(qualifiers));
                self.state(subject, Vocab::PropertyChainAxiom, chain, &notes);
                return Ok(());
            }
            _ => return self.annotation(subject, kind, clause, value, qualifiers),
        };
        let (object, notes) = (self.id(value, clause)?, self.notes(qualifiers));
        self.state(subject, predicate, object, &notes);
        Ok(())
    }

    /// Reads what follows the text of a synonym. Its type and xrefs are added to the notes.
    fn synonym_scope(
        &mut self,
        rest: &'a str,
        clause: &Clause<'a>,
        notes: &mut Notes,
    ) -> Result<&'static str> {
        let scope_named =
            |name: &str| SCOPES.into_iter().find(|scope| scope.eq_ignore_ascii_case(name));
        // Older files give the scope in the tag, as in `exact_synonym`.
        let mut scope = clause.tag.strip_suffix("_synonym").and_then(scope_named);
        for word in self.sources(rest, clause, notes)?.split_whitespace() {
            match scope_named(word) {
                Some(named) => scope = Some(named),
                None => {
                    let has_type = self.names.tag("has_synonym_type", self.builder);
                    notes.push((has_type, self.id(word, clause)?));
                }
            }
        }
        Ok(scope.unwrap_or("RELATED"))
    }

    fn annotation(
        &mut self,
        subject: Id,
        kind: Vocab,
        clause: &Clause<'a>,
        value: &'a str,
        qualifiers: Qualifiers<'a>,
    ) -> Result<()> {
        let mut notes = self.notes(qualifiers);
        let (tag, object) = match clause.tag {
            "def" | "expand_expression_to" | "expand_assertion_to" => {
                let text = self.text(value, clause)?;
                self.sources(text.rest, clause, &mut notes)?;
                (clause.tag, self.builder.literal(&text.text, None, None))
            }
            "synonym" | "exact_synonym" | "broad_synonym" | "narrow_synonym"
            | "related_synonym" => {
                let text = self.text(value, clause)?;
                let scope = self.synonym_scope(text.rest, clause, &mut notes)?;
                (scope, self.builder.literal(&text.text, None, None))
            }
            "xref" | "xref_analog" | "xref_unknown" => {
                let (id, description) = xref(value);
                self.check_xref(&id, clause);
                let label = self.builder.vocab(Vocab::Label);
                notes.extend(
                    description.map(|text| (label, self.builder.literal(&text, None, None))),
                );
                ("xref", self.builder.literal(&id, None, None))
            }
            "subset" | "replaced_by" | "consider" => (clause.tag, self.id(value, clause)?),
            "use_term" => ("consider", self.id(value, clause)?),
            "alt_id" => {
                let merged = self.id(value, clause)?;
                self.merged_into(merged, subject, kind);
                ("alt_id", self.builder.literal(value, None, None))
            }
            tag if tag.starts_with("is_") || tag == "builtin" => {
                let Ok(truth) = value.to_lowercase().parse() else {
                    return Err(fault(clause, "expected true or false"));
                };
                if let Some(class) =
                    characteristic(tag).filter(|_| truth && kind == Vocab::ObjectProperty)
                {
                    let class = self.builder.vocab(class);
                    self.state(subject, Vocab::Type, class, &notes);
                    return Ok(());
                }
                (tag, self.builder.boolean(truth))
            }
            tag => {
                if tag == "creation_date"
                    && value.get(..10).is_none_or(|day| day.parse::<chrono::NaiveDate>().is_err())
                {
                    self.warn(
                        clause,
                        format!("the date \"{value}\" is not ISO 8601, and is kept as written"),
                    );
                }
                (tag, self.builder.literal(&unescape(value), None, None))
            }
        };
        let predicate = self.names.tag(tag, self.builder);
        self.assert([subject, predicate, object], &notes);
        Ok(())
    }

    /// An alternative id stands for a deprecated term that points at the one it was merged into.
    fn merged_into(&mut self, merged: Id, target: Id, kind: Vocab) {
        self.builder.declare(merged, kind);
        let (truth, reason) = (self.builder.boolean(true), self.builder.vocab(Vocab::TermsMerged));
        for (tag, object) in
            [("is_obsolete", truth), ("replaced_by", target), ("obsolescence reason", reason)]
        {
            let predicate = self.names.tag(tag, self.builder);
            self.builder.add(merged, predicate, object);
        }
    }

    /// Adds the `[xrefs]` in `rest` to the notes, and gives what stands before them.
    fn sources(
        &mut self,
        rest: &'a str,
        clause: &Clause<'a>,
        notes: &mut Notes,
    ) -> Result<&'a str> {
        let Some((before, list)) = rest.split_once('[') else { return Ok(rest) };
        let (list, _) = list
            .rsplit_once(']')
            .ok_or_else(|| fault(clause, "no closing ], or the file is truncated"))?;
        for (id, _) in xrefs(list) {
            self.check_xref(&id, clause);
            notes.push((
                self.names.tag("xref", self.builder),
                self.builder.literal(&id, None, None),
            ));
        }
        Ok(before)
    }

    fn check_xref(&mut self, id: &str, clause: &Clause<'a>) {
        if id.contains(' ') && !clause.raw.contains("\\ ") && !clause.raw.contains("\\W") {
            self.warn(
                clause,
                format!("the xref \"{id}\" has a space in it, and is kept as written"),
            );
        }
    }

    pub(super) fn text(&mut self, value: &'a str, clause: &Clause<'a>) -> Result<Quoted<'a>> {
        match quoted(value) {
            Some(text) => {
                if text.mended {
                    self.warn(
                        clause,
                        "quotes inside the text should be written \\\", and were read as text"
                            .to_owned(),
                    );
                }
                Ok(text)
            }
            None if value.starts_with('"') => {
                Err(fault(clause, &format!("no closing quote, or {TRUNCATED}")))
            }
            None => {
                self.warn(clause, "the text should be in quotes".to_owned());
                let (text, rest) = value.split_at(value.rfind('[').unwrap_or(value.len()));
                Ok(Quoted { text: unescape(text.trim_end()), rest, mended: true })
            }
        }
    }

    pub(super) fn property_value(&mut self, subject: Id, clause: &Clause<'a>) -> Result<()> {
        let (value, qualifiers) = clause.parts();
        let (property, value) = value
            .split_once(char::is_whitespace)
            .ok_or_else(|| fault(clause, "expected a property and a value"))?;
        let predicate = self.id(property, clause)?;
        if !self.names.relations.contains(property) {
            self.builder.declare(predicate, Vocab::AnnotationProperty);
        }
        let object = match value.trim().rsplit_once(char::is_whitespace) {
            _ if value.trim().starts_with('"') => {
                let text = self.text(value.trim(), clause)?;
                let datatype = (!text.rest.is_empty()).then(|| self.names.expand(text.rest));
                self.builder.literal(&text.text, None, datatype.as_deref())
            }
            Some((text, datatype)) if datatype.starts_with("xsd:") => self.builder.literal(
                &unescape(text.trim()),
                None,
                Some(&self.names.expand(datatype)),
            ),
            _ => self.id(value.trim(), clause)?,
        };
        let notes = self.notes(qualifiers);
        self.assert([subject, predicate, object], &notes);
        Ok(())
    }

    fn relationship(
        &mut self,
        subject: Id,
        class: bool,
        clause: &Clause<'a>,
        value: &'a str,
        mut qualifiers: Qualifiers<'a>,
    ) -> Result<()> {
        let (relation, target) = value
            .split_once(char::is_whitespace)
            .ok_or_else(|| fault(clause, "expected a relation and a term"))?;
        let triple = if class && !self.names.metadata.contains(relation) {
            [
                subject,
                self.builder.vocab(Vocab::SubClassOf),
                self.related(relation, target.trim(), &mut qualifiers),
            ]
        } else {
            [subject, self.id(relation, clause)?, self.id(target.trim(), clause)?]
        };
        let notes = self.notes(qualifiers);
        self.assert(triple, &notes);
        Ok(())
    }

    /// The restriction that `relation target` stands for. The qualifiers that it uses, such as
    /// `cardinality`, are taken out of the list, so that they do not become annotations.
    fn related(
        &mut self,
        relation: &'a str,
        target: &'a str,
        qualifiers: &mut Qualifiers<'a>,
    ) -> Id {
        let (property, target) =
            (self.names.id(relation, self.builder), self.names.id(target, self.builder));
        if !self.names.relations.contains(relation) {
            self.builder.declare(property, Vocab::ObjectProperty);
        }
        let [exact, min, max, some, only] =
            ["cardinality", "minCardinality", "maxCardinality", "all_some", "all_only"]
                .map(|name| take(qualifiers, name));
        let mut parts = Vec::new();
        if [&exact, &max].iter().any(|count| count.as_deref() == Some("0")) {
            let outside = self.builder.structure(Vocab::Class, &[(Vocab::ComplementOf, target)]);
            return self.restriction(property, Vocab::AllValuesFrom, outside);
        }
        let counts = [
            (Vocab::QualifiedCardinality, exact),
            (Vocab::MinQualifiedCardinality, min),
            (Vocab::MaxQualifiedCardinality, max),
        ];
        for (bound, count) in counts.into_iter().filter_map(|(bound, count)| Some((bound, count?)))
        {
            let count = self.builder.count(&count);
            parts.push(self.builder.structure(
                Vocab::Restriction,
                &[(Vocab::OnProperty, property), (bound, count), (Vocab::OnClass, target)],
            ));
        }
        if only.as_deref() == Some("true") {
            parts.push(self.restriction(property, Vocab::AllValuesFrom, target));
        }
        if parts.is_empty() || some.as_deref() == Some("true") {
            let quantifier = if self.names.class_level.contains(relation) {
                Vocab::HasValue
            } else {
                Vocab::SomeValuesFrom
            };
            parts.push(self.restriction(property, quantifier, target));
        }
        self.joined(Vocab::IntersectionOf, &parts)
    }

    /// The subject of a general axiom, if the qualifiers limit the clause to a context.
    fn in_context(&mut self, subject: Id, qualifiers: &mut Qualifiers<'a>) -> Id {
        if !["gci_relation", "gci_filler"]
            .iter()
            .all(|name| qualifiers.iter().any(|(key, _)| key == name))
        {
            return subject;
        }
        let [relation, filler] = ["gci_relation", "gci_filler"].map(|name| {
            let id = take(qualifiers, name).unwrap_or_default();
            let id = self.names.shorthands.get(id.as_str()).unwrap_or(&id);
            self.builder.iri(&self.names.expand(id))
        });
        let context = self.restriction(relation, Vocab::SomeValuesFrom, filler);
        self.joined(Vocab::IntersectionOf, &[subject, context])
    }

    /// All the `intersection_of` or `union_of` clauses of a term make one axiom.
    fn operands(
        &mut self,
        subject: Id,
        stanza: &Stanza<'a>,
        tag: &'a str,
        operator: Vocab,
    ) -> Result<()> {
        let (mut operands, mut notes) = (Vec::new(), Vec::new());
        for clause in stanza.all(tag) {
            let (value, mut qualifiers) = clause.parts();
            operands.push(match value.split_once(char::is_whitespace) {
                Some((relation, target)) => self.related(relation, target.trim(), &mut qualifiers),
                None => self.id(value, clause)?,
            });
            notes.extend(self.notes(qualifiers));
        }
        if !operands.is_empty() {
            let list = self.builder.list(&operands);
            let class = self.builder.structure(Vocab::Class, &[(operator, list)]);
            self.state(subject, Vocab::EquivalentClass, class, &notes);
        }
        Ok(())
    }

    fn joined(&mut self, operator: Vocab, operands: &[Id]) -> Id {
        if let [only] = operands {
            return *only;
        }
        let list = self.builder.list(operands);
        self.builder.structure(Vocab::Class, &[(operator, list)])
    }

    fn restriction(&mut self, property: Id, quantifier: Vocab, filler: Id) -> Id {
        self.builder
            .structure(Vocab::Restriction, &[(Vocab::OnProperty, property), (quantifier, filler)])
    }

    pub(super) fn id(&mut self, id: &'a str, clause: &Clause<'a>) -> Result<Id> {
        if id.is_empty() {
            Err(fault(clause, "no value, or the file is truncated"))
        } else {
            Ok(self.names.id(id, self.builder))
        }
    }

    pub(super) fn notes(&mut self, qualifiers: Qualifiers<'a>) -> Notes {
        let note = |(name, value): (&'a str, std::borrow::Cow<'_, str>)| {
            (self.names.tag(name, self.builder), self.builder.literal(&value, None, None))
        };
        qualifiers.into_iter().map(note).collect()
    }

    pub(super) fn annotate(&mut self, subject: Id, tag: &'a str, text: &str, notes: &[(Id, Id)]) {
        let triple =
            [subject, self.names.tag(tag, self.builder), self.builder.literal(text, None, None)];
        self.assert(triple, notes);
    }

    fn state(&mut self, subject: Id, predicate: Vocab, object: Id, notes: &[(Id, Id)]) {
        let predicate = self.builder.vocab(predicate);
        self.assert([subject, predicate, object], notes);
    }

    fn assert(&mut self, triple @ [subject, predicate, object]: Triple, notes: &[(Id, Id)]) {
        self.builder.add(subject, predicate, object);
        if !notes.is_empty() {
            let axiom = self.builder.reify(triple, Vocab::Axiom);
            notes.iter().for_each(|&(property, value)| self.builder.add(axiom, property, value));
        }
    }

    pub(super) fn warn(&mut self, clause: &Clause<'a>, cause: String) {
        self.builder.warn(Problem::at(clause.line, cause));
    }
}

fn take(qualifiers: &mut Qualifiers<'_>, name: &str) -> Option<String> {
    qualifiers
        .iter()
        .position(|(key, _)| *key == name)
        .map(|at| qualifiers.remove(at).1.into_owned())
}
