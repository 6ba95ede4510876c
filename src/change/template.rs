//! The templates of the triples that a type of change adds (δa) and deletes (δd).

use super::arguments::Arguments;
use super::value::Value;
use crate::graph::{Prefixes, Vocab, iri, ns};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Parameter(String),
    Constant(Value),
}

impl Slot {
    pub(crate) fn values<'a>(&'a self, arguments: &'a Arguments) -> &'a [Value] {
        match self {
            Self::Parameter(name) => arguments.values(name),
            Self::Constant(value) => std::slice::from_ref(value),
        }
    }
}

/// Subject, predicate and object.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(pub(crate) [Slot; 3]);

impl Pattern {
    /// Reads patterns such as `?a rdfs:domain ?b . ?a a rdf:Property`, or says what is wrong with
    /// them.
    pub(super) fn parse_all(
        text: &str,
        parameters: &[&str],
        prefixes: &Prefixes,
    ) -> Result<Vec<Self>, String> {
        let slot = |word: &str| match (word, word.strip_prefix('?')) {
            (_, Some(name)) if parameters.contains(&name) => Ok(Slot::Parameter(name.to_owned())),
            (_, Some(name)) => Err(format!("?{name} is not one of its parameters")),
            ("a", _) => Ok(Slot::Constant(Value::decode(Vocab::Type.text()))),
            ("true" | "false", _) => {
                Ok(Slot::Constant(Value::of_text(word, None, Some(&format!("{}boolean", ns::XSD)))))
            }
            _ if word.starts_with('"') => {
                Ok(Slot::Constant(Value::of_text(word.trim_matches('"'), None, None)))
            }
            _ if word.starts_with('<') => {
                Ok(Slot::Constant(Value::of_iri(&iri::mend(word.trim_matches(['<', '>'])))))
            }
            _ => match iri::expand(word, prefixes) {
                Some(expanded) => Ok(Slot::Constant(Value::of_iri(&iri::mend(&expanded)))),
                None => Err(format!("the prefix of {word} is not declared")),
            },
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        (words.split(|word| *word == ".").filter(|pattern| !pattern.is_empty()))
            .map(|pattern| match pattern {
                [subject, predicate, object] => {
                    Ok(Self([slot(subject)?, slot(predicate)?, slot(object)?]))
                }
                _ => Err(format!(
                    "`{}` is not a subject, a predicate and an object",
                    pattern.join(" ")
                )),
            })
            .collect()
    }

    /// One triple for each member of each set in it. There are none if an argument is empty.
    pub(crate) fn fill<'a>(
        &'a self,
        arguments: &'a Arguments,
    ) -> impl Iterator<Item = [&'a Value; 3]> {
        let [subjects, predicates, objects] = self.0.each_ref().map(|slot| slot.values(arguments));
        subjects.iter().flat_map(move |s| {
            predicates.iter().flat_map(move |p| objects.iter().map(move |o| [s, p, o]))
        })
    }
}
