//! Mends procedural statements, and marks the checks among them.

use super::assignments::{self, Operator};
use super::mending::{Mark, Mending};
use super::{selects, tree, unknowns};
use crate::source::Span;
use crate::verilog::syntax::ast::{
    Assertion, AssertionKeyword, Block, Case, Choice, Claims, Expr, ExprKind, For, Matching,
    Statement, StatementKind, Wait,
};

/// How the names start of the system tasks that have no effect on the circuit.
const IDLE_TASKS: &str = "$display $write $strobe $monitor $fdisplay $fwrite $fstrobe $fmonitor \
                          $fflush $fclose $finish $stop $dump $info $warning $timeformat \
                          $printtimescale";

pub fn statement<'a>(mending: &mut Mending<'a>, whole: &'a Statement) {
    use StatementKind::*;
    match &whole.kind {
        Block(inner) => block(mending, inner),
        Expression(_) | NonBlocking(_) | Delayed(_) => simple(mending, whole.span, whole),
        If(choice) => {
            note_claims(mending, choice.claims, whole.span);
            for (condition, arm) in &choice.arms {
                selects::read(mending, condition);
                statement(mending, arm);
            }
            if let Some(otherwise) = &choice.otherwise {
                statement(mending, otherwise);
            }
        }
        Case(choice) => case(mending, choice),
        For(repeated) => for_loop(mending, repeated),
        Foreach(repeated) => statement(mending, &repeated.body),
        While(_, body) | DoWhile(body, _) | Repeat(_, body) | Forever(body) | OnEvent(_, body) => {
            statement(mending, body);
        }
        Return(Some(value)) => selects::read(mending, value),
        Assertion(inner) => assertion(mending, inner),
        After(Wait::Delay(_), inner) if matches!(inner.kind, Expression(_) | NonBlocking(_)) => {
            statement(mending, inner);
        }
        After(..) => mending.refuse(whole.span, "a statement that waits"),
        Force(_) => mending.refuse(whole.span, "a statement that overrides other assignments"),
        Skipped(skipped) => mending.refuse(skipped.span, skipped.what),
        Checkers(_) => mending.refuse(whole.span, "a checker in a process"),
        Empty | Break | Continue | Return(None) | Disable(_) => {}
    }
}

pub fn block<'a>(mending: &mut Mending<'a>, block: &'a Block) {
    mending.scopes.open();
    for declaration in &block.declarations {
        mending.scopes.declare(declaration);
    }
    for inner in &block.statements {
        statement(mending, inner);
    }
    mending.scopes.close();
}

/// An assignment or a call, which with its delay takes up `span`.
fn simple(mending: &mut Mending, span: Span, simple: &Statement) {
    match &simple.kind {
        StatementKind::Delayed(inner) => self::simple(mending, span, inner),
        StatementKind::NonBlocking(sides) => {
            assignments::procedural(mending, span, Operator::NonBlocking, sides)
        }
        StatementKind::Expression(expr) => match &expr.kind {
            ExprKind::Assignment(None, sides) => {
                assignments::procedural(mending, span, Operator::Blocking, sides)
            }
            ExprKind::Assignment(Some(_), sides) => {
                selects::read(mending, &sides[1]);
                assignments::update(mending, span, &sides[0]);
            }
            ExprKind::Step(_, _, target) => assignments::update(mending, span, target),
            ExprKind::System(name, _) => {
                ensure_no_effect(mending, expr);
                system_task(mending, span, &name.text);
            }
            _ => {
                for argument in tree::operands(expr) {
                    selects::connection(mending, argument);
                }
            }
        },
        _ => {}
    }
}

/// For the call of a system task, which may be taken away with its arguments.
fn ensure_no_effect(mending: &mut Mending, call: &Expr) {
    for part in tree::parts(call) {
        if matches!(part.kind, ExprKind::Assignment(..) | ExprKind::Step(..)) {
            mending.refuse(part.span, "an assignment in this argument");
        }
    }
}

fn system_task(mending: &mut Mending, span: Span, name: &str) {
    if matches!(name, "$error" | "$fatal") {
        let excuse = reset_around(mending, span);
        let condition = excuse.as_deref().unwrap_or("1'b0");
        mending
            .draft
            .replace(span, &format!("assert ({condition});"));
        mending.draft.isolate(span);
        mending.notes.marks.push(Mark {
            span,
            is_error: true,
            heeds_resets: excuse.is_some(),
            ..mending.here.clone()
        });
    } else if IDLE_TASKS.split(' ').any(|start| name.starts_with(start)) {
        mending.draft.replace(span, "begin end");
    }
}

