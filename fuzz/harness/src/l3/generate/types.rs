//! The types that a case declares and draws on.

use lockstep_syntax::l3::types::{RecordId, RegisterId, SumId, Type, Width};

use super::code::Code;
use super::{Feature, Generator};

#[derive(Default)]
pub struct Types {
    pub sums: Vec<Sum>,
    pub records: Vec<Fields>,
    /// Each with its width.
    pub registers: Vec<(Fields, u32)>,
    /// The types that most variables have, so that they meet.
    pub palette: Vec<Type>,
    /// In a portable case, a global that holds a value of each declared record.
    pub specimens: Vec<(RecordId, String)>,
    synonyms: Vec<(Type, String)>,
    /// A width that has a constant to name it.
    pub constant: Option<(u32, String)>,
}

#[derive(Clone)]
pub struct Sum {
    pub name: String,
    pub constructors: Vec<(String, Option<Type>)>,
}

#[derive(Clone)]
pub struct Fields {
    pub name: String,
    pub fields: Vec<(String, Type)>,
}

/// Makes a compound type, and declares it if it needs that.
type Former<'c, 'b> = fn(&mut Generator<'c, 'b>) -> Type;

const NARROW: [u32; 14] = [8, 1, 2, 3, 4, 5, 7, 12, 16, 31, 32, 33, 63, 64];
const WIDE: [u32; 7] = [65, 128, 64, 127, 129, 192, 257];

impl Generator<'_, '_> {
    pub(super) fn declare_types(&mut self) {
        let enumeration = |name: &str, members: [&str; 4]| Sum {
            name: name.to_owned(),
            constructors: members.map(|member| (member.to_owned(), None)).into(),
        };
        let modes =
            ["roundTiesToEven", "roundTowardPositive", "roundTowardNegative", "roundTowardZero"];
        self.types.sums.push(enumeration("ieee_rounding", modes));
        self.types.sums.push(enumeration("ieee_compare", ["FP_LT", "FP_EQ", "FP_GT", "FP_UN"]));
        let flags = ["DivideByZero", "InvalidOp", "Overflow", "Precision", "Underflow"];
        let fields = flags.map(|flag| (flag.to_owned(), Type::Bool)).into();
        self.types.records.push(Fields { name: "ieee_flags".to_owned(), fields });

        self.choose_scalars();
        let mut formers: Vec<(Feature, Former)> = vec![
            (Feature::Sums, |g| g.declare_sum(false)),
            (Feature::Sums, |g| g.declare_sum(true)),
            (Feature::Casts, |g| g.declare_sum(false)),
            (Feature::Records, Self::declare_record),
            (Feature::Records, Self::declare_record),
            (Feature::Records, Self::tuple_type),
            (Feature::Matches, Self::tuple_type),
            (Feature::Registers, Self::declare_register),
            (Feature::Lists, |g| Type::list(g.any_type())),
            (Feature::Options, |g| Type::option(g.any_type())),
            (Feature::Sets, |g| Type::set(g.equality_type())),
            (Feature::Maps, |g| Type::map(g.equality_type(), g.any_type())),
            (Feature::Maps, |g| Type::map(g.word_type(), g.any_type())),
        ];
        if self.has(Feature::Workloads) {
            formers.push((Feature::Maps, Self::declare_nest));
        }
        self.choices.shuffle(&mut formers);
        formers.retain(|&(feature, _)| self.has(feature));
        for (_, former) in formers.into_iter().take(self.budget / 20) {
            let ty = former(self);
            self.types.palette.push(ty);
        }
        if self.choices.chance(1, 4) {
            let (ty, name) = (self.any_type(), self.fresh("t"));
            let declaration = format!("type {name} = {}", self.show(&ty));
            self.prelude.push(declaration);
            self.types.synonyms.push((ty, name));
        }
    }

    fn choose_scalars(&mut self) {
        let widths = self.some(1, 3, Self::new_width);
        if self.choices.chance(1, 6) {
            let (width, name) = (widths[0], self.fresh("W"));
            self.prelude.push(format!("nat {name} = {} + {} div 2", width - width / 2, width));
            self.types.constant = Some((width, name));
        }
        let mut palette: Vec<Type> = widths.iter().flat_map(|&w| vec![Type::bits(w); 2]).collect();
        palette.extend([Type::Bool, Type::Nat]);
        let flagged = |width| Type::product(vec![Type::Record(RecordId::FLAGS), Type::bits(width)]);
        let precision = self.pick(&[32, 64]);
        let optional = [
            (Feature::Integers, vec![Type::Int, Type::Int, Type::Nat]),
            (Feature::BitStrings, vec![Type::bit_string(); 2]),
            (Feature::Text, vec![Type::string(), Type::string(), Type::Char]),
            (Feature::Floats, vec![Type::bits(32), Type::bits(64), flagged(precision)]),
        ];
        palette.extend(optional.into_iter().filter(|(on, _)| self.has(*on)).flat_map(|(_, ty)| ty));
        self.types.palette = palette;
    }

