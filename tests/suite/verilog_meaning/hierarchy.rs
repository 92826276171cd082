//! Instances, generate blocks, interfaces and `bind`.

use super::{check, codes, gives, has_verdicts, proves};
use crate::support::Sandbox;

#[test]
fn ports_convert_as_assignments_do() {
    proves(
        "module part(input [5:0] wide, input [1:0] narrow, input given = 1, output signed [1:0] minus, output [1:0] pair [2]);
           assign minus = -1; assign pair = '{1, 2};
         endmodule
         module old(.both({h, l}), y); input h, l; output y; reg y; always @* y = h && !l; endmodule
         module top(input signed [3:0] s); wire [3:0] minus; wire [1:0] one, two; wire y;
           part u(.wide(s), .narrow(s + 0), .minus, .pair('{one, two}));
           old o(.both(s[1:0]), .*);
           always_comb assert (u.wide[5] == s[3] && u.narrow == s[1:0] && u.given && minus == 15 && one == 1 && two == 2 && y == (s[1:0] == 2));
         endmodule",
    );
}

#[test]
fn an_array_of_instances_slices_what_is_wide_enough() {
    proves(
        "module gate(input [1:0] a, input on, output [1:0] y); assign y = on ? a : 0; endmodule
         module top(input [5:0] a, input on); wire [2:0] high, low;
           gate g[0:2] (a, on, {high, low});
           always_comb assert (g[0].a == a[5:4] && {high, low} == (on ? a : 0));
         endmodule",
    );
}

#[test]
fn parameters_come_by_position_by_name_and_by_defparam() {
    proves(
        "module leaf #(parameter A = 1, B = A + 1, parameter type T = logic [B:0]) (); T t; endmodule
         module middle; if (1) begin : g leaf l(); end endmodule
         module top; leaf #(4) p(); leaf #(.T(byte), .B()) n(); leaf #(.A(2)) d(); middle m();
           defparam d.A = 7, top.m.g.l.B = 0;
           always_comb assert (p.B == 5 && $bits(p.t) == 6 && $bits(n.t) == 8 && n.B == 2 && d.B == 8 && $bits(m.g.l.t) == 1);
         endmodule",
    );
    check("module top; defparam nobody.A = 1; endmodule", "")
        .rejected(&["`defparam` sets nothing"]);
}

#[test]
fn generate_blocks_recurse_and_name_each_other() {
    proves(
        "module tree #(N = 5) (input [N-1:0] v, output y);
           case (N)
             1: assign y = v;
             default: begin wire a, b; tree #(N / 2) l(v[N/2-1:0], a); tree #(N - N / 2) r(v[N-1:N/2], b); assign y = a ^ b; end
           endcase
         endmodule
         module top(input [4:0] v); tree t(v, y);
           for (genvar i = 4; i >= 0; i -= 2) begin : step
             wire any;
             if (i == 0) assign any = v[0]; else assign any = v[i] | step[i - 2].any;
           end
           if (0) ; else if (1) wire inner = 1;
           always_comb assert (y == ^v && step[4].any == (v[4] | v[2] | v[0]) && genblk2.inner && $root.top.t.y == y);
         endmodule",
    );
}

#[test]
fn interfaces_pass_through_ports_modports_and_arrays() {
    proves(
        "interface link #(W = 2) (input clk); typedef logic [W-1:0] word_t; word_t data;
           function automatic word_t inverse(); return ~data; endfunction
           modport source(output data, input clk); modport sink(input data, .lowest(data[0]), import inverse);
         endinterface
         module sender #(V = 0) (link.source l); typedef l.word_t own_t; assign l.data = own_t'(V); endmodule
         module reader(interface any, link.sink all [1:0], output [7:0] y);
           assign y = {any.inverse(), all[1].data, all[0].lowest, any.W == 3};
         endmodule
         module top(input clk); link #(3) l [3] (clk); wire [7:0] y;
           for (genvar i = 0; i < 3; i++) sender #(i + 1) s(l[i]);
           reader r(l[0].sink, l[1:2], y);
           always_comb assert (y == 8'b110_010_1_1);
         endmodule",
    );
}

#[test]
fn an_interface_port_of_the_top_is_free() {
    gives(
        "interface link; logic valid, ready; modport sink(input valid, output ready); endinterface
         module top(link.sink l); assign l.ready = !l.valid; always_comb begin p: assert (l.ready != l.valid); c: cover (l.valid); end endmodule",
        "p proved, c covered 0",
    );
}

#[test]
fn a_bind_reaches_every_instance_or_those_that_it_names() {
    gives(
        "bind leaf watch #(LIMIT) all(.*);
         bind leaf : top.b watch #(0) listed(n);
         module binds; bind top.a rule one(n < 1); endmodule
         checker rule(test); kept: assert final (test); endchecker
         module watch #(MOST = 0) (input [1:0] n); always_comb low: assert (n <= MOST); endmodule
         module leaf #(LIMIT = 3) (input clk); logic [1:0] n = 0; always @(posedge clk) n <= n + 1; endmodule
         module top(input clk); leaf a(clk); leaf #(1) b(clk); endmodule",
        "a.one.kept failed 1, a.all.low proved, b.all.low failed 2, b.listed.low failed 1",
    );
}

#[test]
fn a_bind_that_adds_nothing_is_told() {
    let others =
        "module watch(input a); always_comb assert (a); endmodule module spare(input a); endmodule
        module top(input a); always_comb assert (a || !a); endmodule";
    for bind in [
        "bind spare watch w(a);",
        "module bench; top t(1); bind top watch w(a); endmodule",
    ] {
        assert_eq!(
            codes(&check(&format!("{others} {bind}"), "--top top")),
            "unused-bind"
        );
    }
    check(&format!("{others} bind tpo watch w(a);"), "--top top")
        .rejected(&["`tpo` is not declared"]);
    check(&format!("{others} bind top watch w(b);"), "--top top")
        .rejected(&["`b` is not declared"]);
}

#[test]
fn black_boxes_and_cuts_are_free() {
    let verilog = "module zero(output [1:0] y); assign y = 0; always_comb assume (0); endmodule
        module top; wire [1:0] y, z, w; zero u(y); absent a(.in(w), .out(z)); assign w = 1;
          always_comb begin y_is: assert (y == 0); z_is: assert (z == 0); low: assert (w[0]); high: assert (!w[1]); end
        endmodule";
    let ran = check(verilog, "--blackbox zero --blackbox absent --cut w[1]");
    has_verdicts(
        &ran,
        "y_is failed 0, z_is failed 0, low proved, high failed 0",
    );
    check(verilog, "").rejected(&["no file declares the module `absent`", "--blackbox absent"]);
    check(verilog, "--blackbox absent --blackbox zreo").rejected(&["`--blackbox zreo`", "`zero`"]);
}

#[test]
fn an_array_of_interfaces_has_a_size_and_parameters() {
    proves(
        "interface link #(W = 1); endinterface
         module part(link all [4:2]); always_comb assert ($size(all) == 3 && $left(all) == 4 && all.W == 5); endmodule
         module top; link #(5) l [3] (); part p(l); endmodule",
    );
}

#[test]
fn the_outside_and_black_boxes_drive_what_the_design_leaves_to_them() {
    let ran = check(
        "interface link; logic set = 0, ours; logic row [2]; tri0 low; endinterface
         (* blackbox *) module box(link l); endmodule
         module top(input clk, link outer); link inner(); box b(inner); tri1 high; absent a(high); logic on = 0;
           assign inner.ours = 1;
           always @(posedge clk) begin
             on <= 1;
             free: cover (on && outer.set && inner.set && outer.low && inner.low && !high && $changed(outer.row[0]));
             driven: assert (inner.ours);
           end
         endmodule",
        "--blackbox absent",
    );
    has_verdicts(&ran, "free covered 1, driven proved");
}

#[test]
fn the_names_that_yosys_gives_are_still_understood() {
    let sandbox = Sandbox::with(
        "@assert p: always grid$3 == grid[1][1] && `genblk1.genblk1.w` && `genblk2.b.u.a`;",
    );
    sandbox.write(
        "design.sv",
        "module leaf(input a); always_comb l: assert (a); endmodule
         module top; reg [1:0] grid [0:1][0:1];
           if (0) begin end else if (1) begin wire w = 1; end
           if (0) begin : a end else if (1) begin : b leaf u(1'b1); end
         endmodule",
    );
    let ran =
        sandbox.line("check design.sv design.sere --json --property p --property genblk2.b.u.l");
    has_verdicts(&ran, "b.u.l proved, p proved");
}

#[test]
fn a_monitor_has_its_ports_in_the_order_of_their_names() {
    let sandbox = Sandbox::with("@assert p: always req -> next u.l.ack;");
    sandbox.write(
        "design.sv",
        "interface link; logic ack; endinterface module user(link l); endmodule
         module top(input req); link bus(); user u(bus); endmodule",
    );
    sandbox
        .line("export design.sv design.sere -o monitor.v")
        .expect(0);
    let monitor = sandbox.read("monitor.v");
    assert!(
        monitor.find("ack").unwrap() < monitor.find("req").unwrap(),
        "{monitor}"
    );
}

#[test]
fn a_stray_comma_among_named_connections_is_nothing() {
    proves(
        "module leaf(input a, b); always_comb @(a, b) assert (a && !b); endmodule
         module top; leaf u(.a(1'b1), , .b(1'b0), ); endmodule",
    );
}
