//! Assignment (§1.4, §1.13). A place is a root, which is a variable or a component, and a path of
//! selections from it. `v with π ← w` is the value `v` with its part at `π` replaced by `w`.

use lockstep_syntax::l3::checked::{Expr, Place, PlaceKind};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{Stop, deeper};

use super::call::CALL;
use super::expression::{EVALUATION_ORDER, FIELD};
use super::primitive::Site;
use super::value::Value;
use super::{Interpreter, register};
use crate::derivation::Event;
use crate::{Derived, rules};

rules! { Dynamic:
    ASSIGN_LOCAL "l3/assign-local" "§1.11.6":
        "x is local,  π's operands are evaluated,  x ⇓ v,  e ⇓ w, σ′" => "x π <- e ⇓ (), σ′[x ↦ v with π ← w]";
    ASSIGN_GLOBAL "l3/assign-global" "§1.4":
        "g is global,  π's operands are evaluated,  g ⇓ v,  e ⇓ w, σ′" => "g π <- e ⇓ (), σ′[g ↦ v with π ← w]";
    ASSIGN_COMPONENT "l3/assign-component" "§1.13":
        "a ⇓ u,  e ⇓ w,  write'C (w, u) ⇓ ()" => "C (a) <- e ⇓ ()";
    ASSIGN_COMPONENT_PART "l3/assign-component-part" "§1.13":
        "a ⇓ u,  π's operands are evaluated,  C (u) ⇓ v,  e ⇓ w,  write'C (v with π ← w, u) ⇓ ()"
        => "C (a) π <- e ⇓ ()";
    UPDATE_ENTRY "l3/update-entry" "§1.6": "" => "m with (k) ← w is m[k ↦ w]";
    UPDATE_FIELD "l3/update-field" "§1.8": "" => "{…, f = v, …} with .f ← w is {…, f = w, …}";
    UPDATE_REGISTER_BITS "l3/update-register-bits" "§1.9": "r is of type R" => "r with & ← w is R (w)";
    UPDATE_REGISTER "l3/update-register" "§1.9": "" => "v with R (·) ← r is &r";
}

/// A root or a selection of a place, with the values of its own operands.
pub(super) struct Link<'p> {
    pub place: &'p Place,
    pub operands: Vec<Value>,
    /// The application that derived the last of them.
    pub origin: u64,
}

impl Link<'_> {
    /// Which field it selects, if it selects one of a record.
    fn field(&self) -> Option<usize> {
        match self.place.kind {
            PlaceKind::Field(_, index) => Some(index),
            _ => None,
        }
    }
}

