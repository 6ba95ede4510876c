//! The arguments of a change.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::built_in::Parameter;
use super::value::{Piece, Value};

/// The values that a change has for one parameter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Argument {
    pub(crate) name: Cow<'static, str>,
    /// Whether the parameter takes a set.
    pub(crate) many: bool,
    pub(crate) values: Vec<Value>,
}

/// The arguments of a change, in the order of its type's parameters. Those with no value are left
/// out.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arguments(pub(crate) Vec<Argument>);

/// One value of an argument, and what kind of thing it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArgumentValue {
    /// A resource.
    Iri(String),
    /// Text, a number or a date.
    Literal {
        /// The lexical form.
        text: String,
        /// The language tag, in lower case.
        language: Option<String>,
        /// The IRI of the datatype, unless it is a string.
        datatype: Option<String>,
    },
    /// A class expression or an axiom, in Manchester syntax with full IRIs.
    Expression(String),
    /// A value of a change that was read from JSON, which does not tell these kinds apart.
    Untyped(String),
}

impl Arguments {
    /// The values of one parameter: IRIs, text, or Manchester syntax with full IRIs.
    pub fn get(&self, name: &str) -> Vec<String> {
        self.values(name).iter().map(|value| value.plain().into_owned()).collect()
    }

    /// The values of one parameter, each with its kind.
    ///
    /// ```
    /// # use ontotrace::{ArgumentValue, Diff, DiffOptions, Document, Limits, Source};
    /// let read = |text: &str| Document::read(Source::new("zoo.obo", text), &Limits::default());
    /// let old = read("[Term]\nid: ZOO:0001\nname: cat\n")?;
    /// let new = read("[Term]\nid: ZOO:0001\nname: house cat\n")?;
    /// let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())?;
    /// let arguments = &diff.changes()[0].arguments;
    /// assert!(matches!(&arguments.typed("resource")[..], [ArgumentValue::Iri(_)]));
    /// assert!(matches!(&arguments.typed("new")[..], [ArgumentValue::Literal { .. }]));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn typed(&self, name: &str) -> Vec<ArgumentValue> {
        let typed = |value: &Value| match (value, value.literal()) {
            (_, Some(literal)) => ArgumentValue::Literal {
                text: literal.text.into(),
                language: literal.language.map(str::to_owned),
                datatype: literal.datatype.map(str::to_owned),
            },
            (Value::Iri(_), _) => ArgumentValue::Iri(value.plain().into()),
            (Value::Expression(_), _) => ArgumentValue::Expression(value.plain().into()),
            _ => ArgumentValue::Untyped(value.plain().into()),
        };
        self.values(name).iter().map(typed).collect()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Argument> {
        self.0.iter()
    }

    /// The values of a parameter of a built-in type.
    pub(crate) fn of(&self, parameter: Parameter) -> &[Value] {
        self.values(parameter.name())
    }

    /// The values of a parameter whose name comes from a change ontology at run time.
    pub(crate) fn values(&self, name: &str) -> &[Value] {
        let found = self.0.iter().find(|argument| argument.name == name);
        found.map_or(&[], |argument| &argument.values)
    }

    pub(crate) fn iris(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.values(name).iter().filter_map(Value::iri)
    }

    /// The arguments `old` and `new`, if each is one value.
    pub(crate) fn replacement(&self) -> Option<(&Value, &Value)> {
        match (self.of(Parameter::Old), self.of(Parameter::New)) {
            ([old], [new]) => Some((old, new)),
            _ => None,
        }
    }

    /// Each argument with its name, in the form that a type takes them in.
    pub(crate) fn named(&self) -> Vec<(Cow<'static, str>, Vec<Value>)> {
        self.iter().map(|argument| (argument.name.clone(), argument.values.clone())).collect()
    }

    /// Every IRI in any argument.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = &str> {
        let pieces = self.0.iter().flat_map(|argument| &argument.values).flat_map(Value::pieces);
        pieces.filter_map(|piece| if let Piece::Iri(iri) = piece { Some(iri) } else { None })
    }
}

impl Serialize for Arguments {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for Argument { name, many, values } in &self.0 {
            match &values[..] {
                [only] if !many => map.serialize_entry(name, &only.plain())?,
                _ => {
                    map.serialize_entry(name, &values.iter().map(Value::plain).collect::<Vec<_>>())?
                }
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Arguments {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(InOrder)
    }
}

/// Reads a map of arguments, and keeps their order.
struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Arguments;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from parameters to a string or a list of strings")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Arguments, A::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            One(String),
            Many(Vec<String>),
        }
        let mut arguments = Vec::new();
        while let Some((name, written)) = map.next_entry::<String, Written>()? {
            let (many, texts) = match written {
                Written::One(text) => (false, vec![text]),
                Written::Many(texts) => (true, texts),
            };
            let values = texts.into_iter().map(Value::Untyped).collect();
            arguments.push(Argument { name: name.into(), many, values });
        }
        Ok(Arguments(arguments))
    }
}
