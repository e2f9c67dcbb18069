//! Files as people save them, and files that must not be lost.

use std::fs;

use serde_json::{Value, json};

use crate::Folder;

/// A program with an accent in a comment, and the options that run it.
struct Sample {
    extension: &'static str,
    text: &'static str,
    options: &'static str,
}

const HLL: Sample = Sample {
    extension: "hll",
    text: "// côté\n@ pragma\nInputs:\n  int [-9, 9] n;\n  bool v[2];\nOutputs:\n  -n;\n  v[1]; // fin\n",
    options: "--random 1",
};
const HVHDL: Sample = Sample {
    extension: "vhd",
    text: "-- côté\nentity top is\n\
           port (n : in natural range 0 to 9 := 0; v : in bit_vector(0 to 1); y : out natural);\nend;\n\
           architecture a of top is begin\n  y <= n when v(1) = '1' else 0;\nend; -- fin\n",
    options: "--random 1",
};
const L3: Sample = Sample {
    extension: "spec",
    text: "-- côté\ndeclare s :: string\nunit Next = s <- \"=é\" -- fin\n",
    options: "--steps 2 --trace",
};
const SPARE: Sample = Sample {
    extension: "spare",
    text: "// côté\ndomains Root = syntactic;\nsemantics F[[Root]] : integer;\n\
           equations F[[root]] = 7; // fin\n",
    options: "--tree root.tree",
};

fn as_people_save(text: &str) -> [Vec<u8>; 7] {
    let windows = text.replace('\n', "\r\n");
    let marked = || [0xFEFF].into_iter().chain(windows.encode_utf16());
    [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.chars().map(|latin| latin as u8).collect(),
        marked().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_be_bytes).collect(),
        windows.clone().into(),
    ]
}

fn samples() -> Folder {
    Folder::with(&[
        ("m.hll", HLL.text),
        ("m.vhd", HVHDL.text),
        ("m.spec", L3.text),
        ("m.spare", SPARE.text),
        ("root.tree", "; côté\n(root)\n"),
    ])
}

#[test]
fn a_source_gives_one_result_and_keeps_its_comments_however_it_is_saved() {
    let folder = samples();
    for Sample { extension, text, options } in [HLL, HVHDL, L3, SPARE] {
        let clean = folder.json(0, &format!("run m.{extension} {options}"));
        let formatted = folder.run(&format!("fmt m.{extension}")).stdout;
        let kept = ["côté", "fin", "@ pragma"];
        assert_eq!(kept.map(|it| formatted.contains(it)), kept.map(|it| text.contains(it)));
        let name = format!("Modèle 1.{}", extension.to_uppercase());
        for bytes in as_people_save(text) {
            fs::write(folder.0.path().join(&name), bytes).unwrap();
            assert_eq!(folder.json(0, &format!("run '{name}' {options}")), clean, "{extension}");
            assert_eq!(folder.run(&format!("fmt '{name}'")).stdout, formatted);
        }
    }
}

#[test]
fn a_case_and_a_tree_may_be_saved_in_the_same_ways() {
    let folder = samples();
    let case =
        "{\"language\": \"spare\",\n\"files\": [\"m.spare\"],\n\"run\": {\"tree\": \"root\"}}\n";
    for (name, text, line) in [
        ("CASE.JSON", case, "run CASE.JSON"),
        ("saved.tree", "; côté\n(root)\n", "run m.spare --tree saved.tree"),
    ] {
        for bytes in as_people_save(text) {
            fs::write(folder.0.path().join(name), bytes).unwrap();
            assert_eq!(folder.json(0, line)["result"]["value"], 7);
        }
    }
}

