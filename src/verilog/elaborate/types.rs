//! From the text of a type to its layout.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Symbol};
use super::sizing::ensure_fits;
use crate::aig::Signedness::{Signed, Unsigned};
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{Bounds, Field, Packing, Record, Shape, States, Type};
use crate::verilog::syntax::ast::{self, BaseType, Dimension, TypeKeyword};

impl<'a> Elaborator<'a> {
    pub(super) fn declared_type(
        &mut self,
        scope: ScopeId,
        ty: &'a ast::DataType,
        unpacked: &'a [Dimension],
    ) -> Bound<Type> {
        let element = self.data_type(scope, ty)?;
        self.with_unpacked(scope, element, unpacked)
    }

    pub(super) fn with_unpacked(
        &mut self,
        scope: ScopeId,
        mut ty: Type,
        dimensions: &'a [Dimension],
    ) -> Bound<Type> {
        for dimension in dimensions.iter().rev() {
            let bounds = self.bounds(scope, dimension)?;
            ty = array_of(ty, bounds, Packing::Unpacked, span_of(dimension))?;
        }
        Ok(ty)
    }

    pub(super) fn data_type(&mut self, scope: ScopeId, declared: &'a ast::DataType) -> Bound<Type> {
        let span = declared.span;
        let mut ty = with_room(|| match &declared.base {
            BaseType::Implicit => Ok(Type::BIT),
            BaseType::Keyword(keyword) => keyword_type(*keyword, span),
            BaseType::Named(name) => self.type_named(scope, name),
            BaseType::Aggregate(aggregate) => self.record(scope, aggregate, span),
            BaseType::Enum(definition) => self.enumeration(scope, definition, span),
            BaseType::TypeOf(expr) => self.type_of(scope, expr),
            BaseType::AnyInterface(_) => Err(Fault::at(span, "only a port can be an interface")),
            BaseType::Unmodelled(what) => Err(Fault::unmodelled(span, what)),
        })?;
        // In `struct packed signed {…} [1:0]` the sign is the element's.
        let is_own_sign = matches!(declared.base, BaseType::Aggregate(_));
        if is_own_sign {
            ty.signedness = declared.signing.unwrap_or(Unsigned);
        }
        for dimension in declared.packed.iter().rev() {
            if let Dimension::Size(size) = dimension {
                let error = Diagnostic::at(size.span, "a packed dimension needs both its bounds");
                return Err(error.help("write `[N-1:0]`").into());
            }
            ty = array_of(ty, self.bounds(scope, dimension)?, Packing::Packed, span)?;
        }
        if let Some(signedness) = declared.signing.filter(|_| !is_own_sign) {
            ty.signedness = signedness;
        }
        Ok(ty)
    }

