//! H-VHDL as a user meets it: messages, warnings, rows of inputs and the formatter.

use std::assert_matches;
use std::fs;
use std::process::Command;

use lockstep_harness::engine::{Builtin, Reply};
use lockstep_harness::language::Signal;
use lockstep_harness::{Engine, Language, corpus, store};
use lockstep_semantics::Kind;
use lockstep_syntax::{Case, Limits, Outcome, SourceFile, Status};
use serde_json::{Value, json};

fn hvhdl() -> &'static dyn Language {
    <dyn Language>::named("hvhdl").unwrap()
}

fn case(text: &str, run: Value) -> Case {
    let Value::Object(run) = run else { unreachable!("`run` is an object") };
    Case { run, ..Case::new("hvhdl", vec![SourceFile::new("top.vhd", text)]) }
}

/// The outcome, or why the request is refused.
fn run(text: &str, run: Value) -> Result<Outcome, String> {
    match Builtin::Reference.run(&case(text, run)).unwrap().reply {
        Reply::Outcome(outcome) => Ok(*outcome),
        Reply::Refused(why) => Err(why),
        reply => panic!("{reply:?}"),
    }
}

fn trace(text: &str, options: Value) -> Value {
    run(text, options).unwrap().result.unwrap()["trace"].take()
}

const PORTS: &str = "
    package p is type mode_t is (Idle, Busy); end;
    use work.p.all;
    entity top is port (clock, reset : in bit; v : in bit_vector(2 downto 1); m : in mode_t;
                        spare : in natural range 4 to 5; y : out boolean); end;
    architecture a of top is begin
      y <= false when reset = '1' else v(1) = '1' and m = busy when clock'event and clock = '1';
    end;";

#[test]
fn a_row_may_be_written_in_several_ways() {
    let state = json!({"v": [true, false], "m": "busy", "spare": 4, "y": true});
    for row in [
        json!({"v": [true, false], "m": "busy"}),
        json!({"V": "01", "M": "BUSY"}),
        json!({"v": "[1, 0]", "m": "busy", "spare": "4"}),
        json!({"v[1]": "1", "v(2)": "FALSE", "m": "busy"}),
        json!({"rising": {"v": "01"}, "m": "busy"}),
        json!({"rising.v": "11", "falling.v[2]": "0", "m": "busy"}),
    ] {
        assert_eq!(trace(PORTS, json!({"inputs": [row], "last": true})), json!([state]), "{row}");
    }
}

#[test]
fn a_bad_row_is_refused_by_name() {
    for (row, reason) in [
        (json!({"v": "01"}), "the input `m` is not given"),
        (json!({"v[1]": 1, "m": "idle"}), "the input `v[2]` is not given"),
        (json!({"v": "011", "m": "idle"}), "expected an array of length 2"),
        (json!({"v": "01", "v[2]": 0, "m": "idle"}), "`v[2]` is given twice"),
        (json!({"v[0]": 1}), "`v[0]` is not a component"),
        (json!({"m": "off"}), "expected one of idle, busy"),
        (json!({"spare": 6}), "expected a number from 4 to 5"),
        (json!({"spare": ""}), "column `spare`: the cell is empty"),
        (json!({"clock": 1}), "`clock` is the clock"),
        (json!({"reset": 1}), "`reset` is the reset"),
        (json!({"y": 1}), "`y` is not an input of `top`"),
    ] {
        let why = run(PORTS, json!({"inputs": [row]})).unwrap_err();
        assert!(why.starts_with("inputs, row 1") && why.contains(reason), "{why}");
    }
}

#[test]
fn random_inputs_can_be_spelled_out() {
    let options = json!({"random": 3, "steps": 20, "inputs": [{"falling": {"m": "idle"}}]});
    let spelled = hvhdl().spell_out(&case(PORTS, options.clone())).unwrap().run;
    assert!(!spelled.contains_key("random"));
    assert_eq!(trace(PORTS, spelled.into()), trace(PORTS, options));
}

