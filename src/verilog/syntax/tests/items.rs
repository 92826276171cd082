//! The shapes of units, declarations and statements.

use super::support::{Job, Outcome, job};
use crate::verilog::syntax::ast::{
    BaseType, Claim, Claims, Declaration, Direction, ExprKind, Item, Name, Statement,
    StatementKind, TypeKeyword, Variables,
};

fn module(body: &str) -> Outcome {
    job(&format!("module m; {body} endmodule")).read()
}

fn process(outcome: &Outcome) -> &Statement {
    match &outcome.unit().items[0] {
        Item::Process(process) => &process.body,
        other => panic!("{other:?} is no process"),
    }
}

fn dotted(names: &[Name]) -> String {
    let parts: Vec<&str> = names.iter().map(|name| &*name.text).collect();
    parts.join(".")
}

/// Its direction, its type as it was written, and its names.
fn described(group: &Variables, outcome: &Outcome) -> String {
    let ty = match group.ty.base {
        BaseType::Implicit if group.ty.packed.is_empty() => "-",
        _ => outcome.sources.text(group.ty.span),
    };
    let names: Vec<&str> = group
        .declarators
        .iter()
        .map(|one| &*one.name.text)
        .collect();
    let direction = group
        .direction
        .map_or("-".to_owned(), |known| format!("{known:?}"));
    format!("{direction} {ty} {}", names.join(","))
}

fn variables(outcome: &Outcome) -> Vec<String> {
    let items = outcome.unit().items.iter();
    let groups = items.filter_map(|item| match item {
        Item::Declaration(Declaration::Variables(group)) => Some(described(group, outcome)),
        _ => None,
    });
    groups.collect()
}

#[test]
fn the_sample_has_no_mistakes() {
    let outcome = job(include_str!("sample.sv")).read();
    let units = &outcome.syntax().compilation.units;
    let names: Vec<_> = units
        .iter()
        .map(|unit| (&*unit.name.text, unit.ports.len()))
        .collect();
    assert_eq!(names, [("p", 0), ("bus", 1), ("m", 6), ("listed", 5)]);
    assert_eq!(dotted(&units[2].instantiates), "leaf.leaf.k");
}

#[test]
fn what_only_yosys_allows_is_read() {
    for text in [
        "module m #(A = 1, parameter B = 2,) (input a, output b,); leaf u(.a(a),);; endmodule;",
        "module m(...); input a; const rand reg r; begin wire w = a ~& a; end endmodule",
        "module m(a, input b); (word_t) w; assign w = N'd0 + (N + 1)'b1 + 4 'b 1; endmodule",
        "module m; always @* begin restrict(a); x (* k *) ++; reg r; end endmodule",
        "module m; assign y = f (* k *) (a,); endmodule",
        "module $cell(input type, do); wire table, before = type; $other #(1) u(); endmodule",
    ] {
        assert!(!job(text).read().unit().items.is_empty(), "{text}");
    }
    let outcome = job("module m(...); output y; wire w; input a, b; endmodule").read();
    let ports = outcome.unit().ports.iter();
    let names: Vec<Name> = ports.filter_map(|port| port.name.clone()).collect();
    assert_eq!(dotted(&names), "y.a.b");
}

#[test]
fn a_verilog_file_may_use_newer_keywords_as_names_or_as_keywords() {
    let text = "module m(input logic, output reg [1:0] bit); wire int = logic;
          sequence s(.do(int)); always @* assert (bit != 3); endmodule
        module n(input logic byte); always_comb assume (byte); endmodule";
    let outcome = Job::default().file("t.v", text).read();
    assert_eq!(
        variables(&outcome),
        ["Input - logic", "Output reg [1:0] bit", "- - int"]
    );
    assert_eq!(dotted(&outcome.unit().instantiates), "sequence");
    job(text).read().says("expected a name");

    let old = format!(
        "`begin_keywords \"1364-2005\" {} `end_keywords",
        "module m; reg logic; endmodule"
    );
    assert_eq!(variables(&job(&old).read()), ["- reg logic"]);
}

#[test]
fn ports_inherit_from_the_one_before() {
    let text = "module m(bus.in i, j, input [1:0] a, b, t c, output d, (* k *) e); endmodule";
    let expected = [
        "- bus.in i,j",
        "Input [1:0] a,b",
        "Input t c",
        "Output - d",
        "Output - e",
    ];
    assert_eq!(variables(&job(text).read()), expected);
}

#[test]
fn a_name_after_a_name_makes_the_first_a_type() {
    let outcome = module("wire a [1:0]; wire t [1:0] b; p::t c [2]; t d, e; leaf u [2] ();");
    assert_eq!(
        variables(&outcome),
        ["- - a", "- t [1:0] b", "- p::t c", "- t d,e"]
    );
    assert!(matches!(outcome.unit().items[4], Item::Instances(_)));
}

