//! Nets, static variables and ports.

use super::elaborator::{Elaborator, Job};
use super::fault::{Bound, Fault};
use super::scopes::{Declared, ScopeId, Symbol};
use crate::aig::Signedness;
use crate::limits;
use crate::source::Diagnostic;
use crate::verilog::design::{Expr, ExprKind, Origin, Shape, Type, Variable, VariableId};
use crate::verilog::syntax::ast::{self, BaseType, Direction, Name, NetKind, Storage};

impl<'a> Elaborator<'a> {
    pub(super) fn variable(
        &mut self,
        scope: ScopeId,
        first: Declared<'a>,
        second: Option<Declared<'a>>,
    ) -> Bound<Symbol<'a>> {
        let name = &first.1.name;
        if let Some(symbol) = self.port_by_reference(scope, first)? {
            return Ok(symbol);
        }
        let ty = self.variable_type(scope, first, second)?;
        let (data, declarator) = second.unwrap_or(first);
        let value = declarator.value.as_ref().or(first.1.value.as_ref());
        if let Some(value) = value.filter(|_| data.is_const && !data.is_rand)
            && let Some(constant) = self.constant_variable(scope, value, &ty)
        {
            self.offer_constant(scope, &name.text, &constant);
            return Ok(Symbol::Value(constant));
        }
        if ty.is_real() {
            return Err(Fault::unmodelled(name.span, "a real variable"));
        }

