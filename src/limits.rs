//! What input may ask for. Past a limit it gets an ordinary error that states the limit.
//! `docs/limits.md` lists them for users.

pub const FILE_BYTES: usize = 256 << 20;
/// A recorded simulation may be of any length. These are for one word of it, and for all its names.
pub const RECORDED_WORD_BYTES: usize = 16 << 20;
pub const RECORDED_NAME_BYTES: usize = 256 << 20;
pub const SOURCE_BYTES: usize = 16 << 20;
/// Those of `-f` and `-F`, each counted as often as it is named.
pub const LISTS: usize = 1000;
/// Of `--clock`, in steps.
pub const CLOCK_PERIOD: usize = 1 << 20;
/// Of expressions and of statements. Chains of one operator, and of `else if`, do not nest.
pub const NESTING: usize = 10_000;
/// Of expressions, statements and calls together, while a program is unrolled.
pub const RECURSION: usize = 100_000;
/// Nested calls of `void` functions that take cycles.
pub const TIMED_CALLS: usize = 256;
/// Enough for a walk over [`NESTING`] levels, even without optimisation. Only what is touched takes
/// memory.
pub const STACK_BYTES: usize = 64 << 20;
/// The nodes of all properties, once named sequences and properties are written out.
pub const FORMULA_NODES: usize = 2_000_000;
/// Of one array.
pub const RANK: usize = 1000;
pub const STRUCT_NESTING: usize = 64;
/// The copies of a formula, for attempts that keep different values of its locals.
pub const LANES: usize = 256;
/// The same in a simulation, for an assertion that would need more.
pub const SIMULATED_LANES: usize = 64;
pub const TYPE_BITS: usize = 4096;
/// Of an intermediate result.
pub const VALUE_BITS: usize = 1 << 16;
/// Of all variables together.
pub const STATE_BITS: usize = 1 << 22;
/// Operations and statements, while a program is unrolled.
pub const UNROLL_STEPS: usize = 8_000_000;
/// A `while` or a recursion that data can leave, but whose own test is constant, is unrolled this
/// far before it counts as decided by data.
pub const PRESUMED_TURNS: usize = 1024;
pub const GATES: usize = 8_000_000;
/// Of all memories of a Verilog design.
pub const MEMORY_BITS: usize = 1 << 20;
/// Of all Verilog files together. One that is included counts each time.
pub const VERILOG_BYTES: usize = 256 << 20;
pub const INCLUDE_DEPTH: usize = 200;
pub const INCLUDES: usize = 100_000;
pub const MACRO_DEPTH: usize = 1000;
pub const MACRO_USES: usize = 2_000_000;
/// Of the text that all uses of macros write.
pub const MACRO_BYTES: usize = 64 << 20;
/// Of one number in the text of a Verilog design.
pub const LITERAL_WIDTH: usize = 1 << 20;
/// The same in decimal, whose conversion takes quadratic time.
pub const DECIMAL_DIGITS: usize = 20_000;
/// Of all its numbers together.
pub const LITERAL_BITS: usize = 1 << 29;
pub const AIGER_VARIABLES: usize = 32_000_000;
/// Of the Booleans that are spelled out for explanations. Past it they are quoted as written.
pub const PARAPHRASE_BYTES: usize = 16 << 20;
/// The delays that may be 0 in one chain of `##`.
pub const FUSIONS: usize = 1000;
pub const AUTOMATON_STATES: usize = 100_000;
pub const AUTOMATON_EDGES: usize = 2_000_000;
/// Of the alternating automaton of one property.
pub const DUTY_OPERATORS: usize = 8_000_000;
pub const DETERMINISED_STATES: usize = 20_000;
/// The threads of one attempt that hold different values at once, where all are followed.
pub const THREAD_GROUPS: usize = 32;
/// Of the delay lines for the local variables of one property.
pub const KEPT_LATCHES: usize = 1 << 20;
/// Of all the copies that its local variables take.
pub const KEPT_STATES: usize = 4_000_000;
/// Up to so many bits, there can be a copy for each value.
pub const KEPT_CONSTANT_BITS: usize = LANES.ilog2() as usize;
/// Of a monitor that keeps the attempts of one sequence apart by their age.
pub const ATTEMPT_LATCHES: usize = 200_000;
/// Of all variables and nets of a Verilog design, and so of any one type.
pub const VERILOG_BITS: usize = 1 << 23;
/// Of a packed type or an expression.
pub const PACKED_BITS: usize = 1 << 20;
pub const VERILOG_GATES: usize = 32_000_000;
/// For one process or constant. An operation is one step, and one more for each 32 bits.
pub const PROCESS_STEPS: usize = 16_000_000;
/// The turns in which data decides the condition of one loop.
pub const OPEN_TESTS: usize = 1024;
/// The turns in which data may end it in any way.
pub const OPEN_TURNS: usize = 8192;
/// Of calls, of `let`s, and of declarations that need each other.
pub const CALL_DEPTH: usize = 1000;
/// Of instances and generate blocks.
pub const HIERARCHY_DEPTH: usize = 1000;
/// Instances and blocks together.
pub const SCOPES: usize = 1_000_000;
/// The asynchronous signals of one process.
pub const ASYNCHRONOUS_SIGNALS: usize = 4;
/// The count of a `$past`.
pub const PAST_CYCLES: usize = 10_000;
/// The numbers in an enum's `NAME[first:last]`.
pub const ENUM_RANGE: usize = 1 << 16;
