//! The clauses of an OBO stanza that are annotations, such as its name, synonyms and xrefs.

use super::clauses::{Notes, Reader, fault};
use super::syntax::{Clause, Quoted, qualified, quoted, unescape, xref, xref_list};
use crate::error::Result;
use crate::formats::TRUNCATED;
use crate::graph::{Id, Vocab};

const SCOPES: [&str; 4] = ["EXACT", "BROAD", "NARROW", "RELATED"];

/// The class of properties that a tag of a relation puts it in.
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

/// Whether the tag takes `true` or `false` in a stanza of this kind.
fn is_flag(tag: &str, kind: Vocab) -> bool {
    let is_relation = matches!(kind, Vocab::ObjectProperty | Vocab::AnnotationProperty);
    match tag {
        "is_obsolete" | "is_anonymous" | "builtin" => true,
        "is_anti_symmetric" | "is_cyclic" | "is_metadata_tag" | "is_class_level" => is_relation,
        _ => is_relation && characteristic(tag).is_some(),
    }
}

impl<'a> Reader<'a> {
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

    pub(super) fn annotation(
        &mut self,
        subject: Id,
        kind: Vocab,
        clause: &Clause<'a>,
    ) -> Result<()> {
        let (value, qualifiers) = clause.parts();
        let mut notes = self.notes(&qualifiers);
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
            "xref" => {
                let (id, description) = xref(value);
                self.check_xref(&id, clause);
                let label = self.builder.vocab(Vocab::Label);
                notes.extend(
                    description.map(|text| (label, self.builder.literal(&text, None, None))),
                );
                ("xref", self.builder.literal(&id, None, None))
            }
            "subset" | "replaced_by" | "consider" => (clause.tag, self.id(value, clause)?),
            "alt_id" => {
                let merged = self.id(value, clause)?;
                // The OWL API gives a term both forms, a relation only the obsolete twin, and a
                // metadata tag only the annotation.
                if kind != Vocab::AnnotationProperty {
                    self.merged_into(merged, subject, kind);
                }
                if kind == Vocab::ObjectProperty {
                    return Ok(());
                }
                ("alt_id", self.builder.literal(value, None, None))
            }
            tag if is_flag(tag, kind) => {
                let Ok(truth) = value.to_lowercase().parse() else {
                    return Err(fault(clause, "expected true or false"));
                };
                if let Some(class) =
                    characteristic(tag).filter(|_| truth && kind == Vocab::ObjectProperty)
                {
                    let class = self.builder.vocab(class);
                    self.builder.state_annotated(subject, Vocab::Type, class, &notes);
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
        self.builder.add_annotated([subject, predicate, object], &notes);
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
        for item in xref_list(list) {
            let (item, qualifiers) = qualified(item);
            notes.extend(self.notes(&qualifiers));
            let (id, _description) = xref(item);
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
        let notes = self.notes(&qualifiers);
        self.builder.add_annotated([subject, predicate, object], &notes);
        Ok(())
    }

    pub(super) fn annotate(&mut self, subject: Id, tag: &'a str, text: &str, notes: &[(Id, Id)]) {
        let triple =
            [subject, self.names.tag(tag, self.builder), self.builder.literal(text, None, None)];
        self.builder.add_annotated(triple, notes);
    }
}
