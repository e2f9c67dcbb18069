//! Calls of operations (§1.12 to §1.15), and of the host through a bound map.

use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::{Call, Expr, Function};
use lockstep_syntax::l3::machine::Host;

use super::value::Value;
use super::{Frame, Interpreter};
use crate::derivation::{Event, Region};
use crate::{Derived, rules};

rules! { Dynamic:
    pub(super) CALL "l3/eval-call" "§1.12":
        "f (p) = b is defined,  e ⇓ v,  b ⇓ w with no locals but those that p binds to v" => "f (e) ⇓ w";
    CALL_AT_WIDTHS "l3/eval-call-at-widths" "§1.12":
        "f (p) = b has width variables N,  the call's types give N = n,  e ⇓ v,  b[n/N] ⇓ w with p bound to v"
        => "f (e) ⇓ w";
    HOST_PRINT "l3/eval-host-print" "§2":
        "the global map m is bound to the output,  k ⇓ s" => "m(k) ⇓ (), and s is printed";
    HOST_CALL "l3/eval-host-call" "§2":
        "the global map m is bound to the operation f,  f (k) ⇓ v" => "m(k) ⇓ v";
}

impl Interpreter<'_> {
    pub(super) fn application(&mut self, call: &Call) -> Derived<Value> {
        let argument = self.evaluate(&call.argument)?;
        self.tell_matched();
        let rule = if call.widths.is_empty() { &CALL } else { &CALL_AT_WIDTHS };
        rule.gives(self.enter(&self.program[call.function], self.widths_of(call), &argument)?)
    }

    pub(super) fn widths_of(&self, call: &Call) -> Vec<u32> {
        call.widths.iter().map(|width| width.under(&self.frame.widths)).collect()
    }

    /// Evaluates a function's body in a frame of its own.
    pub(super) fn enter(
        &mut self,
        function: &Function,
        widths: Vec<u32>,
        argument: &Value,
    ) -> Result<Value, Stop> {
        self.meter.check_recursion()?;
        self.meter.calls += 1;
        let caller = std::mem::replace(&mut self.frame, Frame { widths, ..Frame::default() });
        self.log.tell(|| Event::Enters(Region::Body));
        let result =
            self.bind(&function.parameter, argument).and_then(|()| self.evaluate(&function.body));
        self.log.tell(|| Event::Leaves);
        self.frame = caller;
        self.meter.calls -= 1;
        result
    }

    pub(super) fn ask_host(&mut self, host: Host, key: &Expr) -> Derived<Value> {
        let key = self.evaluate(key)?;
        self.tell_matched();
        match host {
            Host::Print => self.print(&key, b""),
            Host::PrintLine => self.print(&key, b"\n"),
            Host::Function(id) => {
                HOST_CALL.gives(self.enter(&self.program[id], Vec::new(), &key)?)
            }
        }
    }

    fn print(&mut self, text: &Value, ending: &[u8]) -> Derived<Value> {
        self.meter.traverse(text)?;
        self.output.extend(text.string());
        self.output.extend(ending);
        self.effects += 1;
        HOST_PRINT.gives(Value::Unit)
    }
}
