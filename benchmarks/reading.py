"""Reading Verilog, side by side with Yosys: the time from text to AIGER, and the ANDs that reduction leaves."""

from pathlib import Path
from statistics import geometric_mean

from measure import print_header, print_row
from rtl import Batch, Pair, succeed

WORST_SHOWN = 5


def summarise(what: str, ratios: dict[str, float]) -> None:
    if not ratios:
        return
    worst = sorted(ratios, key=lambda name: -ratios[name])[:WORST_SHOWN]
    mean = geometric_mean(ratios.values())
    print(f"\n{what}, ours over Yosys's, on {len(ratios)} designs: {mean:.3f} (geometric mean).")
    print("The worst: " + ", ".join(f"{name} {ratios[name]:.2f}" for name in worst) + ".")


def time_ratio(pair: Pair) -> float:
    ours, theirs = pair.export_ours(), pair.export_theirs()
    ratio = ours.seconds / theirs.seconds
    times = [f"{run.seconds:.3f}" for run in (ours, theirs)]
    print_row(pair.design.name, *times, f"{ratio:.3f}", round(ours.mebibytes), round(theirs.mebibytes))
    return ratio


def run_times(batch: Batch) -> int:
    print_header("design", "our seconds", "Yosys's", "ratio", "our peak MiB", "Yosys's")
    summarise("Time", batch.each(time_ratio))
    return batch.report_refusals()


def reduced_ands(pair: Pair, circuit: Path) -> int:
    reduced = circuit.with_suffix(".reduced.aig")
    succeed("reduction", [pair.serecheck, "export", circuit, "--sections", "-o", reduced], pair.folder)
    with reduced.open("rb") as file:
        return int(file.readline().split()[5])


def gate_ratio(pair: Pair) -> float:
    pair.export_both()
    ours, theirs = reduced_ands(pair, pair.ours), reduced_ands(pair, pair.theirs)
    # A design that is only wires has no ANDs.
    ratio = max(ours, 1) / max(theirs, 1)
    print_row(pair.design.name, ours, theirs, f"{ratio:.2f}")
    return ratio


def run_gates(batch: Batch) -> int:
    print_header("design", "our ANDs, reduced", "Yosys's, reduced", "ratio")
    summarise("ANDs", batch.each(gate_ratio))
    return batch.report_refusals()