/// The condition under which a reset keeps the check at `span` from being reached. Yosys 0.69
/// forgets that.
fn reset_around(mending: &Mending, span: Span) -> Option<String> {
    let part = mending.clocked_part.as_ref()?;
    part.span.contains(span).then(|| part.is_in_reset.clone())
}

fn note_claims(mending: &mut Mending, claims: Claims, span: Span) {
    if claims != Claims::default() {
        mending.notes.first_hazard.get_or_insert(span);
    }
}

fn case<'a>(mending: &mut Mending<'a>, case: &'a Case) {
    note_claims(mending, case.claims, case.subject.span);
    selects::read(mending, &case.subject);
    mending.notes.fragile_constructs += usize::from(case.matching != Matching::Exact);
    for (choices, arm) in &case.arms {
        for (position, label) in choices.iter().flat_map(Choice::exprs).enumerate() {
            // Yosys finds the wildcards of a literal, and of the first label if that is constant.
            let is_searched = position == 0 && !mending.scopes.varies(label);
            let is_literal = matches!(label.kind, ExprKind::Number(_));
            if case.matching != Matching::Exact && !is_searched && !is_literal {
                mending.notes.first_tame_label.get_or_insert(label.span);
            }
            selects::read(mending, label);
        }
        statement(mending, arm);
    }
    if let Some(default) = &case.default {
        statement(mending, default);
    }
    unknowns::case(mending, case);
}

fn for_loop<'a>(mending: &mut Mending<'a>, repeated: &'a For) {
    let outer = mending.scopes.counters.len();
    for counter in repeated.counters.iter().flat_map(|own| &own.declarators) {
        mending.scopes.counters.push(&counter.name.text);
    }
    for start in &repeated.starts {
        if let ExprKind::Assignment(_, sides) = &start.kind {
            mending.scopes.counters.extend(tree::plain_name(&sides[0]));
        }
    }
    statement(mending, &repeated.body);
    mending.scopes.counters.truncate(outer);
}

pub fn assertion(mending: &mut Mending, assertion: &Assertion) {
    let span = assertion.span;
    let Some(condition) = tree::claimed(assertion) else {
        return mending.refuse(span, "a concurrent assertion");
    };
    selects::read(mending, condition);
    for action in assertion.actions.iter().flat_map(tree::statements) {
        if matches!(action.kind, StatementKind::Assertion(_)) {
            mending.refuse(action.span, "a check in an action block");
        }
    }

    let excuse = reset_around(mending, span);
    let draft = &mut mending.draft;
    if let Some(is_in_reset) = &excuse {
        let text = draft.text(condition.span);
        let heedful = match assertion.keyword {
            AssertionKeyword::Cover => format!("!({is_in_reset}) && ({text})"),
            _ => format!("{is_in_reset} || ({text})"),
        };
        draft.replace(condition.span, &heedful);
    }
    // Whether it is deferred makes no difference within a cycle.
    let head = &draft.tokens()[draft.range(span)];
    let head = head.iter().take_while(|token| token.text != "(");
    let deferrals = head.filter(|token| matches!(token.text, "#" | "0" | "final"));
    for deferral in deferrals.map(|token| token.span).collect::<Vec<_>>() {
        draft.remove(deferral);
    }
    // Yosys refuses a label that a loop or another generate block repeats.
    if let Some(label) = &assertion.label
        && let Some(colon) = draft.next(label.span, &[":"])
    {
        draft.remove(label.span.to(colon));
    }
    let after = Span::new(span.end(), span.end());
    let ending = match assertion.actions.iter().map(|action| action.span).max() {
        Some(last) => after.to(last),
        None => draft.next(after, &[";"]).map_or(after, |end| after.to(end)),
    };
    draft.remove(ending);
    draft.append(span, ";");
    draft.isolate(span.to(ending));
    mending.notes.marks.push(Mark {
        span,
        heeds_resets: excuse.is_some(),
        label: assertion.label.as_ref().map(|label| label.text.clone()),
        ..mending.here.clone()
    });
}
