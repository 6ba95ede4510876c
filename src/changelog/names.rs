//! From what a log writes to IRIs and values.

use super::written::Written;
use super::{Find, Log};
use crate::change::{ParameterDefinition, Value, ValueKind};
use crate::error::Result;
use crate::graph::{iri, ns};

/// Turns what a log writes into values.
pub(super) struct ValueReader<'a> {
    log: &'a Log,
    find: Find<'a>,
    /// The namespace for a new name, if the log has no base.
    home: String,
}

impl<'a> ValueReader<'a> {
    pub(super) fn new(log: &'a Log, find: Find<'a>) -> Self {
        // With no base, a name that is not known is put beside the first that is.
        let members = log
            .operations
            .iter()
            .flat_map(|operation| operation.arguments.iter().flatten().flatten());
        let beside = members.take(100).find_map(|member| {
            if let Written::Name(name) = member { find(name).pop() } else { None }
        });
        let beside =
            beside.map(|known| known[..known.len() - iri::local_name(&known).len()].to_owned());
        Self { log, find, home: beside.unwrap_or_else(|| ns::RELATIVE.to_owned()) }
    }

    pub(super) fn value(
        &self,
        written: &Written,
        parameter: &ParameterDefinition,
    ) -> Result<Value, String> {
        Ok(match (written, parameter.kind) {
            (Written::Iri(text) | Written::Name(text), ValueKind::Text) => {
                Value::of_text(text, None, None)
            }
            (Written::Text { text, .. }, ValueKind::Expression) => Value::of_expression(text),
            // A class expression, such as a union, may stand where a class does.
            (Written::Text { text, .. }, ValueKind::Resource) if text.contains('<') => {
                Value::of_expression(text)
            }
            (Written::Text { text, .. }, ValueKind::Resource) | (Written::Name(text), _) => {
                match self.resource(text) {
                    Err(_) if parameter.kind == ValueKind::Value => {
                        Value::of_text(text, None, None)
                    }
                    resource => Value::of_iri(&resource?),
                }
            }
            (Written::Iri(text), _) if text.contains(':') => Value::of_iri(&iri::mend(text)),
            (Written::Iri(text), _) => Value::of_iri(&self.resource(text)?),
            (Written::Text { text, language, datatype }, _) => {
                let datatype = datatype
                    .as_ref()
                    .map(|name| self.resource(name.trim_matches(['<', '>'])))
                    .transpose()?;
                Value::of_text(text, language.as_deref(), datatype.as_deref())
            }
            (Written::Relationship(property, filler), _) => {
                let (property, filler) = (self.resource(property)?, self.resource(filler)?);
                Value::of_expression(&format!("<{property}> some <{filler}>"))
            }
        })
    }

    fn resource(&self, name: &str) -> Result<String, String> {
        if let Some(full) = iri::is_absolute(name)
            .then(|| name.to_owned())
            .or_else(|| iri::expand(name, &self.log.prefixes))
        {
            return Ok(iri::mend(&full).into());
        }
        let local = name.strip_prefix(':').unwrap_or(name);
        let based =
            self.log.base.as_ref().map(|base| iri::mend(&format!("{base}{local}")).into_owned());
        let known =
            based.as_ref().map(|based| (self.find)(based)).filter(|known| !known.is_empty());
        match &known.unwrap_or_else(|| (self.find)(local))[..] {
            [only] => Ok(only.clone()),
            [] if local.contains(':') => {
                iri::expand_obo(name).filter(|_| name.starts_with(char::is_uppercase)).ok_or_else(
                    || format!("the prefix of {name} is not declared; add an @prefix line"),
                )
            }
            [] => Ok(based.unwrap_or_else(|| {
                iri::mend(&format!("{}{}", self.home, local.trim_start_matches('#'))).into()
            })),
            several => {
                Err(format!("{name} could be {}; write the one you mean", several.join(" or ")))
            }
        }
    }
}