        let port = first
            .0
            .direction
            .or_else(|| self.is_in_header(scope, name).then_some(Direction::Inout));
        let net = match (data.storage, port) {
            (Storage::Net(kind), _) => Some(kind),
            (_, Some(Direction::Input | Direction::Inout)) => Some(NetKind::Wire),
            (Storage::Unsaid, Some(_)) if matches!(data.ty.base, BaseType::Implicit) => {
                Some(NetKind::Wire)
            }
            _ => None,
        };
        let is_in_top = self
            .scopes
            .as_instance(scope)
            .is_some_and(|instance| instance.outer.is_none());
        let origin = match origin_of([first.0, data])? {
            Origin::Design if is_in_top && port == Some(Direction::Input) => Origin::Outside,
            origin => origin,
        };
        if let Some(init) = data
            .attributes
            .iter()
            .find(|attribute| &*attribute.name.text == "init")
            && value.is_none()
        {
            let warning = Diagnostic::at(
                init.name.span,
                "this attribute is for synthesis, and gives no initial value here",
            );
            self.findings.warn(
                "ignored-attribute",
                warning.help("give the value in the declaration"),
            );
        }
        if let Some(value) = value.filter(|_| data.is_rand && origin == Origin::AnySequence) {
            let message = "a free variable has any value in each cycle, also in the first";
            let warning = Diagnostic::at(value.span, message).help("write an `initial assume`");
            self.findings.warn("initial-value", warning);
        }
        let id = self.add_variable(scope, name, ty)?;
        let variable = &mut self.design.variables[id.0];
        (variable.net, variable.port, variable.origin) = (net, port, origin);
        // The value of an input is its default, for an instance that leaves it out.
        if let Some(value) =
            value.filter(|_| port != Some(Direction::Input) || self.is_left_out(scope, name))
        {
            self.layout
                .jobs
                .push_back((scope, Job::Initialiser(id, value)));
        }
        Ok(Symbol::Value(self.variable_expr(id)))
    }

    /// Where a port has two declarations, each may give a part.
    fn variable_type(
        &mut self,
        scope: ScopeId,
        first: Declared<'a>,
        second: Option<Declared<'a>>,
    ) -> Bound<Type> {
        let port = self.declared_type(scope, &first.0.ty, &first.1.unpacked)?;
        let Some((data, declarator)) = second else {
            return Ok(port);
        };
        let mut ty = self.declared_type(scope, &data.ty, &declarator.unpacked)?;
        if matches!(ty.shape, Shape::Bit) {
            ty.shape = port.shape;
            ty.width = port.width;
        } else if !first.0.ty.packed.is_empty() && ty.is_integral() && ty.width != port.width {
            let (name, ours, theirs) = (&declarator.name, ty.width, port.width);
            let message = format!(
                "`{}` has {ours} bits here, and {theirs} as a port",
                name.text
            );
            return Err(Fault::at(name.span, message));
        }
        if port.signedness == Signedness::Signed {
            ty.signedness = Signedness::Signed;
        }
        Ok(ty)
    }

    pub(super) fn add_variable(
        &mut self,
        scope: ScopeId,
        name: &Name,
        ty: Type,
    ) -> Bound<VariableId> {
        let address = self.design.variable_bits();
        if address + ty.width > limits::VERILOG_BITS {
            let (text, limit) = (&name.text, limits::VERILOG_BITS);
            let message =
                format!("with `{text}`, the variables are past the limit of {limit} bits");
            let help = "make the memories smaller with `-D`, or leave one out with `--blackbox`";
            return Err(Diagnostic::past_limit(name.span, message).help(help).into());
        }
        if ty.width == 0 {
            return Err(Fault::at(name.span, format!("`{}` has no bits", name.text)));
        }
        self.design.variables.push(Variable {
            name: name.text.clone(),
            location: self.scopes[scope].location.clone(),
            span: name.span,
            ty,
            address,
            net: None,
            port: None,
            origin: Origin::Design,
        });
        Ok(VariableId(self.design.variables.len() - 1))
    }

    pub(super) fn variable_expr(&self, id: VariableId) -> Expr {
        let variable = self.design.variable(id);
        Expr::new(ExprKind::Variable(id), variable.ty.clone(), variable.span)
    }

    /// Declares the nets that a connection or the target of an `assign` names (clause 6.10).
    pub(super) fn declare_implicit(&mut self, scope: ScopeId, expr: &ast::Expr) -> Bound<()> {
        let name = match &expr.kind {
            ast::ExprKind::Name(name) => name,
            ast::ExprKind::Concatenation(parts) => {
                return parts
                    .iter()
                    .try_for_each(|part| self.declare_implicit(scope, part));
            }
            _ => return Ok(()),
        };
        let kind = self
            .scopes
            .instance(scope)
            .and_then(|(_, instance)| instance.unit.default_net);
        if kind.is_some()
            && self.find(scope, name)?.is_none()
            && self.upward(scope, name)?.is_none()
        {
            let id = self.add_variable(scope, name, Type::BIT)?;
            self.design.variables[id.0].net = kind;
            self.scopes
                .set(scope, name, Ok(Symbol::Value(self.variable_expr(id))));
        }
        Ok(())
    }
}

/// What the attributes and `rand` say.
fn origin_of(declarations: [&ast::Variables; 2]) -> Bound<Origin> {
    for variables in declarations {
        for attribute in variables
            .attributes
            .iter()
            .filter(|attribute| is_on(attribute))
        {
            match &*attribute.name.text {
                "anyconst" => return Ok(Origin::AnyConstant),
                "anyseq" => return Ok(Origin::AnySequence),
                "gclk" => return Ok(Origin::GlobalClock),
                name @ ("allconst" | "allseq") => {
                    return Err(Fault::at(
                        attribute.name.span,
                        format!("`{name}` is not supported"),
                    ));
                }
                _ => {}
            }
        }
        match (variables.is_rand, variables.is_const) {
            (true, true) => return Ok(Origin::AnyConstant),
            (true, false) => return Ok(Origin::AnySequence),
            _ => {}
        }
    }
    Ok(Origin::Design)
}

/// Whether it is anything but `(* name = 0 *)`.
pub(super) fn is_on(attribute: &ast::Attribute) -> bool {
    match attribute.value.as_ref().map(|value| &value.kind) {
        Some(ast::ExprKind::Number(number)) => number.digits.contains(&ast::Digit::One),
        _ => true,
    }
}
