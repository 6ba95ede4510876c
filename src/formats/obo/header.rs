//! The header of an OBO file.

use super::clauses::Reader;
use super::syntax::{Clause, Stanza, quoted, unescape};
use crate::error::{Error, Problem, Result};
use crate::formats::owl::functional;
use crate::graph::{Id, Vocab, iri, ns};
use crate::limits::Limits;

impl<'a> Reader<'a> {
    pub(super) fn header(&mut self, header: &Stanza<'a>, limits: &Limits) -> Result<()> {
        let name = self.names.ontology;
        let ontology = self.builder.iri(&ontology_iri(name));
        self.builder.declare(ontology, Vocab::Ontology);
        self.names
            .spaces
            .iter()
            .for_each(|(prefix, namespace)| self.builder.prefix(prefix, namespace));
        for clause in &header.clauses {
            let (value, qualifiers) = clause.parts();
            match clause.tag {
                "ontology" | "idspace" => {}
                "data-version" => {
                    let version =
                        self.builder.iri(&format!("{}{name}/{value}/{name}.owl", ns::OBO));
                    self.builder.state(ontology, Vocab::VersionIri, version);
                }
                "import" => {
                    let imported = self.builder.iri(&ontology_iri(value));
                    self.builder.state(ontology, Vocab::Imports, imported);
                }
                "subsetdef" => self.definition(clause, "SubsetProperty", Vocab::Comment)?,
                "synonymtypedef" => self.definition(clause, "SynonymTypeProperty", Vocab::Label)?,
                "property_value" => self.property_value(ontology, clause)?,
                "owl-axioms" => self.axioms(ontology, clause, limits)?,
                tag => {
                    if tag == "date"
                        && chrono::NaiveDateTime::parse_from_str(value, "%d:%m:%Y %H:%M").is_err()
                    {
                        self.warn(
                            clause,
                            format!("the date \"{value}\" is not dd:MM:yyyy HH:mm, and is kept as written"),
                        );
                    }
                    let notes = self.notes(qualifiers);
                    self.annotate(ontology, tag, &unescape(value), &notes);
                }
            }
        }
        Ok(())
    }

    /// A subset or a type of synonym: its id, its description in quotes and perhaps a scope.
    fn definition(&mut self, clause: &Clause<'a>, parent: &'a str, describes: Vocab) -> Result<()> {
        let value = clause.parts().0;
        let (id, rest) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
        let (property, parent) = (self.id(id, clause)?, self.names.tag(parent, self.builder));
        self.builder.declare(property, Vocab::AnnotationProperty);
        self.builder.state(property, Vocab::SubPropertyOf, parent);
        let description = self.text(rest.trim(), clause)?;
        let text = self.builder.literal(&description.text, None, None);
        self.builder.state(property, describes, text);
        if !description.rest.is_empty() && quoted(rest.trim()).is_some() {
            let (predicate, scope) = (
                self.names.tag("scope", self.builder),
                self.names.tag(description.rest, self.builder),
            );
            self.builder.add(property, predicate, scope);
        }
        Ok(())
    }

    fn axioms(&mut self, ontology: Id, clause: &Clause<'a>, limits: &Limits) -> Result<()> {
        functional::read_into(&unescape(clause.raw), self.builder, Some(ontology), limits).map_err(
            |error| match error {
                Error::Input(problems) => Error::Input(
                    problems
                        .iter()
                        .map(|inner| {
                            Problem::at(clause.line, format!("in owl-axioms: {}", inner.message))
                        })
                        .collect(),
                ),
                other => other,
            },
        )
    }
}

fn ontology_iri(name: &str) -> String {
    match name {
        _ if iri::is_absolute(name) => name.to_owned(),
        _ if name.ends_with(".owl") || name.ends_with(".obo") => format!("{}{name}", ns::OBO),
        _ => format!("{}{name}.owl", ns::OBO),
    }
}
