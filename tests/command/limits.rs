//! Programs that would run for ever or fill any memory, under a cap on both.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, LOCKSTEP};

/// 1.5 GiB of address space and 30 seconds of processor time, for each process.
const CAPPED: &str = r#"ulimit -v 1572864 && ulimit -t 30 && exec "$0" "$@""#;

const ENGINES: [&str; 2] = ["run --engine reference", "run --engine optimized"];

struct Program {
    file: &'static str,
    text: String,
    options: &'static str,
}

fn hll(text: &str, options: &'static str) -> Program {
    Program { file: "m.hll", text: text.to_owned(), options }
}

fn hvhdl(declarations: &str, statements: &str, options: &'static str) -> Program {
    let text = format!(
        "entity top is generic (n : natural := 0); port (y : out bit); end;
         architecture a of top is signal s : bit; {declarations} begin {statements} end;"
    );
    Program { file: "m.vhd", text, options }
}

fn l3(text: &str, options: &'static str) -> Program {
    Program { file: "m.spec", text: text.to_owned(), options }
}

fn spare(integer: &str, options: &'static str) -> Program {
    let text = format!(
        "domains Root = syntactic; G = function integer --> integer;
         semantics F[[Root]] : integer; equations F[[root]] = {integer};"
    );
    Program { file: "m.spare", text, options }
}

impl Program {
    #[track_caller]
    fn capped(&self, command: &str, exit: i32) -> Value {
        let folder = Folder::with(&[(self.file, &self.text), ("tree", "(root)")]);
        let line = format!("{command} {} {} --format json", self.file, self.options);
        let mut shell = Command::new("sh");
        shell.args(["-c", CAPPED, LOCKSTEP]).args(shell_words::split(&line).unwrap());
        let ran = shell.current_dir(&folder.0).output().unwrap();
        assert_eq!(
            ran.status.code(),
            Some(exit),
            "{line}\n{}",
            String::from_utf8_lossy(&ran.stderr)
        );
        serde_json::from_slice(&ran.stdout).unwrap()
    }

    #[track_caller]
    fn exhausts(&self, commands: &[&str], option: &str) {
        for command in commands {
            let outcome = self.capped(command, 3);
            let message = outcome["error"]["message"].as_str().unwrap_or_default();
            assert!(outcome["status"] == "exhausted" && message.ends_with(option), "{outcome}");
        }
    }
}

#[test]
fn every_command_stops_at_the_nesting_and_the_size_of_a_source() {
    let deep = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
    for program in [
        hll(&format!("Outputs: {deep};"), ""),
        hvhdl("", &format!("y <= {deep};"), ""),
        l3(&format!("nat f = {deep}"), ""),
        spare(&deep, ""),
    ] {
        let commands = ["check", "fmt", "explain", ENGINES[0], ENGINES[1], "run --engine both"];
        program.exhausts(&commands, "--max-nesting");
        Program { options: "--max-source-bytes 1000", ..program }
            .exhausts(&commands, "--max-source-bytes");
    }
}

#[test]
fn a_huge_integer_is_never_computed() {
    for program in [
        hll("Outputs: 9 ^ 9 ^ 9 ^ 9;", ""),
        hll("Inputs: int [8, 9] a; Outputs: a ^ a ^ a ^ a;", "--random 1"),
        l3("nat f = 9 ** (9 ** (9 ** 9))", "--eval f"),
        l3("declare w :: bits(4000000000)", ""),
        spare("(G (fix f . lambda n . f (mult n n))) 9", "--tree tree"),
    ] {
        program.exhausts(&ENGINES, "--max-integer-bits");
    }
}

#[test]
fn a_huge_array_is_never_laid_out() {
    let square = "type r is array (0 to 99999) of bit; type t is array (0 to 99999) of r;";
    for program in [
        hll("Inputs: bool a[10000000000]; Outputs: a;", "--random 1 --max-scalars 100000"),
        hll("Outputs: true;", "--steps 10000000000"),
        hvhdl(&format!("{square} signal huge : t;"), "", ""),
        l3("nat f = Length (PadLeft (0n0, 10000000000, Nil))", "--eval f"),
    ] {
        program.exhausts(&ENGINES, "--max-scalars");
    }
}

#[test]
fn many_long_integers_are_not_all_held() {
    let text = "Inputs: int unsigned 1000000 a[50000]; Outputs: SUM i : [0, 49999] (a[i]) > 5;";
    let program = hll(text, "--random 1 --fuel 1000000");
    program.exhausts(&ENGINES[..1], "--fuel");
    program.exhausts(&ENGINES[1..], "--max-scalars");
}

#[test]
fn endless_recursion_stops() {
    for program in [
        hll("Declarations: int f(int); Definitions: f(n) := f(n + 1) + 1; Outputs: f(0);", ""),
        l3("nat f (n :: nat) = f (n + 1) + 1", "--eval 'f (0)'"),
        spare("fix f . add f 1", "--tree tree"),
    ] {
        program.exhausts(&ENGINES, "--max-recursion");
    }
}

#[test]
fn a_design_that_never_ends_or_never_settles_stops() {
    hvhdl("", "s <= not s;", "").exhausts(&ENGINES, "--max-rounds");
    let again = "g : if n >= 0 generate u : entity work.top generic map (n + 1) port map (y); end generate;";
    hvhdl("", again, "--top top").exhausts(&ENGINES, "--max-nesting");
    for engine in ENGINES {
        let outcome = hvhdl("", "u : entity work.top port map (y);", "").capped(engine, 1);
        assert_eq!(outcome["error"]["message"], "`top` contains itself");
    }
}

