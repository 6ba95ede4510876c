//! The header of an OBO file.

use std::borrow::Cow;

use chrono::NaiveDateTime;

use super::clauses::Reader;
use super::syntax::{Clause, Stanza, quoted, unescape};
use crate::error::{Error, Problem, Result};
use crate::formats::owl::functional;
use crate::graph::{Id, Vocab, iri, ns};
use crate::limits::Limits;

impl<'a> Reader<'a> {
    pub(super) fn header(&mut self, header: &Stanza<'a>, limits: &Limits) -> Result<()> {
        let name = self.names.ontology;
        let ontology = self.builder.iri(&match header.first("ontology") {
            _ if iri::is_absolute(name) => name.to_owned(),
            None | Some("") => [ns::OBO, name].concat(),
            Some(_) => [ns::OBO, name, ".owl"].concat(),
        });
        self.builder.declare(ontology, Vocab::Ontology);
        self.names
            .spaces
            .iter()
            .for_each(|(prefix, namespace)| self.builder.prefix(prefix, namespace));
        for clause in &header.clauses {
            let (value, qualifiers) = clause.parts();
            match clause.tag {
                "ontology" | "idspace" | "owl-axioms" => {}
                "data-version" => {
                    let version =
                        self.builder.iri(&format!("{}{name}/{value}/{name}.owl", ns::OBO));
                    self.builder.state(ontology, Vocab::VersionIri, version);
                }
                "import" => {
                    let imported = self.builder.iri(&imported_iri(value));
                    self.builder.state(ontology, Vocab::Imports, imported);
                }
                "subsetdef" => self.subproperty(clause, "SubsetProperty", Vocab::Comment)?,
                "synonymtypedef" => {
                    self.subproperty(clause, "SynonymTypeProperty", Vocab::Label)?
                }
                "property_value" => self.property_value(ontology, clause)?,
                tag => {
                    let text = if tag == "date" { self.date(clause) } else { unescape(value) };
                    let notes = self.notes(&qualifiers);
                    self.annotate(ontology, tag, &text, &notes);
                }
            }
        }
        self.axioms(ontology, header, limits)
    }

    /// The date of the file, with all its digits.
    fn date(&mut self, clause: &Clause<'a>) -> Cow<'a, str> {
        const FORM: &str = "%d:%m:%Y %H:%M";
        let value = clause.parts().0;
        if let Ok(date) = NaiveDateTime::parse_from_str(value, FORM) {
            return date.format(FORM).to_string().into();
        }
        let cause = format!("the date \"{value}\" is not dd:MM:yyyy HH:mm, and is kept as written");
        self.warn(clause, cause);
        unescape(value)
    }

    /// A subset or a type of synonym: its id, its description in quotes and perhaps a scope.
    fn subproperty(
        &mut self,
        clause: &Clause<'a>,
        parent: &'a str,
        describes: Vocab,
    ) -> Result<()> {
        let (value, qualifiers) = clause.parts();
        let (id, rest) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
        let (property, parent) = (self.id(id, clause)?, self.names.tag(parent, self.builder));
        self.builder.declare(property, Vocab::AnnotationProperty);
        let notes = self.notes(&qualifiers);
        self.builder.state_annotated(property, Vocab::SubPropertyOf, parent, &notes);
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

    /// The `owl-axioms` clauses are one text, so an axiom may go on from one to the next.
    fn axioms(&mut self, ontology: Id, header: &Stanza<'a>, limits: &Limits) -> Result<()> {
        let Some(first) = header.all("owl-axioms").next() else { return Ok(()) };
        let lines: Vec<_> = header.all("owl-axioms").map(|clause| unescape(clause.raw)).collect();
        let located =
            |inner: &Problem| Problem::at(first.line, format!("in owl-axioms: {}", inner.message));
        match functional::read_embedded(&lines.join("\n"), self.builder, ontology, limits) {
            Err(Error::Input(problems)) => {
                Err(Error::Input(problems.iter().map(located).collect()))
            }
            other => other,
        }
    }
}

/// An import is an IRI, the name of a file or the name of an ontology.
fn imported_iri(name: &str) -> String {
    match name {
        _ if iri::is_absolute(name) => name.to_owned(),
        _ if name.ends_with(".owl") || name.ends_with(".obo") => format!("{}{name}", ns::OBO),
        _ => format!("{}{name}.owl", ns::OBO),
    }
}