    /// `expr` must be a type.
    pub(super) fn type_named(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Type> {
        match self.meaning(scope, expr)? {
            Symbol::Type(ty) => Ok(ty),
            other => Err(self.misfit(expr.span, &other, "a type")),
        }
    }

    /// `expr` is a type or a value.
    pub(super) fn type_of(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Type> {
        match self.meaning(scope, expr)? {
            Symbol::Type(ty) => Ok(ty),
            other => Ok(self.value_of(scope, other, expr.span)?.ty),
        }
    }

    pub(super) fn bounds(&mut self, scope: ScopeId, dimension: &'a Dimension) -> Bound<Bounds> {
        match dimension {
            Dimension::Range(left, right) => Ok(Bounds {
                left: self.integer(scope, left)?,
                right: self.integer(scope, right)?,
            }),
            Dimension::Size(size) => match self.meaning(scope, size)? {
                Symbol::Type(_) => Err(Fault::unmodelled(size.span, "an associative array")),
                _ => match self.integer(scope, size)? {
                    length @ 1.. => Ok(Bounds {
                        left: 0,
                        right: length - 1,
                    }),
                    length => Err(Fault::at(
                        size.span,
                        format!("an array cannot have {length} elements"),
                    )),
                },
            },
            Dimension::Dynamic(span) => Err(Fault::unmodelled(*span, "an array of no fixed size")),
        }
    }

    fn record(&mut self, scope: ScopeId, aggregate: &'a ast::Aggregate, span: Span) -> Bound<Type> {
        if aggregate.is_union && !aggregate.is_packed {
            return Err(Fault::unmodelled(span, "an unpacked union"));
        }
        let mut fields: Vec<Field> = vec![];
        for (declared, declarators) in &aggregate.fields {
            let element = self.data_type(scope, declared)?;
            for declarator in declarators {
                let name = &declarator.name;
                let ty = self.with_unpacked(scope, element.clone(), &declarator.unpacked)?;
                let first_width = fields.first().map_or(ty.width, |first| first.ty.width);
                let mistake = match () {
                    _ if declarator.value.is_some() => {
                        return Err(Fault::unmodelled(name.span, "a field with a default value"));
                    }
                    _ if aggregate.is_packed && !ty.is_integral() => {
                        "is not packed, and so cannot be a field here"
                    }
                    _ if aggregate.is_union && ty.width != first_width => {
                        "is not as wide as the union's first field"
                    }
                    _ if fields.iter().any(|field| field.name == name.text) => "is declared twice",
                    _ => {
                        let name = name.text.clone();
                        fields.push(Field {
                            name,
                            ty,
                            offset: 0,
                        });
                        continue;
                    }
                };
                return Err(Fault::at(name.span, format!("`{}` {mistake}", name.text)));
            }
        }
        let mut width = 0;
        for field in fields.iter_mut().rev() {
            field.offset = if aggregate.is_union { 0 } else { width };
            width = field.offset + field.ty.width;
        }
        let states = fields.iter().map(|field| field.ty.states).max();
        let record = Record {
            depth: fields
                .iter()
                .map(|field| field.ty.depth())
                .max()
                .unwrap_or(0),
            fields,
            packing: if aggregate.is_packed {
                Packing::Packed
            } else {
                Packing::Unpacked
            },
            is_union: aggregate.is_union,
        };
        let ty = Type {
            width,
            signedness: Unsigned,
            states: states.unwrap_or(States::Four),
            shape: Shape::Record(Rc::new(record)),
        };
        within_limits(ty, span)
    }
}

pub(super) fn array_of(element: Type, bounds: Bounds, packing: Packing, span: Span) -> Bound<Type> {
    if element.width == 0 || packing == Packing::Packed && !element.is_integral() {
        let message = format!("{} cannot be an element of this array", element.describe());
        return Err(Fault::at(span, message));
    }
    within_limits(Type::array(element, bounds, packing), span)
}

fn within_limits(ty: Type, span: Span) -> Bound<Type> {
    if ty.depth() > limits::STRUCT_NESTING {
        let limit = limits::STRUCT_NESTING;
        let message = format!("arrays and structs nest past the limit of {limit} levels");
        return Err(Diagnostic::past_limit(span, message).into());
    }
    ensure_fits(&ty, span)?;
    Ok(ty)
}

pub(super) fn span_of(dimension: &Dimension) -> Span {
    match dimension {
        Dimension::Range(first, _) | Dimension::Size(first) => first.span,
        Dimension::Dynamic(span) => *span,
    }
}

pub(super) fn keyword_type(keyword: TypeKeyword, span: Span) -> Bound<Type> {
    let two_state = |ty| Type {
        states: States::Two,
        ..ty
    };
    Ok(match keyword {
        TypeKeyword::Logic => Type::BIT,
        TypeKeyword::Bit => two_state(Type::BIT),
        TypeKeyword::Byte => two_state(Type::vector(8, Signed)),
        TypeKeyword::Shortint => two_state(Type::vector(16, Signed)),
        TypeKeyword::Int => two_state(Type::integer()),
        TypeKeyword::Longint => two_state(Type::vector(64, Signed)),
        TypeKeyword::Integer => Type::integer(),
        TypeKeyword::Time => Type::unsigned(64),
        TypeKeyword::Real => Type::REAL,
        TypeKeyword::Void => Type::VOID,
        TypeKeyword::String => {
            return Err(Fault::unmodelled(span, "a string that is no parameter"));
        }
        TypeKeyword::Untyped => return Err(Fault::at(span, "a type is needed here")),
    })
}
