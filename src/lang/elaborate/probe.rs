//! Evaluates one more expression over a finished circuit, so that it means just what it would
//! mean in the source. It only adds nodes, so a run of the circuit stays one.

use super::execute::Executor;
use super::settings::{Purpose, Settings};
use super::state::{Control, Globals, Phase, Scopes, Sight, Store};
use crate::aig::{Aig, Lit};
use crate::circuit::{Journal, Reading, Signal};
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::Expr;
use crate::source::{Fallible, Sources};

pub struct Prober {
    pub program: Program,
    pub globals: Globals,
    pub settings: Settings,
}

impl Prober {
    /// Gives each word of the value. `signals` are those of `aig`.
    pub fn evaluate(
        &self,
        expr: &Expr,
        aig: &mut Aig,
        signals: &[Signal],
        sources: &Sources,
    ) -> Fallible<Vec<Reading>> {
        let scopes = Scopes::new(self.globals.clone(), self.program.items());
        let settings = Settings {
            purpose: Purpose::Check,
            ..self.settings
        };
        let mut executor = Executor::new(
            std::mem::take(aig),
            &Journal::default(),
            scopes,
            settings,
            sources,
        );
        let mut values = Store::default();
        for signal in signals {
            executor.signals.import(signal.clone(), &mut values);
        }
        executor.control = Control::new(Phase::Watching, Sight::CycleStart, Lit::TRUE, values);
        let value = executor.without_directives(|executor| executor.value(expr));
        *aig = executor.draft.into_aig();

        let value = value?;
        let words = value.words().iter().enumerate();
        Ok(words
            .map(|(position, word)| Reading {
                span: expr.span,
                ty: value.scalar_at(position).cloned(),
                word: word.clone(),
            })
            .collect())
    }
}