    pub(super) fn new_width(&mut self) -> u32 {
        let is_wide = self.has(Feature::WideWords) && self.choices.chance(2, 5);
        match self.choices.below(6) {
            5 => self.choices.range(1..=if is_wide { 200 } else { 64 }),
            4 if !is_wide => self.pick(&[1, 63, 64]),
            _ => self.pick(if is_wide { &WIDE } else { &NARROW }),
        }
    }

    pub fn any_type(&mut self) -> Type {
        if !self.widths.is_empty() && self.choices.coin() {
            return Type::Bits(Width::Variable(self.choices.below(self.widths.len())));
        }
        self.choices.pick(&self.types.palette).clone()
    }

    /// A type that passes a test, which `bool` passes.
    pub(super) fn type_where(&mut self, test: impl Fn(&Self, &Type) -> bool) -> Type {
        (0..8).find_map(|_| Some(self.any_type()).filter(|ty| test(self, ty))).unwrap_or(Type::Bool)
    }

    pub(super) fn equality_type(&mut self) -> Type {
        self.type_where(|g, ty| g.is_equality_type(ty))
    }

    pub(super) fn is_equality_type(&self, ty: &Type) -> bool {
        !matches!(ty, Type::Map(..)) && self.parts(ty).iter().all(|ty| self.is_equality_type(ty))
    }

    /// Whether a global may have the type.
    pub(super) fn is_closed(&self, ty: &Type) -> bool {
        !matches!(ty, Type::Bits(Width::Variable(_)))
            && self.parts(ty).iter().all(|ty| self.is_closed(ty))
    }

