//! Expressions and axioms in Manchester syntax, with full IRIs. Labels are put in when they are
//! shown.

use super::{Expr, Statement};
use crate::graph::{Id, Terms, Vocab, iri};

pub(crate) fn expression(terms: &Terms, expr: &Expr) -> String {
    Writer { terms }.bare(expr)
}

/// An ordered list, as a property chain is written.
pub(crate) fn chain(terms: &Terms, expr: &Expr) -> String {
    Writer { terms }.joined(expr, " o ", false)
}

/// The whole axiom, without its annotations.
pub(crate) fn axiom(terms: &Terms, statement: &Statement) -> String {
    let writer = Writer { terms };
    match (&statement.subject, terms.vocab(statement.predicate)) {
        (Expr::Node(_) | Expr::List(_), Some(Vocab::Type)) => writer.bare(&statement.subject),
        (subject, _) => format!("{} {}", writer.bare(subject), clause(terms, statement)),
    }
}

/// What the axiom says of its subject.
pub(crate) fn clause(terms: &Terms, statement: &Statement) -> String {
    let (writer, object) = (Writer { terms }, &statement.object);
    let keyword = match terms.vocab(statement.predicate) {
        Some(Vocab::SubClassOf) => "SubClassOf",
        Some(Vocab::SubPropertyOf) => "SubPropertyOf",
        Some(Vocab::EquivalentClass | Vocab::EquivalentProperty) => "EquivalentTo",
        Some(Vocab::DisjointWith | Vocab::PropertyDisjointWith) => "DisjointWith",
        Some(Vocab::DisjointUnionOf) => "DisjointUnionOf",
        Some(Vocab::InverseOf) => "InverseOf",
        Some(Vocab::Domain) => "Domain",
        Some(Vocab::Range) => "Range",
        Some(Vocab::Type) => "Type",
        Some(Vocab::HasKey) => "HasKey",
        Some(Vocab::SameAs) => "SameAs",
        Some(Vocab::DifferentFrom) => "DifferentFrom",
        Some(Vocab::PropertyChainAxiom) => {
            return format!("SubPropertyChain {}", chain(terms, object));
        }
        _ => terms.text(statement.predicate),
    };
    format!("{keyword} {}", writer.bare(object))
}

/// One annotation: its property and value.
pub(crate) fn annotation(terms: &Terms, (predicate, value): &(Id, Expr)) -> String {
    format!("{} {}", terms.text(*predicate), expression(terms, value))
}

struct Writer<'a> {
    terms: &'a Terms,
}

