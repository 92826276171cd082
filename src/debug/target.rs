//! The design that is being debugged, with what it takes to ask more of it.

use crate::circuit::Reading;
use crate::model::{Evaluator, Inputs, Model, Purpose};
use crate::source::Error;

pub struct Target {
    inputs: Inputs,
    /// It gains the gates of each expression that is evaluated.
    pub model: Model,
    evaluator: Evaluator,
    /// The model whose monitors need no solver, once it has been asked for.
    exact: Option<Model>,
}

impl Target {
    /// `model` and `evaluator` must come from `inputs`.
    pub fn new(inputs: Inputs, model: Model, evaluator: Evaluator) -> Target {
        Target {
            inputs,
            model,
            evaluator,
            exact: None,
        }
    }

    pub fn has_foreign_design(&self) -> bool {
        self.inputs.has_foreign_design()
    }

    pub fn lacks_journal(&self) -> bool {
        self.inputs.lacks_journal()
    }

    /// Each word of the value of an expression, which means what it would mean in the source.
    pub fn evaluate(&mut self, expression: &str) -> Result<Vec<Reading>, Error> {
        self.model.probe(&mut self.evaluator, expression)
    }

    /// The model, and the one that simulates it.
    pub fn with_exact(&mut self) -> Result<(&Model, &Model), Error> {
        let exact = match self.exact.take() {
            Some(exact) => exact,
            None => Model::build(self.inputs.clone(), Purpose::Simulate)?,
        };
        Ok((&self.model, self.exact.insert(exact)))
    }
}
