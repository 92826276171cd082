//! Precedences and literals.

use crate::aig::Signedness;
use crate::source::{ErrorKind, Fallible, Sources};
use crate::verilog::syntax::ast::{Digit, Expr, ExprKind};
use crate::verilog::syntax::expression;
use crate::{limits, stack};

/// Table 11-2, from the tightest.
const LEVELS: [&str; 12] = [
    "**",
    "* / %",
    "+ -",
    "<< >> <<< >>>",
    "< <= > >=",
    "== != === !== ==? !=?",
    "&",
    "^ ~^ ^~",
    "|",
    "&&",
    "||",
    "-> <->",
];

fn parse(text: &str) -> Fallible<Expr> {
    expression("test", text, &mut Sources::default())
}

/// Its text, with parentheses around each operand that has an operator.
fn grouped(text: &str) -> String {
    let whole = parse(text).unwrap();
    let mut marks = vec![];
    let mut open = vec![&whole];
    while let Some(expr) = open.pop() {
        match &expr.kind {
            ExprKind::Unary(_, operand) | ExprKind::Inside(operand, _) => open.push(operand),
            ExprKind::Binary(_, operands) => open.extend(&**operands),
            ExprKind::Conditional(operands) => open.extend(&**operands),
            _ => continue,
        }
        if expr.span != whole.span {
            marks.extend([(expr.span.start(), '('), (expr.span.end(), ')')]);
        }
    }
    marks.sort();
    let mut text = text.to_owned();
    for (position, mark) in marks.into_iter().rev() {
        text.insert(position, mark);
    }
    text
}

#[test]
fn each_pair_of_binary_operators_groups_by_the_table() {
    let in_level =
        |(level, words): (usize, &'static str)| words.split(' ').map(move |word| (level, word));
    let operators: Vec<_> = LEVELS.into_iter().enumerate().flat_map(in_level).collect();
    for &(first_level, first) in &operators {
        for &(second_level, second) in &operators {
            let leans_right = first_level == second_level && first_level == LEVELS.len() - 1;
            let expected = if first_level > second_level || leans_right {
                format!("a {first} (b {second} c)")
            } else {
                format!("(a {first} b) {second} c")
            };
            assert_eq!(grouped(&format!("a {first} b {second} c")), expected);
        }
    }
}

#[test]
fn the_other_operators_group_by_the_table() {
    for expected in [
        "(-a) ** (-b)",
        "(!(~a[1])) == (&b.c)",
        "(a || b) ? (c -> d) : (e ? f : (g || h))",
        "(a ? b : c) -> (d ? e : f)",
        "a == ((b + c) inside {1, [2:3]})",
        "((a < b) inside {c}) && d",
        "a & (&b)",
        "-4'd1",
    ] {
        assert_eq!(grouped(&expected.replace(['(', ')'], "")), expected);
    }
}

fn number(text: &str) -> String {
    let ExprKind::Number(number) = parse(text).unwrap().kind else {
        panic!("{text} is no number");
    };
    let letter = |digit: &Digit| match digit {
        Digit::Zero => '0',
        Digit::One => '1',
        Digit::X => 'x',
        Digit::Z => 'z',
    };
    let sign = if number.signedness == Signedness::Signed {
        "s"
    } else {
        ""
    };
    let size = if number.is_sized { "" } else { "'" };
    format!(
        "{size}{sign}{}",
        number.digits.iter().rev().map(letter).collect::<String>()
    )
}

#[test]
fn numbers_are_padded_and_cut_as_the_standard_says() {
    let cases = [
        ("6'o7_1", "111001".to_owned()),
        ("6 'sh A", "s001010".to_owned()),
        ("3'hf5", "101".to_owned()),
        ("5'bx1", "xxxx1".to_owned()),
        ("5'b0?", "0000z".to_owned()),
        ("3'dz", "zzz".to_owned()),
        ("4'D1_0", "1010".to_owned()),
        ("5", format!("'s{}101", "0".repeat(29))),
        ("'hx", format!("'{}", "x".repeat(32))),
        ("'h0_0000_0001", format!("'{}1", "0".repeat(31))),
        ("'h1_0000_0000", format!("'1{}", "0".repeat(32))),
        ("4294967295", format!("'s0{}", "1".repeat(32))),
        ("66'd18446744073709551616", format!("01{}", "0".repeat(64))),
    ];
    for (text, expected) in cases {
        assert_eq!(number(text), expected, "{text}");
    }
    for wrong in ["0'd0", "4'b2", "4'd1x", "4'hg", "4'h", "4'b_", "1e999"] {
        assert_eq!(
            parse(wrong).unwrap_err().kind(),
            ErrorKind::Syntax,
            "{wrong}"
        );
    }
}

#[test]
fn strings_lose_their_escapes() {
    for (text, expected) in [
        (r#""a\n\101\x42\\\"\q""#, "a\nAB\\\"q"),
        ("\"a\\\nb\"", "ab"),
        ("\"\"\"a\"\nb\"\"\"", "a\"\nb"),
        ("\"\"", ""),
    ] {
        let kind = parse(text).unwrap().kind;
        assert!(
            matches!(kind, ExprKind::String(bytes) if bytes == expected.as_bytes()),
            "{text}"
        );
    }
}

#[test]
fn deep_trees_and_wide_numbers_meet_a_limit() {
    let shapes: [fn(usize) -> String; 6] = [
        |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth)),
        |depth| format!("a{}", " + a".repeat(depth)),
        |depth| format!("a{}", "[0]".repeat(depth)),
        |depth| format!("{}a", "~".repeat(depth)),
        |depth| format!("{}a", "a ? a : ".repeat(depth)),
        // Neither chain is too long by itself.
        |depth| format!("(a{0}){0}", " + a".repeat(depth / 2)),
    ];
    stack::with_room(|| {
        for shape in shapes {
            assert!(parse(&shape(limits::NESTING - 10)).is_ok(), "{}", shape(2));
            let error = parse(&shape(limits::NESTING + 10)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit, "{}", shape(2));
        }
    });
    for wide in [
        "2000000'd0".to_owned(),
        "9".repeat(30) + "'d0",
        "9".repeat(30_000),
    ] {
        assert_eq!(parse(&wide).unwrap_err().kind(), ErrorKind::Limit);
    }
}
