//! Random ontologies in OWL 2 EL, and a slow and plain way to work out what follows from them.

use std::collections::BTreeSet;

pub const CLASSES: u8 = 7;
const ROLES: u8 = 4;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expr {
    Top,
    Bottom,
    Name(u8),
    And(Box<[Expr; 2]>),
    Some(u8, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Axiom {
    Under(Expr, Expr),
    Defined(u8, Expr),
    Disjoint(u8, u8),
    Chain(Vec<u8>, u8),
    Domain(u8, u8),
    Range(u8, u8),
}

pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u8) -> u8 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 33) % u64::from(bound)) as u8
    }

    fn expr(&mut self, depth: u8) -> Expr {
        match self.below(if depth == 0 { 3 } else { 8 }) {
            0..=2 => Expr::Name(self.below(CLASSES)),
            3 | 4 => Expr::And(Box::new([Expr::Name(self.below(CLASSES)), self.some(depth)])),
            _ => self.some(depth),
        }
    }

    fn some(&mut self, depth: u8) -> Expr {
        let filler = if self.below(12) == 0 { Expr::Top } else { self.expr(depth - 1) };
        Expr::Some(self.below(ROLES), Box::new(filler))
    }

    /// Only the lower roles have ranges, and chains lead to the upper ones, as OWL 2 EL demands.
    pub fn axiom(&mut self) -> Axiom {
        let (class, role) = (self.below(CLASSES), self.below(ROLES));
        let other = (class + 1 + self.below(CLASSES - 1)) % CLASSES;
        match self.below(40) {
            0..=7 => Axiom::Under(Expr::Name(class.max(other)), Expr::Name(class.min(other))),
            8..=17 => Axiom::Under(Expr::Name(class), self.some(2)),
            18..=23 => {
                Axiom::Defined(class, Expr::And(Box::new([Expr::Name(other), self.some(1)])))
            }
            24..=27 => Axiom::Under(self.some(2), self.expr(1)),
            28 => Axiom::Under(self.some(2), Expr::Bottom),
            29 => Axiom::Disjoint(class.min(other), class.max(other)),
            30..=32 if role > 0 => Axiom::Chain(vec![self.below(role)], role),
            30..=33 => Axiom::Chain(vec![role, role], role),
            34 | 35 => {
                let links = (0..2 + self.below(2)).map(|_| self.below(ROLES)).collect();
                Axiom::Chain(links, 2 + role % 2)
            }
            36 | 37 => Axiom::Domain(role, class),
            _ => Axiom::Range(role % 2, class),
        }
    }

    pub fn ontology(&mut self) -> Vec<Axiom> {
        let axioms: BTreeSet<Axiom> = (0..6 + self.below(14)).map(|_| self.axiom()).collect();
        axioms.into_iter().collect()
    }
}

pub fn iri(class: u8) -> String {
    format!("http://e.org/C{class}")
}

impl Expr {
    fn functional(&self) -> String {
        match self {
            Self::Top => "owl:Thing".to_owned(),
            Self::Bottom => "owl:Nothing".to_owned(),
            Self::Name(class) => format!(":C{class}"),
            Self::And(both) => {
                format!("ObjectIntersectionOf({} {})", both[0].functional(), both[1].functional())
            }
            Self::Some(role, filler) => {
                format!("ObjectSomeValuesFrom(:r{role} {})", filler.functional())
            }
        }
    }

    fn collect(&self, all: &mut BTreeSet<Self>) {
        all.insert(self.clone());
        match self {
            Self::And(both) => both.iter().for_each(|part| part.collect(all)),
            Self::Some(_, filler) => filler.collect(all),
            _ => {}
        }
    }
}

impl Axiom {
    pub fn functional(&self) -> String {
        match self {
            Self::Under(lower, upper) => {
                format!("SubClassOf({} {})", lower.functional(), upper.functional())
            }
            Self::Defined(class, as_) => {
                format!("EquivalentClasses(:C{class} {})", as_.functional())
            }
            Self::Disjoint(a, b) => format!("DisjointClasses(:C{a} :C{b})"),
            Self::Chain(links, upper) if links.len() == 1 => {
                format!("SubObjectPropertyOf(:r{} :r{upper})", links[0])
            }
            Self::Chain(links, upper) => {
                let links: String = links.iter().map(|link| format!(" :r{link}")).collect();
                format!("SubObjectPropertyOf(ObjectPropertyChain({links}) :r{upper})")
            }
            Self::Domain(role, class) => format!("ObjectPropertyDomain(:r{role} :C{class})"),
            Self::Range(role, class) => format!("ObjectPropertyRange(:r{role} :C{class})"),
        }
    }

    fn inclusions(&self) -> Vec<(Expr, Expr)> {
        match self.clone() {
            Self::Under(lower, upper) => vec![(lower, upper)],
            Self::Defined(class, as_) => {
                vec![(Expr::Name(class), as_.clone()), (as_, Expr::Name(class))]
            }
            Self::Disjoint(a, b) => {
                vec![(Expr::And(Box::new([a, b].map(Expr::Name))), Expr::Bottom)]
            }
            Self::Domain(role, class) => {
                vec![(Expr::Some(role, Box::new(Expr::Top)), Expr::Name(class))]
            }
            _ => Vec::new(),
        }
    }
}