#[test]
fn arguments_come_from_the_header_or_the_body() {
    for (text, expected) in [
        (
            "task t(a, int b, c, output d, bit e); endtask",
            "Input - a|Input int b,c|Output - d|Output bit e",
        ),
        (
            "task t; input a, b; integer b, k; output reg c; endtask",
            "Input - a|Input integer b|Output reg c",
        ),
        ("import \"DPI-C\" task t(inout int a);", "Inout int a"),
    ] {
        let outcome = module(text);
        let Item::Subroutine(task) = &outcome.unit().items[0] else {
            panic!("{text} is no task");
        };
        let found: Vec<_> = task
            .arguments
            .iter()
            .map(|group| described(group, &outcome))
            .collect();
        assert_eq!(found.join("|"), expected);
        assert_eq!(task.is_foreign, text.starts_with("import"));
        assert_eq!(
            task.body.declarations.len(),
            usize::from(text.contains(", k"))
        );
    }
    let outcome = job("checker c(a, bit b); endchecker").read();
    let Item::Declaration(Declaration::Variables(first)) = &outcome.unit().items[0] else {
        panic!("no port");
    };
    assert_eq!(first.direction, Some(Direction::Input));
    assert!(matches!(
        first.ty.base,
        BaseType::Keyword(TypeKeyword::Untyped)
    ));
}

#[test]
fn claims_come_from_keywords_attributes_and_comments() {
    for (head, at_most_one, at_least_one) in [
        ("case (s) // not full_case\n", false, false),
        ("unique case (s)", true, true),
        ("unique0 case (s)", true, false),
        ("priority case (s)", false, true),
        ("(* parallel_case, full_case = 0 *) case (s)", true, false),
        ("case (s) /* synthesis full_case */", false, true),
    ] {
        let outcome = module(&format!("always {head} 0: ; endcase"));
        let expected = Claims {
            at_most_one,
            at_least_one,
        };
        let kind = &process(&outcome).kind;
        assert!(
            matches!(kind, StatementKind::Case(case) if case.claims == expected),
            "{head}"
        );
    }
}

#[test]
fn an_else_goes_with_the_nearest_that_can_have_one() {
    for (body, belongs_to_outer) in [
        ("if (b) x = 1;", false),
        ("assert (b);", true),
        ("assert (b) x = 1;", false),
        ("assert (b)", false),
        ("cover (b) x = 1;", true),
    ] {
        let outcome = module(&format!("always if (a) {body} else x = 2;"));
        let StatementKind::If(outer) = &process(&outcome).kind else {
            panic!("no `if`");
        };
        assert_eq!(outer.otherwise.is_some(), belongs_to_outer, "{body}");
    }
}

#[test]
fn a_property_is_boolean_only_if_it_is_a_plain_expression() {
    for (property, is_boolean) in [
        ("a[i+1] -> q.or()", true),
        ("@(posedge c) a", false),
        ("disable iff (r) a", false),
        ("a or b", false),
        ("a[*2]", false),
        ("(a ##1 b)", false),
    ] {
        let outcome = module(&format!("l: assert property ({property});"));
        let Item::Assertion(assertion) = &outcome.unit().items[0] else {
            panic!("no assertion");
        };
        assert_eq!(
            matches!(&assertion.claim, Claim::Property(formula) if !matches!(formula.kind, ExprKind::Temporal(_))),
            is_boolean,
            "{property}"
        );
        assert_eq!(
            outcome.sources.text(assertion.span),
            format!("l: assert property ({property})")
        );
    }
}

#[test]
fn an_initial_value_after_statements_is_computed_after_them() {
    let outcome = module("always begin x = 1; int a; int b = x; x = b; end");
    let StatementKind::Block(outer) = &process(&outcome).kind else {
        panic!("no block");
    };
    let StatementKind::Block(inner) = &outer.statements[1].kind else {
        panic!("no inner block");
    };
    assert_eq!(
        (
            outer.declarations.len(),
            inner.declarations.len(),
            inner.statements.len()
        ),
        (1, 1, 1)
    );
}

#[test]
fn skipped_text_tells_what_it_could_change_and_check() {
    let outcome = module(
        "always fork @(posedge clk) if (go) g[i+1].q <= d + e; fork {r, s} = 0; join t(o); \
         assert (0); join_any",
    );
    let StatementKind::Skipped(skipped) = &process(&outcome).kind else {
        panic!("not skipped");
    };
    let mentions: Vec<String> = skipped.mentions.iter().map(|path| dotted(path)).collect();
    assert_eq!(mentions, ["g.q", "r", "s", "t", "o"]);
    assert_eq!(outcome.sources.text(skipped.check.unwrap()), "assert");

    let outcome = module("virtual class a; typedef class b; class c; endclass endclass wire w;");
    assert!(
        matches!(&outcome.unit().items[0], Item::Skipped(class) if dotted(&class.declares) == "a")
    );
    assert_eq!(variables(&outcome), ["- - w"]);
}
