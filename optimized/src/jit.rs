//! What every user of Cranelift needs: the host's instruction set, and code memory that is freed.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};

/// How much work Cranelift spends on a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// Instruction selection, and register allocation in one pass.
    Hasty,
    /// Instruction selection and register allocation only.
    Quick,
    /// Cranelift's own rewrites too.
    Thorough,
}

/// A module of machine code. Pointers to its functions are valid until it is dropped.
pub struct Jit(ManuallyDrop<JITModule>);

impl Jit {
    pub fn new(effort: Effort) -> Self {
        let names = cranelift_module::default_libcall_names();
        Self(ManuallyDrop::new(JITModule::new(JITBuilder::with_isa(host(effort), names))))
    }
}

impl Deref for Jit {
    type Target = JITModule;

    fn deref(&self) -> &JITModule {
        &self.0
    }
}

impl DerefMut for Jit {
    fn deref_mut(&mut self) -> &mut JITModule {
        &mut self.0
    }
}

impl Drop for Jit {
    #[allow(unsafe_code)]
    fn drop(&mut self) {
        // SAFETY: the module is taken once, here. Calling its code is itself unsafe, and whoever
        // does so keeps the `Jit` alive meanwhile.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}

/// The calling convention of `extern "C"`.
pub fn convention() -> CallConv {
    host(Effort::Quick).default_call_conv()
}

/// The host's instruction set, detected once for each effort.
fn host(effort: Effort) -> OwnedTargetIsa {
    static HOSTS: [OnceLock<OwnedTargetIsa>; 3] = [const { OnceLock::new() }; 3];
    HOSTS[effort as usize].get_or_init(|| detect(effort)).clone()
}

fn detect(effort: Effort) -> OwnedTargetIsa {
    let verify = cfg!(test) || std::env::var_os("LOCKSTEP_VERIFY_CODE").is_some();
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if effort == Effort::Thorough { "speed" } else { "none" }),
        (
            "regalloc_algorithm",
            if effort == Effort::Hasty { "single_pass" } else { "backtracking" },
        ),
        ("enable_verifier", if verify { "true" } else { "false" }),
        ("unwind_info", "false"),
        // `cranelift-jit` may place code far from the library functions that it calls.
        ("use_colocated_libcalls", "false"),
        ("is_pic", "false"),
    ] {
        flags.set(name, value).expect("Cranelift knows this setting");
    }
    cranelift_native::builder()
        .expect("Cranelift supports this machine")
        .finish(settings::Flags::new(flags))
        .expect("the settings suit this machine")
}
