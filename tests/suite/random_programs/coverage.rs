//! The programs that CI tries hold every construct in every place where it may stand.

use super::laws::SIMULATION;
use crate::oracles::generator::constructs::{
    COVERED_SEQUENCES, Construct, DECLARATIONS, EXPRESSIONS, FILES, FUNCTIONS, GUARANTEES,
    MAIN_LOOPS, NUMBER_TYPES, PROPERTIES, RECURSIONS, SELECTIONS, STATEMENTS, TOP_LEVEL_DIRECTIVES,
    TYPES, WHOLE_VALUES,
};
use crate::oracles::generator::place::{Context, Nest, Process};
use crate::oracles::generator::{DIRECTIVES, Drawn};
use crate::oracles::tape::Tape;

const FUNCTION_BODIES: [Context; 3] = [
    Context::PureFunction,
    Context::VoidFunction,
    Context::TimedFunction,
];
const OTHER_CODE: [Context; 3] = [Context::StartUp, Context::Together, Context::Timed];
const NESTS: [Nest; 4] = [Nest::Plain, Nest::Branch, Nest::SwitchArm, Nest::Loop];

/// The exceptions to "anything may stand anywhere".
fn may_stand(construct: Construct, context: Context) -> bool {
    use Context::*;
    match construct {
        Construct::Drive => !matches!(context, StartUp | PureFunction),
        Construct::Together | Construct::VoidCall => context != PureFunction,
        Construct::WaitingLoop | Construct::GlobalFor => matches!(context, Timed | TimedFunction),
        Construct::Return => !matches!(context, StartUp | Timed),

        _ => true,
    }
}

struct Census {
    drawn: Drawn,
    missing: Vec<String>,
}

impl Census {
    fn has(
        &self,
        construct: Construct,
        context: Context,
        nests: &[Nest],
        process: Process,
    ) -> bool {
        nests
            .iter()
            .any(|&nest| self.drawn.contains(&(construct, context, nest, process)))
    }

    /// Each construct in each context, and there in each of `nests`. Also somewhere in a second
    /// file that runs beside the first.
    fn expect(&mut self, constructs: &[(Construct, u32)], contexts: &[Context], nests: &[Nest]) {
        for &(construct, _) in constructs {
            for &context in contexts.iter().filter(|it| may_stand(construct, **it)) {
                if !self.has(construct, context, &NESTS, Process::First) {
                    self.missing.push(format!("{construct:?} in {context:?}"));
                }
                for &nest in nests {
                    if !self.has(construct, context, &[nest], Process::First) {
                        self.missing
                            .push(format!("{construct:?} in {context:?}, in {nest:?}"));
                    }
                }
            }
            let is_in_second =
                |&context: &Context| self.has(construct, context, &NESTS, Process::Second);
            if !contexts.iter().any(is_in_second) && !FILES.iter().any(|(it, _)| *it == construct) {
                self.missing.push(format!("{construct:?} in a second file"));
            }
        }
    }
}

#[test]
fn every_construct_is_drawn_in_every_place() {
    let mut census = Census {
        drawn: Drawn::new(),
        missing: vec![],
    };
    for seed in 0..SIMULATION.seeds {
        census
            .drawn
            .extend((SIMULATION.generate)(&mut Tape::random(seed)).drawn);
    }
    let code = [FUNCTION_BODIES, OTHER_CODE].concat();
    let top_level = [Context::TopLevel];
    let with_top_level = [&code[..], &top_level].concat();
    let with_expressions = [&code[..], &[Context::WireDefinition, Context::Directive]].concat();
    for items in [
        DECLARATIONS,
        FUNCTIONS,
        MAIN_LOOPS,
        TOP_LEVEL_DIRECTIVES,
        DIRECTIVES,
        FILES,
    ] {
        census.expect(items, &top_level, &[]);
    }
    census.expect(RECURSIONS, &FUNCTION_BODIES, &[]);
    census.expect(STATEMENTS, &code, &NESTS[1..]);
    census.expect(GUARANTEES, &[&OTHER_CODE[..], &top_level].concat(), &[]);
    for constructs in [TYPES, NUMBER_TYPES, PROPERTIES, COVERED_SEQUENCES] {
        census.expect(constructs, &with_top_level, &[]);
    }
    for constructs in [EXPRESSIONS, SELECTIONS, WHOLE_VALUES, NUMBER_TYPES] {
        census.expect(constructs, &with_expressions, &[]);
    }
    assert_eq!(census.missing, [""; 0]);
}
