//! Class expressions and data ranges in one normal form.

use std::sync::Arc;

use crate::graph::{Id, Terms, Vocab};
use crate::model::Expr;

/// A named property, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Property {
    pub(crate) id: Id,
    pub(crate) is_inverse: bool,
}

impl Property {
    pub(crate) fn named(id: Id) -> Self {
        Self { id, is_inverse: false }
    }

    pub(crate) fn inverse(self) -> Self {
        Self { is_inverse: !self.is_inverse, ..self }
    }

    pub(super) fn read(terms: &Terms, expr: &Expr) -> Option<Self> {
        match expr.part(terms, Vocab::InverseOf) {
            Some(inverted) => Self::read(terms, inverted).map(Self::inverse),
            None => expr.named(terms).map(Self::named),
        }
    }

    pub(crate) fn renamed(self, rename: &impl Fn(Id) -> Id) -> Self {
        Self { id: rename(self.id), ..self }
    }

    pub(crate) fn manchester(self, terms: &Terms) -> String {
        let prefix = if self.is_inverse { "inverse " } else { "" };
        format!("{prefix}{}", terms.text(self.id))
    }
}

/// A set of things or of values. `some`, `value` and `exactly` are written with the other variants,
/// and `Not` stands only before a concept that has no parts.
///
/// The operands of an intersection are sorted in the order of the variants, which puts those first
/// that are cheapest to test.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Concept {
    Top,
    Bottom,
    /// A named class or datatype.
    Class(Id),
    /// The set of just this individual or literal.
    One(Id),
    /// A facet of a datatype, such as `xsd:minInclusive`, and its value.
    Facet(Id, Id),
    HasSelf(Property),
    /// An expression that is not understood. It is known by its key, and equals only itself.
    Unknown(u64),
    AtLeast(u64, Property, Arc<Self>),
    And(Arc<[Self]>),
    Or(Arc<[Self]>),
    Not(Arc<Self>),
    Only(Property, Arc<Self>),
    AtMost(u64, Property, Arc<Self>),
}

impl Concept {
    pub(crate) fn some(property: Property, filler: Self) -> Self {
        Self::at_least(1, property, filler)
    }

    pub(crate) fn only(property: Property, filler: Self) -> Self {
        if filler == Self::Top { Self::Top } else { Self::Only(property, filler.into()) }
    }

    pub(super) fn at_least(count: u64, property: Property, filler: Self) -> Self {
        match (count, filler) {
            (0, _) => Self::Top,
            (_, Self::Bottom) => Self::Bottom,
            (_, filler) => Self::AtLeast(count, property, filler.into()),
        }
    }

    pub(super) fn at_most(count: u64, property: Property, filler: Self) -> Self {
        match count {
            0 => Self::only(property, filler.negated()),
            _ => Self::AtMost(count, property, filler.into()),
        }
    }

    /// What has a path along the properties to something in `end`.
    pub(crate) fn along(chain: &[Property], end: Self) -> Self {
        chain.iter().rev().fold(end, |rest, &property| Self::some(property, rest))
    }

    pub(super) fn and(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        operands.into_iter().for_each(|operand| flat.extend_from_slice(operand.conjuncts()));
        Self::joined(flat, Self::Top, Self::And)
    }

    pub(crate) fn or(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        operands.into_iter().for_each(|operand| flat.extend_from_slice(operand.disjuncts()));
        Self::joined(flat, Self::Bottom, Self::Or)
    }

    fn joined(mut operands: Vec<Self>, neutral: Self, join: fn(Arc<[Self]>) -> Self) -> Self {
        operands.retain(|operand| *operand != neutral);
        operands.sort_unstable();
        operands.dedup();
        match &operands[..] {
            [] => neutral,
            [first @ (Self::Top | Self::Bottom), ..] | [first] => first.clone(),
            _ => join(operands.into()),
        }
    }

    pub(crate) fn conjuncts(&self) -> &[Self] {
        if let Self::And(operands) = self { operands } else { std::slice::from_ref(self) }
    }

    pub(super) fn disjuncts(&self) -> &[Self] {
        if let Self::Or(operands) = self { operands } else { std::slice::from_ref(self) }
    }

