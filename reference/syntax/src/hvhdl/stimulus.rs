//! The environment E_p of §1.6.1: rows of inputs, read against the ports of the top level.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::checked::Program;
use super::options::Options;
use super::shape::{Scalar, Shape};
use crate::rows::{self, BadRow, Part, RandomInput, Row};
use crate::stop::BadRequest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Rising,
    Falling,
}

impl Edge {
    /// In the order of a cycle.
    pub const BOTH: [Edge; 2] = [Edge::Rising, Edge::Falling];

    pub fn name(self) -> &'static str {
        match self {
            Edge::Rising => "rising",
            Edge::Falling => "falling",
        }
    }
}

/// An elaborated input port of the top level.
#[derive(Clone, Debug)]
pub struct InputPort {
    pub name: String,
    pub shape: Shape,
    /// Its value in the default state, which it keeps where it is not given.
    pub default: Vec<Scalar>,
    /// Whether it must be given: the design reads it, and declares no initial value for it.
    pub needed: bool,
}

/// The value of every input at every edge. Inputs are laid end to end, in the order of the ports.
#[derive(Clone, Debug)]
pub struct Stimulus {
    /// For each row that is used, and never none, what is given at each edge.
    rows: Vec<[Given; 2]>,
    defaults: Vec<Scalar>,
    /// One for each scalar, under `random`.
    random: Option<Vec<RandomScalar>>,
}

/// Offsets and values, in ascending order of offset.
type Given = Vec<(usize, Scalar)>;

#[derive(Clone, Copy, Debug)]
struct RandomScalar {
    input: RandomInput,
    low: Scalar,
    count: u64,
}

impl Stimulus {
    pub fn new(
        program: &Program,
        ports: &[InputPort],
        options: &Options,
    ) -> Result<Self, BadRequest> {
        let reader = Reader::new(program, ports, options.random.is_some());
        let no_rows = [Row::new()];
        let rows = if options.inputs.is_empty() { &no_rows[..] } else { &options.inputs };
        let mut read = Vec::new();
        for (_, (index, row)) in (0..options.cycles()).zip(rows.iter().enumerate()) {
            read.push(reader.row(index, row).map_err(|bad| match options.inputs.is_empty() {
                true => BadRequest(bad.cause),
                false => bad.into(),
            })?);
        }
        if read.is_empty() {
            read.push(Default::default());
        }
        Ok(Stimulus {
            rows: read,
            defaults: ports.iter().flat_map(|port| port.default.iter().copied()).collect(),
            random: options.random.map(|seed| random_scalars(seed, ports)),
        })
    }

    /// How many scalars the inputs have together.
    pub fn width(&self) -> usize {
        self.defaults.len()
    }

    /// Whether both edges of the cycle have the same inputs, so that one [`Stimulus::fill`] will do.
    #[inline]
    pub fn holds_through(&self, cycle: u64) -> bool {
        let [rising, falling] = self.row(cycle);
        rising == falling
    }

    /// Writes the inputs at an edge of a cycle, counted from 0. It does not allocate.
    #[inline]
    pub fn fill(&self, cycle: u64, edge: Edge, scalars: &mut [Scalar]) {
        let given = &self.row(cycle)[edge as usize];
        if given.len() < self.width() {
            match &self.random {
                None => scalars.copy_from_slice(&self.defaults),
                Some(random) => {
                    for (scalar, random) in scalars.iter_mut().zip(random) {
                        *scalar = random.low + random.input.small(cycle, random.count) as Scalar;
                    }
                }
            }
        }
        for &(offset, value) in given {
            scalars[offset] = value;
        }
    }

    #[inline]
    fn row(&self, cycle: u64) -> &[Given; 2] {
        &self.rows[cycle.min(self.rows.len() as u64 - 1) as usize]
    }

    /// The row of a cycle, with every input written out.
    pub fn spell_out(&self, ports: &[InputPort], cycle: u64) -> Row {
        let at = |edge| {
            let mut scalars = vec![0; self.width()];
            self.fill(cycle, edge, &mut scalars);
            let mut rest = &scalars[..];
            let cells = ports.iter().map(|port| {
                let (own, others) = rest.split_at(port.default.len());
                rest = others;
                (port.name.clone(), port.shape.write(own))
            });
            cells.collect::<Row>()
        };
        if self.holds_through(cycle) {
            return at(Edge::Rising);
        }
        Edge::BOTH.into_iter().map(|edge| (edge.name().to_owned(), at(edge).into())).collect()
    }
}

/// Whether every cell of every row is a value of the port that its column names.
pub fn check_rows(program: &Program, ports: &[InputPort], rows: &[Row]) -> Result<(), BadRow> {
    let reader = Reader::new(program, ports, true);
    rows.iter().enumerate().try_for_each(|(index, row)| reader.row(index, row).map(drop))
}

fn random_scalars(seed: u64, ports: &[InputPort]) -> Vec<RandomScalar> {
    let scalars = ports.iter().flat_map(|port| {
        let [low, high] = port.shape.leaf_bounds();
        (0..port.default.len()).map(move |offset| RandomScalar {
            input: RandomInput::new(seed, &port.shape.component(&port.name, offset)),
            low,
            count: u64::from(high - low) + 1,
        })
    });
    scalars.collect()
}

struct Reader<'a> {
    program: &'a Program,
    ports: &'a [InputPort],
    /// Each port and the offset of its first scalar.
    by_name: FxHashMap<&'a str, (&'a InputPort, usize)>,
    random: bool,
}

