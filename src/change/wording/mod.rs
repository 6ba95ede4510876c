//! A change as a sentence, from the wording of its type.
//!
//! `{name}` shows an argument, and `{name:id}` does so in another [`Style`]. A part in square
//! brackets is left out if an argument in it is empty. It may offer several wordings, with `|`
//! between them, and the first that has all its arguments is used.
//!
//! Two things that differ never read the same in one sentence. Terms that are called alike get
//! longer [`names`], texts are shown where they differ ([`contrast`]), and of two long expressions
//! only an [`outline`] is given.

mod contrast;
mod names;
mod outline;

use self::contrast::Contrast;
use self::outline::Token;
use super::{Arguments, Parameter, Piece, Value};
use crate::graph::iri;
use crate::prose::list_some;
pub(crate) use names::{Labels, Names};

/// How a value is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Style {
    /// A term by its label.
    #[default]
    Label,
    /// A term by its name and, if that is a mere code, its label too.
    Id,
    /// A term by its label and, unless that says the same, its name too.
    Both,
    /// A term by its short name alone.
    Name,
    /// A term by its IRI.
    Iri,
    /// The same, unless it has a label.
    Link,
    /// Text with no quotes.
    Plain,
    /// Text with its language or datatype.
    Typed,
    /// Text with its language, however long it is.
    Whole,
}

const MAX_TEXT: usize = 72;
const MAX_LISTED: usize = 4;

/// A confidence in words. It is a score and no probability, so people are never shown the number.
pub(crate) fn strength(confidence: f64) -> &'static str {
    match confidence {
        0.9.. => "strong evidence",
        0.7.. => "good evidence",
        0.5.. => "fair evidence",
        _ => "weak evidence",
    }
}

/// The parameters that a wording names.
pub(super) fn parameters(wording: &str) -> impl Iterator<Item = &str> {
    wording.split('{').skip(1).filter_map(|slot| slot.split(['}', ':']).next())
}

pub(crate) fn sentence(wording: &str, arguments: &Arguments, labels: Labels<'_>) -> String {
    Names::of_labels(labels).sentence(wording, arguments)
}

/// The full IRI of `other`, if it has the same local name as `subject`. A sentence about both could
/// not tell them apart by that name.
pub(crate) fn namesake(other: &str, subject: &str) -> Option<String> {
    (other != subject && iri::local_name(other) == iri::local_name(subject))
        .then(|| other.to_owned())
}

/// A value with labels for its IRIs.
pub(crate) fn show(value: &Value, style: Style, labels: Labels<'_>) -> String {
    let shown = value.pieces().map(|piece| match piece {
        Piece::Iri(iri) => name(iri, style, labels),
        Piece::Literal(literal) => Contrast::default().text(&literal, style),
        Piece::Syntax(syntax) => syntax.to_owned(),
    });
    shown.collect()
}

/// What to call a resource.
pub(crate) fn name(iri: &str, style: Style, labels: Labels<'_>) -> String {
    Names::of_labels(labels).name(iri, style)
}

/// A stretch of a wording.
enum Part<'a> {
    Words(&'a str),
    Slot { parameter: &'a str, style: Style },
}

/// The parts of a wording, without those in square brackets that lack an argument.
fn parts<'a>(wording: &'a str, arguments: &Arguments) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    for (index, stretch) in wording.split(['[', ']']).enumerate() {
        let is_filled =
            |words: &&str| parameters(words).all(|name| !arguments.values(name).is_empty());
        let stretch = match index % 2 {
            0 => stretch,
            _ => stretch.split('|').find(is_filled).unwrap_or_default(),
        };
        for (index, piece) in stretch.split(['{', '}']).enumerate() {
            let (parameter, style) = piece.split_once(':').unwrap_or((piece, ""));
            parts.push(match index % 2 {
                0 => Part::Words(piece),
                _ => Part::Slot { parameter, style: style.parse().unwrap_or_default() },
            });
        }
    }
    parts
}