#[test]
fn a_failure_names_signal_instance_and_cycle() {
    let text = "
        entity cell is port (c : in bit); end;
        architecture a of cell is signal n : natural range 0 to 2; begin
          count : n <= n + 1 when c'event and c = '0';
        end;
        entity top is port (c : in bit); end;
        architecture a of top is begin
          row : for i in 4 to 4 generate u : entity work.cell port map (c); end generate;
        end;";
    let error = run(text, json!({"steps": 9})).unwrap().error.unwrap();
    let expected = "3 is outside the range of `n`, 0 to 2, in the process `count` of \
                    `top.row(4).u`, at the falling edge of cycle 2";
    assert_eq!((error.message.as_str(), error.line), (expected, Some(4)));
}

#[test]
fn an_unsupported_construct_is_named_with_its_line() {
    for (declaration, statement, construct) in [
        ("", "y <= a after 1 ns;", "`after`"),
        ("", "process begin wait until a = '1'; end process;", "`wait`"),
        ("", "assert a = '1';", "assertion"),
        ("", "y <= 'Z';", "`'Z'`"),
        ("signal v : bit_vector(0 to 1);", "v <= v(1 to 1) & '0';", "slice"),
        ("signal n : natural;", "n <= n * 2;", "`*`"),
        ("signal n : integer;", "", "`integer`"),
        ("signal n : integer range -g to g;", "", "negative"),
        ("signal n : signed(1 downto 0);", "", "`signed`"),
        ("type r is record f : bit; end record;", "", "record"),
        ("function f return bit is begin return '1'; end;", "", "function"),
        ("signal half : std_logic;", "y <= a when rising_edge(half);", "`half`"),
    ] {
        let text = format!(
            "entity top is generic (g : natural := 1); port (a : in std_logic; y : out std_logic); end;
             architecture a of top is {declaration} begin {statement}
             end;"
        );
        let outcome = run(&text, json!({"random": 1})).unwrap();
        let error = outcome.error.unwrap();
        assert_eq!((outcome.status, error.line), (Status::Unsupported, Some(2)), "{error}");
        assert!(error.message.contains(construct), "{error}");
    }
}

#[test]
fn the_top_level_is_inferred_unless_it_is_ambiguous() {
    let entity = |name: &str, ty: &str| {
        format!(
            "entity {name} is port ({name}_y : out {ty}); end; architecture a of {name} is begin end;"
        )
    };
    let with_unsupported = entity("one", "bit") + &entity("two", "real");
    assert_eq!(trace(&with_unsupported, json!({"steps": 0})), json!([{"one_y": false}]));
    let two = entity("one", "bit") + &entity("two", "bit");
    assert!(run(&two, json!({})).unwrap_err().contains("one, two"));
    assert_eq!(trace(&two, json!({"top": "TWO", "steps": 0})), json!([{"two_y": false}]));
}

#[test]
fn a_reset_is_found_in_each_of_its_forms() {
    for body in [
        "if r = '1' then y <= 5; elsif rising_edge(c) then y <= 6; end if;",
        "if r = on_level then y <= 5; elsif c = '1' and c'event then y <= 6; end if;",
        "if (r /= '0') then y <= 5; else if rising_edge(c) then y <= 6; end if; end if;",
        "if not (r = '0') then y <= 5; elsif not c'stable and c = '1' then y <= 6; end if;",
    ] {
        let text = format!(
            "entity top is port (c, r : in std_logic; y : out natural); end;
             architecture a of top is constant on_level : std_logic := '1'; begin
               process (c, r) begin {body} end process;
             end;"
        );
        assert_eq!(trace(&text, json!({})), json!([{"y": 5}, {"y": 6}, {"y": 6}]), "{body}");
    }
}

