//! The operations on bit-strings (§A.6), strings (§A.7), sets and lists (§A.9).

use lockstep_syntax::l3::types::Type;

use super::code::Code;
use super::expressions::Form;
use super::{Feature, Generator};

const CLASSES: [(&str, &str); 7] = [
    ("alpha", "IsAlpha"),
    ("alphanum", "IsAlphaNum"),
    ("digit", "IsDigit"),
    ("hexdigit", "IsHexDigit"),
    ("lower", "IsLower"),
    ("space", "IsSpace"),
    ("upper", "IsUpper"),
];

fn length(list: &Code) -> Code {
    Code::call("Length", std::slice::from_ref(list))
}

fn is_not_empty(list: &Code) -> Code {
    length(list).infix("<>", Code::atom(0))
}

impl Generator<'_, '_> {
    /// The type of the elements of some list or set that passes a test.
    fn element_where(&mut self, is_set: bool, test: fn(&Self, &Type) -> bool) -> Type {
        let element = |g: &Self, ty: &Type| match ty {
            Type::List(element) if !is_set && test(g, element) => Some((**element).clone()),
            Type::Set(element) if is_set => Some((**element).clone()),
            _ => None,
        };
        let whole = self.type_where(|g, ty| element(g, ty).is_some());
        element(self, &whole).unwrap_or_else(|| self.equality_type())
    }

    pub(super) fn list_type(&mut self) -> Type {
        Type::list(self.element_where(false, |_, _| true))
    }

    fn set_element(&mut self) -> Type {
        self.element_where(true, |_, _| true)
    }

    pub(super) fn list(&mut self, ty: &Type, element: &Type) -> Option<Code> {
        match self.choices.below(26) {
            10.. if ty.is_bit_string() && self.choices.chance(3, 4) => self.bit_string(ty),
            18.. if ty.is_string() => self.string(ty),
            14.. if element.is_string() => Some(self.split(&["fields", "tokens"])),
            _ => self.any_list(ty, element),
        }
    }

    fn any_list(&mut self, ty: &Type, element: &Type) -> Option<Code> {
        let compares = self.is_equality_type(element);
        Some(match self.choices.below(15) {
            0 => self.closed(element).infix("@", self.expression(ty)),
            1 => Code::call("Cons", &[self.expression(element), self.closed(ty)]),
            2 => Code::display("list", &self.some(0, 3, |g| g.expression(element))),
            3 => self.closed(ty).infix(":", self.closed(ty)),
            4 => self.closed(ty).infix(":", self.closed_leaf(ty).infix(":", self.closed_leaf(ty))),
            5 => return self.applied(&["Reverse"], ty),
            6 => return self.applied(&["Concat"], &Type::list(ty.clone())),
            7 => {
                let list = self.closed_leaf(ty);
                self.guarded(is_not_empty(&list), Code::call("Tail", &[list]), ty)
            }
            8 | 9 => {
                let (count, list) = (self.small_nat(6), self.closed_leaf(ty));
                let count =
                    if self.risks() { count } else { Code::call("Min", &[count, length(&list)]) };
                Code::call(self.pick(&["Take", "Drop"]), &[count, list])
            }
            10 | 11 => {
                let name = self.pick(&["Update", "PadLeft", "PadRight"]);
                Code::call(name, &[self.expression(element), self.small_nat(7), self.closed(ty)])
            }
            12 | 13 if compares => return self.named(&["Remove", "RemoveExcept"], ty),
            14 if compares => return self.applied(&["RemoveDuplicates"], ty),
            _ => return None,
        })
    }

    fn bit_string(&mut self, ty: &Type) -> Option<Code> {
        Some(match self.choices.below(9) {
            0..4 => return self.infix(&["+", "&&", "||", "??"], ty),
            4 | 5 => self.closed(ty).infix(self.pick(&["<<", ">>+"]), self.small_nat(10)),
            6 => {
                let bits = self.closed_leaf(ty);
                let rotated = bits.clone().infix("#>>", self.closed(&Type::Nat));
                self.guarded(is_not_empty(&bits), rotated, ty)
            }
            7 => self.closed(ty).infix("^", self.small_nat(3).infix("+", Code::atom(1))),
            _ => {
                let bits = self.choices.range(1..=6);
                let (high, low) = self.range_of(bits, 10);
                self.closed(ty).slice(&high, &low)
            }
        })
    }

    fn string(&mut self, ty: &Type) -> Option<Code> {
        Some(match self.choices.below(4) {
            0 => return self.applied(&["ToLower", "ToUpper"], ty),
            1 => Code::call("Concat", &[self.split(&["fields", "tokens"])]),
            _ => Code::call(self.pick(&["Fst", "Snd"]), &[self.split(&["splitl", "splitr"])]),
        })
    }

    /// A line as a model writes it for its log: words, numbers and strings, some of them padded.
    pub(super) fn line(&mut self) -> Code {
        let first = self.piece();
        self.some(1, 4, Self::piece).into_iter().fold(first, |line, piece| piece.infix(":", line))
    }

