//! How start-up, the time of a step and memory grow when a job is ten times the size.

use std::fs;

use crate::measure;

const FACTOR: u64 = 10;

/// A model of some size, and how many steps of it are timed.
struct Job {
    model: String,
    steps: u64,
}

pub fn run() {
    println!(
        "| what grows | from | start-up (ms) | a step (ns) | peak memory (MiB) |\n\
         | --- | ---: | ---: | ---: | ---: |"
    );
    compare("definitions, each called in a step", 200, definitions);
    compare("statements of one function", 500, statements);
    compare("cases of one `match`", 500, cases);
    compare("steps, each leaving garbage", 1_000_000, steps);
    compare("words of memory, one written in a step", 1_000_000, memory);
    println!();
}

fn compare(name: &str, size: u64, job: fn(u64) -> Job) {
    let [small, large] = [size, size * FACTOR].map(|size| job(size).figures());
    let cell = |(small, large)| format!("{small:.0} → {large:.0} (×{:.1})", large / small);
    let cells: Vec<String> = small.into_iter().zip(large).map(cell).collect();
    println!("| {name} | {size} | {} |", cells.join(" | "));
}

impl Job {
    /// In the order and the units of the table.
    fn figures(&self) -> [f64; 3] {
        let file = tempfile::NamedTempFile::with_suffix(".spec").expect("a temporary file");
        let model = format!("declare {{ x :: bits(64), n :: bits(64) }}\n{}", self.model);
        fs::write(&file, model).expect("the file is writable");
        // The first fifth of the steps is left out, and with it the compiling of hot code.
        let early = self.steps / 5;
        let [start_up, warm, whole] = [1, early, self.steps].map(|steps| {
            let options = ["run", "--globals=x", &format!("--steps={steps}")];
            measure::best(measure::lockstep().args(options).arg(file.path()))
        });
        let step = (whole.seconds - warm.seconds) / (self.steps - early) as f64;
        [start_up.seconds * 1e3, step * 1e9, whole.peak_mebibytes]
    }
}

fn each(size: u64, text: impl Fn(u64) -> String) -> String {
    (0..size).map(text).collect()
}

/// A statement that depends on all those before it, and branches.
fn stir(index: u64) -> String {
    format!("if n<0> then x <- (x #>> 7) + {index} else x <- x ?? (n * {index})")
}

fn definitions(size: u64) -> Job {
    let operations = each(size, |index| {
        let body = stir(index);
        format!("declare g{index} :: bits(64)\nunit f{index} = {{ {body}; g{index} <- x + n }}\n")
    });
    let calls = each(size, |index| format!("f{index};\n"));
    let model = format!("{operations}unit Next = {{ {calls} n <- n + 1 }}");
    Job { model, steps: 50_000 }
}

fn statements(size: u64) -> Job {
    let body = each(size, |index| stir(index) + ";\n");
    Job { model: format!("unit Next = {{ {body} n <- n + 1 }}"), steps: 200_000_000 / size }
}

fn cases(size: u64) -> Job {
    let arms = each(size, |index| format!("case {index} => {}\n", stir(index)));
    let body = format!("match n mod {size} {{ {arms} case _ => nothing }}; n <- n + 1");
    Job { model: format!("unit Next = {{ {body} }}"), steps: 5_000_000 }
}

fn steps(steps: u64) -> Job {
    let body = "lines <- (\"step \" : [n]) @ (if n<3:0> == 0 then Nil else lines); n <- n + 1";
    Job { model: format!("declare lines :: string list\nunit Next = {{ {body} }}"), steps }
}

fn memory(steps: u64) -> Job {
    let body = "x <- x + MEM(n >>+ 1) + n; MEM(n) <- x; n <- n + 1";
    Job { model: format!("declare MEM :: bits(64) -> bits(64)\nunit Next = {{ {body} }}"), steps }
}
