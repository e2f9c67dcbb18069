//! What the harness asks of an engine. The step loop, the loading of images, the trace, the
//! comparison of states and the prompt are all written against this.

use super::checked::{ExceptionId, FunctionId, GlobalId};
use super::datum::Datum;
use crate::Stop;

/// The global state of one checked program, and the means to run its functions.
///
/// An engine makes one from a program, the [`Binding`]s and the limits, with every global `UNKNOWN`.
pub trait Machine {
    /// Calls a function that has no width variables, with a full tank of fuel.
    ///
    /// After a failure the state holds every assignment that was completed before it, and the
    /// machine can be called again. It can after a limit is reached, too.
    fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt>;

    /// Values share their parts, so one that was cheap to compute can be vast when written out.
    /// This and `call` stop at `Limit::Scalars` parts.
    fn global(&mut self, global: GlobalId) -> Result<Datum, Stop>;

    /// The value has the global's type.
    fn set_global(&mut self, global: GlobalId, value: &Datum);

    /// What has been printed since this was last asked.
    fn take_output(&mut self) -> Vec<u8>;
}

/// Why a call did not return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Halt {
    pub stop: Stop,
    /// Present exactly when the failure's kind is `exception`.
    pub exception: Option<Box<Raised>>,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt { stop, exception: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raised {
    pub exception: ExceptionId,
    pub argument: Option<Datum>,
}

/// Makes a global map a way out of the model.
///
/// A lookup whose map is this global itself, `Lookup(Global(map), key)`, evaluates the key and then
/// asks the host. Every other use of the global sees an ordinary map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub map: GlobalId,
    pub host: Host,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// For a map of type `string -> unit`: adds the key to the output.
    Print,
    /// The same, and then a line feed.
    PrintLine,
    /// Calls a function from the map's domain to its codomain, which has no width variables. It may
    /// be declared after the lookup, and may itself reach the lookup.
    Function(FunctionId),
}
