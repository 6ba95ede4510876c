//! How the parameters of a request are read from a command line, sent over HTTP, and described.
//!
//! Parameters come in groups that requests share, such as `--from` and `--to`. A request takes a
//! tuple of groups. Most groups go in the query string; the rest go in the path or the body.

use std::collections::BTreeMap;

use clap::{ArgMatches, Args};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::openapi::path::Parameter;
use utoipa::openapi::{self, RefOr};
use utoipa::{IntoParams, ToSchema};

use crate::error::{Error, Result};
use crate::formats::Source;

/// The parameters of a request as they travel from the client to the server.
#[derive(Default)]
pub(crate) struct Message {
    /// The variable parts of the path by their names, not percent-encoded.
    pub(crate) segments: BTreeMap<String, String>,
    pub(crate) query: String,
    pub(crate) json: Option<Vec<u8>>,
    pub(crate) file: Option<Source>,
}

impl Message {
    pub(super) fn take_segment(&mut self, name: &str) -> String {
        self.segments.remove(name).unwrap_or_default()
    }

    pub(super) fn read_json<T: DeserializeOwned>(&self) -> Result<T> {
        from_json(self.json.as_deref().unwrap_or_default())
    }

    pub(super) fn write_json(&mut self, value: &impl Serialize) {
        self.json = serde_json::to_vec(value).ok();
    }
}

pub(crate) fn from_query<T: DeserializeOwned>(query: &str) -> Result<T> {
    serde_html_form::from_str(query)
        .map_err(|error| Error::input(format!("in the query string: {error}")))
}

pub(crate) fn from_json<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    // Serde would also accept an array, and take its items for the fields in order.
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(Error::input("the body must be a JSON object"));
    }
    serde_json::from_slice(body).map_err(|error| Error::input(format!("in the body: {error}")))
}

/// The schemas in the OpenAPI document, by their names.
pub(crate) type Schemas = Vec<(String, RefOr<openapi::Schema>)>;

/// Adds a type's schema to the list, with those that it refers to, and gives a reference to it.
pub(crate) type Schema = fn(&mut Schemas) -> openapi::Ref;

/// The [`Schema`] of `T`.
pub(crate) fn schema<T: ToSchema>(schemas: &mut Schemas) -> openapi::Ref {
    schemas.push((T::name().into_owned(), T::schema()));
    T::schemas(schemas);
    openapi::Ref::from_schema_name(T::name())
}

/// What a request has in its body.
#[derive(Clone, Copy)]
pub(crate) enum BodyKind {
    Json(Schema),
    File,
}

/// A group of parameters, or a tuple of groups, as the API takes it.
pub(crate) trait Parameters: Sized + Send + 'static {
    fn read(message: &mut Message) -> Result<Self>;

    fn write(&self, message: &mut Message);

    /// The OpenAPI entries of those that go in the query string.
    fn in_query() -> Vec<Parameter> {
        Vec::new()
    }

    fn body_kind() -> Option<BodyKind> {
        None
    }
}

/// A group whose fields all go in the query string.
pub(crate) trait QueryGroup:
    Serialize + DeserializeOwned + IntoParams + Send + 'static
{
}

impl<G: QueryGroup> Parameters for G {
    fn read(message: &mut Message) -> Result<Self> {
        from_query(&message.query)
    }

    fn write(&self, message: &mut Message) {
        let fields = serde_html_form::to_string(self).unwrap_or_default();
        if !message.query.is_empty() && !fields.is_empty() {
            message.query.push('&');
        }
        message.query += &fields;
    }

    fn in_query() -> Vec<Parameter> {
        G::into_params(|| None)
    }
}

/// A tuple of groups as the command line takes it.
pub(crate) trait Arguments: Sized {
    fn add_to(command: clap::Command) -> clap::Command;

    fn parse(matches: &ArgMatches) -> Result<Self, clap::Error>;
}

impl Parameters for () {
    fn read(_: &mut Message) -> Result<Self> {
        Ok(())
    }

    fn write(&self, _: &mut Message) {}
}

impl Arguments for () {
    fn add_to(command: clap::Command) -> clap::Command {
        command
    }

    fn parse(_: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(())
    }
}

/// A tuple does what each of its groups does, in order.
macro_rules! tuple_of_groups {
    ($($group:ident $index:tt),+) => {
        impl<$($group: Parameters),+> Parameters for ($($group,)+) {
            fn read(message: &mut Message) -> Result<Self> {
                Ok(($($group::read(message)?,)+))
            }

            fn write(&self, message: &mut Message) {
                $(self.$index.write(message);)+
            }

            fn in_query() -> Vec<Parameter> {
                [$($group::in_query()),+].concat()
            }

            fn body_kind() -> Option<BodyKind> {
                [$($group::body_kind()),+].into_iter().flatten().next()
            }
        }

        impl<$($group: Args),+> Arguments for ($($group,)+) {
            fn add_to(mut command: clap::Command) -> clap::Command {
                $(command = $group::augment_args(command);)+
                command
            }

            fn parse(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(($($group::from_arg_matches(matches)?,)+))
            }
        }
    };
}

tuple_of_groups!(A 0);
tuple_of_groups!(A 0, B 1);
tuple_of_groups!(A 0, B 1, C 2);
tuple_of_groups!(A 0, B 1, C 2, D 3);
tuple_of_groups!(A 0, B 1, C 2, D 3, E 4);

/// A flag in any usual spelling. One that is given with no value is set.
pub(crate) fn parse_flag(text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "1" | "on" | "yes" | "" => Ok(true),
        "false" | "0" | "off" | "no" => Ok(false),
        _ => Err(format!("a flag is true or false, and cannot be {text:?}")),
    }
}

/// Reads a flag in a query string, for `#[serde(deserialize_with)]`.
pub(crate) fn flag<'a, D: Deserializer<'a>>(given: D) -> Result<bool, D::Error> {
    parse_flag(&String::deserialize(given)?).map_err(serde::de::Error::custom)
}
