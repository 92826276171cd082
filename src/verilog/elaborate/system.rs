//! System functions.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Symbol};
use super::sizing::{cast, converted, unary};
use crate::aig::{Lit, Signedness};
use crate::limits;
use crate::source::Span;
use crate::verilog::design::{Bounds, Builtin, Expr, ExprKind, Packing, RealFunction, Shape, Type};
use crate::verilog::draft::X;
use crate::verilog::syntax::ast::{self, Argument, Name, UnaryOp};

const MATH: &[(&str, RealFunction)] = &[
    ("$ln", |x, _| x.ln()),
    ("$log10", |x, _| x.log10()),
    ("$exp", |x, _| x.exp()),
    ("$sqrt", |x, _| x.sqrt()),
    ("$floor", |x, _| x.floor()),
    ("$ceil", |x, _| x.ceil()),
    ("$sin", |x, _| x.sin()),
    ("$cos", |x, _| x.cos()),
    ("$tan", |x, _| x.tan()),
    ("$asin", |x, _| x.asin()),
    ("$acos", |x, _| x.acos()),
    ("$atan", |x, _| x.atan()),
    ("$sinh", |x, _| x.sinh()),
    ("$cosh", |x, _| x.cosh()),
    ("$tanh", |x, _| x.tanh()),
    ("$asinh", |x, _| x.asinh()),
    ("$acosh", |x, _| x.acosh()),
    ("$atanh", |x, _| x.atanh()),
    ("$itor", |x, _| x),
    ("$pow", f64::powf),
    ("$atan2", f64::atan2),
    ("$hypot", f64::hypot),
];

/// A call of a system function or task.
#[derive(Clone, Copy)]
pub(super) struct SystemCall<'a> {
    pub scope: ScopeId,
    pub name: &'a str,
    pub arguments: &'a [Argument],
    pub span: Span,
}