    fn parts(&self, ty: &Type) -> Vec<Type> {
        match ty {
            Type::Tuple(parts) => parts.to_vec(),
            Type::List(part) | Type::Option(part) | Type::Set(part) => vec![(**part).clone()],
            Type::Map(from, to) => vec![(**from).clone(), (**to).clone()],
            Type::Sum(id) => {
                self.types.sums[id.0].constructors.iter().filter_map(|(_, ty)| ty.clone()).collect()
            }
            Type::Record(_) => self.fields(ty).iter().map(|(_, ty)| ty.clone()).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn fields(&self, ty: &Type) -> &[(String, Type)] {
        match ty {
            Type::Record(id) => &self.types.records[id.0].fields,
            Type::Register(id) => &self.types.registers[id.0].0.fields,
            _ => &[],
        }
    }

    pub(super) fn word_width(&mut self) -> Width {
        match self.type_where(|_, ty| matches!(ty, Type::Bits(_))) {
            Type::Bits(width) => width,
            _ => Width::Fixed(8),
        }
    }

    pub(super) fn word_type(&mut self) -> Type {
        Type::Bits(self.word_width())
    }

    /// The fewest bits that the width can be.
    pub(super) fn least(&self, width: Width) -> u32 {
        match width {
            Width::Fixed(bits) => bits,
            Width::Variable(index) => self.widths[index].least,
        }
    }

    /// How many members it has, if the type is an enumeration.
    pub(super) fn enumerated(&self, ty: &Type) -> Option<usize> {
        let Type::Sum(id) = ty else { return None };
        let constructors = &self.types.sums[id.0].constructors;
        constructors.iter().all(|(_, ty)| ty.is_none()).then_some(constructors.len())
    }

    fn tuple_type(&mut self) -> Type {
        Type::product(self.some(2, 3, Self::any_type))
    }

    fn declare_sum(&mut self, has_arguments: bool) -> Type {
        let name = self.fresh("s");
        let constructors = self.some(1, 6, |g| {
            let argument = (has_arguments && g.choices.chance(2, 3))
                .then(|| Type::product(g.some(1, 2, Self::any_type)));
            (g.fresh("C"), argument)
        });
        let written = constructors.iter().map(|(name, argument)| match argument {
            Some(ty) => format!("{name} :: {}", self.show(ty)),
            None => name.clone(),
        });
        let written = written.collect::<Vec<_>>().join(", ");
        self.prelude.push(format!("construct {name} {{ {written} }}"));
        self.types.sums.push(Sum { name, constructors });
        Type::Sum(SumId(self.types.sums.len() - 1))
    }

    fn declare_record(&mut self) -> Type {
        let types = self.some(1, 4, Self::any_type);
        self.declare_record_of(types)
    }

    /// A map of records that hold a map, which is how a place comes to have two keys.
    fn declare_nest(&mut self) -> Type {
        let mut types = self.some(0, 1, Self::any_type);
        types.push(Type::map(self.equality_type(), self.any_type()));
        self.choices.shuffle(&mut types);
        Type::map(self.equality_type(), self.declare_record_of(types))
    }

    /// Field names are few, so that records and registers share them.
    fn declare_record_of(&mut self, types: Vec<Type>) -> Type {
        let name = self.fresh("rec");
        let fields: Vec<_> = (0..).map(|index| format!("fld{index}")).zip(types).collect();
        let written = fields.iter().map(|(name, ty)| format!("{name} :: {}", self.show(ty)));
        let written = written.collect::<Vec<_>>().join(", ");
        self.prelude.push(format!("record {name} {{ {written} }}"));
        self.types.records.push(Fields { name, fields });
        let id = RecordId(self.types.records.len() - 1);
        if self.is_portable() {
            self.declare_specimen(id);
        }
        Type::Record(id)
    }

    fn declare_register(&mut self) -> Type {
        let (name, width) = (self.fresh("reg"), self.word_width().under(&[]));
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        let mut top = width;
        for bits in self.partition(width, 6) {
            ranges.push((top - 1, top - bits));
            top -= bits;
        }
        self.choices.shuffle(&mut ranges);
        let (mut fields, mut written) = (Vec::new(), Vec::new());
        while !ranges.is_empty() {
            let count = if ranges.len() > 1 && self.choices.chance(1, 3) { 2 } else { 1 };
            let taken = ranges.split_off(ranges.len() - count);
            let bits = taken.iter().map(|(high, low)| high - low + 1).sum();
            let field = match self.choices.below(8) {
                7 if !written.is_empty() => continue,
                6 => self.pick(&["RAZ!", "RAO!", "UNK!"]).to_owned(),
                _ => format!("fld{}", fields.len()),
            };
            let range =
                |&(h, l): &(u32, u32)| if h == l { h.to_string() } else { format!("{h}-{l}") };
            written.push(format!(
                "{} : {field}",
                taken.iter().map(range).collect::<Vec<_>>().join(", ")
            ));
            if !field.ends_with('!') {
                fields.push((field, if bits == 1 { Type::Bool } else { Type::bits(bits) }));
            }
        }
        self.prelude.push(format!("register {name} :: bits({width}) {{ {} }}", written.join("  ")));
        self.types.registers.push((Fields { name, fields }, width));
        Type::Register(RegisterId(self.types.registers.len() - 1))
    }

    /// At most `most` positive numbers that add up to `total`.
    pub(super) fn partition(&mut self, total: u32, most: usize) -> Vec<u32> {
        let mut cuts = self.some(0, most - 1, |g| g.choices.range(0..=total));
        cuts.extend([0, total]);
        cuts.sort_unstable();
        cuts.dedup();
        cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub(super) fn show_width(&mut self, width: Width) -> String {
        match (width, &self.types.constant) {
            (Width::Variable(index), _) => self.widths[index].name.to_owned(),
            (Width::Fixed(bits), Some((same, name))) if bits == *same && self.choices.coin() => {
                name.clone()
            }
            (Width::Fixed(bits), _) => bits.to_string(),
        }
    }

    pub fn show(&mut self, ty: &Type) -> String {
        if let Some((_, name)) = self.types.synonyms.iter().find(|(same, _)| same == ty)
            && self.choices.coin()
        {
            return name.clone();
        }
        match ty {
            Type::Unit => "unit".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Char => "char".to_owned(),
            Type::Nat => "nat".to_owned(),
            Type::Int => "int".to_owned(),
            Type::Bits(width) => format!("bits({})", self.show_width(*width)),
            Type::Tuple(parts) => {
                parts.iter().map(|part| self.show_part(part)).collect::<Vec<_>>().join(" * ")
            }
            Type::List(_) if ty.is_string() => "string".to_owned(),
            Type::List(element) => self.show_part(element) + " list",
            Type::Option(element) => self.show_part(element) + " option",
            Type::Set(element) => self.show_part(element) + " set",
            Type::Map(from, to) => format!("{} -> {}", self.show_part(from), self.show_part(to)),
            Type::Sum(id) => self.types.sums[id.0].name.clone(),
            Type::Record(id) => self.types.records[id.0].name.clone(),
            Type::Register(id) => self.types.registers[id.0].0.name.clone(),
        }
    }

    fn show_part(&mut self, ty: &Type) -> String {
        let text = self.show(ty);
        if text.contains(' ') { format!("({text})") } else { text }
    }

    /// The code with an annotation, if it needs one to have a type of its own.
    pub(super) fn close(&mut self, code: Code, ty: &Type) -> Code {
        match ty {
            _ if !code.is_open => code,
            Type::Bits(width) => code.of_width(&self.show_width(*width)),
            _ => code.of_type(&self.show(ty)),
        }
    }
}
