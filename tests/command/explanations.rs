//! `lockstep explain`.

use std::assert_matches;

use serde_json::{Value, json};

use crate::Folder;

const COUNTER: &str = "\
Inputs: bool tick;
Declarations: int [0, 100000] count; int pair[2];
Definitions:
  count := 0, if tick then count + 1 else count;
  double := 2 * count;
  pair := lambda [2] : [i] := count + i;
Outputs: count; pair;
";

const DIVIDER: &str = "\
entity half is port (clk : in bit; en : in bit; q : out natural range 0 to 2); end half;
architecture a of half is
  signal n : natural range 0 to 2 := 0;
begin
  process (clk) begin
    if rising_edge(clk) then
      if en = '1' then
        n <= n + 1;
      end if;
    end if;
  end process;
  q <= n;
end a;
entity top is port (clk : in bit; go : in bit; y : out natural range 0 to 2); end top;
architecture a of top is begin
  u : entity work.half port map (clk => clk, en => go, q => y);
end a;
";

const MACHINE: &str = "\
declare { pc :: nat, regs :: bits(4) -> nat }
component R (i :: bits(4)) :: nat { value = regs(i) assign v = when i <> 0 do regs(i) <- v }
unit Next = { R([pc]) <- pc * 10; pc <- pc + 1 }
nat Down (n :: nat) = if n == 0 then 1 div n else 1 + Down(n - 1)
";

fn folder() -> Folder {
    Folder::with(&[
        ("counter.hll", COUNTER),
        ("ticks.csv", "tick\n1\n0\n1\n1\n"),
        ("divider.vhd", DIVIDER),
        ("go.csv", "go\n1\n0\n1\n"),
        ("machine.spec", MACHINE),
    ])
}

/// Every node, each before those that it leads to.
fn nodes(value: &Value) -> Vec<&Value> {
    let own = value.get("rule").and(value.get("size")).map(|_| value);
    let lists = ["derivations", "trees", "premises", "origins", "guards"];
    let children = lists.into_iter().filter_map(|key| value[key].as_array()).flatten();
    own.into_iter().chain(children.flat_map(nodes)).collect()
}

/// A field of each node that applies the rule.
fn each<'v>(report: &'v Value, rule: &str, field: &str) -> Vec<&'v Value> {
    nodes(report).into_iter().filter(|node| node["rule"] == rule).map(|node| &node[field]).collect()
}

fn root(report: &Value) -> &Value {
    &report["derivations"][0]["trees"][0]
}

fn height(node: &Value) -> usize {
    let children = ["premises", "origins", "guards"].map(|key| node[key].as_array());
    let nodes = children.into_iter().flatten().flatten().filter(|it| it.get("size").is_some());
    nodes.map(|child| 1 + height(child)).max().unwrap_or(0)
}

#[test]
fn a_line_has_a_type_and_a_value_at_each_step() {
    let folder = folder();
    let ran = folder
        .run("explain counter.hll --inputs ticks.csv --at counter.hll:4:28 --at-step 2 --depth 1");
    let shown = "\
Dynamic derivation

hll/eval-add  count + 1 ⇓ 2  [step 2]  counter.hll:4:28
";
    assert!(ran.exit == 0 && ran.stdout.starts_with(shown), "{}{}", ran.stdout, ran.stderr);

    let report = folder.json(0, "explain counter.hll --inputs ticks.csv --at 4:28");
    assert_eq!(root(&report)["rule"], "hll/int-binop");
    assert_eq!(root(&report)["conclusion"], "int");
    let span = ["line", "column", "end_line", "end_column"].map(|key| &root(&report)[key]);
    assert_eq!(span, [4, 28, 4, 37]);
    assert_eq!(each(&report, "hll/eval-add", "step"), [0, 2]);
    assert!(report["rules"]["hll/eval-add"]["statement"].is_string());
}