impl<'a> SystemCall<'a> {
    pub fn optional(self, position: usize) -> Option<&'a ast::Expr> {
        self.arguments.get(position)?.value.as_ref()
    }

    pub fn argument(self, position: usize) -> Bound<&'a ast::Expr> {
        let missing = || Fault::at(self.span, format!("`{}` needs another argument", self.name));
        self.optional(position).ok_or_else(missing)
    }

    pub fn at_most(self, count: usize) -> Bound<Self> {
        match self
            .arguments
            .iter()
            .skip(count)
            .find_map(|extra| extra.value.as_ref())
        {
            Some(ast::Expr {
                kind: ast::ExprKind::Unmodelled(what),
                span,
            }) => Err(Fault::unmodelled(*span, what)),
            Some(extra) => Err(Fault::at(
                extra.span,
                format!("`{}` takes no such argument", self.name),
            )),
            None => Ok(self),
        }
    }

    fn only_argument(self) -> Bound<&'a ast::Expr> {
        self.at_most(1)?.argument(0)
    }

    fn builtin(self, builtin: Builtin, operands: Vec<Expr>, ty: Type) -> Expr {
        Expr::new(ExprKind::Builtin(builtin, operands), ty, self.span)
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn system_function(
        &mut self,
        scope: ScopeId,
        name: &'a Name,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        let name = &*name.text;
        let call = SystemCall {
            scope,
            name,
            arguments,
            span,
        };
        let mut of_operand = |builtin, ty| -> Bound<Expr> {
            let operand = self.self_determined(scope, call.only_argument()?)?;
            let operand = match operand.ty.is_real() {
                true => converted(operand, &Type::integer())?,
                false => operand,
            };
            Ok(call.builtin(builtin, vec![operand], ty))
        };
        match name {
            "$clog2" => of_operand(Builtin::CeilingLog, Type::integer()),
            "$countones" => of_operand(Builtin::CountOnes, Type::integer()),
            "$onehot" => of_operand(Builtin::OneHot, Type::BIT),
            "$onehot0" => of_operand(Builtin::OneHotOrZero, Type::BIT),
            "$isunknown" => of_operand(Builtin::IsUnknown, Type::BIT),
            "$countbits" => self.count_bits(call),
            "$signed" | "$unsigned" => {
                let operand = self.integral(scope, call.only_argument()?)?;
                let sign = if name == "$signed" {
                    Signedness::Signed
                } else {
                    Signedness::Unsigned
                };
                let ty = Type::vector(operand.ty.width, sign);
                Ok(cast(operand, ty, sign))
            }
            "$bits" => Ok(Expr::integer(
                self.type_of(scope, call.only_argument()?)?.width as i64,
                span,
            )),
            "$size"
            | "$left"
            | "$right"
            | "$low"
            | "$high"
            | "$increment"
            | "$dimensions"
            | "$unpacked_dimensions" => self.array_query(call),
            "$past" | "$sampled" | "$rose" | "$fell" | "$stable" | "$changed" | "$past_gclk"
            | "$rose_gclk" | "$fell_gclk" | "$stable_gclk" | "$changed_gclk" => {
                self.sampled_value(call)
            }
            "$isunbounded" => {
                let is_unbounded = self.is_unbounded(scope, call.only_argument()?);
                Ok(Expr::filled(Lit::from(is_unbounded), Type::BIT, span))
            }
            // As the default of a checker's port.
            "$inferred_disable" => {
                let outer = self
                    .scopes
                    .as_instance(scope)
                    .and_then(|checker| checker.outer);
                let misplaced = || Fault::at(span, "this can only be the default of an argument");
                self.inferred_disable(outer.ok_or_else(misplaced)?, span)
            }
            "$anyconst" | "$anyseq" => {
                let builtin = if name == "$anyconst" {
                    Builtin::AnyConstant
                } else {
                    Builtin::AnySequence
                };
                let Some(width) = call.at_most(1)?.optional(0) else {
                    return Ok(call.builtin(builtin, vec![], Type::BIT));
                };
                let ty = Type::unsigned(
                    self.integer(scope, width)?
                        .clamp(1, limits::PACKED_BITS as i64) as usize,
                );
                Ok(cast(
                    call.builtin(builtin, vec![], ty.clone()),
                    ty,
                    Signedness::Unsigned,
                ))
            }
            "$allconst" | "$allseq" => Err(Fault::at(span, format!("`{name}` is not supported"))),
            "$initstate" => Ok(call.builtin(Builtin::FirstCycle, vec![], Type::BIT)),
            "$global_clock" => Ok(call.builtin(Builtin::GlobalClock, vec![], Type::BIT)),
            "$random" if arguments.is_empty() => {
                Ok(call.builtin(Builtin::Random, vec![], Type::integer()))
            }
            "$urandom" if arguments.is_empty() => {
                Ok(call.builtin(Builtin::Random, vec![], Type::unsigned(32)))
            }
            _ => self.real_function(call),
        }
    }

    fn real_function(&mut self, call: SystemCall<'a>) -> Bound<Expr> {
        let mut real = |position| self.assigned(call.scope, call.argument(position)?, &Type::REAL);
        match call.name {
            "$rtoi" => {
                let whole =
                    call.builtin(Builtin::Math(|x, _| x.trunc()), vec![real(0)?], Type::REAL);
                converted(whole, &Type::integer())
            }
            "$realtobits" => Ok(real(0)?.part(0, Type::unsigned(64), call.span)),
            "$bitstoreal" => {
                let bits = self.assigned(call.scope, call.only_argument()?, &Type::unsigned(64))?;
                Ok(bits.part(0, Type::REAL, call.span))
            }
            name => {
                let Some(&(_, function)) = MATH.iter().find(|(known, _)| *known == name) else {
                    return Err(Fault::unmodelled(call.span, &format!("`{name}`")));
                };
                let count = 1 + usize::from(matches!(name, "$pow" | "$atan2" | "$hypot"));
                call.at_most(count)?;
                let operands = (0..count).map(real).collect::<Bound<_>>()?;
                Ok(call.builtin(Builtin::Math(function), operands, Type::REAL))
            }
        }
    }

    /// No bit is ever `x` or `z`.
    fn count_bits(&mut self, call: SystemCall<'a>) -> Bound<Expr> {
        let value = self.integral(call.scope, call.argument(0)?)?;
        let mut counted = vec![];
        for position in 1..call.arguments.len().max(2) {
            let digit = self.integral(call.scope, call.argument(position)?)?;
            counted.extend(self.evaluate(&digit)?.first());
        }
        let width = value.ty.width as i64;
        let value = match (counted.contains(&Lit::FALSE), counted.contains(&Lit::TRUE)) {
            (false, false) => return Ok(Expr::integer(0, call.span)),
            (true, true) => return Ok(Expr::integer(width, call.span)),
            (true, false) => unary(UnaryOp::Complement, value, call.span)?,
            (false, true) => value,
        };
        Ok(call.builtin(Builtin::CountOnes, vec![value], Type::integer()))
    }

    fn array_query(&mut self, call: SystemCall<'a>) -> Bound<Expr> {
        let subject = call.at_most(2)?.argument(0)?;
        let ty = match self.meaning(call.scope, subject)? {
            Symbol::Scopes(elements)
                if let Some(((&left, _), (&right, _))) = elements.first().zip(elements.last()) =>
            {
                Type::array(Type::BIT, Bounds { left, right }, Packing::Unpacked)
            }
            _ => self.type_of(call.scope, subject)?,
        };
        let dimensions = dimensions(&ty);
        let unpacked =
            std::iter::successors(ty.unpacked_array(), |array| array.element.unpacked_array());
        let number = match call.optional(1) {
            Some(number) => self.integer(call.scope, number)?,
            None => 1,
        };
        let bounds = usize::try_from(number - 1)
            .ok()
            .and_then(|position| dimensions.get(position));
        let value = match (call.name, bounds) {
            ("$dimensions", _) => dimensions.len() as i64,
            ("$unpacked_dimensions", _) => unpacked.count() as i64,
            (_, None) => return Ok(Expr::filled(X, Type::integer(), call.span)),
            ("$left", Some(bounds)) => bounds.left,
            ("$right", Some(bounds)) => bounds.right,
            ("$low", Some(bounds)) => bounds.low(),
            ("$high", Some(bounds)) => bounds.high(),
            ("$increment", Some(bounds)) => {
                if bounds.ascends() {
                    -1
                } else {
                    1
                }
            }
            (_, Some(bounds)) => bounds.length() as i64,
        };
        Ok(Expr::integer(value, call.span))
    }
}

/// Outermost first. A packed struct or an enum counts as a vector.
pub(super) fn dimensions(ty: &Type) -> Vec<Bounds> {
    let mut dimensions = vec![];
    let mut rest = ty.clone();
    while let Some((bounds, element)) = rest.rows() {
        if matches!(rest.shape, Shape::Bit) && !dimensions.is_empty() {
            break;
        }
        dimensions.push(bounds);
        rest = element;
    }
    dimensions
}
