//! Nine instruction-set models that other people wrote run programs on both engines, in lock step.
//!
//! `LOCKSTEP_OUTSIDE` names a folder whose `l3/` has the models, as `docs/l3.md` lays them out. A test
//! whose files are not there is ignored. So is the test of L3 itself, unless `l3` is on the PATH.

#[path = "outside_l3/release.rs"]
mod release;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use serde_json::{Value, json};

/// A model, and a program for it that adds up the numbers from 10 down to 1, stores the sum and loads
/// it into another register.
struct Model {
    name: &'static str,
    folder: &'static str,
    /// In order, without `.spec`.
    files: &'static str,
    /// Machine code in memory order, unless `options` places the program.
    code: &'static str,
    options: &'static [&'static str],
    steps: u64,
    /// Gives the register that was loaded.
    loaded: &'static str,
    expected: u64,
}

const SUM: u64 = 55;
const MIPS_CODE: &str = "24010000 2402000a 00220821 2442ffff 1440fffd 00000000 ac810100 8c830100";

const L3RISCV: Model = Model {
    name: "l3riscv",
    folder: "l3riscv/src/l3",
    files: "riscv-print riscv",
    code: "93000000 1301a000 b3802000 1301f1ff e31c01fe 13020010 23201200 83210200",
    options: &[
        "--load=extRawWriteMem",
        "--eval=totalCore <- 1; initMem (0); validMemAddrPred <- InitMap (true); \
         initIdent (RV64); initMachine (0); initRegs (0)",
    ],
    steps: 35,
    loaded: "gpr(3)",
    expected: SUM,
};

const MODELS: [Model; 9] = [
    // It brings a program of its own, which counts from 1000 to 1010 and puts out the end.
    Model {
        name: "tiny",
        folder: "l3/examples",
        files: "tiny",
        code: "",
        options: &["--eval=initialize (test_prog)"],
        steps: 34,
        loaded: "OutStrobe",
        expected: 1010,
    },
    Model {
        name: "ag32",
        folder: "hardware/ag32/isa",
        files: "ag32",
        code: "",
        options: &["--eval=var at = 0; foreach i in list { \
             LoadConstant (0, false, 0), LoadConstant (1, false, 10), \
             Normal (fAdd, 0, Reg (0), Reg (1)), Normal (fSub, 1, Reg (1), Imm (1)), \
             JumpIfNotZero (fSnd, Imm (-8), Imm (0), Reg (1)), LoadConstant (2, false, 256), \
             StoreMEM (Reg (0), Reg (2)), LoadMEM (3, Reg (2)) } do \
             for byte in 0 .. 3 do { MEM(at) <- [Encode (i) >>+ (8 * byte)]; at <- at + 1 }"],
        steps: 35,
        loaded: "R(3)",
        expected: SUM,
    },
    Model {
        name: "arm-m0",
        folder: "isa-models/arm-m0",
        files: "arm-base arm-iset arm-run",
        code: "0020 0a21 4018 0139 fcd1 8022 1060 1368",
        options: &["--load=MEM", "--eval=PSR.T <- true"],
        steps: 35,
        loaded: "R(3)",
        expected: SUM,
    },
    Model {
        name: "arm-v7",
        folder: "isa-models/arm-v7",
        files: "arm-base arm-vfp arm-iset arm-run",
        code: "0000a0e3 0a10a0e3 010080e0 011051e2 fcffff1a 012ca0e3 000082e5 003092e5",
        options: &["--load=MEM", "--eval=Architecture <- ARMv7_A; CPSR.M <- '10000'"],
        steps: 35,
        loaded: "R(3)",
        expected: SUM,
    },
    Model {
        name: "arm-v8",
        folder: "isa-models/arm-v8",
        files: "v8-base v8-iset",
        code: "000080d2 410180d2 0000018b 210400f1 c1ffff54 022080d2 400000f9 430040f9",
        options: &["--load=MEM"],
        steps: 35,
        loaded: "REG(3)",
        expected: SUM,
    },
    Model {
        name: "mips",
        folder: "isa-models/mips",
        files: "mips-base mips-memory fpu/state fpu/instructions mips fpu/decode mips-run",
        code: MIPS_CODE,
        options: &["--load=MEM", "--eval=CP0.Config.BE <- true"],
        steps: 44,
        loaded: "GPR(3)",
        expected: SUM,
    },
    Model {
        name: "x86-64",
        folder: "isa-models/x86-64",
        files: "x64",
        code: "b800000000 b90a000000 4801c8 4883e901 75f7 ba00010000 488902 488b1a",
        options: &["--load=MEM", "--step=x64_next"],
        steps: 35,
        loaded: "REG(RBX)",
        expected: SUM,
    },
    L3RISCV,
    Model {
        name: "l3mips",
        folder: "l3mips/src/l3",
        files: "tlb/types mips-types mips-log mips-base mips-pic mips-uart mips-exception tlb/base \
            tlb/translate tlb/instructions mips-encode-utils mips-cache-sizes mips-memory \
            mips-memaccess mips-CP0 mips-utils mips-cop-access cp1-null/instructions \
            cp2-null/instructions mips-CP0-instructions mips-instructions cp1-null/decode \
            cp2-null/decode mips-decode cp1-null/encode cp2-null/encode mips-encode cp1-null/init \
            mips-next cp2-null/init mips-init",
        code: MIPS_CODE,
        options: &[
            "--load=MEM",
            "--big-endian",
            "--eval=totalCore <- 1; initMips (0x9000000000000000, 0x7f000000, false); GPR(4) <- PC",
        ],
        steps: 44,
        loaded: "GPR(3)",
        expected: SUM,
    },
];