impl Interpreter<'_> {
    pub(super) fn assign(&mut self, place: &Place, value: &Expr) -> Derived<Value> {
        let effects = self.effects;
        let links = self.locate(place)?;
        let [root, path @ ..] = &links[..] else { unreachable!("a place has a root") };
        let fields: Option<Vec<usize>> = path.iter().map(Link::field).collect();
        let old = match &root.place.kind {
            _ if path.is_empty() => None,
            PlaceKind::Global(global) if fields.is_some() => Some(self.record_to_build(*global)?),
            _ => Some(self.read_root(root)?),
        };
        let part = self.evaluate(value)?;
        let is_bare_variable = path.is_empty() && root.operands.is_empty();
        if self.effects != effects && !is_bare_variable {
            self.log.apply(&EVALUATION_ORDER, place.span);
        }
        let new = match &old {
            None => part,
            Some(old) => self.update(root.place, old, path, part)?,
        };
        if let PlaceKind::Global(global) = root.place.kind {
            self.note_assigned(global, fields.unwrap_or_default())?;
        }
        self.tell_assigned(root, path, &new);
        self.write_root(root, new, old.is_some())
    }

    /// Evaluates the operands of a place, from its root outwards.
    fn locate<'p>(&mut self, place: &'p Place) -> Result<Vec<Link<'p>>, Stop> {
        let (whole, operands) = match &place.kind {
            PlaceKind::Local(_) | PlaceKind::Global(_) => (None, vec![]),
            PlaceKind::Component { read, .. } => (None, vec![&read.argument]),
            PlaceKind::Entry(whole, index) | PlaceKind::Bit(whole, index) => {
                (Some(whole), vec![index])
            }
            PlaceKind::Slice { whole, high, low } => (Some(whole), vec![high, low]),
            PlaceKind::Field(whole, _)
            | PlaceKind::RegisterField(whole, _)
            | PlaceKind::RegisterBits(whole)
            | PlaceKind::Register(whole) => (Some(whole), vec![]),
        };
        let mut links = whole.map_or(Ok(Vec::new()), |whole| deeper(|| self.locate(whole)))?;
        let operands = self.operands(operands, place.span)?;
        links.push(Link { place, operands, origin: self.log.last_number() });
        Ok(links)
    }

    fn read_root(&mut self, Link { place, operands, origin }: &Link) -> Result<Value, Stop> {
        match &place.kind {
            PlaceKind::Local(local) => Ok(self.read_local(*local)),
            PlaceKind::Global(global) => self.read_global(*global, place.span),
            PlaceKind::Component { read, .. } => self.judge(place.span, &place.ty, |this| {
                this.log.tell(|| Event::Matches(vec![*origin]));
                CALL.gives(this.enter(
                    &this.program[read.function],
                    this.widths_of(read),
                    &operands[0],
                )?)
            }),
            _ => unreachable!("{place:?} is not a root"),
        }
    }

    fn write_root(&mut self, root: &Link, value: Value, was_read: bool) -> Derived<Value> {
        match &root.place.kind {
            PlaceKind::Local(local) => {
                self.frame.locals.insert(*local, value);
                ASSIGN_LOCAL.gives(Value::Unit)
            }
            PlaceKind::Global(global) => {
                self.state()?.insert(*global, value);
                self.effects += 1;
                ASSIGN_GLOBAL.gives(Value::Unit)
            }
            PlaceKind::Component { read, write } => {
                let argument = Value::tuple(vec![value, root.operands[0].clone()]);
                let rule = if was_read { &ASSIGN_COMPONENT_PART } else { &ASSIGN_COMPONENT };
                rule.gives(self.enter(&self.program[*write], self.widths_of(read), &argument)?)
            }
            other => unreachable!("{other:?} is not a root"),
        }
    }

    /// `whole with path ← part`, where `whole` is the value of `place`.
    fn update(
        &mut self,
        place: &Place,
        whole: &Value,
        path: &[Link],
        part: Value,
    ) -> Result<Value, Stop> {
        let [first, rest @ ..] = path else { unreachable!("an empty path") };
        self.judge(first.place.span, &place.ty, |this| {
            if rest.is_empty() {
                return this.replace(whole, first, part);
            }
            let inner =
                this.judge(first.place.span, &first.place.ty, |this| this.select(whole, first))?;
            let inner = deeper(|| this.update(first.place, &inner, rest, part))?;
            this.replace(whole, first, inner)
        })
    }

    /// One part of a value, by the rule for the expression that the place looks like.
    fn select(&mut self, whole: &Value, Link { place, operands, .. }: &Link) -> Derived<Value> {
        let mut index_by = |primitive| {
            let site = Site { primitive, result: &place.ty, span: place.span };
            self.apply(&site, &[std::slice::from_ref(whole), operands].concat())
        };
        match &place.kind {
            PlaceKind::Bit(..) => index_by(Primitive::Bit),
            PlaceKind::Slice { .. } => index_by(Primitive::BitField),
            PlaceKind::Entry(..) => self.entry(whole, &operands[0]),
            PlaceKind::Field(_, index) => FIELD.gives(whole.record().1[*index].clone()),
            PlaceKind::RegisterField(_, index) => self.field_of(whole, *index),
            PlaceKind::RegisterBits(_) => register::bits_of(whole),
            PlaceKind::Register(_) => register::register_of(&place.ty, whole),
            root => unreachable!("{root:?} is not a selection"),
        }
    }

    /// A value with one of its immediate parts replaced.
    fn replace(
        &mut self,
        whole: &Value,
        Link { place, operands, .. }: &Link,
        part: Value,
    ) -> Derived<Value> {
        match (&place.kind, whole, &operands[..]) {
            (PlaceKind::Entry(..), Value::Map(map), [key]) => {
                self.meter.traverse(key)?;
                self.meter.insert_among(map.entries.size())?;
                UPDATE_ENTRY.gives(Value::Map(map.with(key.clone(), part)))
            }
            (PlaceKind::Field(_, index), Value::Record(id, fields), []) => {
                self.meter.burn(fields.len() as u64)?;
                let mut fields = fields.to_vec();
                fields[*index] = part;
                UPDATE_FIELD.gives(Value::Record(*id, fields.into()))
            }
            (PlaceKind::RegisterField(_, index), _, []) => self.with_field(whole, *index, &part),
            (PlaceKind::RegisterBits(_), Value::Register(id, _), []) => {
                UPDATE_REGISTER_BITS.gives(Value::Register(*id, part.bits().clone()))
            }
            (PlaceKind::Register(_), _, []) => {
                UPDATE_REGISTER.gives(Value::Bits(part.register().1.clone()))
            }
            (PlaceKind::Bit(..), Value::Bits(bits), [index]) => {
                self.vector_with_bit(place.span, bits, index.nat(), part.truth())
            }
            (PlaceKind::Slice { .. }, Value::Bits(bits), [high, low]) => {
                self.vector_with_field(place.span, bits, high.nat(), low.nat(), part.bits())
            }
            (PlaceKind::Bit(..), _, [index]) => {
                self.string_with_bit(whole, index.nat(), part.truth())
            }
            (PlaceKind::Slice { .. }, _, [high, low]) => {
                self.string_with_field(place.span, whole, high.nat(), low.nat(), &part)
            }
            _ => unreachable!("{whole:?} has no part {place:?}"),
        }
    }
}