#[test]
fn a_program_with_nothing_to_run_on_is_checked() {
    let folder = folder();
    let report = folder.json(0, "explain counter.hll");
    assert_eq!(report["derivations"].as_array().unwrap().len(), 1);
    assert_eq!(each(&report, "hll/system", "size").len(), 1);
    folder.refuses("explain counter.hll --output count", "tick");
}

#[test]
fn a_stream_that_nothing_observes_is_derived_on_request() {
    let report =
        folder().json(0, "explain counter.hll --inputs ticks.csv --output double --step 3");
    assert_eq!(report["subject"], "double at step 3");
    assert_eq!(root(&report)["conclusion"], "4");
    assert_eq!(each(&report, "hll/eval-memory-next", "conclusion"), ["2", "1", "1"]);
    assert_eq!(each(&report, "hll/eval-memory-initial", "step"), [0]);
}

#[test]
fn a_signal_leads_through_ports_to_its_assignment_and_the_condition_of_that() {
    let report = folder().json(0, "explain divider.vhd --inputs go.csv --output Y --at-step 1");
    assert_eq!(root(&report)["detail"], "y ← 1");
    assert_eq!(each(&report, "hvhdl/sig-assign", "detail"), ["q ← 1", "n ← 1"]);
    assert_eq!(each(&report, "hvhdl/sig-assign", "step"), [1, 0]);
    assert_eq!(each(&report, "hvhdl/sig-assign", "instance"), ["u", "u"]);
    assert_eq!(each(&report, "hvhdl/sig-assign", "guards")[1][0]["excerpt"], "en = '1'");
    assert_eq!(each(&report, "hvhdl/mapip-simple", "detail"), ["u.en ← true"]);

    let ran = folder().run("explain divider.vhd --inputs go.csv --output u.n --at-step start");
    assert!(ran.exit == 0 && ran.stdout.contains("No rule has written u.n at the start"));
}

#[test]
fn an_entry_of_a_global_leads_through_a_component_to_what_was_assigned() {
    let report = folder().json(0, "explain machine.spec --steps 5 --output 'regs(0x3)'");
    assert_eq!(
        (&root(&report)["detail"], &root(&report)["step"]),
        (&json!("regs(0x3) ← 30"), &json!(3))
    );
    assert_eq!(each(&report, "l3/nat-multiply", "excerpt"), ["pc * 10"]);
    assert_eq!(each(&report, "l3/not-equal", "conclusion"), ["true"]);
}

#[test]
fn what_was_collected_at_a_node_leads_to_the_argument() {
    let case = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/spare/examples/signs.json");
    let report = folder().json(0, &format!("explain '{case}' --output 3"));
    assert_eq!(root(&report)["rule"], "spare/collect-first-argument");
    assert_eq!(root(&report)["origins"][0]["excerpt"], "(Signs[[Stmt1]] s)");
    assert_eq!(root(&report)["origins"][0]["conclusion"], root(&report)["conclusion"]);
}

#[test]
fn a_rejection_shows_the_rule_and_the_premise_at_fault() {
    let folder = Folder::with(&[("bad.hll", "Outputs: 1 + (2 < 3);")]);
    let ran = folder.run("explain bad.hll");
    assert_eq!(ran.exit, 1);
    let blamed: Vec<_> = ran.stdout.lines().filter(|line| line.ends_with("at fault")).collect();
    assert_matches!(
        &blamed[..],
        [line] if line.contains("2 < 3") && line.contains(": bool"),
        "{}",
        ran.stdout
    );
    assert!(ran.stdout.contains("a premise of hll/int-binop does not hold"));

    let report = folder.json(1, "explain bad.hll");
    assert_eq!(
        (&report["status"], &report["derivations"][0]["part"]),
        (&json!("rejected"), &json!("failure"))
    );
    assert_eq!(
        (&root(&report)["rule"], &root(&report)["stopped"]),
        (&json!("hll/int-binop"), &json!(true))
    );
    folder.write("bad.hll", "Outputs: 1 +;");
    assert_eq!(folder.json(1, "explain bad.hll")["error"]["rule"], "hll/syntax");
}

