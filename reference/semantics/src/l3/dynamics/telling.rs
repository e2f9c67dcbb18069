//! Tells an observer which variables are read and written. None of this is part of the meaning.

use lockstep_syntax::l3::checked::{Expr, ExprKind, GlobalId, LocalId, PlaceKind};
use lockstep_syntax::l3::types::Type;

use super::Interpreter;
use super::assignment::Link;
use super::value::Value;
use crate::Recorder;
use crate::derivation::{Event, Place};

impl Interpreter<'_> {
    /// For whoever drives the machine, to tell how far the run has come.
    pub fn recorder(&mut self) -> &mut Recorder {
        self.log
    }

    /// A global, or the entry of a global map at a key of this type.
    fn global_place(&self, global: GlobalId, key: Option<(&Value, &Type)>) -> Place {
        let key = key.map(|(key, ty)| key.show(&ty.under(&self.frame.widths), self.program));
        let name = self.program[global].name.clone();
        Place::State([name].into_iter().chain(key.map(|key| format!("({key})"))).collect())
    }

    #[inline]
    pub(super) fn tell_read(&mut self, global: GlobalId) {
        if self.log.is_observed() {
            let place = self.global_place(global, None);
            self.log.tell(|| Event::Reads(place));
        }
    }

    /// The value that was derived last is about to be bound or matched.
    #[inline]
    pub(super) fn tell_matched(&mut self) {
        let last = self.log.last_number();
        self.log.tell(|| Event::Matches(vec![last]));
    }

    #[inline]
    pub(super) fn tell_lookup(&mut self, map: &Expr, key: &Expr, value: &Value) {
        if let (true, &ExprKind::Global(global)) = (self.log.is_observed(), &map.kind) {
            let place = self.global_place(global, Some((value, &key.ty)));
            self.log.tell(|| Event::Selects(place));
        }
    }

    #[inline]
    pub(super) fn tell_bound(&mut self, local: LocalId) {
        self.log.tell(|| Event::Binds(Place::Local(local.0)));
    }

    /// An entry of a global map is a place of its own. The assignment of any other part keeps the
    /// rest, and so reads the variable too.
    #[inline]
    pub(super) fn tell_assigned(&mut self, root: &Link, path: &[Link], whole: &Value) {
        if !self.log.is_observed() {
            return;
        }
        let (place, link, value, rest) = match (&root.place.kind, path) {
            (PlaceKind::Local(local), _) => (Place::Local(local.0), root, whole, path),
            (&PlaceKind::Global(global), [first, rest @ ..])
                if let (PlaceKind::Entry(_, index), [key]) =
                    (&first.place.kind, &first.operands[..]) =>
            {
                let entry = self.global_place(global, Some((key, &index.ty)));
                (entry, first, whole.map().at(key), rest)
            }
            (&PlaceKind::Global(global), _) => (self.global_place(global, None), root, whole, path),
            // A component's writer is called with the value, and then the argument.
            _ => {
                let value = self.log.last_number();
                return self.log.tell(|| Event::Matches(vec![value, root.origin]));
            }
        };
        self.log.detail(|| {
            let shown = value.show(&link.place.ty.under(&self.frame.widths), self.program);
            match &place {
                Place::State(path) => format!("{} ← {shown}", path.concat()),
                _ => format!("← {shown}"),
            }
        });
        if !rest.is_empty() {
            self.log.tell(|| Event::Reads(place.clone()));
        }
        self.log.tell(|| Event::Writes(place));
    }
}
