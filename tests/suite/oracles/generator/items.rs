//! Draws what stands at the top level, and so the whole program.

use std::rc::Rc;

use super::constructs::{
    Construct, DECLARATIONS, EXPRESSIONS, FILES, FUNCTIONS, MAIN_LOOPS, STATEMENTS,
};
use super::directives::Ending;
use super::loops::{plain_loop, upward_for};
use super::place::{ALL_WIRES, Context, INPUTS_ONLY, Level, Nest, Place};
use super::state::{Drawn, Generator, Size};
use crate::oracles::programs::tree::{
    Class, Declaration, Expr, Item, LoopForm, Program, Statement, Variable,
};
use crate::oracles::programs::types::Type;
use crate::oracles::tape::Tape;

/// In a small program: the most bits of wires without a definition, and of unset registers.
const FREE_BITS: usize = 3;

pub fn generate(tape: &mut Tape, size: Size) -> (Program, Drawn) {
    let int_width = tape.one_of(&[32, 32, 6]);
    let favourites = [
        STATEMENTS,
        STATEMENTS,
        STATEMENTS,
        STATEMENTS,
        EXPRESSIONS,
        DECLARATIONS,
        FUNCTIONS,
    ];
    let favourites = favourites
        .map(|constructs| tape.one_of(constructs).0)
        .to_vec();
    let mut generator = Generator {
        tape,
        favourites,
        size,
        int_width,
        items: vec![],
        defines: vec![],
        drawn: Drawn::new(),
        visible: vec![],
        callables: vec![],
        types: vec![],
        sizes: vec![],
        result: None,
        cost: 0,
    };
    let input = generator.variable("a", Type::bool(), Class::Wire);
    generator.declare_global(&input, None, 0);
    generator.process(true);
    let Generator {
        items,
        defines,
        drawn,
        ..
    } = generator;
    (
        Program {
            items,
            int_width,
            defines,
        },
        drawn,
    )
}

fn top_level() -> Place {
    Place::new(Context::TopLevel, ALL_WIRES)
}

/// Whether `statement` means at the top level what it means in a block. There a declaration is
/// global, a `while` is a main loop, and what holds only directives is itself a directive.
fn may_stand_bare(statement: &Statement) -> bool {
    let assigns = |body: &[Statement]| body.iter().any(|inner| inner.assigned().is_some());
    match statement {
        Statement::Declare(_) | Statement::Directive(_) => false,
        Statement::If(_, then, _) => assigns(then),
        Statement::Loop(it) => it.step.is_some() && assigns(&it.body),
        _ => true,
    }
}

