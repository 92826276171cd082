"""Asks ABC whether our circuit of a design and Yosys's give the same outputs, on all inputs.

In both, a register without an initial value starts at 0, and every undefined value is 0. The tools need not
agree on what is undefined, such as a read out of range or overlapping arms of a `unique case`,
so a difference is to be looked into.
"""

import re
from collections import Counter
from pathlib import Path

import aiger
from measure import Answer, Tools, abc_answer, print_header, print_row
from rtl import Batch, Pair

# Most latches have a twin, so merging them comes first. The bounded search comes only if this fails.
PROVE = "scleanup; lcorr; dprove -b"


def bit_names(widths: dict[str, int]) -> list[str]:
    return [f"{name}[{bit}]" for name, width in widths.items() for bit in range(width)]


def symbols(circuit: aiger.Circuit, key: str) -> list[str]:
    return [name if name.endswith("]") else f"{name}[0]" for name in circuit.symbols.get(key, [])]


def write_miter(pair: Pair) -> Path:
    """It has an output for each bit of the design's outputs, which rises where the two differ."""
    shared = {name: 2 * (1 + position) for position, name in enumerate(bit_names(pair.ports.inputs))}
    ours, theirs = aiger.read(pair.ours), aiger.read(pair.theirs)
    # ABC's sequential commands need a latch.
    builder = aiger.Builder(len(shared), 1 + len(ours.latches) + len(theirs.latches), [0])

    def add(circuit: aiger.Circuit) -> list[int]:
        names = [symbols(circuit, f"i{position}") for position in range(circuit.inputs)]
        return builder.add(circuit, [max([shared.get(name, 0) for name in aliases], default=0) for aliases in names])

    our_bits = add(ours)
    their_bits = {name: bit for position, bit in enumerate(add(theirs)) for name in symbols(theirs, f"o{position}")}
    named_bits = zip(bit_names(pair.ports.outputs), our_bits, strict=True)
    miter = pair.folder / "miter.aig"
    builder.write(miter, [builder.differ(bit, their_bits[name]) for name, bit in named_bits])
    return miter


def compare(tools: Tools, pair: Pair, limit: float) -> str:
    pair.export_both()
    miter = write_miter(pair)
    output = tools.run_abc(miter, PROVE, limit).output
    # So it says when merging the latches has left a problem of one cycle.
    answer = Answer("proved") if "UNSATISFIABLE" in output else abc_answer(output)
    detail = ""
    if answer != Answer("proved"):
        output = tools.run_abc(miter, f"bmc3 -T {round(limit)}", 10 * limit).output
        if found := re.search(r"Output +(\d+) of miter .* frame +(\d+)", output):
            answer = Answer("failed")
            detail = f"{bit_names(pair.ports.outputs)[int(found[1])]} in cycle {found[2]}"
        elif answer.verdict != "failed":
            answer = abc_answer(output)
            detail = f"{answer.cycle or 0} cycles" if answer.verdict == "bounded" else ""
    print_row(pair.design.name, answer.verdict, detail)
    return answer.verdict


def run(tools: Tools, batch: Batch, limit: float) -> int:
    print_header("design", "verdict", "detail")
    verdicts = Counter(batch.each(lambda pair: compare(tools, pair, limit)).values())
    print(f"\n{verdicts['proved']} are equivalent, {verdicts['bounded']} within a bound; {verdicts['failed']} differ.")
    return batch.report_refusals() or int(verdicts["failed"] > 0)
