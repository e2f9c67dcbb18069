//! Lets a command follow a long run while it lasts. An engine reports to the observer of its own
//! thread, if there is one, and its result does not depend on that.

use std::cell::RefCell;

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// This many steps are complete. It is not reported for every step.
    Steps(u64),
    /// The program printed these bytes.
    Printed(&'a [u8]),
}

type Observer = Box<dyn FnMut(Event)>;

thread_local! {
    static OBSERVER: RefCell<Option<Observer>> = const { RefCell::new(None) };
}

/// Runs `job`, and hands what it reports to `observer`.
pub fn observe<T>(observer: impl FnMut(Event) + 'static, job: impl FnOnce() -> T) -> T {
    with(Some(Box::new(observer)), job)
}

/// Runs `job` and drops what it reports, as for the second engine to run the same program.
pub fn unobserved<T>(job: impl FnOnce() -> T) -> T {
    with(None, job)
}

fn with<T>(observer: Option<Observer>, job: impl FnOnce() -> T) -> T {
    let outer = OBSERVER.replace(observer);
    let result = job();
    OBSERVER.set(outer);
    result
}

pub fn report(event: Event) {
    OBSERVER.with_borrow_mut(|observer| observer.iter_mut().for_each(|observer| observer(event)));
}
