//! How the operators of sequences and properties group.

use super::support::{Outcome, job};
use crate::verilog::syntax::ast::{Claim, Expr, ExprKind, Item};

/// Table 16-3 from the tightest, with whether each row groups to the right.
const LEVELS: [(&str, bool); 9] = [
    ("##1 ##[0:$] ##[*] ##[+] ##N ##(N+1)", false),
    ("throughout", true),
    ("within", false),
    ("intersect", false),
    ("and", false),
    ("or", false),
    ("iff", true),
    ("until s_until until_with s_until_with implies", true),
    ("|-> |=> #-# #=#", true),
];

fn asserting(formula: &str) -> Outcome {
    job(&format!("module m; assert property ({formula}); endmodule")).read()
}

/// Its text, with brackets around each operand that has a temporal operator.
fn grouped(formula: &str) -> String {
    let outcome = asserting(formula);
    let Item::Assertion(assertion) = &outcome.unit().items[0] else {
        panic!("no assertion");
    };
    let Claim::Property(whole) = &assertion.claim else {
        panic!("no property");
    };
    let mut marks = vec![];
    let mut open: Vec<&Expr> = vec![whole];
    while let Some(expr) = open.pop() {
        if let ExprKind::Temporal(operator) = &expr.kind {
            open.extend(operator.operands());
            if expr.span != whole.span {
                marks.extend([(expr.span.start(), '<'), (expr.span.end(), '>')]);
            }
        }
    }
    marks.sort_unstable();
    let mut text = outcome.sources.text(whole.span).to_owned();
    for (position, mark) in marks.into_iter().rev() {
        text.insert(position - whole.span.start(), mark);
    }
    text
}

#[test]
fn each_pair_of_operators_groups_by_the_table() {
    let mut operators = vec![];
    for (level, (words, leans_right)) in LEVELS.into_iter().enumerate() {
        operators.extend(words.split(' ').map(|word| (level, word, leans_right)));
    }
    for &(first_level, first, leans_right) in &operators {
        for &(second_level, second, _) in &operators {
            // No property can stand before an implication.
            let is_forced = matches!(first_level, 6 | 7) && second_level == 8;
            let is_tied = first_level == second_level;
            let expected = if second_level < first_level || is_tied && leans_right || is_forced {
                format!("a {first} <b {second} c>")
            } else {
                format!("<a {first} b> {second} c")
            };
            assert_eq!(grouped(&format!("a {first} b {second} c")), expected);
        }
    }
}

#[test]
fn a_prefix_takes_all_that_binds_more_tightly() {
    for expected in [
        "<not <a intersect b>> and c",
        "<nexttime [2] a> or <s_nexttime b>",
        "a and <not b>",
        "not <s_eventually <a or b>>",
        "not <a |=> b>",
        "a |=> <always <b until c>>",
        "a or <if (b) <c |=> d> else <e or f>>",
        "if (a) <if (b) c else d>",
        "accept_on (a) <b |=> c>",
        "<##1 a> ##2 b",
        "a ##1 <##2 <b[*2]>>",
        "<a ##1 <@(posedge k) b>> |=> c",
        "@k <disable iff (r) <a |=> b>>",
        "<case (a) 0, 1: <b ##1 c>; default: d; endcase> and e",
    ] {
        let formula = expected.replace("=>", "=\0").replace(['<', '>'], "");
        assert_eq!(grouped(&formula.replace('\0', ">")), expected);
    }
}

#[test]
fn a_count_takes_nothing_from_the_operands_beside_it() {
    for (formula, expected) in [
        ("!a && b[0] [*2] ##1 c", "<!a && b[0] [*2]> ##1 c"),
        ("a ##N (b or c)", "a ##N (<b or c>)"),
        ("a ##f(1) b[+] or c", "<a ##f(1) <b[+]>> or c"),
        ("a ##p::N[1] -b or c", "<a ##p::N[1] -b> or c"),
        ("a ##1 'b1 or c", "<a ##1 'b1> or c"),
        ("a ##2'd1 b or c", "<a ##2'd1 b> or c"),
        ("(a + b) == c [=1] or d", "<(a + b) == c [=1]> or d"),
    ] {
        assert_eq!(grouped(formula), expected);
    }
}

#[test]
fn a_mistake_in_a_formula_is_told_once() {
    for (items, message) in [
        ("assert property (a |-> always);", "expected an expression"),
        ("assert property (a ## |=> always b);", "a number of cycles"),
        ("assert property (@* a);", "`@*` is no clock"),
        ("assert property ((a, b) |=> c);", "expected `)`, found `,`"),
        (
            "assert property (case (a) 0: b; );",
            "expected an expression",
        ),
        ("property p; int v; a; c; endproperty", "`endproperty`"),
        (
            "sequence s(local x); x; endsequence",
            "the type of a `local`",
        ),
        ("sequence s; a; endsequence : t", "this ends `s`, not `t`"),
        ("clocking c @(k); wire a; input b; endclocking", "`input`"),
        ("default disable (a);", "expected `iff`"),
    ] {
        let outcome = job(&format!("module m; {items} wire w; endmodule")).read();
        outcome.says(message);
        assert_eq!(outcome.mistakes().len(), 1, "{}", outcome.rendered());
    }
}