/// The tests of riscv-tests that l3riscv fails under L3's own export too. The first needs misaligned
/// access to be switched on, and the others meet a fault in the model.
const FAILED_BY_L3RISCV: [&str; 5] = [
    "rv64ui-ma_data",
    "rv64ua-amomax_w",
    "rv64ua-amomaxu_w",
    "rv64ua-amomin_w",
    "rv64ua-amominu_w",
];

fn main() {
    let outside = env::var_os("LOCKSTEP_OUTSIDE").map(|outside| Path::new(&outside).join("l3"));
    let mut trials = vec![release::trial()];
    for model in &MODELS {
        let files = outside.as_deref().and_then(|outside| model.files_in(outside));
        trials.push(match files {
            Some(files) => Trial::test(model.name, move || model.runs_its_program(&files)),
            None => absent(model.name),
        });
    }
    let suite = outside.and_then(|outside| {
        Some((L3RISCV.files_in(&outside)?, outside.join("elf").read_dir().ok()?))
    });
    match suite {
        Some((files, programs)) => trials.extend(programs.flatten().map(|program| {
            let (name, files) = (program.file_name().display().to_string(), files.clone());
            let passes = !FAILED_BY_L3RISCV.contains(&name.as_str());
            Trial::test(format!("riscv-tests/{name}"), move || {
                gives_verdict(&files, &program.path(), passes)
            })
        })),
        None => trials.push(absent("riscv-tests")),
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn absent(name: &str) -> Trial {
    Trial::test(name, || Err("its files are not under LOCKSTEP_OUTSIDE".into()))
        .with_ignored_flag(true)
}

impl Model {
    fn files_in(&self, outside: &Path) -> Option<Vec<PathBuf>> {
        let folder = outside.join(self.folder);
        let files = self.files.split(' ').map(|file| folder.join(file).with_extension("spec"));
        folder.is_dir().then(|| files.collect())
    }

    fn runs_its_program(&self, files: &[PathBuf]) -> Result<(), Failed> {
        let mut command = in_lock_step(files);
        command.args(self.options).args([
            "--finally",
            self.loaded,
            "--steps",
            &self.steps.to_string(),
        ]);
        let image = tempfile::NamedTempFile::new()?;
        if let Some(code) = lockstep_syntax::l3::image::decode_hex(&self.code.replace(' ', ""))
            && !code.is_empty()
        {
            fs::write(&image, code)?;
            command.arg("--image").arg(image.path());
        }
        let found = &result_of(&mut command)?["value"];
        if *found == json!(self.expected) {
            Ok(())
        } else {
            Err(format!("the register holds {found}").into())
        }
    }
}

/// A test writes 1 to `tohost` if it passes, and otherwise the number of the check that failed.
fn gives_verdict(files: &[PathBuf], program: &Path, passes: bool) -> Result<(), Failed> {
    let start = "--eval=totalCore <- 1; initMem (0); validMemAddrPred <- InitMap (true); \
        htif_tohost_addr <- $tohost; initIdent (RV64); initMachine (0); initRegs ($entry)";
    let mut command = in_lock_step(files);
    command.arg("--image").arg(program).args([start, "--load=extRawWriteMem"]);
    command.args([
        "--step=clear_logs (); Next",
        "--until=done",
        "--steps=100000",
        "--finally=exitCode ()",
    ]);
    let result = result_of(&mut command)?;
    if result["halted"] == true && (result["value"] == 0) == passes {
        return Ok(());
    }
    Err(format!("exit code {} after {} steps", result["value"], result["steps"]).into())
}

fn in_lock_step(files: &[PathBuf]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command.args(["run", "--engine=both", "--format=json"]).args(files);
    command
}

fn result_of(command: &mut Command) -> Result<Value, Failed> {
    let output = command.output()?;
    let mut outcome: Value = serde_json::from_slice(&output.stdout)
        .map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?;
    if outcome["status"] == "ok" {
        return Ok(outcome["result"].take());
    }
    Err(format!("{}: {} {}", outcome["status"], outcome["error"], outcome["detail"]).into())
}
