//! Draws what stands at the top level, and so the whole program.

use std::rc::Rc;

use super::constructs::{
    Construct, DECLARATIONS, EXPRESSIONS, FILES, FUNCTIONS, MAIN_LOOPS, STATEMENTS,
};

use super::loops::{plain_loop, upward_for};
use super::place::{Context, INPUTS_ONLY, Level, Place, Process};
use super::state::{Drawn, Generator, Purpose};
use crate::oracles::programs::tree::{
    Class, Declaration, Expr, Item, LoopForm, Program, Statement, Variable,
};
use crate::oracles::programs::types::Type;
use crate::oracles::tape::Tape;

/// In a small program: the most bits of wires without a definition, and of unset registers.
const FREE_BITS: usize = 3;

/// The language has a use for these, but a program may have them as names.
const UNRESERVED_WORDS: [&str; 8] = [
    "do", "struct", "typedef", "concat", "parity", "uint8_t", "`next`", "`always`",
];

pub fn generate(tape: &mut Tape, purpose: Purpose) -> (Program, Drawn) {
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
        purpose,
        process: Process::First,
        is_first_file: true,
        scopes: 0,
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
    let register = generator.first_register();
    let reset = generator.piece("reset", Generator::reset);
    generator.process(&register);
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
            reset,
        },
        drawn,
    )
}

/// Whether `statement` means at the top level what it means in a block. There a declaration is
/// global, a `while` is a main loop, and what holds only directives is itself a directive.
fn may_stand_bare(statement: &Statement) -> bool {
    let assigns = |body: &[Statement]| body.iter().any(|inner| inner.assigns(|_| true));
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
            sizes_last,
            ..Declaration::new(variable, value)
        }));
        self.reveal(variable, rank, is_writable);
    }

    fn first_register(&mut self) -> Rc<Variable> {
        let id = self.tape.fresh_id();
        let word = self.tape.one_of(&UNRESERVED_WORDS);
        let name = if self.tape.chance(15) {
            word.into()
        } else {
            format!("r{id}")
        };
        let register = Rc::new(Variable {
            id,
            name,
            ty: Type::uint(3),
            class: Class::Register,
        });
        self.declare_global(&register, Some(Expr::number(0)), 0);
        register
    }

    fn reset(&mut self) -> Option<Rc<Variable>> {
        if !self.tape.chance(15) {
            return None;
        }
        let reset = self.variable("reset", Type::bool(), Class::Wire);
        self.declare_global(&reset, None, 0);
        Some(reset)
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
        if self.purpose != Purpose::AllRuns {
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
        let mut ty = self.any_type(Place::top_level());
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
        let construct = self.construct(DECLARATIONS, Place::top_level(), is_allowed);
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
                let ty = self.any_type(Place::top_level());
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
        self.note(Construct::GlobalFor, Place::start_up());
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
            _ => self.top_level_directive(),
        }
    }

    /// A test that no folding of constants makes true.
    fn ending_test(&mut self, register: &Rc<Variable>, place: Place) -> Expr {
        if self.tape.chance(30) {
            return self.input_bit().with("&&", self.expr(place, 1));
        }
        Expr::read(register).with("!=", Expr::number(1 + self.tape.below(7)))
    }

    fn main_body(&mut self, place: Place, is_surely_reached: bool) -> Vec<Statement> {
        let guarantee = if is_surely_reached {
            self.guarantee_in_code(place)
        } else {
            vec![]
        };
        self.scope(|this| [guarantee, this.statements(place), this.calls(place)].concat())
    }

    /// Says whether it is endless.
    fn main_loop(&mut self, register: &Rc<Variable>, place: Place) -> bool {
        use Construct::*;
        let construct = self.construct(MAIN_LOOPS, Place::top_level(), |_, _| true);
        let is_endless = matches!(
            construct,
            EndlessLoop | EndlessCycle | EndlessFor | EndlessDoWhile
        );
        let inner = Place {
            may_break: !is_endless,
            depth: 2,
            ..place.in_loop()
        };
        let mut body = match construct {
            NoLoop => return false,
            EndlessCycle => vec![Statement::Together(self.main_body(inner.together(), true))],
            _ => self.main_body(inner, is_endless),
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
        let form = match construct {
            EndingDoWhile | EndlessDoWhile => LoopForm::DoWhile,
            EndlessFor => LoopForm::For,
            _ => LoopForm::While,
        };
        let test = match construct {
            EndingWhile | EndingDoWhile => Some(self.ending_test(register, place)),
            EndlessFor => None,
            _ => Some(Expr::truth()),
        };
        self.items
            .push(Item::Statement(plain_loop(form, test, body)));
        // After an endless loop, only an initialiser runs.
        let most = if is_endless {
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
        is_endless
    }

    fn starts_next_file(&mut self) -> bool {
        let starts = self.construct(FILES, Place::top_level(), |_, _| true) == Construct::NextFile;
        if starts {
            self.items.push(Item::NextFile);
            self.is_first_file = false;
        }
        starts
    }

    /// Declarations, start-up and a main loop, and perhaps a second process beside them.
    fn process(&mut self, register: &Rc<Variable>) {
        let level = self.tape.one_of(&[1, 1, 2, 2, 3]);
        let is_first = self.process == Process::First;
        let is_brief = !is_first || self.purpose == Purpose::AllRuns;
        let (declarations, functions) = if is_brief {
            (2..=5, 0..=2)
        } else {
            (5..=10, 1..=4)
        };
        self.list("declarations", declarations, Self::declaration);
        self.list("functions", functions, |this| this.declare_function(level));
        // These can call the functions.
        self.list("declarations", 0..=2, Self::declaration);
        self.list("start-up", 0..=3, Self::start_up_item);
        let guarantee = self.guarantee_in_code(Place::start_up());
        if !guarantee.is_empty() {
            self.items
                .push(Item::Statement(Statement::Block(guarantee)));
        }
        if is_first {
            self.piece("file", Self::starts_next_file);
        }
        let is_endless = self.piece("main loop", |this| {
            this.main_loop(register, Place::timed(level))
        });
        self.list("directives", 0..=3, Self::top_level_directive);
        if let Some(guarantee) = self.guarantee(Place::top_level()) {
            self.items.push(Item::Directives(guarantee));
        }
        if is_first && is_endless && self.piece("file", Self::starts_next_file) {
            // What the first process assigns, the second only reads.
            self.visible
                .iter_mut()
                .for_each(|it| it.is_writable = false);
            self.callables.retain(|it| it.function.result.is_some());
            self.process = Process::Second;
            self.piece("process", |this| {
                let register = this.variable("r", Type::uint(3), Class::Register);
                this.declare_global(&register, Some(Expr::number(0)), 0);
                this.process(&register);
            });
        }
    }
}
