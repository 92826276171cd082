"""Long delays and repetitions, in assertions and in assumptions."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import Tools, print_header, print_row

SIZES = (32, 100, 1000, 10_000)

HEADER = """module top #(N = 8) (input clk, go, early);
  default clocking @(posedge clk); endclocking
  logic [$clog2(N + 3) - 1:0] count = 0;
  wire busy = count != 0;
"""
SERVER = """wire req = go && !busy;
  wire ack = busy && (early || count == LIMIT);
  always @(posedge clk) count <= ack ? 0 : count + (busy || req);
  assert property (req |-> ##[1:N] ack);
"""
STRETCHER = """always @(posedge clk) count <= go ? LIMIT : count - busy;
  assert property (go |=> busy[*N]);
"""
WATCHDOG = """always @(posedge clk) count <= early ? go : count + (busy || go);
  assume property (go |-> ##[1:N] early);
  assert property (count <= LIMIT);
"""
HOLDER = """always @(posedge clk) count <= go ? LIMIT : count - busy;
  assume property (go |=> early[*N]);
  assert property (busy |-> early);
"""


@dataclass(frozen=True)
class Job:
    title: str
    body: str
    limit: str
    verdict: str


JOBS = (
    Job("assert `##[1:N]`", SERVER, "N", "proved"),
    Job("assert `##[1:N]`", SERVER, "N + 1", "failed"),
    Job("assert `[*N]`", STRETCHER, "N", "proved"),
    Job("assert `[*N]`", STRETCHER, "N - 1", "failed"),
    Job("assume `##[1:N]`", WATCHDOG, "N", "proved"),
    Job("assume `##[1:N]`", WATCHDOG, "N - 1", "failed"),
    Job("assume `[*N]`", HOLDER, "N", "proved"),
    Job("assume `[*N]`", HOLDER, "N + 1", "failed"),
)


def run(tools: Tools, seconds: float) -> int:
    print_header("design with", "verdict", *(f"N = {size:,}" for size in SIZES))
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        design = Path(folder, "design.sv")
        for job in JOBS:
            design.write_text(HEADER + job.body.replace("LIMIT", job.limit) + "endmodule\n", encoding="utf-8")
            cells = []
            for size in SIZES:
                checked = tools.check([design, "-D", f"N={size}"], seconds)
                verdict = checked.report()["properties"][0]["verdict"]
                wrong += verdict not in (job.verdict, "bounded")
                cells.append("open" if verdict == "bounded" else f"{checked.seconds:.2f}")
            print_row(job.title, job.verdict, *cells)
    if wrong:
        print("A job did not give the expected result.")
    return 1 if wrong else 0
