//! Generates models that are small enough for every run to be explored.
//!
//! All their state is in named memories and in `pre`, which a second file shows as outputs. What a
//! model reads at a step lies at most [`Small::reach`] rows ahead.

use lockstep_syntax::hll::NAME;
use lockstep_syntax::rows::Row;
use lockstep_syntax::{Case, SourceFile};
use serde_json::{Value, json};

use crate::Choices;

/// The labels of `Few` are not consecutive.
const TYPES: &str = "Types:
  enum {red, amber, green} Light;
  sort {p} < First;
  sort {q} < Between;
  sort {r} < Last;
  sort First, Last < Few;
";
/// The rows that a step reads have at most this many values together.
const MOST_WINDOWS: usize = 27;

pub struct Small {
    pub case: Case,
    /// Further outputs, which are each memory at the next step.
    pub probes: SourceFile,
    pub probe_count: usize,
    pub reach: usize,
    /// Every row of inputs, and every choice of the free initial values.
    pub rows: Vec<Row>,
    pub starts: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Bool,
    Range(i64, i64),
    Light,
    Few,
}

impl Type {
    fn text(self) -> String {
        match self {
            Type::Bool => "bool".into(),
            Type::Range(low, high) => format!("int [{low}, {high}]"),
            Type::Light => "Light".into(),
            Type::Few => "Few".into(),
        }
    }

    fn values(self) -> Vec<Value> {
        match self {
            Type::Bool => vec![json!(false), json!(true)],
            Type::Range(low, high) => (low..=high).map(Value::from).collect(),
            Type::Light => vec![json!("red"), json!("amber"), json!("green")],
            Type::Few => vec![json!("p"), json!("r")],
        }
    }

    fn is_like(self, other: Type) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

#[derive(Clone)]
struct Stream {
    name: String,
    ty: Type,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Site {
    /// How many of the streams it may name. The inputs come first, and then the memories.
    visible: usize,
    /// How many more `X` it may have.
    ahead: usize,
    /// It defines a memory, so to stay causal only inputs may stand under `X`.
    in_memory: bool,
}

struct Generator<'c, 'bytes> {
    choices: &'c mut Choices<'bytes>,
    streams: Vec<Stream>,
    inputs: usize,
    /// The inputs and the memories, which do not look ahead by themselves.
    sources: usize,
    /// Each expression that holds state.
    state: Vec<String>,
    risks_nil: bool,
}

pub fn generate(choices: &mut Choices) -> Small {
    let reach = choices.weighted(&[(5, 0), (4, 1), (1, 2)]);
    let risks_nil = choices.chance(2, 5);
    let (streams, state) = (Vec::new(), Vec::new());
    Generator { choices, streams, inputs: 0, sources: 0, state, risks_nil }.model(reach)
}

/// Each row with each value of one more stream.
fn extended(rows: &[Row], name: &str, ty: Type) -> Vec<Row> {
    let with = |row: &Row, value| row.clone().into_iter().chain([(name.into(), value)]).collect();
    rows.iter().flat_map(|row| ty.values().into_iter().map(|value| with(row, value))).collect()
}

impl Generator<'_, '_> {
    fn model(mut self, reach: usize) -> Small {
        let (mut rows, mut starts) = (vec![Row::new()], vec![Row::new()]);
        let mut text = format!("{TYPES}Inputs:\n");
        for number in 0..self.choices.range(1..=3) {
            let ty = self.any_type(5);
            let windows = |ty: &Type| (rows.len() * ty.values().len()).pow(reach as u32 + 1);
            let fits = |ty: &Type| windows(ty) <= if reach == 0 { 12 } else { MOST_WINDOWS };
            if let Some(ty) = [ty, Type::Bool].into_iter().find(fits) {
                text += &self.declare(format!("i{number}"), ty);
                rows = extended(&rows, &format!("i{number}"), ty);
            }
        }
        self.inputs = self.streams.len();
        text += "Declarations:\n";
        for number in 0..self.choices.weighted(&[(1, 0), (4, 1), (4, 2), (2, 3)]) {
            let ty = match number == 0 && self.choices.coin() {
                true => self.range(11),
                false => self.any_type(3),
            };
            text += &self.declare(format!("m{number}"), ty);
        }
        self.sources = self.streams.len();
        text += "Definitions:\n";
        for position in self.inputs..self.sources {
            let Stream { name, ty } = self.streams[position].clone();
            let site = Site { visible: self.sources, ahead: reach.min(1), in_memory: true };
            let next = self.next_value(&name, ty, site);
            text += &match self.choices.below(8) {
                6 | 7 if starts.len() == 1 => {
                    starts = extended(&starts, &format!("I({name})"), ty);
                    format!("  X({name}) := {next};\n")
                }
                5 => {
                    let first = self.stored(ty, 1, Site { visible: position, ..site });
                    format!("  I({name}) := {first};\n  X({name}) := {next};\n")
                }
                0..=3 if let Type::Range(low, _) = ty => format!("  {name} := {low}, {next};\n"),
                _ => format!("  {name} := {}, {next};\n", self.constant(ty)),
            };
            self.state.push(name);
        }
        for number in 0..self.choices.below(3) {
            let ty = self.any_type(6);
            let site = Site { visible: self.streams.len(), ahead: 0, in_memory: false };
            let value = self.stored(ty, 2, site);
            let declaration = self.declare(format!("d{number}"), ty);
            text += &format!("Declarations:\n{declaration}Definitions:\n  d{number} := {value};\n");
        }
        text += &self.observations(Site {
            visible: self.streams.len(),
            ahead: reach,
            in_memory: false,
        });
        let probes: String = self.state.iter().map(|it| format!("  X({it});\n")).collect();
        Small {
            case: Case::new(NAME, vec![SourceFile::new("model.hll", text)]),
            probes: SourceFile::new("state.hll", format!("Outputs:\n{probes}")),
            probe_count: self.state.len(),
            reach,
            rows,
            starts,
        }
    }

