//! The type of a stream whose definition agrees with every scalar type, as `a := pre(a)` does.
//!
//! Only its uses can tell. So the model is first checked on trial, with an *unknown* for that type.
//! An unknown is related to every scalar type, and the first that it meets is the one it needs.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::types::{Enum, Type};
use rustc_hash::FxHashMap;

use super::super::judgment::Checker;
use super::super::relations::{is_unknown, widened};
use crate::{Recorder, notes};

notes! { OpenPoint:
    UNCONSTRAINED_TYPE "hll/open-unconstrained-type" "(c-definition-decl), (system)":
        "an undeclared stream that only takes its own values has the type that its first use needs";
}

#[derive(Default)]
pub enum Demands {
    /// No stream has needed a trial.
    #[default]
    Untried,
    Trying(Meetings),
    Tried(Meetings),
}

/// The type that each unknown has met, which may be another unknown.
#[derive(Default)]
pub struct Meetings(FxHashMap<Type, Type>);

impl Meetings {
    fn resolve(&mut self, ty: &Type) -> Type {
        let Some(met) = is_unknown(ty).then(|| self.0.get(ty).cloned()).flatten() else {
            return ty.clone();
        };
        let resolved = deeper(|| self.resolve(&met));
        self.0.insert(ty.clone(), resolved.clone());
        resolved
    }

    fn meet(&mut self, a: &Type, b: &Type) {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if let (Some(a), Some(b)) = (a.mapping(), b.mapping()) {
            deeper(|| self.meet(&a.element, &b.element));
        } else if !a.is_scalar() || !b.is_scalar() {
            a.fields().into_iter().zip(b.fields()).for_each(|(a, b)| deeper(|| self.meet(a, b)));
        } else if a != b && (is_unknown(&a) || is_unknown(&b)) {
            let (unknown, met) = if is_unknown(&a) { (a, b) } else { (b, a) };
            self.0.insert(unknown, widened(&met));
        }
    }
}

impl Checker<'_> {
    /// A premise relates these two types.
    pub fn meet(&mut self, a: &Type, b: &Type) {
        if let Demands::Trying(meetings) = &mut self.demands {
            meetings.meet(a, b);
        }
    }

    /// The type to assume for a stream whose definition leaves it open.
    pub fn demanded_type(&mut self, stream: StreamId) -> Type {
        let stream = self.pool.stream(stream);
        let unknown = Type::Enum(Rc::new(Enum { name: stream.name.clone(), values: Vec::new() }));
        self.recorder.apply(&UNCONSTRAINED_TYPE, stream.span);
        if let Demands::Untried = self.demands {
            self.demands = Demands::Tried(self.trial());
        }
        match &mut self.demands {
            Demands::Tried(meetings) => {
                Some(meetings.resolve(&unknown)).filter(|ty| !is_unknown(ty)).unwrap_or(Type::Bool)
            }
            _ => unknown,
        }
    }

    fn trial(&self) -> Meetings {
        let (mut recorder, mut warnings) = (Recorder::default(), Vec::new());
        let mut trial =
            Checker::new(self.pool, self.default_word, self.limits, &mut recorder, &mut warnings);
        trial.demands = Demands::Trying(Meetings::default());
        // If the trial stops, the real check stops there too, and says why.
        let _ = trial.system_rule();
        let Demands::Trying(meetings) = trial.demands else { unreachable!("a trial stays one") };
        meetings
    }
}