impl Generator<'_> {
    fn declare_global(&mut self, variable: &Rc<Variable>, value: Option<Expr>, rank: Level) {
        let is_writable = match variable.class {
            Class::Wire => rank > 0 && value.is_none(),
            _ => true,
        };
        let sizes_last = !self.tape.chance(30);
        self.items.push(Item::Global(Declaration {
            variable: variable.clone(),
            value,
            sizes_last,
        }));
        self.reveal(variable, rank, is_writable);
    }

    fn global(&mut self, prefix: &str, ty: Type, class: Class) -> Rc<Variable> {
        let id = self.tape.fresh_id();
        let name = match self.tape.below(20) {
            17 => format!("{prefix}${id}"),
            18 => format!("cpu.{prefix}{id}"),
            19 => format!("`{prefix} {id}`"),
            _ => format!("{prefix}{id}"),
        };
        Rc::new(Variable {
            id,
            name,
            ty,
            class,
        })
    }

    /// How many more bits of this class may be left open.
    fn bits_left(&self, class: Class) -> usize {
        if self.size == Size::Large {
            return usize::MAX;
        }
        let used = self.items.iter().map(|item| match item {
            Item::Global(it) if it.value.is_none() && it.variable.class == class => {
                it.variable.ty.width()
            }
            _ => 0,
        });
        FREE_BITS - used.sum::<usize>()
    }

    fn open_global(&mut self, prefix: &str, class: Class, rank: Level) {
        let mut ty = self.any_type();
        if ty.width() > self.bits_left(class) {
            ty = Type::bool();
        }
        let variable = self.global(prefix, ty, class);
        self.declare_global(&variable, None, rank);
    }

    fn declaration(&mut self) {
        use Construct::*;
        let is_allowed = |this: &Self, construct| match construct {
            UnsetRegister => this.bits_left(Class::Register) > 0,
            Input | DrivenWire => this.bits_left(Class::Wire) > 0,
            _ => true,
        };
        let construct = self.construct(DECLARATIONS, top_level(), is_allowed);
        let rank = INPUTS_ONLY + self.tape.below(3) as Level;
        match construct {
            UnsetRegister => self.open_global("u", Class::Register, 0),
            Input => self.open_global("a", Class::Wire, 0),
            DrivenWire => self.open_global("w", Class::Wire, rank),
            Enum => self.declare_enum(),
            Struct => self.declare_struct(),
            Typedef => self.declare_typedef(),
            SizeConstant => self.size_constant(),
            _ => {
                let ty = self.any_type();
                let definition = Place::new(Context::WireDefinition, rank);
                let (prefix, class, value) = match construct {
                    Register => (
                        "r",
                        Class::Register,
                        self.initialiser(&ty, Place::start_up(), 1),
                    ),
                    DefinedWire => ("w", Class::Wire, self.initialiser(&ty, definition, 2)),
                    _ => ("K", Class::Constant, self.constant(&ty)),
                };
                let variable = self.global(prefix, ty, class);
                self.declare_global(&variable, Some(value), rank);
            }
        }
    }

    fn size_constant(&mut self) {
        let int = Type::integer(true, self.int_width).spelt("int");
        let constant = self.variable("N", int, Class::Constant);
        let mut size = 1 + self.tape.below(3);
        self.declare_global(&constant, Some(Expr::number(size)), 0);
        if self.tape.chance(30) {
            size = size % 3 + 1;
            self.defines.push((constant.name.clone(), size));
        }
        self.sizes.push((constant, size));
    }

    fn top_level_statement(&mut self, place: Place) {
        let statement = match &self.scope(|this| this.statement(place))[..] {
            [only] if may_stand_bare(only) => only.clone(),
            several => Statement::Block(several.to_vec()),
        };
        self.items.push(Item::Statement(statement));
    }

    /// Its counter is new, so no function can assign it and keep the loop from ending.
    fn start_up_for_over_global(&mut self) {
        let counter = self.counter(Class::Register);
        self.declare_global(&counter, Some(Expr::number(0)), 0);
        let end = self.bound();
        let body = self.scope(|this| {
            this.visible.last_mut().unwrap().is_writable = false;
            this.statements(Place::start_up().in_loop())
        });
        self.drawn
            .insert((Construct::GlobalFor, Context::StartUp, Nest::Plain));
        let statement = upward_for(&counter, end, body);
        let is_bare = may_stand_bare(&statement);
        self.items.push(Item::Statement(if is_bare {
            statement
        } else {
            Statement::Block(vec![statement])
        }));
    }

    fn start_up_item(&mut self) {
        match self.tape.below(12) {
            0..4 => self.top_level_statement(Place::start_up()),
            4..7 => {
                // What a statement leaves behind must not reach the declaration after it.
                self.top_level_statement(Place::start_up());
                self.piece("entry", Self::declaration);
            }
            7..9 => self.declaration(),
            9 => self.start_up_for_over_global(),
            _ => self.top_level_directive(Ending::Unclear),
        }
    }

    /// A test that no folding of constants makes true.
    fn ending_test(&mut self, register: &Rc<Variable>, place: Place) -> Expr {
        if self.tape.chance(30) {
            return self.input_bit().with("&&", self.expr(place, 1));
        }
        Expr::read(register).with("!=", Expr::number(1 + self.tape.below(7)))
    }

    fn main_loop(&mut self, register: &Rc<Variable>, place: Place) -> Ending {
        use Construct::*;
        let construct = self.construct(MAIN_LOOPS, top_level(), |_, _| true);
        let may_break = !matches!(construct, EndlessLoop | EndlessCycle);
        let inner = Place {
            may_break,
            depth: 2,
            ..place.in_loop()
        };
        let mut body = match construct {
            NoLoop => return Ending::Perhaps,
            EndlessCycle => vec![Statement::Together(
                [self.block(inner.together()), self.calls(inner.together())].concat(),
            )],
            _ => [self.block(inner), self.calls(inner)].concat(),
        };
        if self.tape.chance(70) {
            // Something changes in each turn, whatever else was drawn.
            let step = Statement::Step {
                target: Expr::read(register),
                operator: "+",
                is_prefix: false,
            };
            match &mut body[..] {
                [Statement::Together(cycle)] => cycle.insert(0, step),
                _ => body.insert(0, step),
            }
        }
        let form = if construct == EndingDoWhile {
            LoopForm::DoWhile
        } else {
            LoopForm::While
        };
        let (test, ending) = match construct {
            EndlessLoop | EndlessCycle => (Expr::truth(), Ending::Never),
            BrokenEndlessLoop => (Expr::truth(), Ending::Unclear),
            _ => (self.ending_test(register, place), Ending::Perhaps),
        };
        self.items
            .push(Item::Statement(plain_loop(form, Some(test), body)));
        // After an endless loop, only an initialiser runs.
        let most = if ending == Ending::Never {
            usize::from(self.tape.chance(30))
        } else {
            3
        };
        self.list("after the loop", 0..=most, |this| {
            match this.tape.below(4) {
                0 => this.declaration(),
                _ => this.top_level_statement(place),
            }
        });
        ending
    }

    fn starts_next_file(&mut self) -> bool {
        let starts = self.construct(FILES, top_level(), |_, _| true) == Construct::NextFile;
        if starts {
            self.items.push(Item::NextFile);
        }
        starts
    }

    /// Declarations, start-up and a main loop, and perhaps a second process beside them.
    fn process(&mut self, is_first: bool) {
        let level = self.tape.one_of(&[1, 1, 2, 2, 3]);
        let register = self.variable("r", Type::uint(3), Class::Register);
        self.declare_global(&register, Some(Expr::number(0)), 0);
        let is_brief = !is_first || self.size == Size::Small;
        let (declarations, functions) = if is_brief {
            (2..=5, 0..=2)
        } else {
            (5..=10, 1..=4)
        };
        self.list("declarations", declarations, Self::declaration);
        self.list("functions", functions, |this| this.declare_function(level));
        self.list("start-up", 0..=3, Self::start_up_item);
        if is_first {
            self.piece("file", Self::starts_next_file);
        }
        let mut ending = self.piece("main loop", |this| {
            this.main_loop(&register, Place::timed(level))
        });
        if !is_first {
            ending = Ending::Never;
        }
        self.list("directives", 0..=3, |this| this.top_level_directive(ending));
        if is_first && ending == Ending::Never && self.starts_next_file() {
            // What the first process assigns, the second only reads.
            self.visible
                .iter_mut()
                .for_each(|it| it.is_writable = false);
            self.callables.retain(|it| it.function.result.is_some());
            self.piece("process", |this| this.process(false));
        }
    }
}
