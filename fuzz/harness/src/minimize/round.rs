//! How bold a reduction the search will take. It tries the most careful first.
//!
//! A reduction that loses the fault is mostly refused, as the engines then agree. But it may also
//! wake a second fault, or bring one to light. The careful rounds can hardly do that, and they leave
//! little of the case for a second fault to lie in.

use crate::triage::Weight;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Round {
    /// The reference works out nothing new, and nothing new is wrong.
    Exact,
    /// Nothing new is wrong.
    Faithful,
    /// What is wrong has the same names, and perhaps other values.
    Near,
    /// The reference works out less, and nothing new. So the wrong value may be seen at its source.
    Isolating,
    /// Anything may be wrong. As in the rounds before, no rule comes in but the frame.
    Closed,
    /// Another routine rule may come in, such as one that writes a value down.
    Short,
    /// The case has fewer suspects, though it may be longer. Cases of one fault then come out alike.
    Plain,
}

/// When the isolating round comes.
#[derive(Clone, Copy)]
pub enum Order {
    Usual,
    /// For a symptom that any fault could give by chance.
    WorkingsFirst,
    /// For a case that the exact round did not get through. Wrong values that never show may be left.
    WorkingsLast,
}

impl Round {
    pub fn next(self, order: Order) -> Option<Round> {
        use Round::*;
        let middle = match order {
            Order::Usual => [Faithful, Isolating, Near],
            Order::WorkingsFirst => [Isolating, Faithful, Near],
            Order::WorkingsLast => [Faithful, Near, Isolating],
        };
        let all = [Exact].into_iter().chain(middle).chain([Closed, Short, Plain]);
        all.skip_while(|&round| round != self).nth(1)
    }

    pub fn keeps_the_workings(self) -> bool {
        matches!(self, Round::Exact | Round::Isolating)
    }

    pub fn is_careful(self) -> bool {
        !matches!(self, Round::Closed | Round::Short | Round::Plain)
    }

    pub fn heaviest_newcomer(self) -> Weight {
        match self {
            Round::Short | Round::Plain => Weight::Common,
            _ => Weight::Frame,
        }
    }
}
