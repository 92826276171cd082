//! Data types, dimensions and declarators.

use super::cursor::Parser;
use crate::aig::Signedness;
use crate::limits;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::{
    Aggregate, BaseType, DataType, Declarator, Dimension, Enum, ExprKind, TypeKeyword,
};

fn simple_type(spelling: &str) -> Option<BaseType> {
    Some(BaseType::Keyword(match spelling {
        "bit" => TypeKeyword::Bit,
        "logic" | "reg" => TypeKeyword::Logic,
        "byte" => TypeKeyword::Byte,
        "shortint" => TypeKeyword::Shortint,
        "int" => TypeKeyword::Int,
        "longint" => TypeKeyword::Longint,
        "integer" => TypeKeyword::Integer,
        "time" => TypeKeyword::Time,
        "real" | "realtime" => TypeKeyword::Real,
        "string" => TypeKeyword::String,
        "void" => TypeKeyword::Void,
        "untyped" => TypeKeyword::Untyped,
        "shortreal" => return Some(BaseType::Unmodelled("a `shortreal`")),
        "event" => return Some(BaseType::Unmodelled("an `event`")),
        "chandle" => return Some(BaseType::Unmodelled("a `chandle`")),
        _ => return None,
    }))
}

pub fn starts_type(spelling: &str) -> bool {
    matches!(spelling, "struct" | "union" | "enum" | "type" | "virtual")
        || simple_type(spelling).is_some()
}

/// Whether nothing at all was written for it.
pub fn is_absent(ty: &DataType) -> bool {
    matches!(ty.base, BaseType::Implicit) && ty.signing.is_none() && ty.packed.is_empty()
}

