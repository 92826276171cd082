//! The corners of the operators: delays of 0, empty matches, strength and covers.

use super::{check, counting, table};

#[test]
fn a_delay_of_zero_shares_a_cycle() {
    table(
        counting,
        "",
        "p: cover property (n == 2 ##0 n[1]); => covered 2
         p: cover property (n == 2 ##0 n == 3); => unreachable
         p: cover property (n == 2 ##[0:2] n == 2); => covered 2
         p: cover property (n == 2 ##[0:2] n == 4); => covered 4
         p: cover property (n == 2 ##[0:2] n == 5); => unreachable
         p: cover property (n == 2 ##[0:$] n == 9 ##0 a ##[0:1] n == 10); => covered 10
         initial p: cover property (##0 n == 0); => covered 0
         initial p: cover property (##2 n == 2); => covered 2
         initial p: cover property (##[0:3] n == 3); => covered 3
         initial p: cover property (##[2:3] n == 1); => unreachable",
    );
}

#[test]
fn an_empty_match_takes_one_off_a_delay() {
    table(
        counting,
        "",
        "initial p: cover property (a[*0] ##0 n == 0); => unreachable
         initial p: cover property (n == 0 ##0 a[*0]); => unreachable
         initial p: cover property (a[*0] ##1 n == 0); => covered 0
         initial p: cover property (a[*0] ##3 n == 2); => covered 2
         initial p: cover property (n == 0 ##3 a[*0]); => covered 2
         initial p: cover property (a[*0] ##[0:2] n == 1); => covered 1
         initial p: cover property (a[*0] ##[0:2] n == 2); => unreachable
         initial p: cover property (n == 0 ##[0:2] a[*0] ##1 n == 2); => covered 2
         initial p: cover property (n == 0 ##[0:2] a[*0] ##1 n == 3); => unreachable
         initial p: cover property (a[*0] ##[0:2] b[*0] ##1 n == 0); => covered 0
         initial p: cover property (a[*0] ##[0:2] b[*0] ##1 n == 1); => covered 1
         initial p: cover property (a[*0] ##[0:2] b[*0] ##1 n == 2); => unreachable
         initial p: assert property ((n == 9)[*0:1] |=> n == 1); => failed 0
         initial p: assert property ((n == 9)[*0:1] |-> n == 1); => proved",
    );
}

#[test]
fn a_bare_sequence_is_strong_only_in_a_cover() {
    table(
        counting,
        "",
        "p: assert property (##[1:$] a); => proved
         p: assert property (strong(##[1:$] a)); => failed loop
         p: cover property (##[1:$] 1'b0); => unreachable
         p: cover property (weak(##[1:$] n == 0)); => covered loop
         assume property (##[1:$] a); p: assert property (s_eventually a); => failed loop
         assume property (strong(##[1:$] a)); p: assert property (s_eventually a); => proved",
    );
}

#[test]
fn ranges_count_from_the_present_tick() {
    table(
        counting,
        "",
        "initial p: assert property (nexttime [3] n == 3); => proved
         initial p: assert property (nexttime [0] n == 1); => failed 0
         initial p: assert property (always [2:4] n inside {2, 3}); => failed 4
         initial p: assert property (always [2:$] n > 1); => proved
         initial p: assert property (always [2:$] n > 2); => failed 2
         initial p: assert property (eventually [2:4] n == 1); => failed 4
         initial p: assert property (s_eventually [2:$] n == 1); => failed loop
         initial p: assert property (s_eventually [2:$] n == 2); => proved
         initial p: assert property (n == 0 #=# always n > 0); => proved
         initial p: assert property (n == 1 #-# 1); => failed 0",
    );
}

#[test]
fn the_first_arm_that_fits_is_taken() {
    table(
        counting,
        "",
        "p: assert property (if (n == 2) ##1 n == 3 else n != 5); => failed 5
         p: assert property (case (n) 1, 2: ##1 n > 1; 2: 0; default: n != 2; endcase); => proved
         p: cover property (if (n == 4) ##1 a); => covered 5",
    );
}

#[test]
fn triggered_holds_where_a_match_ends() {
    let with_sequence =
        |item: &str| counting(&format!("sequence s; n == 1 ##[1:2] a; endsequence {item}"));
    table(
        with_sequence,
        "",
        "p: assert property (s.triggered == (a && n inside {2, 3})); => proved
         p: cover property (s.triggered ##1 s.triggered); => covered 3
         p: cover property ($past(s.triggered, 3)); => covered 5
         p: cover property (disable iff (n == 1) s.triggered); => covered 2",
    );
}

#[test]
fn only_an_endless_run_covers_always() {
    let ran = check(&counting("p: cover property (always a);"), "").expect(0);
    assert_eq!(ran.verdicts(), "p covered loop");
}

#[test]
fn a_long_chain_of_delays_stays_small() {
    let chain = " ##[0:1] a".repeat(12);
    let ran = check(&counting(&format!("p: cover property (b{chain});")), "");
    assert_eq!(ran.verdicts(), "p covered 0");
    let chain = " ##0 a".repeat(1001);
    check(&counting(&format!("p: cover property (b{chain});")), "").rejected(&["limit of 1000"]);
}
