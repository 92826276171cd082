//! What may be written at a place in a program.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Context {
    TopLevel,
    StartUp,
    Together,
    Timed,
    PureFunction,
    /// A `void` function that takes no time where it is called.
    VoidFunction,
    /// A `void` function that may take cycles.
    TimedFunction,
    WireDefinition,
    Directive,
}

/// The innermost statement round a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nest {
    Plain,
    Branch,
    SwitchArm,
    Loop,
}

/// A file that follows an endless loop has a start-up and a loop of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Process {
    First,
    Second,
}

/// Wires have ranks, so that none depends on itself. Code at a level reads only wires of a lower
/// rank, and assigns only the others. Inputs have rank 0.
pub type Level = u8;

/// Start-up reads only inputs, as other wires may depend on what it sets.
pub const INPUTS_ONLY: Level = 1;
pub const ALL_WIRES: Level = 4;

#[derive(Clone, Copy)]
pub struct Place {
    pub context: Context,
    pub nest: Nest,
    pub level: Level,
    /// The level to which a statement may rise, if nothing after it depends on what it does.
    pub ceiling: Level,
    /// How much deeper statements may nest.
    pub depth: usize,
    /// About how often unrolling copies this place.
    pub copies: usize,
    pub may_store: bool,
    pub may_drive: bool,
    pub may_direct: bool,
    /// Whether there may be an operation that gets a run-time check.
    pub may_go_wrong: bool,
    /// Whether there may be loops, and locals that are assigned.
    pub may_count: bool,
    /// Whether a loop may go on for as long as data says.
    pub may_wait: bool,
    pub may_break: bool,
    pub may_continue: bool,
    pub may_return: bool,
    /// Under `~`, where only operands may stand of which the manual says whether they have a type.
    pub type_matters: bool,
    /// In a directive or a list, where braces that stand alone are no concatenation.
    pub braces_are_taken: bool,
}

impl Place {
    pub fn new(context: Context, level: Level) -> Place {
        Place {
            context,
            nest: Nest::Plain,
            level,
            ceiling: level,
            depth: 2,
            copies: 1,
            may_store: false,
            may_drive: false,
            may_direct: true,
            may_go_wrong: true,
            may_count: true,
            may_wait: false,
            may_break: false,
            may_continue: false,
            may_return: false,
            type_matters: false,
            braces_are_taken: false,
        }
    }

    pub fn top_level() -> Place {
        Place::new(Context::TopLevel, ALL_WIRES)
    }

    pub fn start_up() -> Place {
        Place {
            may_store: true,
            ..Place::new(Context::StartUp, INPUTS_ONLY)
        }
    }

    pub fn timed(level: Level) -> Place {
        Place {
            ceiling: ALL_WIRES,
            may_store: true,
            may_drive: true,
            may_wait: true,
            ..Place::new(Context::Timed, level)
        }
    }

    pub fn may_take_cycles(self) -> bool {
        matches!(self.context, Context::Timed | Context::TimedFunction)
    }

    pub fn within(self, nest: Nest) -> Place {
        Place {
            nest,
            depth: self.depth.saturating_sub(1),
            ..self
        }
    }

    pub fn in_loop(self) -> Place {
        let turns = if self.context == Context::Timed { 1 } else { 4 };
        Place {
            copies: self.copies * turns,
            may_break: true,
            may_continue: true,
            ..self.within(Nest::Loop)
        }
    }

    pub fn together(self) -> Place {
        let place = if self.context == Context::Together {
            self.within(Nest::Plain)
        } else {
            self
        };
        Place {
            context: Context::Together,
            nest: Nest::Plain,
            may_count: true,
            may_wait: false,
            may_break: false,
            may_continue: false,
            ..place
        }
    }

    /// A jump would carry what was read at the higher level to the code after it.
    pub fn raised(self, level: Level) -> Place {
        Place {
            level,
            may_break: false,
            may_continue: false,
            may_return: false,
            ..self
        }
    }

    pub fn in_directive(self) -> Place {
        Place {
            context: Context::Directive,
            level: self.ceiling,
            may_direct: false,
            braces_are_taken: true,
            ..self
        }
    }
}
