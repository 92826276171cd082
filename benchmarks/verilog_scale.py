"""How the time and memory of reading Verilog grow with the instances, the lines and a memory's depth."""

import tempfile
from pathlib import Path

from measure import Tools, measure, print_header, print_row

LIMIT = 120
CHECK = "always @* assert (y != 0);\nendmodule\n"


def instances(count: int) -> str:
    """No two have the same parameter."""
    return (
        "module stage #(parameter K = 0) (input clk, input [15:0] a, output reg [15:0] y);\n"
        "always @(posedge clk) y <= y + (a ^ K[15:0]);\nendmodule\n"
        f"module top(input clk, input [15:0] a, output [15:0] y);\nwire [15:0] link [0:{count}];\n"
        f"assign link[0] = a, y = link[{count}];\n"
        f"for (genvar i = 0; i < {count}; i++) stage #(i) u(clk, link[i], link[i + 1]);\n{CHECK}"
    )


def lines(count: int) -> str:
    """Half are declarations, and half are the statements of one process."""
    registers = range(1, count // 2 + 1)
    declarations = "".join(f"reg [3:0] r{n};\n" for n in registers)
    statements = "".join(f"if (go[{n % 8}]) r{n} <= r{n - 1} ^ 4'd{n % 16};\n" for n in registers)
    return (
        f"module top(input clk, input [7:0] go, input [3:0] r0, output [3:0] y);\n{declarations}"
        f"always @(posedge clk) begin\n{statements}end\nassign y = r{registers[-1]};\n{CHECK}"
    )


def memory(depth: int) -> str:
    return (
        f"module top(input clk, write, input [{(depth - 1).bit_length() - 1}:0] to, from,\n"
        f"  input [31:0] data, output reg [31:0] y);\nreg [31:0] words [0:{depth - 1}];\n"
        f"always @(posedge clk) begin\nif (write) words[to] <= data;\ny <= words[from];\nend\n{CHECK}"
    )


FAMILIES = (("n instances", instances, 1000), ("n lines", lines, 10_000), ("a memory of n words", memory, 2000))


def run(tools: Tools) -> int:
    print_header("design", "n", "latches", "ANDs", "seconds", "peak MiB")
    with tempfile.TemporaryDirectory() as folder:
        design, circuit = Path(folder, "design.sv"), Path(folder, "circuit.aig")
        for title, source, small in FAMILIES:
            for size in (small, 10 * small):
                design.write_text(source(size), encoding="utf-8")
                read = measure([tools.serecheck, "export", design, "--no-reduce", "--sections", "-o", circuit], LIMIT)
                if read.status != 0:
                    print(f"With {title} and n = {size}, serecheck ended with status {read.status}.\n{read.errors}")
                    return 1
                with circuit.open("rb") as file:
                    _, _, _, latches, _, ands, *_ = file.readline().decode().split()
                print_row(title, size, latches, ands, f"{read.seconds:.3f}", round(read.mebibytes))
    return 0