impl Writer<'_> {
    fn bare(&self, expr: &Expr) -> String {
        match expr {
            Expr::Term(id) if self.terms.is_blank(*id) => "[…]".to_owned(),
            Expr::Term(id) => self.terms.text(*id).to_owned(),
            Expr::Variable(id) => self.local_name(*id).to_owned(),
            Expr::Cycle(_) => "[itself]".to_owned(),
            Expr::List(_) => self.joined(expr, ", ", false),
            Expr::Node(parts) => {
                self.construct(expr).or_else(|| self.rule(expr)).unwrap_or_else(|| {
                    let mut parts: Vec<String> =
                        parts.iter().map(|part| annotation(self.terms, part)).collect();
                    parts.sort_unstable();
                    format!("[{}]", parts.join("; "))
                })
            }
        }
    }

    fn nested(&self, expr: &Expr) -> String {
        let text = self.bare(expr);
        if matches!(expr, Expr::Term(_) | Expr::Variable(_)) || text.starts_with(['{', '[']) {
            text
        } else {
            format!("({text})")
        }
    }

    fn joined(&self, list: &Expr, separator: &str, sorted: bool) -> String {
        let Expr::List(items) = list else { return self.nested(list) };
        let mut items: Vec<(bool, String)> =
            items.iter().map(|item| (item.term().is_none(), self.nested(item))).collect();
        if sorted {
            items.sort_unstable();
        }
        items.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(separator)
    }

    fn construct(&self, node: &Expr) -> Option<String> {
        let part = |predicate: Vocab| node.part(self.terms, predicate);
        let property =
            part(Vocab::OnProperty).map(|property| self.nested(property)).unwrap_or_default();
        let members =
            |name: &str, list: &Expr| format!("{name}: {}", self.joined(list, ", ", true));
        let count = |keyword: &str, count: &Expr| {
            let count = count.term().and_then(|id| self.terms.literal(id))?.text;
            let filler = part(Vocab::OnClass)
                .or(part(Vocab::OnDataRange))
                .map(|filler| format!(" {}", self.nested(filler)));
            let count = count.trim().parse::<u64>().ok()?;
            Some(format!("{property} {keyword} {count}{}", filler.unwrap_or_default()))
        };
        node.parts().iter().find_map(|(predicate, object)| {
            Some(match self.terms.vocab(*predicate)? {
                Vocab::SomeValuesFrom => format!("{property} some {}", self.nested(object)),
                Vocab::AllValuesFrom => format!("{property} only {}", self.nested(object)),
                Vocab::HasValue => format!("{property} value {}", self.nested(object)),
                Vocab::HasSelf => format!("{property} Self"),
                Vocab::Cardinality | Vocab::QualifiedCardinality => count("exactly", object)?,
                Vocab::MinCardinality | Vocab::MinQualifiedCardinality => count("min", object)?,
                Vocab::MaxCardinality | Vocab::MaxQualifiedCardinality => count("max", object)?,
                Vocab::IntersectionOf => self.joined(object, " and ", true),
                Vocab::UnionOf => self.joined(object, " or ", true),
                Vocab::OneOf => format!("{{{}}}", self.joined(object, ", ", true)),
                Vocab::ComplementOf | Vocab::DatatypeComplementOf => {
                    format!("not {}", self.nested(object))
                }
                Vocab::InverseOf => format!("inverse {}", self.nested(object)),
                Vocab::WithRestrictions => {
                    format!("{}[{}]", self.nested(part(Vocab::OnDatatype)?), self.facets(object))
                }
                Vocab::Members | Vocab::DistinctMembers => {
                    match self.terms.vocab(part(Vocab::Type)?.term()?)? {
                        Vocab::AllDisjointClasses => members("DisjointClasses", object),
                        Vocab::AllDisjointProperties => members("DisjointProperties", object),
                        _ => members("DifferentIndividuals", object),
                    }
                }
                Vocab::AssertionProperty => {
                    let target = part(Vocab::TargetIndividual).or(part(Vocab::TargetValue))?;
                    format!(
                        "{} not {} {}",
                        self.bare(part(Vocab::SourceIndividual)?),
                        self.nested(object),
                        self.bare(target)
                    )
                }
                _ => return None,
            })
        })
    }

    fn local_name(&self, id: Id) -> &str {
        iri::local_name(self.terms.iri(id))
    }

    fn facets(&self, list: &Expr) -> String {
        let facet = |(facet, value): &(Id, Expr)| {
            let sign = match self.local_name(*facet) {
                "minInclusive" => ">=",
                "minExclusive" => ">",
                "maxInclusive" => "<=",
                "maxExclusive" => "<",
                other => other,
            };
            format!("{sign} {}", self.bare(value))
        };
        list.items().iter().flat_map(Expr::parts).map(facet).collect::<Vec<_>>().join(", ")
    }

    /// A SWRL rule, or one of its atoms.
    fn rule(&self, node: &Expr) -> Option<String> {
        let swrl = |names: &[&str]| {
            let found =
                node.parts().iter().filter(|part| self.terms.iri(part.0).contains("/swrl#"));
            found
                .filter(|part| names.contains(&self.local_name(part.0)))
                .map(|part| &part.1)
                .collect::<Vec<_>>()
        };
        let listed = |items: &[&Expr]| {
            items.iter().map(|item| self.bare(item)).collect::<Vec<_>>().join(", ")
        };
        if let [body, head] = swrl(&["body", "head"])[..] {
            let [body, head] =
                [body, head].map(|atoms| listed(&atoms.items().iter().collect::<Vec<_>>()));
            return Some(format!("Rule: {body} -> {head}"));
        }
        let arguments = swrl(&["argument1", "argument2", "arguments"]);
        let predicate =
            swrl(&["classPredicate", "propertyPredicate", "dataRange", "builtin"]).pop();
        let predicate =
            predicate.or(node.part(self.terms, Vocab::Type)).filter(|_| !arguments.is_empty())?;
        Some(format!("{}({})", self.nested(predicate), listed(&arguments)))
    }
}
