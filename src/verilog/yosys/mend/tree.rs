//! The parts of expressions, statements and generate constructs.

use crate::verilog::syntax::ast::{
    Assertion, Choice, Claim, Digit, Expr, ExprKind, Generate, GenerateBlock, Pattern, Statement,
    StatementKind,
};

/// Those whose values it reads.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    use ExprKind::*;
    match &expr.kind {
        System(name, _) if asks_for_a_type(&name.text) => vec![],
        Member(inner, _) | Unary(_, inner) | SignCast(_, inner) | Step(_, _, inner) => vec![inner],
        Index(pair) | Binary(_, pair) | Assignment(_, pair) => pair.iter().collect(),
        Slice(_, three) | Conditional(three) => three.iter().collect(),
        Cast(pair) => vec![&pair[1]],
        Inside(subject, set) => {
            let members = set.iter().flat_map(bounds);
            members.chain([&**subject]).collect()
        }
        Concatenation(parts) | Replication(_, parts) | Stream(_, _, parts) => {
            parts.iter().collect()
        }
        Pattern(_, self::Pattern::Positional(parts) | self::Pattern::Replicated(_, parts)) => {
            parts.iter().collect()
        }
        Pattern(_, self::Pattern::Keyed(parts)) => parts.iter().map(|(_, value)| value).collect(),
        Call(_, arguments) | System(_, arguments) => arguments
            .iter()
            .flat_map(|argument| &argument.value)
            .collect(),
        Number(_) | Fill(_) | Real(_) | String(_) | Dollar | Name(_) | Scoped(_) | Type(_)
        | Unmodelled(_) => vec![],
    }
}

pub fn asks_for_a_type(function: &str) -> bool {
    let queries = [
        "$bits",
        "$size",
        "$left",
        "$right",
        "$low",
        "$high",
        "$increment",
    ];
    queries.contains(&function) || matches!(function, "$dimensions" | "$unpacked_dimensions")
}

pub fn bounds(choice: &Choice) -> Vec<&Expr> {
    match choice {
        Choice::Value(value) => vec![value],
        Choice::Range(low, high) => vec![low, high],
    }
}

/// `expr`, its operands, theirs, and so on.
pub fn parts(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut unseen = vec![expr];
    std::iter::from_fn(move || {
        let next = unseen.pop()?;
        unseen.extend(operands(next));
        Some(next)
    })
}

pub fn plain_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Name(name) => Some(&name.text),
        _ => None,
    }
}

pub fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if !number.digits.contains(&Digit::One))
}

/// All the plain names whose values it reads.
pub fn names(expr: &Expr) -> impl Iterator<Item = &str> {
    parts(expr).filter_map(plain_name)
}

/// What an index, a slice or a member is taken from.
pub fn base(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Member(base, _) => Some(base),
        ExprKind::Index(parts) => Some(&parts[0]),
        ExprKind::Slice(_, parts) => Some(&parts[0]),
        _ => None,
    }
}

/// `a`, `a[i]` and `a[i].b`, for the last of these.
pub fn chain(expr: &Expr) -> Vec<&Expr> {
    let mut links: Vec<&Expr> = std::iter::successors(Some(expr), |link| base(link)).collect();
    links.reverse();
    links
}

/// The variables that an assignment to `target` writes to.
pub fn assigned_names(target: &Expr) -> Vec<&str> {
    match &target.kind {
        ExprKind::Concatenation(parts) => parts.iter().flat_map(assigned_names).collect(),
        _ => Vec::from_iter(plain_name(chain(target)[0])),
    }
}

/// The condition of a check, unless that is concurrent.
pub fn claimed(assertion: &Assertion) -> Option<&Expr> {
    match &assertion.claim {
        Claim::Immediate(condition) | Claim::Boolean(condition) => Some(condition),
        Claim::Concurrent => None,
    }
}

pub fn blocks(generate: &Generate) -> Vec<&GenerateBlock> {
    match generate {
        Generate::Loop(repeated) => vec![&repeated.body],
        Generate::If(arms, last) => arms.iter().map(|(_, block)| block).chain(last).collect(),
        Generate::Case(_, arms, last) => arms.iter().map(|(_, block)| block).chain(last).collect(),
        Generate::Block(block) => vec![block],
    }
}

/// `statement`, those inside it, and so on.
pub fn statements(statement: &Statement) -> impl Iterator<Item = &Statement> {
    let mut unseen = vec![statement];
    std::iter::from_fn(move || {
        let next = unseen.pop()?;
        unseen.extend(inside(next).1);
        Some(next)
    })
}

/// The statements directly inside `statement`, with the conditions that choose among them.
pub fn inside(statement: &Statement) -> (Vec<&Expr>, Vec<&Statement>) {
    use StatementKind::*;
    match &statement.kind {
        Block(block) => (vec![], block.statements.iter().collect()),
        If(choice) => {
            let (conditions, mut arms): (_, Vec<_>) = choice
                .arms
                .iter()
                .map(|(condition, arm)| (condition, arm))
                .unzip();
            arms.extend(choice.otherwise.as_deref());
            (conditions, arms)
        }
        Case(case) => {
            let labels = case.arms.iter().flat_map(|(labels, _)| labels);
            let conditions = labels.flat_map(bounds).chain([&case.subject]);
            let arms = case.arms.iter().map(|(_, arm)| arm).chain(&case.default);
            (conditions.collect(), arms.collect())
        }
        For(repeated) => (repeated.starts.iter().collect(), vec![&repeated.body]),
        Foreach(repeated) => (vec![], vec![&repeated.body]),
        While(condition, body) | DoWhile(body, condition) | Repeat(condition, body) => {
            (vec![condition], vec![body])
        }
        Delayed(body) | Forever(body) | OnEvent(_, body) | After(_, body) => (vec![], vec![body]),
        _ => (vec![], vec![]),
    }
}
