//! Named sequences and properties: their arguments, their scopes and their local variables.

use super::super::gives;
use super::{attempts, clocked};

#[test]
fn an_argument_may_be_a_value_a_count_a_sequence_or_a_property() {
    attempts(
        "sequence at(x, most = 2); ##[1:most] n == x; endsequence
         sequence lowest(x); x[0] && $past(x[1]); endsequence
         property then(sequence s, t, property p = 0); s ##1 t |=> p; endproperty
         property next(p); nexttime p; endproperty",
        &[
            ("at(3)", "failed 2"),
            ("at(.most(3), .x(3))", "proved"),
            ("strong(at(0, $))", "proved"),
            ("##3 lowest(n)", "proved"),
            ("then(at(1), 1[*2])", "failed 4"),
            ("then(1, 1, always n != 7)", "failed 7"),
            ("next(next(n == 2))", "proved"),
        ],
    );
}

#[test]
fn an_argument_has_its_declared_type_or_its_own_width() {
    attempts(
        "property narrow(bit [1:0] x, y); x == y; endproperty
         property wide(x); x == 5'd16; endproperty
         property any(int values [2]); n inside {values}; endproperty",
        &[
            ("narrow(1, 5)", "proved"),
            ("wide(4'd8 + 4'd8)", "failed 0"),
            ("wide(8 + 8)", "proved"),
            ("any('{3, 0})", "proved"),
        ],
    );
}

#[test]
fn a_body_reads_its_own_scope_and_an_argument_the_callers() {
    let others =
        "package p; localparam K = 1; property is(x, y = K); x == y + K; endproperty endpackage
         interface bus; wire K = 1; sequence high; K; endsequence endinterface
         property outside(x); x; endproperty";
    let top = clocked(
        "localparam K = 2; bus link();
         if (1) begin : inner localparam K = 3; sequence late; ##K 1; endsequence end
         packaged: assert property (p::is(K) and p::is(3, K));
         linked: assert property (outside(link.high));
         initial nested: assert property (inner.late |-> n == 3 and later);
         sequence later; ##K n == 5; endsequence",
    );
    gives(
        &format!("{others} {top}"),
        "packaged proved, linked proved, nested proved",
    );
}

#[test]
fn each_attempt_has_its_own_local_variables() {
    gives(
        &clocked(
            "property kept; logic [3:0] v; (a, v = n, v += 2, $display(v)) |-> ##2 n == v; endproperty
             property started; logic [3:0] v = n, w = v + 1; ##1 n == w; endproperty
             property counted; bit [1:0] k = 0; (1, k++) [*3] |-> k != 3; endproperty
             sequence copy(local input logic [3:0] from, local output logic [3:0] to);
               ##1 (1, to = from);
             endsequence
             property copied; logic [3:0] v; copy(n, v) |-> 4'(v + 1) == n; endproperty
             p1: assert property (kept);
             p2: assert property (started);
             p3: assert property (counted);
             p4: assert property (copied);",
        ),
        "p1 proved, p2 proved, p3 failed 2, p4 proved",
    );
}