#[test]
fn a_failure_leads_back_to_the_values_that_caused_it() {
    let folder = folder();
    for narrowing in ["", "--output y --at-step 7"] {
        let report =
            folder.json(1, &format!("explain divider.vhd --inputs go.csv --steps 9 {narrowing}"));
        assert_eq!(
            (&root(&report)["rule"], &root(&report)["step"]),
            (&json!("hvhdl/sig-assign"), &json!(3))
        );
        assert_eq!(each(root(&report), "hvhdl/nat-add", "conclusion"), ["3", "2", "1"]);
    }
}

#[test]
fn a_failure_is_found_at_the_bottom_of_a_deep_recursion() {
    let report = folder().json(1, "explain machine.spec --eval 'Down(8000)' --depth 3");
    assert_eq!(root(&report)["rule"], "l3/nat-div");
    assert_eq!(each(root(&report), "l3/eval-local", "conclusion"), ["0", "1"]);
}

#[test]
fn what_is_cut_is_counted_and_can_be_asked_for() {
    let (folder, run) =
        (folder(), "explain machine.spec --eval 'for i in 1 .. 5000 do pc <- pc + i' --dynamic");
    let report = folder.json(0, &format!("{run} --depth 1 --width 6"));
    let premises = root(&report)["premises"].as_array().unwrap();
    assert_eq!((premises.len(), height(root(&report))), (7, 1));
    let accounted =
        premises.iter().map(|it| it.get("size").unwrap_or(&it["omitted"]).as_u64().unwrap());
    assert_eq!(root(&report)["size"], 1 + accounted.sum::<u64>());
    assert_eq!(
        (&premises[6]["cut"], &premises[6]["detail"]),
        (&json!(true), &json!("pc ← 12502500"))
    );

    let further = folder.json(0, &format!("{run} --depth 2 --node {}", premises[6]["node"]));
    assert_eq!(each(&further, "l3/eval-local", "conclusion"), ["5000"]);
}

#[test]
fn a_late_step_of_a_long_run_needs_few_nodes() {
    let run = "explain counter.hll --inputs ticks.csv --steps 9000 --last --output count";
    let report = folder().json(0, &format!("{run} --at-step 8500 --depth 9 --max-nodes 500"));
    assert_eq!(each(&report, "hll/eval-memory-next", "conclusion"), ["8499", "8498", "8497"]);
}

#[test]
fn too_many_nodes_are_no_verdict() {
    let report =
        folder().json(3, "explain counter.hll --inputs ticks.csv --depth 9 --max-nodes 20");
    assert_eq!(
        (&report["status"], &report["error"]["limit"]),
        (&json!("exhausted"), &json!("max_nodes"))
    );
    let report = folder().json(3, "explain machine.spec --eval 'Down(99)' --max-recursion 9");
    assert_eq!(report["error"]["limit"], "max_recursion");
    let report = folder().json(3, "explain counter.hll --inputs ticks.csv --output '9^9^9^9'");
    assert_eq!(report["error"]["limit"], "max_integer_bits");
}

#[test]
fn a_finding_an_expectation_and_a_tool_lead_to_the_first_value_that_differs() {
    let folder = folder();
    let step = |n: u64, pair| json!({"outputs": [n, pair], "constraints": [], "obligations": []});
    let wrong = json!({"status": "ok", "result": {"steps": [step(0, [0, 1]), step(1, [1, 7]), step(9, [9, 9])]}});
    let case = json!({"language": "hll", "files": ["counter.hll"], "run": {"inputs": [{"tick": true}], "steps": 3}});
    let with = |key: &str, value: Value| {
        let mut case = case.clone();
        case[key] = value;
        case.to_string()
    };
    folder.write("expected.json", &with("expect", wrong.clone()));
    folder.write("finding.json", &with("finding", json!({"kind": "result", "tool": wrong})));
    folder.write("plain.json", &case.to_string());
    folder.write("wrong", &wrong.to_string());
    for (line, other) in [
        ("expected.json", "expected"),
        ("finding.json", "tool"),
        ("plain.json --tool 'sh -c \"cat wrong\"'", "tool"),
    ] {
        let report = folder.json(1, &format!("explain {line}"));
        let difference =
            ["with", "path", "reference", "other"].map(|key| &report["difference"][key]);
        assert_eq!(json!(difference), json!([other, "result.steps[1].outputs[1][1]", 2, 7]));
        assert_eq!(report["subject"], "pair at step 1");
        assert_eq!(
            (&root(&report)["conclusion"], &root(&report)["detail"]),
            (&json!("2"), &json!("component [1]"))
        );
    }
    assert!(folder.run("explain finding.json").stdout.contains("tool, as recorded  7"));
    // What a case records says nothing of another run.
    folder.json(0, "explain finding.json --steps 4");
}

