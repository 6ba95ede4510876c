//! Concepts in the Manchester syntax, with full IRIs.

use super::concept::{Concept, Concepts, Property, Shape};
use crate::graph::Vocab;

impl Concepts {
    pub(crate) fn manchester(&self, concept: Concept) -> String {
        let terms = &self.terms;
        let restriction = |property: &Property, keyword: &str, filler: &Concept| {
            format!("{} {keyword} {}", self.property_phrase(*property), self.nested(*filler))
        };
        match &self[concept] {
            Shape::Top => Vocab::Thing.text().to_owned(),
            Shape::Bottom => Vocab::Nothing.text().to_owned(),
            Shape::Class(id) => terms.text(*id).to_owned(),
            Shape::One(id) => format!("{{{}}}", terms.text(*id)),
            Shape::Facet(facet, value) => format!("{} {}", terms.text(*facet), terms.text(*value)),
            Shape::HasSelf(property) => format!("{} Self", self.property_phrase(*property)),
            Shape::Unknown(_) => "…".to_owned(),
            Shape::And(operands) => self.listed(operands, " and "),
            Shape::Or(operands) => self.listed(operands, " or "),
            Shape::Not(inner) => format!("not {}", self.nested(*inner)),
            Shape::Only(property, filler) => restriction(property, "only", filler),
            Shape::AtLeast(1, property, filler) => restriction(property, "some", filler),
            Shape::AtLeast(count, property, filler) => {
                restriction(property, &format!("min {count}"), filler)
            }
            Shape::AtMost(count, property, filler) => {
                restriction(property, &format!("max {count}"), filler)
            }
        }
    }

    fn property_phrase(&self, property: Property) -> String {
        let prefix = if property.is_inverse() { "inverse " } else { "" };
        format!("{prefix}{}", self.terms.text(self.id_of(property)))
    }

    fn nested(&self, concept: Concept) -> String {
        match self[concept] {
            Shape::Top | Shape::Bottom | Shape::Class(_) | Shape::One(_) => {
                self.manchester(concept)
            }
            _ => format!("({})", self.manchester(concept)),
        }
    }

    /// Names come first. The numbers of the operands depend on what else was read, so they do not
    /// decide the order.
    fn listed(&self, operands: &[Concept], joint: &str) -> String {
        let mut phrases: Vec<String> = operands.iter().map(|&each| self.nested(each)).collect();
        phrases.sort_unstable_by(|a, b| (a.starts_with('('), a).cmp(&(b.starts_with('('), b)));
        phrases.join(joint)
    }
}
