//! The class expressions that OBO writes as a relation, a term and qualifiers.

use super::clauses::Reader;
use super::syntax::{Qualifiers, Stanza};
use crate::error::Result;
use crate::graph::{Id, Vocab};

fn value_of<'q>(qualifiers: &'q Qualifiers<'_>, name: &str) -> Option<&'q str> {
    qualifiers.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
}

impl<'a> Reader<'a> {
    /// The restriction that `relation target` stands for. Where qualifiers compete, the first form
    /// that fits is taken, in the order of section 5.3 of the OBO 1.4 specification.
    pub(super) fn related(
        &mut self,
        relation: &'a str,
        target: &'a str,
        qualifiers: &Qualifiers<'a>,
    ) -> Id {
        let property = self.names.id(relation, self.builder);
        let filler = self.names.id(target, self.builder);
        if !self.names.relations.contains(relation) {
            self.builder.declare(property, Vocab::ObjectProperty);
        }
        let [exact, min, max] = ["cardinality", "minCardinality", "maxCardinality"]
            .map(|name| value_of(qualifiers, name));
        let is_set =
            |name| value_of(qualifiers, name).is_some_and(|v| v.eq_ignore_ascii_case("true"));
        let operands = match (exact, min, max) {
            (Some("0"), ..) | (None, _, Some("0")) => {
                let others = self.builder.structure(Vocab::Class, &[(Vocab::ComplementOf, filler)]);
                return self.builder.restriction(property, Vocab::AllValuesFrom, others);
            }
            (Some(count), ..) => {
                return self.cardinality(property, Vocab::QualifiedCardinality, count, filler);
            }
            (None, None, None) if is_set("all_only") => [
                is_set("all_some")
                    .then(|| self.builder.restriction(property, Vocab::SomeValuesFrom, filler)),
                Some(self.builder.restriction(property, Vocab::AllValuesFrom, filler)),
            ],
            (None, None, None) => return self.unqualified(relation, property, filler),
            (None, min, max) => [
                min.map(|n| self.cardinality(property, Vocab::MinQualifiedCardinality, n, filler)),
                max.map(|n| self.cardinality(property, Vocab::MaxQualifiedCardinality, n, filler)),
            ],
        };
        let operands: Vec<Id> = operands.into_iter().flatten().collect();
        self.builder.joined(Vocab::IntersectionOf, &operands)
    }

    /// A relation between classes has the class itself as its value, and any other has a member.
    fn unqualified(&mut self, relation: &str, property: Id, filler: Id) -> Id {
        if !self.names.class_level.contains(relation) {
            return self.builder.restriction(property, Vocab::SomeValuesFrom, filler);
        }
        self.builder.declare(filler, Vocab::NamedIndividual);
        self.builder.restriction(property, Vocab::HasValue, filler)
    }

    fn cardinality(&mut self, property: Id, bound: Vocab, count: &str, filler: Id) -> Id {
        let count = self.builder.count(count);
        let parts = [(Vocab::OnProperty, property), (bound, count), (Vocab::OnClass, filler)];
        self.builder.structure(Vocab::Restriction, &parts)
    }

    /// What a clause of a term is about. With `gci_relation` and `gci_filler`, that is only those
    /// of the term's members that have this relationship.
    pub(super) fn in_context(&mut self, term: Id, qualifiers: &Qualifiers<'a>) -> Id {
        let named = value_of(qualifiers, "gci_relation").zip(value_of(qualifiers, "gci_filler"));
        let Some((relation, filler)) = named else { return term };
        let [property, filler] = [relation, filler].map(|id| self.builder.iri(&self.names.iri(id)));
        let context = self.unqualified(relation, property, filler);
        self.builder.joined(Vocab::IntersectionOf, &[term, context])
    }

    /// All the `intersection_of` or `union_of` clauses of a term make one axiom.
    pub(super) fn definition(
        &mut self,
        term: Id,
        stanza: &Stanza<'a>,
        tag: &'a str,
        operator: Vocab,
    ) -> Result<()> {
        let (mut operands, mut notes) = (Vec::new(), Vec::new());
        for clause in stanza.all(tag) {
            let (value, qualifiers) = clause.parts();
            operands.push(match value.split_once(char::is_whitespace) {
                Some((relation, target)) => self.related(relation, target.trim(), &qualifiers),
                None => self.id(value, clause)?,
            });
            notes.extend(self.notes(&qualifiers));
        }
        if operands.is_empty() {
            return Ok(());
        }
        let list = self.builder.list(&operands);
        let mut class = self.builder.structure(Vocab::Class, &[(operator, list)]);
        if let Some(relation) = self.view_relation {
            let relation = self.names.id(relation, self.builder);
            class = self.builder.restriction(relation, Vocab::SomeValuesFrom, class);
        }
        self.builder.state_annotated(term, Vocab::EquivalentClass, class, &notes);
        Ok(())
    }
}
