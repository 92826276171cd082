//! Mistakes in concurrent assertions, what is left out of them, and their limits.

use super::super::{check, has_verdicts};
use super::clocked;

#[track_caller]
fn refuses(items: &str, options: &str, message: &str) {
    check(&clocked(items), options).rejected(&[message, "design.sv:1"]);
}

#[test]
fn a_mistake_is_an_error_whatever_is_skipped() {
    let named = "property p; a; endproperty property off; disable iff (a) b; endproperty \
         sequence s; a ##1 b; endsequence sequence own; a ##1 own; endsequence \
         property kept; bit v; disable iff (v) (a, v = b) |=> v; endproperty";
    for (property, message) in [
        ("a |-> c", "`c` is not declared"),
        ("p && a", "`p` is a property"),
        ("s && a", "`s` is a sequence"),
        ("p |-> a", "a sequence is needed"),
        ("(not a) [*2]", "a sequence is needed"),
        ("s [->2]", "a Boolean is needed"),
        ("s(a)", "one argument too many"),
        ("own", "`own` holds itself"),
        ("a ##[3:1] b", "from 3 down to 1"),
        ("a ##(-1) b", "cannot be -1"),
        ("a [*$]", "only end a range"),
        ("a ##n b", "constant"),
        ("eventually a", "`s_eventually`"),
        ("s_always [1:$] a", "needs a range that ends"),
        ("disable iff (b) off", "only once"),
        ("a |-> off", "only once"),
        ("(a, n = 0)", "`n` is no local variable"),
        ("kept", "cannot read a local variable"),
    ] {
        let items = format!("{named} assert property ({property});");
        refuses(&items, "--skip-unsupported", message);
    }
    refuses(
        "default clocking @(negedge clk); endclocking",
        "",
        "already",
    );
}

#[test]
fn what_is_left_out_is_named_and_can_be_skipped() {
    let named = "property again; a and nexttime again; endproperty \
         sequence kept; bit v; (a, v = b) ##1 v; endsequence \
         property old; bit v; (a, v = b) |=> $past(v); endproperty \
         logic seen; function bit see(); seen = 1; return 1; endfunction \
         function bit trust(); assume (b); return 1; endfunction \
         clocking skewed @(posedge clk); input #2 a; endclocking real r;";
    for (property, message) in [
        ("again", "recursive property"),
        ("a |=> @(negedge clk) b", "clock"),
        ("kept.triggered", "with local variables"),
        ("old", "the past of a local variable"),
        ("a |=> see()", "assigns a variable"),
        ("a |=> trust()", "with an assumption"),
        ("(a, $error) |=> b", "does more than print"),
        ("a |=> b == const'(a)", "`const'`"),
        ("skewed.a", "with a skew"),
        ("$future_gclk(a)", "`$future_gclk`"),
        ("a |=> r > 0", "a real variable"),
    ] {
        let items =
            format!("{named} fine: assert property (1); odd: assert property ({property});");
        refuses(&items, "", message);
        let ran = check(&clocked(&items), "--skip-unsupported");
        assert_eq!(ran.verdicts(), "fine proved, odd unsupported", "{property}");
    }
}

#[test]
fn a_check_in_text_that_is_not_modelled_can_be_skipped_too() {
    for (items, message) in [
        ("initial odd: expect (a ##1 b);", "`expect`"),
        ("initial #5 odd: assert (a);", "a delay"),
        ("always_comb odd: assert ($time > 0);", "`$time`"),
        (
            "always @(posedge clk) begin odd: assert ($time > 0); wait (a); end",
            "cannot be modelled",
        ),
        (
            "sequence s; a ##1 b; endsequence always_comb odd: assert (s.triggered);",
            "outside a concurrent assertion",
        ),
    ] {
        let items = format!("fine: assert property (1); {items}");
        refuses(&items, "", message);
        let ran = check(&clocked(&items), "--skip-unsupported");
        assert_eq!(ran.verdicts(), "fine proved, odd unsupported", "{items}");
    }
}

#[test]
fn named_parts_cannot_grow_without_bound() {
    for (step, message) in [
        ("PREVIOUS(x) ##1 PREVIOUS(x)", "limit"),
        ("PREVIOUS(x ##1 x)", "2000000 operators"),
    ] {
        let mut items = "sequence s0(x); x; endsequence".to_owned();
        for level in 1..40 {
            let body = step.replace("PREVIOUS", &format!("s{}", level - 1));
            items += &format!(" sequence s{level}(x); {body}; endsequence");
        }
        refuses(&format!("{items} assert property (s39(a));"), "", message);
    }
    let deep = format!("assert property ({} a);", "not ".repeat(20_000));
    refuses(&deep, "", "10000 levels");
}

#[test]
fn nothing_is_proved_of_what_a_skipped_assertion_assigns() {
    for property in ["a ##1 see()", "(a, see())"] {
        let items = format!(
            "logic seen = 0; function bit see(); seen = 1; return 1; endfunction
             odd: cover property ({property}); unseen: assert property (!seen);"
        );
        let ran = check(&clocked(&items), "--skip-unsupported");
        has_verdicts(&ran, "odd unsupported, unseen unsupported");
    }
}
