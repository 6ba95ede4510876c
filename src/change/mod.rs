//! Changes as values, and the language of their types.

mod arguments;
mod background;
mod built_in;
mod definition;
mod id;
mod inferred;
mod language;
mod place;
mod reader;
mod summary;
mod template;
mod value;
pub(crate) mod wording;

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use crate::model::{Role, lexicon};
pub(crate) use arguments::Argument;
pub use arguments::{ArgumentValue, Arguments};
pub use background::{Credit, Link, LinkKind, Reason, ReasonKind};
pub(crate) use built_in::{ChangeType, Family, Parameter, family_rank};
pub(crate) use definition::{Effect, ParameterDefinition, TypeDefinition, ValueKind};
pub(crate) use id::{ID_DIGITS, identify_all};
pub use inferred::{Inferences, InferredChange, InferredKind};
pub use language::Language;
pub(crate) use language::{ONTOLOGY, ontology};
pub(crate) use place::Place;
pub use summary::Summary;
pub(crate) use template::{Pattern, Slot};
pub(crate) use value::{Piece, Value};

/// What a change means for those who depend on the ontology. The gravest sorts first.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    ToSchema,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Severity {
    /// Data or queries written for the old version may now fail or mean something else.
    Breaking,
    /// New terms, axioms that take nothing away, or a deprecation that keeps the term.
    Additive,
    /// Labels, definitions, synonyms and other annotations.
    Editorial,
    /// The same OWL axioms written another way.
    Cosmetic,
}

impl Severity {
    pub(crate) const ALL: [Self; 4] =
        [Self::Breaking, Self::Additive, Self::Editorial, Self::Cosmetic];

    /// The name in lower case, as JSON has it.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|severity| severity.name().eq_ignore_ascii_case(name))
    }

    /// The shape that stands for it, so that it does not rest on colour.
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Breaking => "▲",
            Self::Additive => "+",
            Self::Editorial => "●",
            Self::Cosmetic => "○",
        }
    }
}

/// How a change is known. Where two disagree, the earlier wins.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    ToSchema,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Origin {
    /// The user's change log says so.
    Log,
    /// The user's mapping says so.
    Hint,
    /// The ontology says so.
    Declared,
    /// It follows from the triples.
    Exact,
    /// It is concluded from similarity.
    Inferred,
}

impl Origin {
    /// The name in lower case, as JSON has it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A comment or rationale that someone attached to a change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Note {
    /// What they wrote.
    pub text: String,
    /// Who wrote it.
    pub author: Option<String>,
    /// When, in RFC 3339.
    pub date: String,
}

/// Where a change is in its history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    /// The version that its step led to.
    pub(crate) version: Place,
    /// Its number among the changes of that step.
    pub(crate) index: usize,
}

/// One high-level change: an instance of a type in the change ontology.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Change {
    /// The same for the same change between the same two graphs.
    pub id: String,
    /// Its label in the log, such as `u8`.
    #[serde(rename = "ref")]
    pub reference: Option<String>,
    /// The name of its type, such as `Rename_Class`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The family of its type, such as `hierarchy`.
    pub family: String,
    /// The version before it.
    pub from: String,
    /// The version after it.
    pub to: String,
    /// The IRI of the resource it is about.
    pub about: String,
    /// What a succession leads from.
    pub sources: Vec<String>,
    /// What a succession leads to.
    pub targets: Vec<String>,
    /// Its arguments by parameter: IRIs, text, or Manchester syntax with full IRIs.
    #[schema(value_type = Object)]
    pub arguments: Arguments,
    /// How much it matters.
    pub severity: Severity,
    /// Whether it is `breaking` only because the budget for reasoning ran out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unsettled: bool,
    /// How it is known.
    pub origin: Origin,
    /// The change in a sentence.
    pub summary: String,
    /// How sure an inferred change is, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<f64>,
    /// Why we believe a succession that the triples do not prove.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<String>,
    /// What follows from it, by light-weight inference.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub consequences: Vec<String>,
    /// The role of the resource that it touched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// The module it happened in, if the version has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub module: Option<String>,
    /// Who made it: the author of its commit, or else of the version after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub author: Option<String>,
    /// In a history from git, all who are credited with it, co-authors too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub authors: Vec<String>,
    /// How closely it is traced, if the version after it brings together several commits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub credited_to: Option<Credit>,
    /// The date of its commit, or else of the version after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// The message of its commit, or else the comment of the version after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comment: Option<String>,
    /// The git commit that made it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
    /// The earliest tag that includes that commit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub release: Option<String>,
    /// Its pull request, the issues that its messages name, and its commit.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// The reasons that the ontology gave with it. Only a stored change has them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reasons: Vec<Reason>,
    /// What people have said about it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
    /// The triples it adds as lines of N-Triples, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub added: Option<Vec<String>>,
    /// The triples it deletes, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deleted: Option<Vec<String>>,
    #[serde(skip)]
    pub(crate) effect: Option<Effect>,
    /// Other resources that it is just as much about, such as the members of a group.
    #[serde(skip)]
    pub(crate) also_about: Vec<String>,
    #[serde(skip)]
    pub(crate) place: Position,
    /// The commits that may have made it, by their indexes in its version's branch.
    #[serde(skip)]
    pub(crate) made_by: Vec<usize>,
}

