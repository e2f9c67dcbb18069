//! Cases of one fault are minimized to one gist.

use lockstep_harness::triage::Signature;
use lockstep_power::reduction;
use serde_json::{Value, json};

use super::{design, named, variant};

/// The program comes out as the misreading's witness does. It has the witness's run, or this one.
fn assert_alike(name: &str, text: &str, run: Option<Value>) {
    let (catalogue, [fault]) = named([name]);
    let mut odd = variant(catalogue, fault, text);
    odd.run = run.map_or(odd.run, |run| serde_json::from_value(run).unwrap());
    let small = [catalogue.witness(fault), odd]
        .map(|case| reduction::reduce(catalogue, &[fault], &case).unwrap().expect(text).small);
    let [usual, odd] = small.each_ref().map(Signature::of);
    assert!(usual.same_fault(&odd), "{usual}\n{odd}\n{}", small[1].case.files[0].text);
}

#[test]
fn designs_with_one_fault_come_out_alike() {
    let pair = "signal s : bit_vector(1 to 2) := \"10\";";
    for (name, text) in [
        ("offset-is-index", design("constant c : bit_vector(1 to 2) := \"10\";", "y <= c(1);")),
        (
            "offset-is-index",
            design(
                "",
                "process (all) variable v : bit_vector(1 to 2) := \"10\"; begin y <= v(1); end process;",
            ),
        ),
        (
            "offset-is-index",
            design(
                "signal s : bit_vector(6 to 7) := \"10\"; signal n : natural := 4;",
                "y <= s(n + 2);",
            ),
        ),
        (
            "offset-is-index",
            design(
                "signal s : bit_vector(1 to 3) := (2 => '0', 3 => '1', 1 => '1');",
                "y <= s(2);",
            ),
        ),
        ("others-overrides", design(pair, "s <= ('1', others => '0');")),
        // The range of a `downto` array, reversed, ascends.
        (
            "loop-skips-last",
            design(
                "signal s : bit_vector(5 downto 5);",
                "process (all) begin for i in s'reverse_range loop y <= '1'; end loop; end process;",
            ),
        ),
        // The run fails inside the block, whose own rule then never concludes.
        ("falling-is-rising", design("signal n : natural;", "n <= n - 1 when falling_edge(clk);")),
        // Without its reset the counter leaves its range, long after it first was wrong.
        (
            "reset-waits-for-edge",
            design(
                "signal n : natural range 0 to 5;",
                "process (clk, rst) begin
                   if rst = '1' then n <= 5; elsif rising_edge(clk) then n <= n - 1; end if;
                 end process;",
            ),
        ),
    ] {
        assert_alike(name, &text, None);
    }
}

#[test]
fn a_port_that_is_mapped_by_elements_is_mapped_whole() {
    let cell = "entity cell is port (a : in bit_vector(1 to 2); y : out bit); end;
                architecture a of cell is begin y <= a(1); end;";
    let top = design("", "u : entity work.cell port map (a(1) => '1', a(2) => '0', y => y);");
    assert_alike("offset-is-index", &format!("{cell}\n{top}"), None);
}

/// The parameter is an integer and the result a truth, so the test cannot go.
#[test]
fn a_delay_in_a_function_is_one_fault_whatever_it_delays() {
    let model = "Inputs: int [0, 9] n; Declarations: bool was(int);
                 Definitions: was(k) := pre(k : int [1, 8]); Outputs: was(n);";
    assert_alike("pre-shifts-argument", model, Some(json!({"inputs": [{"n": 7}, {"n": 0}]})));
}