impl Names<'_> {
    pub(crate) fn sentence(&self, wording: &str, arguments: &Arguments) -> String {
        let parts = parts(wording, arguments);
        let writer = Writer {
            arguments,
            mentions: self.mentions(&parts, arguments),
            contrast: Contrast::of(arguments.of(Parameter::Old), arguments.of(Parameter::New)),
        };
        let mut sentence = String::with_capacity(96);
        for part in parts {
            match part {
                Part::Words(words) => sentence.push_str(words),
                Part::Slot { parameter, style } => sentence += &writer.argument(parameter, style),
            }
        }
        sentence
    }

    /// The terms that a sentence shows, each with a name that no other one there has.
    fn mentions<'a>(&self, parts: &[Part<'_>], arguments: &'a Arguments) -> Vec<Mention<'a>> {
        let mut mentions = Vec::new();
        for part in parts {
            let &Part::Slot { parameter, style } = part else { continue };
            let shown = arguments.values(parameter).iter().take(MAX_LISTED + 1);
            for piece in shown.flat_map(Value::pieces) {
                if let Piece::Iri(iri) = piece {
                    mentions.push(Mention { iri, style, name: self.name(iri, style) });
                }
            }
        }
        // What the sentence is about keeps its plain name, unless it is one side of a rename.
        let first = arguments.iter().next().filter(|first| first.name != Parameter::Old.name());
        let subject = first.and_then(|first| first.values.first()?.iri());
        let mut longer_names = Vec::new();
        let compared = &mentions[..mentions.len().min(MAX_COMPARED)];
        for (index, mention) in compared.iter().enumerate() {
            if Some(mention.iri) == subject || mention.style == Style::Iri {
                continue;
            }
            if let Some(other) = compared.iter().find(|other| self.may_be_taken_for(mention, other))
            {
                let name = match self.distinct(mention.iri, other.iri) {
                    name if name == other.name => self.qualified(mention.iri),
                    name => name,
                };
                longer_names.push((index, name));
            }
        }
        for (index, name) in longer_names {
            mentions[index].name = name;
        }
        mentions.sort_by_key(Mention::key);
        mentions
    }

    fn may_be_taken_for(&self, mention: &Mention<'_>, other: &Mention<'_>) -> bool {
        let is_bare_namesake = || {
            mention.name == iri::local_name(other.iri)
                && mention.name == iri::local_name(mention.iri)
                && self.label(mention.iri).is_none()
        };
        mention.iri != other.iri && (mention.name == other.name || is_bare_namesake())
    }
}

/// No more terms than this are compared with each other, so that a huge enumeration stays cheap.
const MAX_COMPARED: usize = 200;

/// A term where a sentence shows it.
struct Mention<'a> {
    iri: &'a str,
    style: Style,
    name: String,
}

impl<'a> Mention<'a> {
    fn key(&self) -> (&'a str, Style) {
        (self.iri, self.style)
    }
}

/// Shows the arguments of one change.
struct Writer<'a> {
    arguments: &'a Arguments,
    /// Sorted by their keys.
    mentions: Vec<Mention<'a>>,
    contrast: Contrast<'a>,
}

impl Writer<'_> {
    fn argument(&self, parameter: &str, style: Style) -> String {
        let is_new = parameter == Parameter::New.name();
        let is_a_side = is_new || parameter == Parameter::Old.name();
        if let Some((old, new)) = self.arguments.replacement().filter(|_| is_a_side) {
            if is_new && contrast::differ_in_spacing(old, new) {
                return "the same words, spaced otherwise".to_owned();
            }
            if old.expression().is_some() && new.expression().is_some() {
                let (this, other) = if is_new { (new, old) } else { (old, new) };
                return outline::of(&self.tokens(this, style), &self.tokens(other, style));
            }
        }
        match self.arguments.values(parameter) {
            [] => "(not given)".to_owned(),
            values => {
                list_some(values, MAX_LISTED, |value| outline::whole(&self.tokens(value, style)))
            }
        }
    }

    fn tokens<'v>(&'v self, value: &'v Value, style: Style) -> Vec<Token<'v>> {
        let mut tokens = Vec::new();
        for piece in value.pieces() {
            match piece {
                Piece::Iri(iri) => tokens.push(Token::word(self.name(iri, style))),
                Piece::Literal(literal) => {
                    tokens.push(Token::word(self.contrast.text(&literal, style)));
                }
                Piece::Syntax(syntax) => tokens.extend(Token::split(syntax)),
            }
        }
        tokens
    }

    fn name<'v>(&'v self, iri: &'v str, style: Style) -> &'v str {
        let found = self.mentions.binary_search_by_key(&(iri, style), Mention::key);
        found.map_or(iri, |index| &self.mentions[index].name)
    }
}
