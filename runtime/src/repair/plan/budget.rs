//! How much work repairs may take. It is counted in steps and not in time, so results repeat.

pub struct Budget {
    per_error: usize,
    spent: usize,
    /// The token of the last error, and how many errors in a row have come close after another.
    last_error: usize,
    crowded: usize,
    /// Up to this token, errors are the echo of a cheap recovery.
    quiet_until: usize,
}

impl Budget {
    /// All repairs together get this many full budgets, and so many steps for each token.
    const FULL_BUDGETS: usize = 10;
    const STEPS_PER_TOKEN: usize = 50;
    /// Even the cheap recovery stops at this many. Only text that is made to hurt gets there.
    const MOST_STEPS_PER_TOKEN: usize = 500;
    /// This many tokens have to parse before an error counts as one of its own.
    const QUIET_TOKENS: usize = 3;

    pub fn new(per_error: usize) -> Self {
        Self { per_error, spent: 0, last_error: 0, crowded: 0, quiet_until: 0 }
    }

    /// The steps for an error at the token `at`. Where
    /// errors crowd, the text is not in this language, and no search will find what was meant.
    pub fn for_error(&mut self, at: usize) -> usize {
        const CLOSE: usize = 10;
        let is_close = at.abs_diff(core::mem::replace(&mut self.last_error, at)) < CLOSE;
        self.crowded = if is_close { self.crowded + 1 } else { 0 };
        let share = if self.crowded > 3 { self.per_error / 50 } else { self.per_error };
        share.min(self.left(at))
    }

    /// For finding a better repair than the first. A trial may run from far before the error to the end of the file. Where
    /// errors are many, this shrinks faster than what is left, so that each still gets a first.
    pub fn for_trials(&self, steps_for_error: usize, at: usize) -> usize {
        let (left, full) = (self.left(at), self.per_error.saturating_mul(Self::FULL_BUDGETS));
        let share = left / 2 / (full / left.max(1)).max(1);
        share.min(steps_for_error.saturating_mul(Self::FULL_BUDGETS))
    }

    pub fn left(&self, tokens: usize) -> usize {
        let full = self.per_error.saturating_mul(Self::FULL_BUDGETS);
        tokens.saturating_mul(Self::STEPS_PER_TOKEN).saturating_add(full).saturating_sub(self.spent)
    }

    pub fn spend(&mut self, steps: usize) {
        self.spent = self.spent.saturating_add(steps);
    }

    pub fn is_overdrawn(&self, tokens: usize) -> bool {
        let full = self.per_error.max(1 << 20).saturating_mul(2 * Self::FULL_BUDGETS);
        self.spent > tokens.saturating_mul(Self::MOST_STEPS_PER_TOKEN).saturating_add(full)
    }

    /// After a cheap recovery that goes on at the token `at`.
    pub fn keep_quiet_from(&mut self, at: usize) {
        self.quiet_until = at + Self::QUIET_TOKENS;
    }

    pub fn is_quiet(&self, at: usize) -> bool {
        at < self.quiet_until
    }
}