impl<'a> Reader<'a> {
    fn new(program: &'a Program, ports: &'a [InputPort], random: bool) -> Self {
        let placed = ports.iter().scan(0, |next, port| {
            let offset = std::mem::replace(next, *next + port.default.len());
            Some((port.name.as_str(), (port, offset)))
        });
        Reader { program, ports, by_name: placed.collect(), random }
    }

    /// What is given for the rising edge holds for the falling edge, unless that has its own value.
    fn row(&self, index: usize, row: &Row) -> Result<[Given; 2], BadRow> {
        let bad = |part, cause| BadRow { row: index, part, cause };
        let read = |heading: &str, key: &str, cell: &Value, given: &mut Given| {
            let (shape, offset) =
                self.column(key).map_err(|cause| bad(Part::Heading(heading.to_owned()), cause))?;
            let mut scalars = Vec::new();
            let read = match rows::is_empty(cell) {
                true => Err("the cell is empty".to_owned()),
                false => shape.read(cell, &mut scalars),
            };
            given.extend((offset..).zip(scalars));
            read.map_err(|cause| bad(Part::Cell(heading.to_owned()), cause))
        };
        let (mut both, mut own) = (Given::new(), [Given::new(), Given::new()]);
        for (heading, cell) in row {
            let key = heading.trim().to_lowercase();
            let (head, rest) = key.split_once('.').unwrap_or((&key, ""));
            match (Edge::BOTH.into_iter().find(|edge| edge.name() == head), cell) {
                (Some(edge), Value::Object(cells)) if rest.is_empty() => {
                    for (key, cell) in cells {
                        read(key, &key.to_lowercase(), cell, &mut own[edge as usize])?;
                    }
                }
                // A table has no other way to say that this row's value holds for both edges.
                (Some(Edge::Falling), _) if rows::is_empty(cell) && self.column(rest).is_ok() => {}
                (Some(edge), _) if !rest.is_empty() => {
                    read(heading, rest, cell, &mut own[edge as usize])?
                }
                _ => read(heading, &key, cell, &mut both)?,
            }
        }
        self.at_each_edge(both, own).map_err(|cause| bad(Part::Whole, cause))
    }

    fn at_each_edge(
        &self,
        both: Given,
        [rising, falling]: [Given; 2],
    ) -> Result<[Given; 2], String> {
        let rising = overriding(&self.once_each(both)?, self.once_each(rising)?);
        let falling = overriding(&rising, self.once_each(falling)?);
        self.check_complete(&rising)?;
        Ok([rising, falling])
    }

    /// The shape and the offset of a port, or of a component such as `a[2]` or `a(2)`.
    fn column(&self, key: &str) -> Result<(&'a Shape, usize), String> {
        let mut parts = key.split(['[', '(']);
        let name = parts.next().unwrap_or_default().trim_end();
        let &(port, mut offset) = self.by_name.get(name).ok_or_else(|| self.unknown(name))?;
        let mut shape = &port.shape;
        for part in parts {
            let index =
                part.strip_suffix([']', ')']).and_then(|digits| digits.parse::<Scalar>().ok());
            match (shape, index) {
                (Shape::Array { element, low, high, .. }, Some(index))
                    if (*low..=*high).contains(&index) =>
                {
                    offset += (index - low) as usize * element.scalars();
                    shape = element;
                }
                _ => return Err(format!("`{key}` is not a component of the input `{name}`")),
            }
        }
        Ok((shape, offset))
    }

    fn unknown(&self, name: &str) -> String {
        if self.program.clock.as_deref() == Some(name) {
            return format!("`{name}` is the clock, which the simulation drives");
        }
        if self.program.reset.as_ref().is_some_and(|reset| reset.name == name) {
            return format!("`{name}` is the reset, which is active during initialization only");
        }
        let entity = &self.program[self.program.top].entity;
        let names: Vec<_> = self.ports.iter().map(|port| port.name.as_str()).collect();
        match names.is_empty() {
            true => format!("`{name}` is not an input of `{entity}`, which has none"),
            false => {
                format!("`{name}` is not an input of `{entity}`, which has {}", names.join(", "))
            }
        }
    }

    fn once_each(&self, mut given: Given) -> Result<Given, String> {
        given.sort_unstable();
        match given.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(format!("`{}` is given twice", self.component(pair[0].0))),
            None => Ok(given),
        }
    }

    fn component(&self, mut offset: usize) -> String {
        for port in self.ports {
            match offset.checked_sub(port.default.len()) {
                Some(rest) => offset = rest,
                None => return port.shape.component(&port.name, offset),
            }
        }
        unreachable!("every offset is in a port")
    }

    fn check_complete(&self, given: &Given) -> Result<(), String> {
        for port in self.ports.iter().filter(|port| port.needed && !self.random) {
            let start = self.by_name[port.name.as_str()].1;
            let offsets = start..start + port.default.len();
            let is_given =
                |offset: &usize| given.binary_search_by_key(offset, |cell| cell.0).is_ok();
            if let Some(missing) = offsets.clone().find(|offset| !is_given(offset)) {
                let in_part = offsets.into_iter().any(|offset| is_given(&offset));
                let name = if in_part { self.component(missing) } else { port.name.clone() };
                return Err(format!("the input `{name}` is not given; use --inputs or --random"));
            }
        }
        Ok(())
    }
}

fn overriding(base: &Given, mut over: Given) -> Given {
    over.extend(base);
    over.sort_by_key(|cell| cell.0);
    over.dedup_by_key(|cell| cell.0);
    over
}