impl Parser<'_> {
    /// Whether a type's name comes next, to judge by the name that follows it.
    pub(super) fn at_named_type(&self) -> bool {
        // Yosys lets it stand in parentheses.
        if self.at("(") {
            let after = self.past_brackets(self.position).unwrap_or(0);
            let is_one_name = after == self.position + 3
                || after == self.position + 5 && self.spelling_at(self.position + 2) == "::";
            return is_one_name && self.is_name_at(self.position + 1) && self.is_name_at(after);
        }
        if !self.at_name() && self.token().text != "$unit" {
            return false;
        }
        let mut position = self.past_class_parameters(self.position + 1);
        while matches!(self.spelling_at(position), "::" | ".") && self.is_name_at(position + 1) {
            position = self.past_class_parameters(position + 2);
        }
        self.is_name_at(self.past_dimensions(position))
    }

    /// The type before a name that is declared. It may be implicit.
    pub(super) fn optional_type(&mut self) -> Fallible<DataType> {
        if starts_type(self.next()) || self.at_named_type() {
            return self.data_type();
        }
        let (start, first) = (self.position, self.span());
        Ok(DataType {
            base: BaseType::Implicit,
            signing: self.signing(),
            packed: self.dimensions()?,
            span: if self.position == start {
                first
            } else {
                self.since(first)
            },
        })
    }

    pub(super) fn data_type(&mut self) -> Fallible<DataType> {
        self.nested(|parser| {
            let first = parser.span();
            let (base, signing) = match parser.next() {
                "struct" | "union" => parser.aggregate()?,
                _ => (parser.base_type()?, parser.signing()),
            };
            Ok(DataType {
                base,
                signing,
                packed: parser.dimensions()?,
                span: parser.since(first),
            })
        })
    }

    fn signing(&mut self) -> Option<Signedness> {
        if self.eat("signed") {
            Some(Signedness::Signed)
        } else {
            self.eat("unsigned").then_some(Signedness::Unsigned)
        }
    }

    fn base_type(&mut self) -> Fallible<BaseType> {
        if let Some(simple) = simple_type(self.next()) {
            self.bump();
            Ok(simple)
        } else if self.eat("enum") {
            self.enumeration().map(BaseType::Enum)
        } else if self.eat("type") {
            self.expect("(")?;
            let operand = self.expression()?;
            self.expect(")")?;
            Ok(BaseType::TypeOf(Box::new(operand)))
        } else if self.eat("virtual") {
            self.eat("interface");
            self.named_type()?;
            Ok(BaseType::Unmodelled("a virtual interface"))
        } else if self.eat("(") {
            let named = self.named_type()?;
            self.expect(")")?;
            Ok(named)
        } else {
            self.named_type()
        }
    }

    fn named_type(&mut self) -> Fallible<BaseType> {
        if !self.at_name() && self.token().text != "$unit" {
            return Err(self.expected("a type"));
        }
        let first = self.span();
        let kind = self.scoped_name()?;
        if let ExprKind::Name(name) = &kind {
            self.shared.referenced.insert(name.text.clone());
        }
        let after = self.past_class_parameters(self.position);
        let is_class = after != self.position || matches!(kind, ExprKind::Unmodelled(_));
        let mut path = self.expr_since(first, kind);
        self.position = after;
        while self.spelling_at(self.past_dimensions(self.position)) == "." {
            self.deepen()?;
            let kind = if self.at(".") {
                self.member(path)?
            } else {
                self.select(path)?
            };
            path = self.expr_since(first, kind);
        }
        Ok(if is_class {
            BaseType::Unmodelled("a class")
        } else {
            BaseType::Named(Box::new(path))
        })
    }

    fn aggregate(&mut self) -> Fallible<(BaseType, Option<Signedness>)> {
        let is_union = self.bump().text == "union";
        let unmodelled = match self.next() {
            "tagged" if is_union => Some("a tagged union"),
            "soft" if is_union => Some("a soft union"),
            _ => None,
        };
        self.position += usize::from(unmodelled.is_some());
        let is_packed = self.eat("packed");
        let signing = self.signing();
        let after = self.past_brackets(self.position);
        self.expect("{")?;
        // The semicolons of the other fields must not be taken for the end of the declaration.
        let fields = self.fields().inspect_err(|_| {
            self.position = self.position.max(after.unwrap_or(0));
        })?;
        let aggregate = BaseType::Aggregate(Aggregate {
            is_union,
            is_packed,
            fields,
        });
        Ok((unmodelled.map_or(aggregate, BaseType::Unmodelled), signing))
    }

    fn fields(&mut self) -> Fallible<Vec<(DataType, Vec<Declarator>)>> {
        let mut fields = vec![];
        while fields.is_empty() || !self.eat("}") {
            self.attributes()?;
            if !self.eat("rand") {
                self.eat("randc");
            }
            fields.push((self.data_type()?, self.list(Self::declarator)?));
            self.semicolon()?;
            while self.eat(";") {}
        }
        Ok(fields)
    }

    fn enumeration(&mut self) -> Fallible<Enum> {
        let base = match self.next() {
            "{" => None,
            "[" | "signed" | "unsigned" => Some(Box::new(self.optional_type()?)),
            _ => Some(Box::new(self.data_type()?)),
        };
        self.expect("{")?;
        if self.at("}") {
            return Err(self.expected("a name"));
        }
        let mut members = vec![];
        self.each_until("}", |parser| {
            members.push(parser.declarator()?);
            Ok(())
        })?;
        self.bump();
        Ok(Enum { base, members })
    }

    pub(super) fn dimensions(&mut self) -> Fallible<Vec<Dimension>> {
        let mut dimensions = vec![];
        while self.at("[") {
            if dimensions.len() == limits::RANK {
                return Err(self.too_many_dimensions());
            }
            // Most types have one, and room for four would double the size of a netlist.
            dimensions.reserve_exact(1);
            dimensions.push(self.dimension()?);
        }
        Ok(dimensions)
    }

    fn too_many_dimensions(&self) -> Diagnostic {
        self.failure.set(self.position);
        let message = format!(
            "this has more dimensions than the limit of {}",
            limits::RANK
        );
        Diagnostic::past_limit(self.span(), message)
    }

    fn dimension(&mut self) -> Fallible<Dimension> {
        let first = self.span();
        if matches!(self.after_next(), "]" | "*" | "$") {
            self.skip_brackets()?;
            return Ok(Dimension::Dynamic(self.since(first)));
        }
        self.bump();
        let left = self.expression()?;
        let dimension = if self.eat(":") {
            Dimension::Range(left, self.expression()?)
        } else {
            Dimension::Size(left)
        };
        self.expect("]")?;
        Ok(dimension)
    }

    pub(super) fn declarator(&mut self) -> Fallible<Declarator> {
        Ok(Declarator {
            name: self.name()?,
            unpacked: self.dimensions()?,
            value: self.value()?,
        })
    }
}
