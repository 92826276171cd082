//! The programs that CI tries hold every construct in every place where it may stand.

use super::laws::SIMULATION;
use crate::oracles::generator::Drawn;
use crate::oracles::generator::constructs::{
    Construct, DECLARATIONS, EXPRESSIONS, FILES, FUNCTIONS, MAIN_LOOPS, RECURSIONS, SELECTIONS,
    STATEMENTS, TOP_LEVEL_DIRECTIVES, WHOLE_VALUES,
};
use crate::oracles::generator::place::{Context, Nest};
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
        Construct::Previous => context == Directive,
        Construct::MutualRecursion => context == PureFunction,
        _ => true,
    }
}

/// Those of `constructs` that stand in no program in one of `contexts`, or in one of `nests` there.
fn missing(
    drawn: &Drawn,
    constructs: &[(Construct, u32)],
    contexts: &[Context],
    nests: &[Nest],
) -> Vec<String> {
    let mut missing = vec![];
    for &(construct, _) in constructs {
        for &context in contexts.iter().filter(|it| may_stand(construct, **it)) {
            let stands_in = |nest: &Nest| drawn.contains(&(construct, context, *nest));
            if !NESTS.iter().any(stands_in) {
                missing.push(format!("{construct:?} in {context:?}"));
            }
            for nest in nests.iter().filter(|nest| !stands_in(nest)) {
                missing.push(format!("{construct:?} in {context:?}, in {nest:?}"));
            }
        }
    }
    missing
}

#[test]
fn every_construct_is_drawn_in_every_place() {
    let mut drawn = Drawn::new();
    for seed in 0..SIMULATION.seeds {
        drawn.extend((SIMULATION.generate)(&mut Tape::random(seed)).drawn);
    }
    let code = [FUNCTION_BODIES, OTHER_CODE].concat();
    let with_expressions = [&code[..], &[Context::WireDefinition, Context::Directive]].concat();
    let items = [
        DECLARATIONS,
        FUNCTIONS,
        MAIN_LOOPS,
        TOP_LEVEL_DIRECTIVES,
        FILES,
    ]
    .concat();
    let missing = [
        missing(&drawn, &items, &[Context::TopLevel], &[]),
        missing(&drawn, RECURSIONS, &FUNCTION_BODIES, &[]),
        missing(&drawn, STATEMENTS, &code, &NESTS[1..]),
        missing(
            &drawn,
            &[EXPRESSIONS, SELECTIONS, WHOLE_VALUES].concat(),
            &with_expressions,
            &[],
        ),
    ];
    assert_eq!(missing.concat(), [""; 0]);
}