    fn observations(&mut self, site: Site) -> String {
        let mut text = "Outputs:\n".to_owned();
        for _ in 0..self.choices.below(3) {
            let ty = self.any_type(4);
            text += &format!("  {};\n", self.expression(ty, 2, site));
        }
        text += "Constraints:\n";
        let mut later = None;
        for _ in 0..self.choices.weighted(&[(4, 0), (4, 1), (2, 2)]) {
            let ahead = self.choices.range(0..=site.ahead as u32) as usize;
            let clause = self.clause(Site { ahead, ..site });
            later = (ahead < site.ahead).then(|| format!("X({clause})")).or(later);
            let initial = if self.choices.chance(1, 4) { "I" } else { "" };
            text += &format!("  {initial}({clause});\n");
        }
        text += "Proof Obligations:\n";
        for _ in 0..self.choices.range(1..=3) {
            text += &match self.choices.below(8) {
                7 => format!("  lambda [2] : [k] := (k = 0 # {});\n", self.clause(site)),
                // What a constraint says of the next step is true only if it holds there too.
                5 | 6 if let Some(later) = &later => {
                    format!("  {later} # {};\n", self.leaf(Type::Bool, site))
                }
                3 | 4
                    if let Some(Stream { name, ty: Type::Range(_, high) }) =
                        self.first_memory() =>
                {
                    format!("  {name} < {high} # {};\n", self.leaf(Type::Bool, site))
                }
                0..3 if let Some(memory) = self.first_memory() => {
                    let (value, or) =
                        (self.constant(memory.ty), self.expression(Type::Bool, 1, site));
                    format!("  {} != {value} # {or};\n", memory.name)
                }
                _ => format!("  {};\n", self.clause(site)),
            };
        }
        text
    }

    fn first_memory(&self) -> Option<Stream> {
        self.streams[self.inputs..self.sources].first().cloned()
    }

    /// A disjunction, since a random Boolean would mostly fail at once.
    fn clause(&mut self, site: Site) -> String {
        let count = self.choices.range(1..=3);
        let parts: Vec<_> = (0..count).map(|_| self.expression(Type::Bool, 2, site)).collect();
        parts.join(" # ")
    }

    fn declare(&mut self, name: String, ty: Type) -> String {
        let line = format!("  {} {name};\n", ty.text());
        self.streams.push(Stream { name, ty });
        line
    }

    fn range(&mut self, most_values: i64) -> Type {
        let low = *self.choices.pick(&[0, 0, 0, 1, -1, -2, -5, 3, 6]);
        Type::Range(low, low + self.choices.range(1..=most_values - 1))
    }

    fn any_type(&mut self, most_values: i64) -> Type {
        let range = self.range(most_values);
        self.choices.weighted(&[(4, Type::Bool), (6, range), (1, Type::Light), (1, Type::Few)])
    }

    fn constant(&mut self, ty: Type) -> String {
        match self.choices.pick(&ty.values()) {
            Value::String(label) => label.clone(),
            other => format!("({other})"),
        }
    }

    /// An integer memory is often a counter, which makes for long counterexamples.
    fn next_value(&mut self, name: &str, ty: Type, site: Site) -> String {
        match ty {
            Type::Range(_, high) if self.choices.chance(2, 3) => {
                let (runs, end) = (self.clause(site), self.stored(ty, 0, site));
                format!("if ~({runs}) then {name} elif {name} = {high} then {end} else {name} + 1")
            }
            _ => self.stored(ty, 2, site),
        }
    }

