//! Syntax errors: their words and places, and how the parser goes on after them.

use super::support::job;
use crate::source::ErrorKind;
use crate::{limits, stack};

#[test]
fn one_mistake_gets_one_message_in_the_right_place() {
    let cases = [
        (
            "always begin\nq <= d\nend",
            "3:7: expected `;`, found `end`",
        ),
        ("wire a\nwire b;", "2:7: expected `;`, found `wire`"),
        ("assign a = b c;", "2:14: expected `;`, found `c`"),
        ("wire begin;", "2:6: expected a name, found `begin`"),
        (
            "always if (a = b) x = 1; else x = 2;",
            "2:14: expected `)`, found `=`",
        ),
        (
            "always if ((a) begin x = 1; x = 2; end else x = 3;",
            "2:16: expected `)`, found `begin`",
        ),
        (
            "always case a) 0: x = 1; 1: x = 2; endcase",
            "2:13: expected `(`, found `a`",
        ),
        (
            "always begin case (a) 0: ; end",
            "2:28: expected `endcase`, found `end`",
        ),
        (
            "always begin if (a) begin end\nalways x = 1;",
            "3:1: expected `end`, found `always`",
        ),
        (
            "always for (i = 0; i < ; i++) x = 1;",
            "2:24: expected an expression, found `;`",
        ),
        ("always a + b;", "2:10: expected `=` or `<=`, found `+`"),
        ("always begin : a end : b", "2:24: this ends `a`, not `b`"),
        (
            "leaf u(.a a), .b(b));",
            "2:11: expected `,` or `)`, found `a`",
        ),
        (
            "leaf u(.a(a), b);",
            "2:15: ports are connected either all by name or all by position",
        ),
        (
            "struct {int 1; int b;} s;",
            "2:13: expected a name, found `1`",
        ),
        (
            "wire a = \"open;\nwire b;",
            "2:10: expected an expression, found a string that lacks its closing quote",
        ),
        (
            "wire a = b − c;",
            "2:12: expected `;`, found the character U+2212",
        ),
        (
            "function f; f = 1;\nalways x = 1;",
            "3:1: expected `endfunction`, found `always`",
        ),
        ("class c;", "3:1: expected `endclass`, found `endmodule`"),
        (
            "sequence s; a; endsequence\nwire = 1;",
            "3:6: expected a name, found `=`",
        ),
    ];
    for (body, expected) in cases {
        let outcome = job(&format!("module m;\n{body}\nendmodule")).read();
        assert_eq!(outcome.briefly(), [expected], "{body}");
        assert_eq!(outcome.mistakes()[0].kind(), ErrorKind::Syntax);
    }
}

#[test]
fn messages_say_what_may_have_been_meant() {
    for (text, help) in [
        (
            "module m; alway @(posedge c) x = 1; endmodule",
            "did you mean `always`?",
        ),
        ("modul m; endmodule", "did you mean `module`?"),
        ("module m; x = 1; endmodule", "needs `assign`"),
        (
            "module m;\ninitial begin\nendmodule",
            "the `begin` at t.sv:2 is still open",
        ),
        (
            "module m; always x = 1; x = 2; x = 3; end endmodule",
            "`m` lacks a `begin`",
        ),
        ("module m; reg input; endmodule", "expected a name"),
    ] {
        job(text).read().says(help);
    }
}

#[test]
fn several_mistakes_are_reported_and_stay_with_their_units() {
    let text = "module bad(input a b c);
        assign x = ;
        always begin y = 1 +; z = 2; w = ) ; end
        leaf u(.a(1 1));
        endmodule
        module good; function f; return +; endfunction wire w; endmodule";
    let outcome = job(text).read();
    let lines: Vec<String> = outcome
        .briefly()
        .iter()
        .map(|line| line[..1].to_owned())
        .collect();
    assert_eq!(lines, ["1", "2", "3", "3", "4", "6"]);
    let units = &outcome.result.as_ref().unwrap().compilation.units;
    assert_eq!(&*units[0].instantiates[0].text, "leaf");
    assert!(units[1].mistakes.is_empty() && units[1].items.len() == 2);
}

#[test]
fn what_could_hide_a_unit_or_a_check_fails_the_whole_reading() {
    for (text, message) in [
        (
            "module a; module b; endmodule",
            "expected `endmodule`, found the end",
        ),
        (
            "module a; endmodule assert property (x);",
            "expected a module",
        ),
        ("module a; endmodule endmodule", "expected a module"),
        ("module ; endmodule", "expected a name"),
    ] {
        let outcome = job(text).read();
        assert!(outcome.result.is_err(), "{text}");
        assert_eq!(outcome.mistakes().len(), 1, "{text}");
        outcome.says(message);
    }
}

#[test]
fn deep_statements_and_items_meet_a_limit() {
    let depth = limits::NESTING + 1;
    let nest = |open: &str, close: &str| open.repeat(depth) + &close.repeat(depth);
    stack::with_room(|| {
        for body in [
            format!("always {}", nest("begin ", "end ")),
            format!("always {};", nest("if (a) ", "")),
            format!("always begin {} end", nest("x = 1; int y = x; ", "")),
            format!("always @{};", nest("(", ")")),
            nest("if (a) begin ", "end "),
            nest("generate ", "endgenerate "),
            nest("struct {", "} a;"),
        ] {
            let outcome = job(&format!("module m; {body} endmodule")).read();
            assert_eq!(
                outcome.mistakes()[0].kind(),
                ErrorKind::Limit,
                "{}",
                &body[..20]
            );
        }
        let chain = format!("module m; always {}; endmodule", nest("if (a) ; else ", ""));
        assert_eq!(job(&chain).read().unit().items.len(), 1);
    });
}
