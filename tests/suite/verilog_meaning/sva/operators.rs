//! Each operator reaches the monitors as what it is.

use super::super::gives;
use super::{attempts, clocked};

#[test]
fn delays_and_repetitions_count_cycles() {
    attempts(
        "localparam TWO = 2, ENDLESS = $;",
        &[
            ("##TWO n == 2 ##(TWO + 1) n == 5 ##0 n[0]", "proved"),
            ("##[1:TWO] n == 3", "failed 2"),
            ("strong(##[TWO:ENDLESS] n == 1)", "proved"),
            ("##[*] n == 0 |-> a", "failed 0"),
            ("##[+] n == 0 |-> a", "failed 16"),
            ("n < 3 [*3] ##1 n == 3", "proved"),
            ("n < 3 [*4]", "failed 3"),
            ("n > 8 [*] ##1 n == 0", "proved"),
            ("n > 8 [+] ##1 n == 0", "failed 0"),
            ("n[0] [->2] |-> n == 3", "proved"),
            ("n[0] [=2] |-> n == 3", "failed 4"),
        ],
    );
}

#[test]
fn sequences_combine() {
    attempts(
        "",
        &[
            ("##1 1 or ##3 1 |-> n == 1", "failed 3"),
            ("##1 1 and ##3 1 |-> n == 3", "proved"),
            ("##[1:3] 1 intersect ##[3:5] 1 |-> n != 3", "failed 3"),
            ("n == 2 within ##[1:3] 1 |-> 0", "failed 2"),
            ("n < 2 throughout ##3 1", "failed 2"),
            ("first_match(##[1:3] n > 1) |-> n == 2", "proved"),
        ],
    );
}

#[test]
fn properties_combine() {
    attempts(
        "",
        &[
            ("n == 0 #-# n == 0", "proved"),
            ("n == 0 #=# n == 0", "failed 1"),
            ("n == 1 #-# 1", "failed 0"),
            ("not (n == 0 |=> n == 1)", "failed 1"),
            ("nexttime n == 2 or s_nexttime [2] n == 2", "proved"),
            ("nexttime n == 1 and not nexttime [2] n == 2", "failed 2"),
            ("nexttime n == 1 implies nexttime [3] n == 0", "failed 3"),
            ("nexttime a iff ##1 a", "proved"),
            ("always [1:3] n != 0", "proved"),
            ("always n != 5", "failed 5"),
            ("s_always [2:6] n != 6", "failed 6"),
            ("eventually [1:3] n == 4", "failed 3"),
            ("s_eventually [2:$] n == 0", "proved"),
            ("n < 3 until n == 3", "proved"),
            ("n < 3 s_until_with n == 3", "failed 3"),
            ("if (n == 1) 0 else ##2 0", "failed 2"),
            (
                "case (n) 1, 0: ##1 0; 0: 0; default: 0; endcase",
                "failed 1",
            ),
            ("case (n) 1: 0; endcase", "proved"),
            ("accept_on (n == 2) ##3 0", "proved"),
            ("sync_accept_on (n == 4) ##3 0", "failed 3"),
            ("reject_on (n == 2) ##3 1", "failed 2"),
            ("sync_reject_on (n == 4) ##3 1", "proved"),
        ],
    );
}

#[test]
fn a_cover_takes_a_sequence_and_a_restriction_is_an_assumption() {
    gives(
        &clocked(
            "restrict property (a |=> !a);
             twice: cover sequence (a ##1 a);
             apart: cover sequence (disable iff (n < 2) a ##2 a);",
        ),
        "twice unreachable, apart covered 4",
    );
}

#[test]
fn the_weights_of_a_distribution_mean_nothing() {
    gives(
        &clocked(
            "assume property ({a, b} dist {0 := 0, [2:3] :/ 5});
             zero: cover property (!a && !b);
             one: cover property (!a && b);",
        ),
        "zero covered 0, one unreachable",
    );
}

#[test]
fn an_end_point_is_a_boolean() {
    gives(
        &clocked(
            "sequence rise(x); !x ##1 x; endsequence
             sequence three; n == 1 ##2 1; endsequence
             let seen = three.triggered;
             rose: assert property (n > 0 |-> rise(a).triggered == $rose(a));
             named: assert property (seen == (n == 3) && $past(seen) == (n == 4));
             ended: assert property (!three.ended);",
        ),
        "rose proved, named proved, ended failed 3",
    );
}