    /// A value for a stream of this type. It is made to fit, unless nil is wanted.
    fn stored(&mut self, ty: Type, depth: usize, site: Site) -> String {
        let value = self.expression(ty, depth, site);
        match ty {
            Type::Range(low, high) if !self.takes_risk() => match self.choices.coin() {
                true => format!("$min($max({value}, {low}), {high})"),
                false => format!("({low} + $abs({value}) % {})", high - low + 1),
            },
            _ => value,
        }
    }

    fn takes_risk(&mut self) -> bool {
        self.risks_nil && self.choices.chance(1, 3)
    }

    fn expression(&mut self, ty: Type, depth: usize, site: Site) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.leaf(ty, site) };
        match self.choices.below(16) {
            0 | 1 => self.leaf(ty, site),
            2 | 3 if site.ahead > 0 => {
                let visible =
                    if site.in_memory { self.inputs.min(site.visible) } else { site.visible };
                let site = Site { visible, ahead: site.ahead - 1, ..site };
                format!("X({})", self.expression(ty, below, site))
            }
            4 if self.state.len() < 4 => self.pre(ty, below, site),
            5 => {
                let [then, otherwise] = [(); 2].map(|()| self.expression(ty, below, site));
                format!(
                    "(if {} then {then} else {otherwise})",
                    self.expression(Type::Bool, below, site)
                )
            }
            6 => {
                let [first, second] = [(); 2].map(|()| self.expression(ty, below, site));
                let (inspected, is_risky) = (self.leaf(Type::Light, site), self.takes_risk());
                let last = if is_risky { "amber" } else { "_" };
                format!("({inspected} | red => {first} | {last} => {second})")
            }
            _ if ty == Type::Bool => self.boolean(below, site),
            _ if ty.is_like(Type::Range(0, 0)) => self.integer(below, site),
            _ => self.leaf(ty, site),
        }
    }

    fn leaf(&mut self, ty: Type, site: Site) -> String {
        let like = self.streams[..site.visible].iter().filter(|stream| stream.ty.is_like(ty));
        let names: Vec<String> = like.map(|stream| stream.name.clone()).collect();
        match ty {
            _ if !names.is_empty() && self.choices.chance(5, 6) => {
                self.choices.pick(&names).clone()
            }
            _ if site.visible == 0 || self.choices.chance(1, 3) => self.constant(ty),
            _ => {
                let Stream { name, ty: of } =
                    self.choices.pick(&self.streams[..site.visible]).clone();
                let test = format!("({name} = {})", self.constant(of));
                match ty {
                    Type::Bool => test,
                    _ => {
                        format!("(if {test} then {} else {})", self.constant(ty), self.constant(ty))
                    }
                }
            }
        }
    }

    /// A `pre` is a memory, and so is causal whatever it delays. What it starts from is a constant.
    fn pre(&mut self, ty: Type, depth: usize, site: Site) -> String {
        let ty = if ty.is_like(Type::Range(0, 0)) { Type::Range(-1, 1) } else { ty };
        let site = Site { visible: site.visible.min(self.sources), ahead: 0, in_memory: true };
        let delayed = self.stored(ty, depth, site);
        let first =
            if self.takes_risk() { String::new() } else { format!(", {}", self.constant(ty)) };
        let pre = format!("pre<{}>({delayed}{first})", ty.text());
        self.state.push(pre.clone());
        pre
    }

    fn boolean(&mut self, depth: usize, site: Site) -> String {
        let (ty, operators): (_, &[&str]) = match self.choices.below(8) {
            0 => return format!("(~{})", self.expression(Type::Bool, depth, site)),
            1..4 => (Type::Bool, &["&", "#", "->", "<->", "#!"]),
            4 => (self.any_type(4), &["=", "!="]),
            _ => (Type::Range(-2, 6), &["<", "<=", ">", ">=", "=", "!="]),
        };
        let [a, b] = [(); 2].map(|()| self.expression(ty, depth, site));
        format!("({a} {} {b})", self.choices.pick(operators))
    }

    fn integer(&mut self, depth: usize, site: Site) -> String {
        let [a, b] = [(); 2].map(|()| self.expression(Type::Range(-2, 4), depth, site));
        let is_risky = self.takes_risk();
        match self.choices.below(8) {
            0..3 => format!("({a} {} {b})", self.choices.pick(&["+", "-", "*"])),
            3 | 4 => {
                let divisor = if is_risky { b } else { format!("(2 * {b} + 1)") };
                format!("({a} {} {divisor})", self.choices.pick(&["/", "%", "/>", "/<"]))
            }
            5 => {
                let index = if is_risky { b } else { format!("$abs({b}) % 3") };
                format!("((lambda [3] : [n] := n * {a})[{index}])")
            }
            6 if is_risky => format!("(SELECT s : [-1, 3] (s * s = {a}))"),
            6 => format!("(SELECT s : [-1, 3] (s = {a}, {b}))"),
            _ => {
                format!("{}({a}, {b})", self.choices.pick(&["$min", "$max", "$and", "$or", "$xor"]))
            }
        }
    }
}
