//! System tasks, in processes and at elaboration.

use super::elaborator::Elaborator;
use super::expr::text_of;
use super::fault::{Bound, Fault};
use super::scopes::ScopeId;
use super::system::SystemCall;
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{CheckKind, Expr, Purity, Statement, Type};
use crate::verilog::draft::to_integer;
use crate::verilog::syntax::ast::{self, Argument, Name};

/// How the names of the tasks begin that only print, or that end a simulation.
const SILENT: &[&str] = &[
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$fdisplay",
    "$fwrite",
    "$fstrobe",
    "$fmonitor",
    "$fclose",
    "$fflush",
    "$dump",
    "$finish",
    "$stop",
    "$exit",
    "$info",
    "$warning",
    "$timeformat",
    "$printtimescale",
];

pub fn is_silent(name: &str) -> bool {
    SILENT.iter().any(|start| name.starts_with(start))
}

impl<'a> Elaborator<'a> {
    pub(super) fn system_task(
        &mut self,
        scope: ScopeId,
        name: &'a Name,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Statement> {
        let call = SystemCall {
            scope,
            name: &name.text,
            arguments,
            span,
        };
        match call.name {
            "$readmemh" | "$readmemb" => self.read_memory(call),
            "$error" | "$fatal" => {
                let mut statements = self.effects_of_arguments(call)?;
                let never = Expr::filled(Lit::FALSE, Type::BIT, span);
                statements.push(self.check(CheckKind::Error, None, never, span));
                Ok(Statement::block(statements, span))
            }
            task if is_silent(task) => Ok(Statement::block(self.effects_of_arguments(call)?, span)),
            _ => Ok(Statement::evaluate(
                self.system_function(scope, name, arguments, span)?,
            )),
        }
    }

    /// What is printed does not matter, but an argument may assign something on its way there.
    fn effects_of_arguments(&mut self, call: SystemCall<'a>) -> Bound<Vec<Statement>> {
        let mut statements = vec![];
        for value in call
            .arguments
            .iter()
            .filter_map(|argument| argument.value.as_ref())
        {
            if let ast::ExprKind::Name(name) = &value.kind
                && let Err(error @ Fault::Error(_)) = self.lookup(call.scope, name)
            {
                return Err(error);
            }
            let reach = self.reach_of_exprs(call.scope, [value].into_iter());
            if !reach.targets.is_empty() || reach.waits || reach.has_check() {
                let value = self.self_determined(call.scope, value)?;
                statements
                    .extend((value.purity == Purity::Acts).then(|| Statement::evaluate(value)));
            }
        }
        Ok(statements)
    }

    /// `$error` and its kin as an item (clause 20.11).
    pub(super) fn elaboration_message(
        &mut self,
        scope: ScopeId,
        message: &'a ast::Expr,
    ) -> Bound<()> {
        let ast::ExprKind::System(name, arguments) = &message.kind else {
            return Ok(());
        };
        let skipped = usize::from(&*name.text == "$fatal" && arguments.len() > 1);
        let values = arguments[skipped..]
            .iter()
            .filter_map(|argument| argument.value.as_ref());
        let text = self.formatted(scope, values);
        let finding = Diagnostic::at(
            message.span,
            format!("the design reports `{}`: {text}", name.text),
        );
        match &*name.text {
            "$error" | "$fatal" => return Err(finding.into()),
            "$warning" => self.findings.warn("elaboration", finding),
            task if is_silent(task) => {}
            task => {
                return Err(Fault::at(
                    name.span,
                    format!("`{task}` cannot stand outside a process"),
                ));
            }
        }
        Ok(())
    }

    /// Roughly as `$display` would print constants.
    fn formatted(
        &mut self,
        scope: ScopeId,
        mut values: impl Iterator<Item = &'a ast::Expr>,
    ) -> String {
        let format = values
            .next()
            .and_then(|format| self.shown(scope, format, 's'));
        let mut text = String::new();
        let mut characters = format.as_deref().unwrap_or_default().chars();
        while let Some(character) = characters.next() {
            if character != '%' {
                text.push(character);
                continue;
            }
            match characters.find(|letter| !letter.is_ascii_digit()) {
                Some('m') => text += self.scopes[scope].location.path.trim_end_matches('.'),
                Some(letter) if letter != '%' => {
                    let shown = values
                        .next()
                        .and_then(|value| self.shown(scope, value, letter));
                    text += shown.as_deref().unwrap_or("?");
                }
                _ => text.push('%'),
            }
        }
        text.trim().to_owned()
    }

    fn shown(&mut self, scope: ScopeId, value: &'a ast::Expr, format: char) -> Option<String> {
        if let ast::ExprKind::System(name, arguments) = &value.kind
            && &*name.text == "$sformatf"
        {
            let values: Vec<_> = arguments
                .iter()
                .filter_map(|argument| argument.value.as_ref())
                .collect();
            return Some(self.formatted(scope, values.into_iter()));
        }
        let value = self.integral(scope, value).ok()?;
        let bits = self.evaluate(&value).ok()?;
        let number = || to_integer(&bits, value.ty.signedness);
        Some(match format.to_ascii_lowercase() {
            's' => text_of(&bits),
            'h' | 'x' => format!("{:x}", number()?),
            'b' => format!("{:b}", number()?),
            _ => number()?.to_string(),
        })
    }
}