impl Change {
    /// A change with all that follows from its type and arguments. It has no id, versions or
    /// summary yet.
    pub(crate) fn new(change_type: &TypeDefinition, arguments: Arguments, origin: Origin) -> Self {
        let iris = |parameter: &Option<String>| {
            parameter.iter().flat_map(|name| arguments.iris(name)).map(str::to_owned).collect()
        };
        let (sources, targets): (Vec<_>, Vec<_>) =
            (iris(&change_type.source), iris(&change_type.target));
        let mut about =
            change_type.about.iter().flat_map(|name| arguments.iris(name)).map(str::to_owned);
        let (first, also_about) = (about.next().unwrap_or_default(), about.collect());
        Self {
            type_name: change_type.name.clone(),
            family: change_type.family.clone(),
            about: first,
            also_about,
            sources: if targets.is_empty() { Vec::new() } else { sources },
            targets,
            effect: change_type.effect,
            arguments,
            ..Self::blank(change_type.severity, origin)
        }
    }

    pub(crate) fn blank(severity: Severity, origin: Origin) -> Self {
        Self {
            id: String::new(),
            reference: None,
            type_name: String::new(),
            family: String::new(),
            from: String::new(),
            to: String::new(),
            about: String::new(),
            sources: Vec::new(),
            targets: Vec::new(),
            arguments: Arguments::default(),
            severity,
            origin,
            summary: String::new(),
            confidence: None,
            evidence: Vec::new(),
            consequences: Vec::new(),
            unsettled: false,
            role: None,
            module: None,
            author: None,
            authors: Vec::new(),
            credited_to: None,
            date: None,
            comment: None,
            commit: None,
            release: None,
            links: Vec::new(),
            reasons: Vec::new(),
            notes: Vec::new(),
            added: None,
            deleted: None,
            effect: None,
            also_about: Vec::new(),
            place: Position::default(),
            made_by: Vec::new(),
        }
    }

    /// Its type, unless that is of a user's own language.
    pub(crate) fn change_type(&self) -> Option<ChangeType> {
        self.type_name.parse().ok()
    }

    pub(crate) fn is(&self, change_type: ChangeType) -> bool {
        self.type_name == change_type.name()
    }

    pub(crate) fn is_in(&self, family: Family) -> bool {
        self.family.parse() == Ok(family)
    }

    /// Every resource that it is about, with the sources and targets of a succession. Some may
    /// come twice.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = &str> {
        [&self.about]
            .into_iter()
            .chain(&self.also_about)
            .chain(&self.sources)
            .chain(&self.targets)
            .map(String::as_str)
    }

    /// Words it again, with other labels. A change whose type is not built in keeps its sentence.
    pub(crate) fn reword(&mut self, labels: wording::Labels<'_>) {
        if let Some(definition) = Language::built_in().find(&self.type_name) {
            self.summary = wording::sentence(&definition.wording, &self.arguments, labels);
        }
    }

    /// Whether it has a commit or a reason to tell of.
    pub(crate) fn has_background(&self) -> bool {
        self.commit.is_some() || !self.reasons.is_empty()
    }

    pub(crate) fn is_namespace_move(&self) -> bool {
        self.effect == Some(Effect::Moves)
    }

    /// Whether it is in a step between the versions with these numbers.
    pub(crate) fn is_between(&self, from: Place, to: Place) -> bool {
        (from + 1..=to).contains(&self.place.version)
    }

    /// Whether it leads from terms to their successors.
    pub(crate) fn is_succession(&self) -> bool {
        !self.targets.is_empty() && !self.is_namespace_move()
    }

    /// Of the changes that touched some axioms, those that are to blame for what follows from them.
    /// A new name or spelling is only where nothing else is.
    pub(crate) fn true_causes<C: std::borrow::Borrow<Self>>(mut changes: Vec<C>) -> Vec<C> {
        lexicon::narrow(&mut changes, |change| {
            let change = change.borrow();
            !(change.severity == Severity::Cosmetic
                || change.is_namespace_move()
                || change.effect == Some(Effect::Renames))
        });
        changes
    }

    /// Whether the term begins with this change, unless it was already there.
    pub(crate) fn introduces(&self, iri: &str) -> bool {
        match self.effect {
            Some(Effect::Introduces) => self.about == iri,
            Some(Effect::Renames | Effect::Merges | Effect::Splits | Effect::Spawns) => {
                self.leads_to(iri) && !self.leads_from(iri)
            }
            _ => false,
        }
    }

    /// Whether the term ends with this change.
    pub(crate) fn removes(&self, iri: &str) -> bool {
        match self.effect {
            Some(Effect::Removes) => self.about == iri,
            Some(Effect::Renames | Effect::Merges | Effect::Absorbs | Effect::Splits) => {
                self.leads_from(iri) && !self.leads_to(iri)
            }
            _ => false,
        }
    }

    pub(crate) fn leads_from(&self, iri: &str) -> bool {
        self.sources.iter().any(|source| source == iri)
    }

    pub(crate) fn leads_to(&self, iri: &str) -> bool {
        self.targets.iter().any(|target| target == iri)
    }
}

/// Two terms that may be one, on evidence too weak to apply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Suggestion {
    /// The term that went.
    pub source: String,
    /// The term that came.
    pub target: String,
    /// How likely it is that they are one, from 0 to 1.
    pub confidence: f64,
    /// What they have in common.
    pub evidence: Vec<String>,
}