#[test]
fn a_question_that_has_no_answer_is_refused() {
    let folder = folder();
    for (options, message) in [
        ("--output cuont", "no stream or output is called `cuont`; there are: count, pair"),
        ("--output count --at-step 4", "does not reach step 4: its last step is 3"),
        ("--at other.hll:1", "not one of the program's files"),
        ("--at counter.hll:99", "no line 99"),
        ("--at counter.hll:3", "no judgment starts at counter.hll:3"),
        ("--at counter.hll", "expected FILE:LINE"),
        ("--node 99999", "no node 99999"),
        ("--html counter.hll", "exists already"),
    ] {
        folder.refuses(&format!("explain counter.hll --inputs ticks.csv {options}"), message);
    }
    assert_eq!(folder.read("counter.hll"), COUNTER);
}

#[test]
fn the_premise_that_fails_is_marked_among_those_of_its_rule() {
    let design = |body: &str| {
        format!(
            "entity e is port (o : out natural range 0 to 3); end; architecture a of e is
             constant big : natural := 2147483647; {body} end;"
        )
    };
    for (file, text, options, premise) in [
        ("m.hll", "Outputs: true + 1;", "", Some("e : int @ b")),
        ("m.hll", "Outputs: 1 + true;", "", Some("e' : int @ b'")),
        ("m.hll", "Inputs: int [0, 3] n; Outputs: 1 << n;", "", Some("b' ≥ 1")),
        (
            "m.hll",
            "Definitions: X(a) := a; X(a) := a;",
            "",
            Some("at most one gives its later values"),
        ),
        ("m.spec", "nat f = if 0n1 then 1 else 2", "", Some("c : bool")),
        ("m.spec", "nat f = if true then 1 else false", "", Some("b : τ")),
        ("m.spec", "int f (n :: int) = 1 div n", "--eval 'f (0)'", Some("j ≠ 0")),
        ("m.spare", "domains S = powerset of Absent;", "", Some("D is declared")),
        (
            "m.spare",
            "domains N = integer; F = function N --> N; S = powerset of F;",
            "",
            Some("D holds no function"),
        ),
        ("m.hll", "Outputs: true -> 3 -> true;", "", Some("e : bool @ b")),
        ("m.spec", "nat f (x :: nat) = 1 div x", "--eval 'f (0)'", Some("n ≠ 0")),
        (
            "m.spec",
            "define A = nothing define A > B = nothing",
            "",
            Some("each group of G is new or in its earlier place"),
        ),
        ("m.vhd", &design("begin o <= '1';"), "", Some("e has the base type and lengths of s")),
        ("m.vhd", &design("begin o <= big;"), "--steps 1", Some("v ∈ Δ(s)")),
        // The addition's premise fails, and the rejection is by the constant's rule.
        ("m.vhd", &design("constant c : natural := big + 1; begin"), "", None),
    ] {
        let (folder, line) = (Folder::with(&[(file, text)]), format!("explain {file} {options}"));
        assert_eq!(folder.json(1, &line)["failed_premise"].as_str(), premise, "{text}");
        let shown = folder.run(&line).stdout;
        let marked = shown.lines().filter_map(|line| line.trim().strip_suffix("  ◀ does not hold"));
        assert_eq!(marked.collect::<Vec<_>>(), Vec::from_iter(premise), "{shown}");
    }
}