#[test]
fn every_difference_that_a_case_depends_on_is_warned_of() {
    let mut differences = 0;
    for path in corpus::find_cases("corpus/hvhdl".as_ref()).unwrap() {
        let answer = Builtin::Reference.run(&store::load_case(&path).unwrap()).unwrap();
        let warnings = &answer.reply.outcome().unwrap().warnings;
        // The others are about which programs are accepted, and not about how one runs.
        let is_of_a_run = |id: &str| !id.contains("-stricter-") && !id.contains("-laxer-");
        for point in answer.fired_of(Kind::OpenPoint).filter(|point| is_of_a_run(point.id)) {
            let is_warned = warnings.iter().any(|it| it.rule.as_deref() == Some(point.id));
            assert!(is_warned, "{}: {}", path.display(), point.id);
            differences += 1;
        }
        if path.starts_with("corpus/hvhdl/examples") {
            assert_eq!(warnings, &[], "{}", path.display());
        }
    }
    assert!(differences >= 8);
}

#[test]
fn formatting_keeps_comments_in_place() {
    let written = "-- head\nENTITY top IS PORT(a:BIT; -- first\n y:OUT bit -- last\n); END;\n\
        architecture a of top is\n-- none\nbegin process(a) begin\n\n-- why\nif a='1' then y<=a;\n\
        -- otherwise\nelse y<=/* zero */'0';\n-- done\nend if; end process; end; -- tail";
    let expected = "\
-- head
entity top is
  port (
    a : in BIT; -- first
    y : out bit -- last
  );
end entity top;

architecture a of top is
  -- none
begin
  process (a)
  begin

    -- why
    if a = '1' then
      y <= a;
      -- otherwise
    else
      y <= '0'; /* zero */
      -- done
    end if;
  end process;
end architecture a; -- tail
";
    let format = |text: &str| hvhdl().format(&SourceFile::new("top.vhd", text), &Limits::default());
    assert_eq!(format(written).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
    let example = fs::read_to_string("corpus/hvhdl/examples/crossing.vhd").unwrap();
    assert_eq!(format(&example).unwrap(), example);
}

#[test]
fn a_waveform_has_a_scope_for_each_instance() {
    let case = store::load_case("corpus/hvhdl/rules/generate.json".as_ref()).unwrap();
    let result = case.expect.as_ref().and_then(|expect| expect.result.as_ref()).unwrap();
    let signals = hvhdl().waveform(&case, result).unwrap();
    let named = |path: &str| {
        let is_it = |it: &&Signal| format!("{}/{}", it.scope.join("/"), it.name) == path;
        json!(signals.iter().find(is_it).unwrap().values)
    };
    let bits = |bits: [u8; 7]| json!(bits.map(|bit| bit == 1));
    assert_eq!(named("top/clock"), bits([0, 1, 0, 1, 0, 1, 0]));
    assert_eq!(named("top/taps[1]"), bits([0, 0, 0, 1, 1, 1, 1]));
    assert_eq!(named("top/stages(2)/u/q"), bits([0, 0, 0, 0, 0, 1, 1]));
}

#[test]
fn the_command_writes_the_hierarchy_without_deep() {
    let folder = tempfile::tempdir().unwrap();
    let dump = folder.path().join("net.vcd");
    let output = Command::new(env!("CARGO_BIN_EXE_lockstep"))
        .args(["run", "corpus/hvhdl/examples/buffer-net.vhd", "--random", "1", "--vcd"])
        .arg(&dump)
        .output()
        .unwrap();
    assert!(output.status.success());
    assert!(!String::from_utf8_lossy(&output.stdout).contains("held."));
    assert!(fs::read_to_string(dump).unwrap().contains("$scope module held $end"));
}

#[test]
fn a_process_that_vhdl_would_wake_otherwise_is_warned_of() {
    for (process, warning) in [
        ("process (a) begin y <= a or r; end process;", "the reset is not in the sensitivity list"),
        ("process begin y <= '1'; end process;", "no sensitivity list"),
        ("y <= a and not r when c'event and c = '1';", "no edge comes while the reset is active"),
    ] {
        let text = format!(
            "entity top is port (c, r, a : in bit; q, y : out bit); end;
             architecture a of top is begin
               q <= '0' when r = '1' else a when c'event and c = '1'; {process}
             end;"
        );
        let warnings = run(&text, json!({"random": 1})).unwrap().warnings;
        assert_matches!(&warnings[..], [it] if it.message.contains(warning));
    }
}
