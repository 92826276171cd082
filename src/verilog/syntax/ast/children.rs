//! The children of the nodes of a syntax tree, for walks that need no types.

use super::expr::{Choice, Expr, ExprKind, Pattern, Temporal};
use super::item::{Generate, GenerateBlock};
use super::name::Name;
use super::statement::{Block, Declaration, Statement, StatementKind, Variables};

impl Choice {
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Choice::Value(value) => vec![value],
            Choice::Range(low, high) => vec![low, high],
        }
    }
}

impl Expr {
    /// The base of a selection comes first. Types, sizes, keys and all that is temporal are left out.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Member(operand, _)
            | Unary(_, operand)
            | SignCast(_, operand)
            | ConstCast(operand)
            | Step(_, _, operand) => {
                vec![operand]
            }
            Index(operands) | Binary(_, operands) | Assignment(_, operands) => {
                operands.iter().collect()
            }
            Slice(_, operands) | Conditional(operands) => operands.iter().collect(),
            Cast(operands) => vec![&operands[1]],
            Inside(subject, choices) => choices
                .iter()
                .flat_map(Choice::exprs)
                .chain([&**subject])
                .collect(),
            Concatenation(parts) | Replication(_, parts) | Stream(_, _, parts) => {
                parts.iter().collect()
            }
            Pattern(_, self::Pattern::Positional(parts) | self::Pattern::Replicated(_, parts)) => {
                parts.iter().collect()
            }
            Pattern(_, self::Pattern::Keyed(pairs)) => {
                pairs.iter().map(|(_, value)| value).collect()
            }
            Call(_, arguments) | System(_, arguments) => arguments
                .iter()
                .flat_map(|argument| &argument.value)
                .collect(),
            Number(_) | Fill(_) | Real(_) | String(_) | Dollar | Name(_) | Scoped(_) | Type(_)
            | Temporal(_) | Events(_) | Unmodelled(_) => vec![],
        }
    }

    /// The plain names among its callees and operands, and theirs.
    pub fn names(&self) -> Vec<&Name> {
        let mut names = vec![];
        let mut rest = vec![self];
        while let Some(expr) = rest.pop() {
            match &expr.kind {
                ExprKind::Name(name) => names.push(name),
                ExprKind::Temporal(operator) => rest.extend(operator.operands()),
                ExprKind::Call(callee, _) => {
                    rest.push(callee);
                    rest.extend(expr.operands());
                }
                ExprKind::Events(events) => rest.extend(events.iter().map(|event| &event.signal)),
                _ => rest.extend(expr.operands()),
            }
        }
        names
    }
}

impl Temporal {
    /// Without counts and clocks.
    pub fn operands(&self) -> Vec<&Expr> {
        use Temporal::*;
        match self {
            Delay(left, _, right) => left.iter().chain([right]).collect(),
            Repeat(operand, ..)
            | FirstMatch(operand)
            | Not(operand)
            | WithStrength(_, operand)
            | Prefix(.., operand)
            | Clocked(_, operand) => vec![operand],
            MatchItems(operand, items) => [operand].into_iter().chain(items).collect(),
            Infix(_, left, right) | Abort(_, left, right) => vec![left, right],
            If(test, then, otherwise) => [test, then].into_iter().chain(otherwise).collect(),
            Case(subject, arms, default) => {
                let mut operands = vec![subject];
                for (labels, arm) in arms {
                    operands.extend(labels.iter().flat_map(Choice::exprs));
                    operands.push(arm);
                }
                operands.extend(default);
                operands
            }
        }
    }
}

impl Block {
    pub fn variables(&self) -> impl Iterator<Item = &Variables> {
        self.declarations
            .iter()
            .filter_map(|declaration| match declaration {
                Declaration::Variables(variables) => Some(variables),
                _ => None,
            })
    }
}

fn initialisers<'a>(
    variables: impl Iterator<Item = &'a Variables>,
) -> impl Iterator<Item = &'a Expr> {
    variables
        .flat_map(|variables| &variables.declarators)
        .flat_map(|declarator| &declarator.value)
}

impl Statement {
    pub fn is_assignment(&self) -> bool {
        match &self.kind {
            StatementKind::Expression(expr) => matches!(expr.kind, ExprKind::Assignment(..)),
            kind => matches!(kind, StatementKind::NonBlocking(_)),
        }
    }

    /// Its own expressions, without those of the statements in it, and without an assertion's.
    pub fn exprs(&self) -> Vec<&Expr> {
        use StatementKind::*;
        match &self.kind {
            Block(block) => initialisers(block.variables()).collect(),
            Expression(expr)
            | While(expr, _)
            | DoWhile(_, expr)
            | Repeat(expr, _)
            | Return(Some(expr)) => vec![expr],
            NonBlocking(operands) => operands.iter().collect(),
            If(choice) => choice.arms.iter().map(|(test, _)| test).collect(),
            Case(case) => {
                let choices = case.arms.iter().flat_map(|(choices, _)| choices);
                choices
                    .flat_map(Choice::exprs)
                    .chain([&case.subject])
                    .collect()
            }
            For(header) => {
                let starts = initialisers(header.counters.iter()).chain(&header.starts);
                starts
                    .chain(&header.condition)
                    .chain(&header.steps)
                    .collect()
            }
            _ => vec![],
        }
    }

    /// The statements directly in it, but for action blocks.
    pub fn inner(&self) -> Vec<&Statement> {
        use StatementKind::*;
        match &self.kind {
            Block(block) => block.statements.iter().collect(),
            If(choice) => choice
                .arms
                .iter()
                .map(|(_, arm)| arm)
                .chain(choice.otherwise.as_deref())
                .collect(),
            Case(case) => case
                .arms
                .iter()
                .map(|(_, arm)| arm)
                .chain(&case.default)
                .collect(),
            For(header) => vec![&header.body],
            Foreach(header) => vec![&header.body],
            Delayed(body)
            | While(_, body)
            | DoWhile(body, _)
            | Repeat(_, body)
            | Forever(body)
            | OnEvent(_, body)
            | After(_, body) => vec![body],
            _ => vec![],
        }
    }
}

impl Generate {
    pub fn blocks(&self) -> Vec<&GenerateBlock> {
        match self {
            Generate::Loop(header) => vec![&header.body],
            Generate::If(arms, rest) => arms.iter().map(|(_, block)| block).chain(rest).collect(),
            Generate::Case(_, arms, rest) => {
                arms.iter().map(|(_, block)| block).chain(rest).collect()
            }
            Generate::Block(block) => vec![block],
        }
    }
}
