//! A limit on reasoning that is counted in steps, so that it is the same on any machine.

/// A step is one fact or link that is derived, or one goal that is tried.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    spent: usize,
    most: usize,
}

impl Budget {
    pub(crate) fn of(steps: usize) -> Self {
        Self { spent: 0, most: steps }
    }

    pub(crate) fn add(&mut self, steps: usize) {
        self.most = self.most.saturating_add(steps);
    }

    /// A new budget of so many parts in so many of this one.
    pub(super) fn share(&self, parts: usize, all: usize) -> Self {
        Self::of(self.most / all * parts)
    }

    pub(crate) fn spend(&mut self, steps: usize) {
        self.spent += steps;
    }

    /// Pays for looking through a list, which costs much less than deriving its items.
    pub(crate) fn scan(&mut self, items: usize) {
        self.spend(items / 8);
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.spent >= self.most
    }
}
