//! What would never end, or never fit, meets a limit that the message states.

use super::check;

#[test]
fn runaway_text_is_refused() {
    for (items, limit) in [
        ("top again(a);", "1000 levels"),
        ("top one(a), two(a);", "1000 levels"),
        (
            "for (genvar i = 0; i >= 0; i++) begin end",
            "1000000 instances and blocks",
        ),
        ("for (genvar i = 0; i < 2; i = i) begin end", "never ends"),
        ("top many [2000000] (a);", "1000000 instances"),
        (
            "function automatic int f(int n); return f(n + 1); endfunction localparam P = f(0);",
            "1000 levels",
        ),
        ("let f(x) = f(x); wire w = f(a);", "1000 levels"),
        (
            "logic [4095:0] v; always_comb begin v = 0; forever v = ~v; end",
            "16000000 steps",
        ),
        (
            "int n; always_comb begin n = 0; while (n < a) n++; end",
            "1024 turns",
        ),
        ("logic [2000000:0] v;", "1048576 bits"),
        ("logic [31:0] m [1000000];", "8388608 bits"),
        ("logic [31:0] m [200000], n [200000];", "8388608 bits"),
        ("wire w = {1000000000{a}};", "1048576 bits"),
        ("wire w = 64'd1 << 40; logic [64'd1 << 40:0] v;", "32 bits"),
        ("wire [99999:0] v, w = v * v;", "32000000 gates"),
        ("always @(posedge a) assert ($past(a, 100000));", "10000"),
    ] {
        check(
            &format!("module top(input [31:0] a); {items} endmodule"),
            "--top top",
        )
        .rejected(&[limit, "design.sv:1:"]);
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let terms = vec!["a"; 9001].join(" ^ ");
    let wires: String = (1..20_000)
        .map(|at| format!("wire w{at} = !w{};\n", at - 1))
        .collect();
    let arms: String = (0..5000)
        .map(|at| format!("if (n == {at}) y = {at}; else "))
        .collect();
    let verilog = format!(
        "module top(input a, input [12:0] n); wire w0 = {terms}; {wires} logic [12:0] y; always_comb {arms} y = n;
           always_comb assert (w19999 != a && (n != 4999 || y == n));
         endmodule"
    );
    check(&verilog, "").expect(0);
}