#[test]
fn a_slip_in_a_case_is_named() {
    let folder = samples();
    for (fields, message) in [
        (r#""run": {"random": 1}, "steps": 5"#, "`steps` belongs inside `run`"),
        (r#""run": {"random": 1, "steps": "five"}"#, "in `run.steps`: "),
    ] {
        folder
            .write("case.json", &format!(r#"{{"language": "hll", "files": ["m.hll"], {fields}}}"#));
        folder.refuses("run case.json", message);
    }
}

#[test]
fn a_count_in_a_case_may_be_a_string_or_have_a_point() {
    let folder = samples();
    for file in ["m.hll", "m.vhd"] {
        let language = if file == "m.hll" { "hll" } else { "hvhdl" };
        let run = json!({"random": u64::MAX.to_string(), "steps": 2.0});
        folder.write(
            "case.json",
            &json!({"language": language, "files": [file], "run": run}).to_string(),
        );
        let expected = folder.json(0, &format!("run {file} --random {} --steps 2", u64::MAX));
        assert_eq!(folder.json(0, "run case.json"), expected);
    }
}

#[test]
fn a_case_may_hold_a_deep_tree() {
    let length = "domains S = syntactic; semantics F[[S]] : integer;
        equations F[[skip]] = 0; F[[then S1]] = add 1 F[[S1]];";
    let folder = Folder::with(&[("m.spare", length)]);
    let save = |depth: usize| {
        let tree = format!(r#"{}["skip"]{}"#, r#"["then", "#.repeat(depth), "]".repeat(depth));
        let case =
            format!(r#"{{"language": "spare", "files": ["m.spare"], "run": {{"tree": {tree}}}}}"#);
        folder.write("case.json", &case);
    };
    save(9_000);
    assert_eq!(folder.json(0, "run case.json")["result"]["value"], 9_000);
    assert_eq!(folder.json(0, "test case.json")["passed"], 1);
    save(1_000_000);
    folder.refuses("run case.json", "more than 10000 levels");
}

#[test]
fn a_table_gives_the_result_of_its_rows_in_json() {
    let folder = samples();
    folder.write("rows.json", r#"[{"n": 3, "v": [false, true]}, {"n": 4, "v": [true, false]}]"#);
    for program in ["m.hll", "m.vhd"] {
        let expected = folder.json(0, &format!("run {program} --inputs rows.json"));
        for table in [
            "Essai 3, côté nord\n\n v[1] ; n ; v[0]\nTRUE; 3 ;0\n;;\nfalse;+4;1\n",
            "n,v[0],v[1]\n3.000000000000000000e+00,0.000000,1\n4E+00,1,0\n",
            "n\tv\n3.0\t[false, true]\n4\t[1, 0]\n\n",
        ] {
            for bytes in as_people_save(table) {
                fs::write(folder.0.path().join("rows.csv"), bytes).unwrap();
                assert_eq!(folder.json(0, &format!("run {program} --inputs rows.csv")), expected);
            }
        }
    }
}

#[test]
fn a_bad_table_is_refused_at_the_row_that_a_spreadsheet_shows() {
    let folder = samples();
    for (table, message) in [
        ("n,v[0],v[1],k\n1,0,0,0", "rows.csv: row 3, column `k`: "),
        ("n,v[0],v[2]\n1,0,0", "rows.csv: row 3, column `v[2]`: "),
        ("n,v[0],v[1]\n1,0,0\n\n,0,0", "rows.csv: row 6, column `n`: the cell is empty"),
        ("n,v[0],v[1]\n1,0,0\n1,0", "rows.csv: row 5, column `v[1]`: the cell is empty"),
        ("n,v[0],v[1]\n10,0,0", "rows.csv: row 4, column `n`: expected "),
        ("n;v[0];v[1]\n1.000;0;0", "found `1.000`"),
        ("n,v[0],v[1]\n1,0,2", "rows.csv: row 4, column `v[1]`: expected "),
    ] {
        folder.write("rows.csv", &format!("Trial\n\n{table}"));
        for program in ["m.hll", "m.vhd"] {
            folder.refuses(&format!("run {program} --inputs rows.csv --random 1"), message);
        }
    }
}

#[test]
fn a_trace_is_a_table_in_which_no_name_is_a_formula() {
    let folder = samples();
    folder.write("rows.csv", "n,v[0],v[1]\n3,0,1\n");
    for (line, table) in [
        ("m.hll --inputs rows.csv", "step,n,v[0],v[1],'-n\n0,3,false,true,-3\n"),
        (
            "m.vhd --inputs rows.csv",
            "cycle,edge,n,v[0],v[1],y\n,initial,0,false,false,0\n\
             0,rising,3,false,true,3\n0,falling,3,false,true,3\n",
        ),
        ("m.spec --trace", "\u{feff}step,place,value\n0,s,'=é\n"),
    ] {
        folder.json(0, &format!("run {line} --csv trace.csv --force"));
        assert_eq!(folder.read("trace.csv"), table);
    }
    folder.write("quoted.hll", "Inputs: '=1+1'; Outputs: pre('=1+1');");
    folder.write("rows.csv", "'=1+1'\nTRUE\n");
    folder.json(0, "run quoted.hll --inputs rows.csv --csv quoted.csv");
    assert_eq!(folder.read("quoted.csv"), "step,'=1+1',pre('=1+1')\n0,true,nil\n");
}

#[test]
fn a_trace_replaces_an_earlier_one_and_nothing_else() {
    let folder = samples();
    for option in ["--vcd", "--csv"] {
        folder.write("notes", "mine");
        folder.refuses(&format!("run m.hll --random 1 {option} notes"), "--force");
        folder.refuses(&format!("run m.hll --random 1 {option} m.hll"), "--force");
        assert_eq!((folder.read("notes"), folder.read("m.hll")), ("mine".into(), HLL.text.into()));
        folder.json(0, &format!("run m.hll --random 1 {option} notes --force"));
        let first = folder.read("notes");
        folder.json(0, &format!("run m.hll --random 1 --steps 9 {option} notes"));
        assert!(folder.read("notes").len() > first.len());
    }
    folder.refuses("run m.hll --random 1 --save-case other.hll", ".json");
}

#[test]
fn a_reduced_case_takes_the_place_of_no_other_file() {
    let folder = samples();
    folder.write("m-minimized.hll", "mine");
    let line = r#"minimize m.hll --random 1 --out . --tool "sh -c 'exit 1'""#;
    for _ in 0..2 {
        assert_eq!(folder.json(0, line)["case"], "./m-minimized-2.json");
    }
    assert_eq!(folder.read("m-minimized.hll"), "mine");
}

#[test]
fn a_job_that_cannot_be_done_still_prints_one_document() {
    let folder = samples();
    for (line, cause) in [("run absent.hll", "absent.hll"), ("run m.hll --stepz 1", "--stepz")] {
        let document: Value = folder.json(2, line);
        assert_eq!([&document["format"], &document["status"]], [&json!(1), &json!("error")]);
        assert!(document["error"]["message"].as_str().unwrap().contains(cause), "{document}");
    }
}

#[test]
fn there_are_completions_and_a_version() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.run(&format!("completions {shell}")).stdout;
        assert!(script.contains("max-nesting") && !script.contains("worker"), "{shell}");
    }
    assert_eq!(
        folder.run("--version").stdout,
        concat!("lockstep ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn the_languages_are_listed_in_the_help_and_completed() {
    let folder = Folder::with(&[]);
    assert!(folder.run("certify --help").stdout.contains("hll, hvhdl, l3, spare"));
    assert!(folder.run("completions bash").stdout.contains(r#"compgen -W "hll hvhdl l3 spare""#));
}
