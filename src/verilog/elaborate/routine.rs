//! The process or function whose statements are being typed: its frame, and where jumps may go.

use super::fault::Bound;
use crate::limits;
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::design::{ExitId, Expr, ExprKind, Statement, StatementKind, Type};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum RoutineKind {
    Initial,
    #[default]
    Combinational,
    Clocked,
    Subroutine,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    /// Of a `foreach`.
    EndOfDimension,
    Return,
    Disable(Text),
}

#[derive(Default)]
pub struct Routine {
    pub kind: RoutineKind,
    pub frame_bits: usize,
    /// The local that `return` assigns.
    pub result: Option<Expr>,
    /// Whether the statement under way stands in an arm that parameters rule out.
    pub is_switched_off: bool,
    /// Whether it is one that a checker in the process holds.
    pub is_in_checker: bool,
    /// The event control or the delay that starts the process, and so is no wait in it.
    pub opening_event: Option<Span>,
    /// The block that an `initial` process is.
    pub initial_block: Option<Span>,
    /// Innermost last. Each has an id once something jumps there.
    exits: Vec<(Jump, Option<ExitId>)>,
    exits_made: usize,
}

impl Routine {
    pub fn new(kind: RoutineKind) -> Routine {
        Routine {
            kind,
            ..Routine::default()
        }
    }

    pub fn local(&mut self, ty: Type, span: Span) -> Bound<Expr> {
        let position = self.frame_bits;
        self.frame_bits += ty.width;
        if self.frame_bits > limits::VERILOG_BITS {
            let limit = limits::VERILOG_BITS;
            let message = format!("the automatic variables are past the limit of {limit} bits");
            return Err(Diagnostic::past_limit(span, message).into());
        }
        Ok(Expr::new(ExprKind::Local(position), ty, span))
    }

    pub fn open_exit(&mut self, jump: Jump) {
        self.exits.push((jump, None));
    }

    /// Ends the innermost exit, which lies just after `body`.
    pub fn close_exit(&mut self, body: Bound<Statement>) -> Bound<Statement> {
        let (_, id) = self.exits.pop().expect("it was opened");
        let body = body?;
        let Some(id) = id else {
            return Ok(body);
        };
        let span = body.span;
        let kind = StatementKind::Leavable(id, Box::new(body));
        Ok(Statement { kind, span })
    }

    /// There is none if no statement around it takes that jump.
    pub fn leave(&mut self, jump: &Jump, span: Span) -> Option<Statement> {
        let (_, id) = self.exits.iter_mut().rfind(|(open, _)| open == jump)?;
        self.exits_made += 1;
        let kind = StatementKind::Leave(*id.get_or_insert(ExitId(self.exits_made)));
        Some(Statement { kind, span })
    }
}