    fn piece(&mut self) -> Code {
        let string = Type::string();
        let piece = match self.choices.below(6) {
            0 | 1 => self.text(),
            2 => self.closed_leaf(&string),
            _ => {
                let word = self.word_type();
                let ty = self.pick(&[word.clone(), word, Type::Nat, Type::Int]);
                let cast = self.closed_leaf(&ty).cast();
                self.close(cast, &string)
            }
        };
        if !self.choices.chance(1, 3) {
            return piece;
        }
        let length = Code::atom(self.pick(&[2, 0, 1, 8, 16, 17, 40]));
        Code::call(self.pick(&["PadLeft", "PadRight"]), &[self.character(), length, piece])
    }

    pub(super) fn split(&mut self, splitters: &[&str]) -> Code {
        let (splitter, predicate) = (self.pick(splitters), self.predicate(2));
        Code::operand(format!("{splitter} {predicate} ({})", self.expression(&Type::string())))
    }

    fn predicate(&mut self, depth: usize) -> String {
        match self.choices.below(if depth == 0 { 3 } else { 7 }) {
            0 | 1 => self.pick(&CLASSES).0.to_owned(),
            2 => format!("in {}", Code::display("set", &self.some(1, 3, Self::character))),
            3 => format!("not {}", self.predicate(depth - 1)),
            4 => format!("({})", self.predicate(depth - 1)),
            _ => {
                let connective = self.pick(&["or", "and"]);
                format!("{} {connective} {}", self.predicate(depth - 1), self.predicate(depth - 1))
            }
        }
    }

    pub(super) fn set(&mut self, ty: &Type, element: &Type) -> Option<Code> {
        match self.choices.below(6) {
            0 => Some(self.closed(element).infix("insert", self.expression(ty))),
            1 => Some(Code::display("set", &self.some(0, 4, |g| g.expression(element)))),
            2 => self.applied(&["SetOfList"], &Type::list(element.clone())),
            _ => self.named(&["Union", "Intersect", "Difference"], ty),
        }
    }

    pub(super) fn list_element(&mut self, ty: &Type) -> Option<Code> {
        let list = self.closed_leaf(&Type::list(ty.clone()));
        if self.choices.coin() {
            return Some(self.guarded(is_not_empty(&list), Code::call("Head", &[list]), ty));
        }
        let index = self.closed_leaf(&Type::Nat).infix("mod", Code::atom(3));
        let is_within = index.clone().infix("<", length(&list));
        Some(self.guarded(is_within, Code::call("Element", &[index, list]), ty))
    }

    /// `IsMember` or `IndexOf`.
    pub(super) fn search(&mut self, name: &str) -> Code {
        let element = self.element_where(false, Self::is_equality_type);
        Code::call(name, &[self.closed(&element), self.expression(&Type::list(element))])
    }

    pub(super) fn collection_test(&mut self) -> Option<Code> {
        let forms: [(u32, Form); 7] = [
            (1, |_, _| None),
            (self.weight(Feature::Lists, 3), |g, _| Some(g.search("IsMember"))),
            (self.weight(Feature::Sets, 3), |g, _| {
                let element = g.set_element();
                Some(
                    g.closed(&element)
                        .infix(g.pick(&["in", "notin"]), g.expression(&Type::set(element))),
                )
            }),
            (self.weight(Feature::Sets, 2), |g, _| {
                let ty = g.equality_type();
                let members: Option<Vec<_>> =
                    g.some(1, 5, |g| g.literal(&ty)).into_iter().collect();
                Some(g.closed(&ty).infix(g.pick(&["in", "notin"]), Code::display("set", &members?)))
            }),
            (self.weight(Feature::Sets, 2), |g, _| {
                let ty = Type::set(g.set_element());
                g.named(&["IsSubset"], &ty)
            }),
            (self.weight(Feature::Text, 3), |g, _| {
                g.applied(&CLASSES.map(|(_, name)| name), &Type::Char)
            }),
            (self.weight(Feature::BitStrings, 3), |g, _| {
                Some(g.closed(&Type::bit_string()).bit(&g.small_nat(10)))
            }),
        ];
        self.one_of(&forms, &Type::Bool)
    }

    /// A `nat` that measures or searches a collection.
    pub(super) fn count(&mut self) -> Option<Code> {
        let forms: [(u32, Form); 4] = [
            (1, |_, _| None),
            (self.weight(Feature::Lists, 2), |g, _| {
                let ty = g.list_type();
                g.applied(&["Length"], &ty)
            }),
            (self.weight(Feature::Sets, 2), |g, _| {
                let ty = Type::set(g.set_element());
                g.applied(&["Cardinality"], &ty)
            }),
            (self.weight(Feature::Lists, 2) + self.weight(Feature::Text, 2), |g, ty| {
                Some(g.value_or_default(ty))
            }),
        ];
        self.one_of(&forms, &Type::Nat)
    }

    /// What an option holds, so that the operations which give options count for something.
    pub(super) fn value_or_default(&mut self, ty: &Type) -> Code {
        self.depth += 1;
        let option = self.closed(&Type::option(ty.clone()));
        self.depth -= 1;
        let (name, default) = (self.fresh("v"), self.leaf(ty));
        Code::loose(format!(
            "match {option} {{ case Some({name}) => {name} case None => {default} }}"
        ))
    }
}
