//! A term's axioms in Graphol notation, at one version or with the differences between two.
//!
//! Graphol lets a predicate be drawn many times. So only the term itself is shared, and each
//! assertion hangs from it as a tree. Trees can be laid out with no crossing.

mod branch;
mod notation;
mod side;
mod svg;

use std::collections::BTreeMap;

use self::branch::{Branch, Edge, Mark, TreeBuilder, fold};
use self::notation::{Figure, Link, Shape};
use self::side::Side;
use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::provenance::Namer;
use crate::store::History;

pub(crate) struct Drawing {
    pub(crate) title: String,
    term: Branch,
    /// The branches for what is included in the term. All others are the `children` of `term`.
    below: Vec<Branch>,
    /// A double border says that a property is functional (`Domain`) or inverse functional
    /// (`Range`).
    borders: Vec<Shape>,
    /// Whether it marks the differences between two versions.
    compares: bool,
    /// The axioms that Graphol has no notation for, in Manchester syntax.
    undrawn: Vec<String>,
}

impl Drawing {
    /// The term at version `to`, with what differs from version `from` if that is given.
    pub(crate) fn new(
        history: &History<'_>,
        resource: &str,
        from: Option<Place>,
        to: Place,
        namer: &Namer<'_>,
    ) -> Result<Self> {
        let found = history.follow(history.resolved(resource)?, to, &[])?.life.term;
        let spans = found.spans();
        // The term is followed from a version that has it, to find its IRI in any other.
        let seen = [to]
            .into_iter()
            .chain(from)
            .find(|version| spans.iter().any(|span| span.contains(version)));
        let seen = seen.or(spans.last().map(|span| span.start)).unwrap_or(to);
        let name_at = |version| history.counterpart(found.iri_at(seen), seen, version);
        let side = |version| {
            let life = history.nearest_life(found.iri_at(seen), seen, version)?;
            if !life.covers(version) {
                return Ok::<_, Error>(Side::default());
            }
            let label = |iri: &str| namer.label_at(iri, version);
            Ok(Side::of(&*history.model(version)?, life.term.iri_at(version), &label))
        };
        let (term, new, old) = (name_at(to)?, side(to)?, from.map(side).transpose()?);
        let Some(shape) = new.shape.or(old.as_ref().and_then(|old| old.shape)) else {
            let message =
                format!("{} is not in version {}", iri::short_name(&term), history.label(to));
            return Err(Error::unknown(message));
        };

        let now = new.renamed(&term, &str::to_owned);
        let model = history.model(to)?;
        // The old assertions get the new IRIs, so that a rename alone marks none as changed.
        let former =
            std::cell::RefCell::new(BTreeMap::from([(term.clone(), name_at(from.unwrap_or(to))?)]));
        let later_iri = |iri: &str| {
            let stays = iri::is_reserved(iri) || model.find(iri).is_some();
            let later =
                from.filter(|_| !stays).and_then(|from| history.counterpart(iri, from, to).ok());
            let Some(later) = later else { return iri.to_owned() };
            former.borrow_mut().insert(later.clone(), iri.to_owned());
            later
        };
        let before = old.as_ref().map_or_else(|| now.clone(), |old| old.renamed(&term, &later_iri));
        let builder = TreeBuilder {
            term: &term,
            former: former.take(),
            label: &|iri| namer.label_at(iri, to),
        };

        let (mut borders, mut branches) = (Vec::new(), Vec::new());
        for assertion in before.union(&now) {
            let mark = Mark::of(before.contains(assertion), now.contains(assertion));
            match assertion
                .functionality()
                .filter(|_| mark == Mark::Kept && shape != Shape::Concept)
            {
                Some(border) => borders.push(border),
                None => branches.extend(builder.hang(assertion, mark)),
            }
        }
        let into_term = Edge { link: Link::Inclusion, points_to_parent: true };
        let (below, children) =
            fold(branches).into_iter().partition(|branch| branch.edge == into_term);
        let own = Mark::of(old.as_ref().is_none_or(|old| old.shape.is_some()), new.shape.is_some());
        let term = Branch {
            children,
            ..builder.branch(&Figure { shape, text: term.clone(), inputs: Vec::new() }, own)
        };
        let versions = match from {
            Some(from) => format!("from {} to {}", history.label(from), history.label(to)),
            None => format!("in {}", history.label(to)),
        };
        let (title, undrawn) =
            (format!("{} {versions}", term.label), new.undrawn_since(old.as_ref()));
        Ok(Self { title, term, below, borders, compares: from.is_some(), undrawn })
    }
}
