//! Traces that are too long for the optimized engine to hold in memory.

use crate::Folder;

/// The power is too long to compute at step 5,000, where it is not selected, so the run starts again.
const REPLAYED: &str = "Inputs: int [-9, 9] n; Declarations: int [0, 9999] t;
    Definitions: t := 0, t + 1; e := if t = 5000 then 4000000000 else 2;
    Outputs: t; n; pre(n); if e < 9 then n ^ e else 0; Proof Obligations: t != 4321;";

/// The counter leaves its range in cycle 4,999.
const FAILING: &str =
    "entity top is port (c : in bit; a : in bit_vector(0 to 3); y : out natural); end;
    architecture a of top is signal n : natural range 0 to 4999; begin
      process (c) begin if c'event and c = '1' then n <= n + 1; end if; end process;
      y <= n when a(1) = '1' else 0;
    end;";

fn programs() -> Folder {
    Folder::with(&[("m.hll", REPLAYED), ("m.vhd", FAILING)])
}

#[test]
fn a_long_trace_is_what_the_reference_shows() {
    let folder = programs();
    for (file, exit, rows) in [("m.hll", 0, 6000), ("m.vhd", 1, 1 + 2 * 4999)] {
        let [spooled, held] = ["optimized", "reference"].map(|engine| {
            let line = format!("run {file} --random 1 --steps 6000 --engine {engine}");
            let text = folder.run(&format!("{line} --csv t.csv --vcd t.vcd --force")).stdout;
            let result = folder.json(exit, &line)["result"].to_string();
            [text, result, folder.read("t.csv"), folder.read("t.vcd")]
        });
        assert_eq!(spooled[2].lines().count(), 1 + rows);
        assert!(spooled == held, "the engines show {file} differently");
    }
}

#[test]
fn only_a_long_trace_needs_a_temporary_folder() {
    let folder = programs();
    let run = |steps| {
        let mut command = folder.command(&format!("run m.hll --random 1 --steps {steps}"));
        command.env("TMPDIR", "absent").output().unwrap()
    };
    assert!(run(9).status.success());
    let long = run(6000);
    assert_eq!((long.status.code(), long.stdout.len()), (Some(2), 0));
    assert!(String::from_utf8_lossy(&long.stderr).contains("cannot keep the trace in absent"));
}
