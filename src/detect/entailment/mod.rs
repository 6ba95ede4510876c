//! Decides whether an axiom follows from a version.
//!
//! The answer "it follows" is always right. The answer "it does not" may also mean that the proof
//! needs a kind of reasoning that is not done here, or more work than one question is allowed.
//!
//! A statement is read as [`Axiom`]s over [`Concept`]s. A [`Theory`] holds all the axioms of a
//! version, indexed by what sets them off, and a [`Prover`] answers questions about it.

mod axiom;
mod concept;
mod data_range;
mod prover;
mod theory;

pub(super) use axiom::{Axiom, Force};
pub(super) use concept::{Concept, Property};
pub(super) use prover::{Effort, Prover};
pub(super) use theory::{Reason, Rule, Theory};