pub fn text(axioms: &[Axiom]) -> String {
    let classes = (0..CLASSES).map(|class| format!("Declaration(Class(:C{class}))\n"));
    let roles = (0..ROLES).map(|role| format!("Declaration(ObjectProperty(:r{role}))\n"));
    let body: String =
        classes.chain(roles).chain(axioms.iter().map(|each| each.functional() + "\n")).collect();
    format!("Prefix(:=<http://e.org/>)\nOntology(<http://e.org/o>\n{body})")
}

/// Every class, and every expression in the inclusions, sorted.
fn parts_of(inclusions: &[(Expr, Expr)]) -> Vec<Expr> {
    let mut parts = BTreeSet::from([Expr::Top, Expr::Bottom]);
    parts.extend((0..CLASSES).map(Expr::Name));
    for (lower, upper) in inclusions {
        lower.collect(&mut parts);
        upper.collect(&mut parts);
    }
    parts.into_iter().collect()
}

/// A model with one member for each class, and one value for each `some`.
pub struct Closure {
    parts: Vec<Expr>,
    /// For each member, which of the parts it is in. A member is numbered as the part that it is for.
    is_in: Vec<Vec<bool>>,
}

impl Closure {
    pub fn of(axioms: &[Axiom]) -> Self {
        let inclusions = Vec::from_iter(axioms.iter().flat_map(Axiom::inclusions));
        let parts = parts_of(&inclusions);
        let at = |expr: &Expr| parts.binary_search(expr).unwrap();
        let inclusions =
            Vec::from_iter(inclusions.iter().map(|(lower, upper)| (at(lower), at(upper))));
        let (mut facts, mut edges) = (BTreeSet::new(), BTreeSet::<(u8, usize, usize)>::new());
        for (member, part) in parts.iter().enumerate() {
            let own = if let Expr::Some(_, filler) = part { at(filler) } else { member };
            facts.extend([(member, own), (member, at(&Expr::Top))]);
        }
        loop {
            let (known, linked) = (facts.clone(), edges.clone());
            let has = |member: usize, part: &Expr| known.contains(&(member, at(part)));
            for &(member, fact) in &known {
                facts.extend(
                    inclusions.iter().filter(|each| each.0 == fact).map(|each| (member, each.1)),
                );
                match &parts[fact] {
                    Expr::And(both) => facts.extend(both.iter().map(|part| (member, at(part)))),
                    Expr::Some(role, _) => _ = edges.insert((*role, member, fact)),
                    _ => {}
                }
            }
            for (index, part) in parts.iter().enumerate() {
                let meets = |member: usize| match part {
                    Expr::And(both) => both.iter().all(|part| has(member, part)),
                    Expr::Some(role, filler) => linked
                        .iter()
                        .any(|edge| (edge.0, edge.1) == (*role, member) && has(edge.2, filler)),
                    Expr::Bottom => linked.iter().any(|edge| edge.1 == member && has(edge.2, part)),
                    _ => false,
                };
                facts.extend(
                    (0..parts.len()).filter(|&member| meets(member)).map(|member| (member, index)),
                );
            }
            let by = |role: u8| {
                linked.iter().filter(move |edge| edge.0 == role).map(|edge| (edge.1, edge.2))
            };
            for axiom in axioms {
                match axiom {
                    Axiom::Range(role, class) => {
                        facts.extend(by(*role).map(|(_, value)| (value, at(&Expr::Name(*class)))))
                    }
                    Axiom::Chain(links, upper) => {
                        let paths = links[1..].iter().fold(
                            BTreeSet::from_iter(by(links[0])),
                            |paths, &role| {
                                let onwards = |&(start, end): &(usize, usize)| {
                                    by(role)
                                        .filter(move |next| next.0 == end)
                                        .map(move |next| (start, next.1))
                                };
                                paths.iter().flat_map(onwards).collect()
                            },
                        );
                        edges.extend(paths.into_iter().map(|(start, end)| (*upper, start, end)));
                    }
                    _ => {}
                }
            }
            if (facts.len(), edges.len()) == (known.len(), linked.len()) {
                let row =
                    |member| (0..parts.len()).map(|part| facts.contains(&(member, part))).collect();
                return Self { is_in: (0..parts.len()).map(row).collect(), parts };
            }
        }
    }

    /// With no parent, whether the class can have no members.
    pub fn gives(&self, class: u8, parent: Option<u8>) -> bool {
        let at = |expr: &Expr| self.parts.binary_search(expr).unwrap();
        self.is_in[at(&Expr::Name(class))][at(&parent.map_or(Expr::Bottom, Expr::Name))]
    }

    pub fn is_under(&self, class: u8, parent: u8) -> bool {
        self.gives(class, None) || self.gives(class, Some(parent))
    }

    pub fn parents(&self, class: u8) -> Vec<u8> {
        let is_below =
            |lower: u8, upper: u8| self.is_under(lower, upper) && !self.is_under(upper, lower);
        let is_direct = |&parent: &u8| {
            is_below(class, parent)
                && !(0..CLASSES).any(|other| is_below(class, other) && is_below(other, parent))
        };
        (0..CLASSES).filter(|_| !self.gives(class, None)).filter(is_direct).collect()
    }
}