    pub(crate) fn negated(&self) -> Self {
        match self {
            Self::Top => Self::Bottom,
            Self::Bottom => Self::Top,
            Self::Not(inner) => Self::clone(inner),
            Self::And(operands) => Self::or(operands.iter().map(Self::negated)),
            Self::Or(operands) => Self::and(operands.iter().map(Self::negated)),
            Self::Only(property, filler) => Self::some(*property, filler.negated()),
            Self::AtLeast(count, property, filler) => {
                Self::at_most(count - 1, *property, Self::clone(filler))
            }
            Self::AtMost(count, property, filler) => {
                Self::at_least(count + 1, *property, Self::clone(filler))
            }
            _ => Self::Not(self.clone().into()),
        }
    }

    /// The class or individual that this is, if it is one.
    pub(crate) fn name(&self) -> Option<Id> {
        if let Self::Class(id) | Self::One(id) = self { Some(*id) } else { None }
    }

    /// Calls `visit` with this concept and with each one inside it.
    pub(super) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::And(operands) | Self::Or(operands) => {
                operands.iter().for_each(|operand| operand.walk(visit))
            }
            Self::Not(inner)
            | Self::Only(_, inner)
            | Self::AtLeast(_, _, inner)
            | Self::AtMost(_, _, inner) => inner.walk(visit),
            _ => {}
        }
    }

    /// The property of a restriction.
    pub(super) fn property(&self) -> Option<Property> {
        match self {
            Self::HasSelf(property)
            | Self::Only(property, _)
            | Self::AtLeast(_, property, _)
            | Self::AtMost(_, property, _) => Some(*property),
            _ => None,
        }
    }

    /// The classes, individuals and properties that it names.
    pub(crate) fn signature(&self) -> Vec<Id> {
        let mut names = Vec::new();
        self.walk(&mut |part| names.extend(part.name().or(part.property().map(|each| each.id))));
        names
    }

    pub(crate) fn renamed(&self, rename: &impl Fn(Id) -> Id) -> Self {
        let mut renamed = self.with_parts(&mut |part| part.renamed(rename));
        match &mut renamed {
            _ if matches!(self, Self::And(_) | Self::Or(_) | Self::Not(_)) => {}
            Self::Class(id) | Self::One(id) => *id = rename(*id),
            Self::HasSelf(property)
            | Self::Only(property, _)
            | Self::AtLeast(_, property, _)
            | Self::AtMost(_, property, _) => *property = property.renamed(rename),
            _ => {}
        }
        renamed
    }

    /// This concept, with each part for which `replace` gives another replaced, outermost first.
    pub(crate) fn replaced(&self, replace: &mut impl FnMut(&Self) -> Option<Self>) -> Self {
        replace(self).unwrap_or_else(|| self.with_parts(&mut |part| part.replaced(replace)))
    }

    /// This concept, with each of its direct parts put through `map`.
    fn with_parts(&self, map: &mut dyn FnMut(&Self) -> Self) -> Self {
        match self {
            Self::And(operands) => Self::and(operands.iter().map(map)),
            Self::Or(operands) => Self::or(operands.iter().map(map)),
            Self::Not(negated) => map(negated).negated(),
            Self::Only(property, filler) => Self::only(*property, map(filler)),
            Self::AtLeast(count, property, filler) => {
                Self::at_least(*count, *property, map(filler))
            }
            Self::AtMost(count, property, filler) => Self::at_most(*count, *property, map(filler)),
            _ => self.clone(),
        }
    }

    /// Manchester syntax with full IRIs.
    pub(crate) fn manchester(&self, terms: &Terms) -> String {
        let nested = |concept: &Self| match concept {
            Self::Top | Self::Bottom | Self::Class(_) | Self::One(_) => concept.manchester(terms),
            _ => format!("({})", concept.manchester(terms)),
        };
        let restriction = |property: &Property, keyword: &str, filler: &Self| {
            format!("{} {keyword} {}", property.manchester(terms), nested(filler))
        };
        match self {
            Self::Top => Vocab::Thing.text().to_owned(),
            Self::Bottom => Vocab::Nothing.text().to_owned(),
            Self::Class(id) => terms.text(*id).to_owned(),
            Self::One(id) => format!("{{{}}}", terms.text(*id)),
            Self::Facet(facet, value) => format!("{} {}", terms.text(*facet), terms.text(*value)),
            Self::HasSelf(property) => format!("{} Self", property.manchester(terms)),
            Self::Unknown(_) => "…".to_owned(),
            Self::And(operands) => operands.iter().map(nested).collect::<Vec<_>>().join(" and "),
            Self::Or(operands) => operands.iter().map(nested).collect::<Vec<_>>().join(" or "),
            Self::Not(inner) => format!("not {}", nested(inner)),
            Self::Only(property, filler) => restriction(property, "only", filler),
            Self::AtLeast(1, property, filler) => restriction(property, "some", filler),
            Self::AtLeast(count, property, filler) => {
                restriction(property, &format!("min {count}"), filler)
            }
            Self::AtMost(count, property, filler) => {
                restriction(property, &format!("max {count}"), filler)
            }
        }
    }

    pub(crate) fn read(terms: &Terms, expr: &Expr) -> Self {
        if let Some(id) = expr.named(terms) {
            return match terms.vocab(id) {
                Some(Vocab::Thing | Vocab::Resource | Vocab::RdfsLiteral) => Self::Top,
                Some(Vocab::Nothing) => Self::Bottom,
                _ => Self::Class(id),
            };
        }
        // RDF lets one node carry several constructs, and then it stands for all of them.
        let constructs = expr.parts().iter().filter_map(|(predicate, object)| {
            let predicate = terms.vocab(*predicate).filter(|&known| is_construct(known))?;
            Some(Self::read_construct(terms, expr, predicate, object))
        });
        match constructs.collect::<Option<Vec<Self>>>() {
            Some(constructs) if !constructs.is_empty() => Self::and(constructs),
            _ => Self::Unknown(expr.key(terms, &|id| id)),
        }
    }

    fn read_construct(terms: &Terms, node: &Expr, predicate: Vocab, object: &Expr) -> Option<Self> {
        let read = |expr: &Expr| Self::read(terms, expr);
        let items = || matches!(object, Expr::List(_)).then(|| object.items().iter());
        let one = |expr: &Expr| expr.named(terms).map(Self::One);
        let property = || Property::read(terms, node.part(terms, Vocab::OnProperty)?);
        Some(match predicate {
            Vocab::IntersectionOf => Self::and(items()?.map(read)),
            Vocab::UnionOf => Self::or(items()?.map(read)),
            Vocab::OneOf => Self::or(items()?.map(one).collect::<Option<Vec<_>>>()?),
            Vocab::ComplementOf | Vocab::DatatypeComplementOf => read(object).negated(),
            Vocab::WithRestrictions => {
                let facet = |(facet, value): &(Id, Expr)| Some(Self::Facet(*facet, value.term()?));
                let facets: Option<Vec<Self>> = items()?.flat_map(Expr::parts).map(facet).collect();
                Self::and(facets?.into_iter().chain([read(node.part(terms, Vocab::OnDatatype)?)]))
            }
            Vocab::SomeValuesFrom => Self::some(property()?, read(object)),
            Vocab::AllValuesFrom => Self::only(property()?, read(object)),
            Vocab::HasValue => Self::some(property()?, one(object)?),
            Vocab::HasSelf => Self::HasSelf(property()?),
            _ => {
                let count: u32 = terms.literal(object.term()?)?.text.trim().parse().ok()?;
                let filler = node.part(terms, Vocab::OnClass);
                let filler = filler.or(node.part(terms, Vocab::OnDataRange));
                let filler = filler.map_or(Self::Top, read);
                let least = Self::at_least(count.into(), property()?, filler.clone());
                let most = Self::at_most(count.into(), property()?, filler);
                match predicate {
                    Vocab::MinCardinality | Vocab::MinQualifiedCardinality => least,
                    Vocab::MaxCardinality | Vocab::MaxQualifiedCardinality => most,
                    _ => Self::and([least, most]),
                }
            }
        })
    }
}

/// Whether the predicate says what sort of expression its subject is.
fn is_construct(predicate: Vocab) -> bool {
    use Vocab::*;
    predicate.is_quantifier()
        || matches!(
            predicate,
            IntersectionOf
                | UnionOf
                | OneOf
                | ComplementOf
                | DatatypeComplementOf
                | WithRestrictions
        )
}
