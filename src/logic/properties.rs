//! Which property is under which, and which properties follow from two links in a row.

use foldhash::HashSet;

use super::axiom::Axiom;
use super::concept::{Concepts, Property};

/// No more than so many superproperties of one property are known.
const MAX_SUPERPROPERTIES: usize = 256;

/// A link by some property and then one by `second` make a link by `upper`.
#[derive(Clone, Copy)]
struct Chain {
    second: Property,
    upper: Property,
}

/// What two links in a row come to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Join {
    pub(super) upper: Property,
    /// Whether the chain is `upper` twice over.
    pub(super) is_transitivity: bool,
    /// Whether the chain begins with `upper`. It then takes in a long second link piece by piece.
    pub(super) is_extension: bool,
}

#[derive(Clone, Default)]
struct Row {
    /// Its superproperties at any remove.
    above: Vec<Property>,
    /// A Bloom filter of those.
    filter: u64,
    /// The chains that begin with it.
    chains: Vec<Chain>,
    /// Whether a link by it can be the first of a chain, and whether it can be the second.
    is_in_chain: [bool; 2],
    is_transitive: bool,
    /// Whether a chain leads to it.
    is_composite: bool,
}

/// A property that no axiom of the version names may have no row.
#[derive(Default)]
pub(crate) struct Properties(Vec<Row>);

fn bit(property: Property) -> u64 {
    1 << (property.index() / 2 % 64)
}

impl Properties {
    pub(super) fn new(concepts: &mut Concepts, axioms: &[Axiom]) -> Self {
        let (mut edges, mut chains) = (Vec::new(), Vec::new());
        for axiom in axioms {
            let Axiom::SubProperty(links, upper) = axiom else { continue };
            let backwards = links.iter().rev().map(|link| link.inverse()).collect();
            for (links, upper) in [(links.clone(), *upper), (backwards, upper.inverse())] {
                let Some((&last, [first, middle @ ..])) = links.split_last() else {
                    edges.extend(links.iter().map(|&lower| (lower, upper)));
                    continue;
                };
                // A longer chain is cut into chains of two, through a property for each beginning.
                let first = middle.iter().fold(*first, |so_far, &next| {
                    let further = concepts.unnamed_property(concepts.id_of(upper));
                    chains.push([so_far, next, further]);
                    further
                });
                chains.push([first, last, upper]);
            }
        }
        let all: Vec<Property> = concepts.properties().collect();
        let mut direct = vec![Vec::new(); all.len()];
        edges.into_iter().for_each(|(lower, upper)| direct[lower.index()].push(upper));
        let mut properties = Self(all.iter().map(|&each| Row::under(each, &direct)).collect());
        chains.iter().for_each(|&chain| properties.add_chain(chain));
        let seconds: HashSet<Property> = chains.iter().map(|&[_, second, _]| second).collect();
        for property in all {
            let begins = properties
                .above(property)
                .any(|each| !properties.0[each.index()].chains.is_empty());
            let ends = properties.above(property).any(|each| seconds.contains(&each));
            properties.0[property.index()].is_in_chain = [begins, ends];
        }
        properties
    }

    fn add_chain(&mut self, [first, second, upper]: [Property; 3]) {
        self.0[first.index()].chains.push(Chain { second, upper });
        self.0[upper.index()].is_transitive |= first == upper && second == upper;
        for above in Vec::from_iter(self.above(upper)) {
            self.0[above.index()].is_composite = true;
        }
    }

    /// The property and all that it is under.
    pub(crate) fn above(&self, property: Property) -> impl Iterator<Item = Property> {
        let strictly = self.0.get(property.index()).map_or(&[][..], |row| &row.above);
        std::iter::once(property).chain(strictly.iter().copied())
    }

    pub(crate) fn is_under(&self, lower: Property, upper: Property) -> bool {
        let has_it = |row: &Row| row.filter & bit(upper) != 0 && row.above.contains(&upper);
        lower == upper || self.0.get(lower.index()).is_some_and(has_it)
    }

    pub(super) fn is_transitive(&self, property: Property) -> bool {
        self.0.get(property.index()).is_some_and(|row| row.is_transitive)
    }

    pub(super) fn is_composite(&self, property: Property) -> bool {
        self.0.get(property.index()).is_some_and(|row| row.is_composite)
    }

    pub(super) fn can_begin_chain(&self, property: Property) -> bool {
        self.0.get(property.index()).is_some_and(|row| row.is_in_chain[0])
    }

    pub(super) fn can_end_chain(&self, property: Property) -> bool {
        self.0.get(property.index()).is_some_and(|row| row.is_in_chain[1])
    }

    /// The links that follow from one by `first` and then one by `second`. A link is left out if
    /// another of them says more.
    pub(super) fn joins(&self, first: Property, second: Property) -> Vec<Join> {
        let mut joins: Vec<Join> = Vec::new();
        for start in self.above(first) {
            let chains = self.0.get(start.index()).into_iter().flat_map(|row| &row.chains);
            for chain in chains.filter(|chain| self.is_under(second, chain.second)) {
                let (upper, is_extension) = (chain.upper, chain.upper == start);
                let is_transitivity = is_extension && chain.second == upper;
                let join = Join { upper, is_transitivity, is_extension };
                let covers = |a: &Join, b: &Join| {
                    self.is_under(a.upper, b.upper) && (b.is_extension || !a.is_extension)
                };
                if !joins.iter().any(|known| covers(known, &join)) {
                    joins.retain(|known| !covers(&join, known));
                    joins.push(join);
                }
            }
        }
        joins
    }
}

impl Row {
    fn under(property: Property, direct: &[Vec<Property>]) -> Self {
        let (mut found, mut next) = (vec![property], 0);
        while let Some(lower) = found.get(next).filter(|_| found.len() < MAX_SUPERPROPERTIES) {
            for &upper in &direct[lower.index()] {
                if found.len() < MAX_SUPERPROPERTIES && !found.contains(&upper) {
                    found.push(upper);
                }
            }
            next += 1;
        }
        let above = found.split_off(1);
        Self {
            filter: above.iter().fold(0, |all, &each| all | bit(each)),
            above,
            ..Self::default()
        }
    }
}
