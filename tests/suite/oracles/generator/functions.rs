//! Draws functions.

use std::rc::Rc;

use super::constructs::{Construct, FUNCTIONS, RECURSIONS};
use super::loops::{UNWIND, plain_loop};
use super::place::{ALL_WIRES, Context, INPUTS_ONLY, Level, Place};
use super::state::{Callable, Fixedness, Generator};
use crate::oracles::programs::tree::{Class, Expr, Function, Item, LoopForm, Statement, Variable};
use crate::oracles::programs::types::Type;

impl Generator<'_> {
    /// `level` is that of the timed code that may call it.
    fn body_place(&mut self, kind: Construct, level: Level) -> Place {
        use Construct::*;
        let context = match kind {
            PureFunction => Context::PureFunction,
            InstantFunction | UntimedFunction => Context::VoidFunction,
            _ => Context::TimedFunction,
        };
        let may_store = match kind {
            PureFunction | InstantFunction => false,
            // Then only its loops make it take cycles.
            WaitingFunction => !self.tape.chance(35),
            _ => true,
        };
        let mut place = Place {
            may_store,
            may_count: kind != StraightFunction,
            may_wait: kind == WaitingFunction,
            may_return: true,
            ..Place::new(context, INPUTS_ONLY)
        };
        let suits_start_up = !self.tape.chance(60);
        if !suits_start_up {
            place.level = level;
            place.ceiling = if kind == PureFunction {
                level
            } else {
                ALL_WIRES
            };
            place.may_drive = kind != PureFunction;
        }
        if kind == PureFunction {
            // Most formulas may call only a function that has none.
            place.may_direct = self.tape.chance(50);
        }
        place
    }

    /// A statement that may take a cycle whatever constants are folded. So the call takes time,
    /// and that decides what its loops and locals mean.
    fn anchor(&mut self, place: Place) -> Statement {
        if place.may_wait && (self.tape.chance(50) || !place.may_store) {
            // No jump ends it, so it waits whatever locals it assigns and tests.
            let inner = Place {
                may_break: false,
                may_return: false,
                may_wait: false,
                ..place.in_loop()
            };
            return plain_loop(LoopForm::While, Some(self.input_bit()), self.block(inner));
        }
        if self.tape.chance(15) {
            return Statement::Together(self.block(Place {
                depth: 0,
                ..place.together()
            }));
        }
        let store = self.store(place);
        if self.tape.chance(70) {
            return Statement::If(self.input_bit(), vec![store], vec![]);
        }
        store
    }

    fn store(&mut self, place: Place) -> Statement {
        let register = self.pick_variable(&self.global_counters(place));
        Statement::Assign(Expr::read(&register), None, self.expr(place, 1))
    }

    fn parameters(&mut self, place: Place, are_writable: bool) -> Vec<Rc<Variable>> {
        self.list("parameters", 0..=2, |this| {
            let ty = this.passable_type(place);
            let parameter = this.variable("p", ty, Class::Local);
            this.reveal(&parameter, place.level, are_writable);
            parameter
        })
    }

    /// Its one assignment to a register stands under a test of its first parameter.
    fn switched_function(&mut self, name: String, place: Place) -> Function {
        let switch = self.variable("p", Type::bool(), Class::Local);
        let mut parameters = self.parameters(place, true);
        let store = self.piece("anchor", |this| this.store(place));
        let mut body = vec![Statement::If(Expr::read(&switch), vec![store], vec![])];
        body.extend(self.statements(Place {
            may_store: false,
            ..place
        }));
        parameters.insert(0, switch);
        Function {
            name,
            result: None,
            parameters,
            body,
        }
    }

    /// Declares `function` ahead, and a function that only calls it. Gives the name of the latter.
    fn detour(&mut self, function: &Function) -> String {
        let header = |name: &str, parameters, body| {
            Rc::new(Function {
                name: name.into(),
                result: function.result.clone(),
                parameters,
                body,
            })
        };
        self.items.push(Item::Prototype(header(
            &function.name,
            function.parameters.clone(),
            vec![],
        )));
        let name = self.name("g");
        let arguments = function.parameters.iter().map(Expr::read).collect();
        let callee = function.name.clone();
        let body = vec![match function.result {
            Some(_) => Statement::Return(Some(Expr::Call(callee, arguments))),
            None => Statement::Call(callee, arguments),
        }];
        self.items.push(Item::Function(header(
            &name,
            function.parameters.clone(),
            body,
        )));
        name
    }

    /// Calls `callee`, with a first argument that is one less.
    fn recursive_call(&mut self, function: &Function, callee: String, place: Place) -> Statement {
        let mut arguments = vec![Expr::read(&function.parameters[0]).with("-", Expr::number(1))];
        for parameter in &function.parameters[1..] {
            arguments.push(self.value(&parameter.ty, place, 1));
        }
        let Some(ty) = &function.result else {
            return Statement::Call(callee, arguments);
        };
        let result = self.variable("t", ty.clone(), Class::Local);
        self.reveal(&result, place.level, true);
        Statement::declare(&result, Some(Expr::Call(callee, arguments)))
    }

    fn function(&mut self, name: String, recursion: Construct, place: Place) -> Function {
        let result = self.result.clone();
        let recurses = recursion != Construct::NoRecursion;
        // Where constants decide whether a call takes cycles, they would decide what that costs.
        let may_assign_parameters = !place.may_take_cycles() || place.may_count && !recurses;
        let parameters = self.parameters(place, may_assign_parameters);
        let mut function = Function {
            name,
            result,
            parameters,
            body: vec![],
        };
        if recurses {
            let calls_left = self.variable("n", Type::uint(2), Class::Local);
            self.reveal_counter(&calls_left, Fixedness::Either);
            let is_last = Expr::read(&calls_left).with("==", Expr::number(0));
            function.parameters.insert(0, calls_left);
            function.body.push(Statement::If(
                is_last,
                vec![self.return_statement(place)],
                vec![],
            ));
        }
        if place.may_take_cycles() && place.may_count {
            // Nothing before the anchor may keep control from reaching it.
            let before = Place {
                depth: 1,
                may_return: false,
                may_wait: false,
                ..place
            };
            let lead_in = self.list("statements", 0..=2, |this| this.statement(before));
            function.body.extend(lead_in.concat());
            function
                .body
                .push(self.piece("anchor", |this| this.anchor(place)));
        }
        function.body.extend(self.statements(place));
        if recurses {
            let callee = match recursion {
                Construct::MutualRecursion => self.detour(&function),
                _ => function.name.clone(),
            };
            let call = self.recursive_call(&function, callee, place);
            function.body.push(call);
            function
                .body
                .extend(self.statements(Place { depth: 0, ..place }));
        }
        if function.result.is_some() {
            function.body.push(self.return_statement(place));
        }
        function
    }

    pub fn declare_function(&mut self, level: Level) {
        let kind = self.construct(FUNCTIONS, Place::top_level(), |_, _| true);
        let mut place = self.body_place(kind, level);
        let is_pure = kind == Construct::PureFunction;
        let is_switched = kind == Construct::SwitchedFunction;
        let is_allowed = |_: &Self, it| !is_switched || it == Construct::NoRecursion;
        let recursion = self.construct(RECURSIONS, place, is_allowed);
        let recurses = recursion != Construct::NoRecursion;
        if recurses {
            place.depth = 1;
            place.copies = UNWIND + 1;
        }
        self.result = is_pure.then(|| self.passable_type(place));
        let id = self.tape.fresh_id();
        let cost_before = self.cost;
        let name = format!("f{id}");
        let function = Rc::new(self.scope(|this| {
            if is_switched {
                this.switched_function(name, place)
            } else {
                this.function(name, recursion, place)
            }
        }));
        self.items.push(Item::Function(function.clone()));
        let cost = self.cost - cost_before;
        self.callables.push(Callable {
            id,
            function,
            kind,
            place,
            recurses,
            cost,
        });
    }
}
