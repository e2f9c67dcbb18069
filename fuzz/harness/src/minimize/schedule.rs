//! Which [`Round`] the search is in, where in the list of reductions, and for how long.
//!
//! A round goes on until no reduction is taken. The careful ones also end when their effort is spent,
//! since they may be polishing what a bolder one can remove at a stroke.

use super::round::{Order, Round};

/// Effort is counted in tokens that are tried. A round gets this much, and again for each fifth of the
/// case that it removes.
const EFFORT: usize = 600_000;

/// The careful rounds come again once a case is halved, and after any loss once it is this small.
const SMALL: usize = 150;

/// How many tokens the plain round may add.
const SLACK: usize = 8;

pub struct Schedule {
    pub round: Round,
    /// Reductions that failed are passed over until the end of the list, and then all are tried again.
    pub skip: usize,
    /// The most that a case may have in the plain round.
    pub most_tokens: usize,
    first: Round,
    order: Order,
    effort_left: usize,
    /// The tokens that the case had when the effort was granted.
    granted_at: usize,
    /// The tokens that the first round left.
    polished: usize,
}

impl Schedule {
    pub fn starting_with(first: Round, tokens: usize) -> Schedule {
        Schedule {
            round: first,
            skip: 0,
            most_tokens: tokens,
            first,
            order: Order::Usual,
            effort_left: EFFORT,
            granted_at: tokens,
            polished: tokens,
        }
    }

    pub fn spend(&mut self, effort: impl FnOnce() -> usize) {
        if self.round.is_careful() {
            self.effort_left = self.effort_left.saturating_sub(effort());
        }
    }

    pub fn is_spent(&self) -> bool {
        self.effort_left == 0
    }

    /// A reduction left so many tokens, after others had failed. True if the rounds start again.
    pub fn after_success(&mut self, failures: usize, tokens: usize) -> bool {
        self.skip += failures;
        // The first round could undo what the plain one does.
        let starts_again = ![self.first, Round::Plain].contains(&self.round)
            && tokens < self.polished
            && tokens <= SMALL.max(self.polished / 2);
        if starts_again {
            self.begin(self.first, tokens);
        }
        if self.round == self.first {
            self.polished = tokens;
        }
        starts_again
    }

    /// So many reductions failed, and none was taken. False if that is the end.
    pub fn after_failure(&mut self, failures: usize, tokens: usize, is_commonplace: bool) -> bool {
        if self.is_spent() && tokens * 5 <= self.granted_at * 4 {
            self.skip += failures;
            (self.effort_left, self.granted_at) = (EFFORT, tokens);
            return true;
        }
        if !self.is_spent() && self.skip > 0 {
            self.skip = 0;
            return true;
        }
        if self.round == self.first {
            self.order = match self.is_spent() {
                true => Order::WorkingsLast,
                false if is_commonplace => Order::WorkingsFirst,
                false => Order::Usual,
            };
        }
        self.round.next(self.order).map(|next| self.begin(next, tokens)).is_some()
    }

    fn begin(&mut self, round: Round, tokens: usize) {
        (self.round, self.skip) = (round, 0);
        (self.effort_left, self.granted_at) = (EFFORT, tokens);
        if round == Round::Plain {
            self.most_tokens = self.most_tokens.min(tokens + SLACK);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Round::*;
    use super::*;

    /// The rounds that follow, when no reduction works.
    fn rest(mut schedule: Schedule, tokens: usize, is_commonplace: bool) -> Vec<Round> {
        let next = || schedule.after_failure(0, tokens, is_commonplace).then_some(schedule.round);
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn isolating_waits_for_a_telling_symptom_and_for_a_case_that_is_not_polished() {
        let fresh = || Schedule::starting_with(Exact, 1000);
        assert_eq!(rest(fresh(), 1000, true), [Isolating, Faithful, Near, Closed, Short, Plain]);
        assert_eq!(rest(fresh(), 1000, false), [Faithful, Isolating, Near, Closed, Short, Plain]);
        let mut spent = fresh();
        spent.spend(|| EFFORT);
        assert_eq!(rest(spent, 900, true), [Faithful, Near, Isolating, Closed, Short, Plain]);
    }

    #[test]
    fn effort_is_renewed_where_it_pays() {
        let mut schedule = Schedule::starting_with(Exact, 1000);
        schedule.spend(|| EFFORT);
        assert!(schedule.after_failure(7, 800, false));
        assert_eq!((schedule.round, schedule.skip, schedule.is_spent()), (Exact, 7, false));
    }

    #[test]
    fn the_rounds_start_again_when_a_large_case_is_halved_or_a_small_one_shrinks() {
        for (before, after, starts_again) in
            [(1000, 501, false), (1000, 500, true), (100, 99, true), (100, 100, false)]
        {
            let mut schedule = Schedule::starting_with(Exact, before);
            schedule.after_failure(0, before, false);
            assert_eq!(schedule.after_success(3, after), starts_again, "{before} {after}");
            let expected = if starts_again { (Exact, 0) } else { (Faithful, 3) };
            assert_eq!((schedule.round, schedule.skip), expected);
        }
    }
}