#[test]
fn a_long_loop_runs_out_of_fuel() {
    let process = "process (s) begin for i in 0 to 2000000000 loop y <= s; end loop; end process;";
    let doubling = "(G (fix f . lambda n . n = 0 --> 1, add (f (sub n 1)) (f (sub n 1)))) 90";
    for program in [
        hll("Outputs: SUM i : [0, 10000000000] (i);", "--fuel 10000"),
        hvhdl("", process, "--fuel 10000"),
        l3("declare m :: nat -> nat", "--eval 'for i in 0 .. 10 ** 15 do m(i) <- i' --fuel 10000"),
        spare(doubling, "--tree tree --fuel 10000"),
    ] {
        program.exhausts(&ENGINES, "--fuel");
    }
}

#[test]
fn each_variable_of_a_quantifier_costs_fuel() {
    let wide = |count: usize| {
        let more: String = (0..count).map(|n| format!(", j{n} : [0, 0]")).collect();
        hll(&format!("Outputs: ALL i : [0, 999]{more} (true);"), "--fuel 5000")
    };
    wide(2000).exhausts(&ENGINES, "--fuel");
    wide(1).capped("run --engine both", 0);
}

/// Each name is within every limit, and each holds that of its namespace.
fn long_names(options: &'static str) -> Program {
    let names: Vec<_> = (0..50_000).map(|n| format!("a{n}")).collect();
    let (space, names) = ("n".repeat(200_000), names.join(", "));
    hll(&format!("Namespaces: {space} {{ Inputs: {names}; }} Outputs: true;"), options)
}

#[test]
fn every_command_stops_at_the_limit_on_memory() {
    const SMALL: &str = "--max-memory 40000000";
    long_names(SMALL).exhausts(&["prove", "minimize"], "--max-memory");
    for program in [
        hll(&format!("Outputs: 0{};", " + 1".repeat(2_000_000)), SMALL),
        hvhdl("", &format!("y <= s{};", " or s".repeat(2_000_000)), SMALL),
        l3(&format!("nat list f = list {{ 0{} }}", ", 1".repeat(2_000_000)), SMALL),
        spare(&format!("0{}", " + 1".repeat(2_000_000)), SMALL),
    ] {
        program.exhausts(&["check", "fmt", "explain", "run --engine both"], "--max-memory");
    }
}

#[test]
fn the_system_s_limit_on_memory_is_not_reached() {
    let error = &long_names("").capped("run", 3)["error"];
    assert_eq!(error["limit"], "max_memory");
    assert!(error["message"].as_str().unwrap().contains("ulimit -v"), "{error}");
}

#[test]
fn a_worker_that_runs_out_of_memory_costs_one_case() {
    let case = |file: &str| {
        json!({"language": "hll", "files": [file], "run": {"max_memory": 100_000_000}}).to_string()
    };
    let folder = Folder::with(&[
        ("a.hll", &long_names("").text),
        ("a.json", &case("a.hll")),
        ("b.hll", "Outputs: true;"),
        ("b.json", &case("b.hll")),
    ]);
    let report = folder.json(3, "test a.json b.json");
    assert_eq!([&report["passed"], &report["not_judged"]], [1, 1]);
    assert!(report["unjudged"][0]["detail"].as_str().unwrap().contains("--max-memory"));
}

#[test]
fn a_proof_does_not_replay_without_end() {
    let model = format!(
        "Declarations: int [0, 63] c; Definitions: c := 0, (c + 1) % 64; Proof Obligations: {}",
        "c != 40;".repeat(20_000)
    );
    let folder = Folder::with(&[("m.hll", &model)]);
    let ran = folder.run("prove m.hll --time 1s --no-abc --format json");
    let proof: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(proof["obligations"][19_999]["reason"], "time");
}

#[test]
fn warnings_are_not_given_by_the_thousand() {
    let cyclic = |n| {
        format!(r#"E{n}x = {{"a{n}", "b{n}"}} ordered by (<"a{n}", "b{n}">, <"b{n}", "a{n}">);"#)
    };
    let text = format!("domains {}", (0..300).map(cyclic).collect::<String>());
    let outcome = Program { text, ..spare("", "") }.capped("check", 0);
    assert_eq!(outcome["warnings"].as_array().unwrap().len(), 100);
}

#[test]
fn a_limit_gives_test_no_verdict_and_minimize_nothing_to_do() {
    let case = json!({"language": "hll", "files": ["m.hll"]}).to_string();
    let folder = Folder::with(&[("m.hll", "Outputs: 9 ^ 9 ^ 9 ^ 9;"), ("m.json", &case)]);
    let report = folder.json(3, "test m.json");
    assert!(report["unjudged"][0]["detail"].as_str().unwrap().contains("--max-integer-bits"));
    let refusal = folder.json(3, "minimize m.json");
    assert_eq!(refusal["error"]["limit"], "max_integer_bits");
}

#[test]
fn a_proof_stops_at_the_limits_of_a_run() {
    hll("Proof Obligations: 9 ^ 9 ^ 9 ^ 9 > 0;", "")
        .exhausts(&["prove", "explain"], "--max-integer-bits");
    hll("Inputs: bool a[10000000000]; Outputs: a;", "").exhausts(&["prove"], "--max-scalars");
}

#[test]
fn a_set_takes_100_000_members_one_by_one() {
    let fill = "declare s :: nat set
        nat f = { for i in 1 .. 100000 do s <- (i * 7919 mod 65537) insert s; Cardinality (s) }";
    let outcome = l3(fill, "--eval f --globals '' --fuel 1000000").capped(ENGINES[1], 0);
    assert_eq!(outcome["result"]["value"], 65537);
}
