//! The thresholds that were chosen by trying them on real releases.

/// What it takes to infer a rename. `benches/successions.rs` varies these, to measure each ontology
/// with the values that are best for the others. It is no part of the stable library.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// The points that a rename needs.
    pub enough: f64,
    /// How far ahead of any rival a rename must be.
    pub margin: f64,
    /// The points for a change of name that other terms of the step make too.
    pub usual_name_change: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { enough: 3.0, margin: 0.4, usual_name_change: 1.5 }
    }
}
