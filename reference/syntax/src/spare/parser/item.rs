//! Parses the four sections: domains, auxiliary functions, semantic functions and equations.

use super::{Grammar, Parsed, Parser};
use crate::spare::lexer::Kind;
use crate::spare::tree::{
    Auxiliary, Collect, DomainDeclaration, DomainDefinition, Equation, Item, ItemKind, Name,
    Parameter, Primitive, SemanticDeclaration, Signature,
};

impl Parser<'_> {
    pub(super) fn items(mut self) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        while self.kind() != Kind::End {
            let item: fn(&mut Self) -> Parsed<ItemKind> = match self.peek() {
                "domains" => Self::domain_declaration,
                "auxiliary" => Self::auxiliary,
                "semantics" => Self::semantic_declaration,
                "equations" => Self::equation,
                _ => {
                    return Err(self.expected("`domains`, `auxiliary`, `semantics` or `equations`"));
                }
            };
            self.take();
            while !matches!(self.peek(), "" | "domains" | "auxiliary" | "semantics" | "equations") {
                let start = self.span();
                let kind = item(&mut self)?;
                self.expect(";")?;
                items.push(Item { kind, span: self.since(start) });
            }
        }
        Ok(items)
    }

    fn domain_name(&mut self) -> Parsed<Name> {
        self.name("the name of a domain")
    }

    fn domain_declaration(&mut self) -> Parsed<ItemKind> {
        let names = self.separated(",", Self::domain_name)?;
        self.expect("=")?;
        let definition = self.domain_definition()?;
        let mut ordering = Vec::new();
        if self.eat("ordered") {
            self.expect("by")?;
            self.expect("(")?;
            ordering = self.separated(",", Self::order_tuple)?;
            self.expect(")")?;
        }
        Ok(ItemKind::Domain(DomainDeclaration { names, definition, ordering }))
    }

    fn order_tuple(&mut self) -> Parsed<(Name, Name)> {
        self.expect("<")?;
        let below = self.string()?;
        self.expect(",")?;
        let above = self.string()?;
        self.expect(">")?;
        Ok((below, above))
    }

    fn domain_definition(&mut self) -> Parsed<DomainDefinition> {
        if self.at_name() {
            return self.primitive_product_or_union();
        }
        if self.eat("{") {
            let values = self.separated(",", Self::string)?;
            self.expect("}")?;
            Ok(DomainDefinition::Enumeration(values))
        } else if self.eat("lifted") {
            self.domain_name().map(DomainDefinition::Lifted)
        } else if self.eat("topped") {
            self.domain_name().map(DomainDefinition::Topped)
        } else if self.eat("powerset") {
            self.expect("of")?;
            self.domain_name().map(DomainDefinition::Powerset)
        } else if self.eat("list") {
            self.expect("of")?;
            self.domain_name().map(DomainDefinition::List)
        } else if self.eat("store") {
            let key = self.domain_name()?;
            self.expect("-->")?;
            Ok(DomainDefinition::Store { key, value: self.domain_name()? })
        } else if self.eat("function") {
            let none = self.peek() == "-->";
            let parameters =
                if none { Vec::new() } else { self.separated(",", Self::domain_name)? };
            self.expect("-->")?;
            Ok(DomainDefinition::Function { parameters, result: self.domain_name()? })
        } else {
            Err(self.expected("the definition of a domain"))
        }
    }

    fn primitive_product_or_union(&mut self) -> Parsed<DomainDefinition> {
        match self.peek_at(1) {
            "*" => self.separated("*", Self::domain_name).map(DomainDefinition::Product),
            "+" => self.separated("+", Self::domain_name).map(DomainDefinition::Union),
            _ => {
                let name = self.domain_name()?;
                let primitive = Primitive::ALL.into_iter().find(|p| p.text() == name.text);
                primitive.map(DomainDefinition::Primitive).ok_or_else(|| {
                    let advice = "to define two domains alike, write `A, B = ...`";
                    Kind::error(name.span, format!("a domain cannot be another's alias; {advice}"))
                })
            }
        }
    }

    /// `strict A, B --> C`, or only `C`.
    fn signature(&mut self) -> Parsed<Signature> {
        let mut parameters = Vec::new();
        if self.peek() == "strict" || matches!(self.peek_at(1), "," | "-->") {
            parameters = self.separated(",", |parser| {
                Ok(Parameter { strict: parser.eat("strict"), domain: parser.domain_name()? })
            })?;
            self.expect("-->")?;
        }
        Ok(Signature { parameters, result: self.domain_name()? })
    }

    fn auxiliary(&mut self) -> Parsed<ItemKind> {
        let name = self.name("the name of an auxiliary function")?;
        self.expect(":")?;
        let signature = self.signature()?;
        self.expect("is")?;
        Ok(ItemKind::Auxiliary(Auxiliary { name, signature, body: self.expression()? }))
    }

    /// `F[[...]]`
    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(Name, T)> {
        let function = self.name("the name of a semantic function")?;
        (0..2).try_for_each(|_| self.expect("["))?;
        let inside = inside(self)?;
        (0..2).try_for_each(|_| self.expect("]"))?;
        Ok((function, inside))
    }

    fn semantic_declaration(&mut self) -> Parsed<ItemKind> {
        let (name, nonterminal) = self.bracketed(Self::domain_name)?;
        self.expect(":")?;
        let signature = self.signature()?;
        let collect = if self.eat("collect") { Some(self.collect()?) } else { None };
        let external = self.eat("external");
        Ok(ItemKind::Semantic(SemanticDeclaration {
            name,
            nonterminal,
            signature,
            collect,
            external,
        }))
    }

    fn collect(&mut self) -> Parsed<Collect> {
        let powerset = self.eat("powerset");
        if powerset {
            self.expect("of")?;
        }
        let domain = self.domain_name()?;
        let component =
            if self.eat("^") { Some(self.number("a component's number")?) } else { None };
        Ok(Collect { powerset, domain, component })
    }

    fn equation(&mut self) -> Parsed<ItemKind> {
        let (function, (production, children)) = self.bracketed(|parser| {
            let parenthesized = parser.eat("(");
            let production = parser.name_or_keyword("the name of a production")?;
            let mut children = Vec::new();
            while parser.at_name() {
                children.push(parser.domain_name()?);
            }
            if parenthesized {
                parser.expect(")")?;
            }
            Ok((production, children))
        })?;
        self.expect("=")?;
        Ok(ItemKind::Equation(Equation {
            function,
            production,
            children,
            body: self.expression()?,
        }))
    }
}
