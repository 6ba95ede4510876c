//! What follows from a version.
//!
//! [`read`] turns statements into [`Axiom`]s, whose class expressions are numbers in a table of
//! [`Concepts`]. A [`Theory`] indexes the axioms of one version by what sets each of them off.
//! Questions about it are answered in three ways, the cheapest first:
//!
//! 1. [`stated`] looks at the stated hierarchy alone, which settles most of them.
//! 2. [`saturation`] works out all that follows for a class with no guessing, and keeps it.
//! 3. The [`Prover`] goes through the cases of unions, and refutes the opposites of constraints.
//!
//! The answer "it follows" is always right. The answer "it does not" may also mean that the proof
//! needs a kind of reasoning that is not done here. All work is paid for from a [`Budget`].
//!
//! [`el`] uses the same saturation to classify a version, and to explain what it finds.

mod axiom;
mod budget;
mod concept;
mod data_range;
mod el;
mod phrase;
mod properties;
mod prover;
mod read;
mod saturation;
mod stated;
mod theory;

pub(crate) use axiom::{Axiom, Force, Inclusion};
pub(crate) use budget::Budget;
pub(crate) use concept::{Concept, Concepts, Property, Shape};
pub use el::Taxonomy;
pub(crate) use el::{Claim, Classifier, Explainer, Fragment, Locality, Module};
pub(crate) use prover::{Knowledge, NamedFact, Prover};
pub(crate) use read::may_be_logical;
pub(crate) use saturation::Context;
pub(crate) use theory::{Reason, Theory};
