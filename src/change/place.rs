//! Where a version is in its history.

use std::ops::{Add, AddAssign, Sub, SubAssign};

/// The position of a version in its history, and so of the step that led to it. It changes when a
/// version is put before it, so it is never stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(usize);

impl Place {
    pub(crate) const FIRST: Self = Self(0);
    /// After every version. It is the end of what has not ended.
    pub(crate) const NEVER: Self = Self(usize::MAX);

    /// The place that has so many versions before it.
    pub(crate) fn new(index: usize) -> Self {
        Self(index)
    }

    /// The number of versions before it.
    pub(crate) fn index(self) -> usize {
        self.0
    }

    /// The place of each of so many versions.
    pub(crate) fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> {
        (0..count).map(Self)
    }

    /// The steps that lead from here to a later version.
    pub(crate) fn steps_to(self, last: Self) -> impl DoubleEndedIterator<Item = Self> {
        (self.0 + 1..=last.0).map(Self)
    }

    pub(crate) fn previous(self) -> Option<Self> {
        self.0.checked_sub(1).map(Self)
    }

    pub(crate) fn previous_or_first(self) -> Self {
        self.previous().unwrap_or(Self::FIRST)
    }

    /// The number of steps between two versions.
    pub(crate) fn distance(self, other: Self) -> usize {
        self.0.abs_diff(other.0)
    }
}

impl Add<usize> for Place {
    type Output = Self;

    fn add(self, steps: usize) -> Self {
        Self(self.0 + steps)
    }
}

impl AddAssign<usize> for Place {
    fn add_assign(&mut self, steps: usize) {
        self.0 += steps;
    }
}

impl Sub<usize> for Place {
    type Output = Self;

    fn sub(self, steps: usize) -> Self {
        Self(self.0 - steps)
    }
}

impl SubAssign<usize> for Place {
    fn sub_assign(&mut self, steps: usize) {
        self.0 -= steps;
    }
}
