"""The designs in examples/, against ABC on our unreduced export of each property."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from measure import PROJECT, Tools, abc_answer, print_header, print_row

CLIENTS = (*range(2, 10), 16, 32, 64)
AS_ABC_SAYS_IT = {"proved": "proved", "unreachable": "proved", "failed": "failed", "covered": "failed"}


def summary(outcomes: Sequence[dict[str, Any]], verdicts: Sequence[str]) -> str:
    """`verdicts` say whether each property's output can rise."""
    fails = any(
        verdict == "failed" and outcome["kind"] != "cover" for outcome, verdict in zip(outcomes, verdicts, strict=True)
    )
    undecided = verdicts.count("bounded")
    words = ["failed"] if fails else [] if undecided else ["proved"]
    return ", ".join(words + ([f"{undecided} of {len(verdicts)} open"] if undecided else []))


def abc_in_total(tools: Tools, exports: Sequence[Path], command: str, limit: float) -> tuple[list[str], float]:
    """Each export gets a quarter of the time that is left, so that a hard one does not starve the rest."""
    verdicts, total = [], 0.0
    for export in exports:
        if limit - total < 0.2:
            verdicts.append("bounded")
            continue
        run = tools.run_abc(export, command, (limit - total) / 4)
        verdicts.append(abc_answer(run.output).verdict)
        total += run.seconds
    return verdicts, total


def run_row(tools: Tools, design: str, clients: int | None, bug: int, limit: float) -> bool:
    """Prints one row, and says whether ABC agrees."""
    arguments = [
        str(PROJECT / f"examples/{design}.sere"),
        f"-DBUG={bug}",
        *([f"-DCLIENTS={clients}"] if clients else []),
    ]
    ours = tools.check(arguments, limit)
    report = ours.report()
    outcomes = report["properties"]
    verdicts = [AS_ABC_SAYS_IT.get(outcome["verdict"], "bounded") for outcome in outcomes]
    sizes = [f"{size['latches']}, {size['ands']}" for size in (report["circuit"]["before"], report["circuit"]["after"])]
    cells, agrees = [], True
    with tempfile.TemporaryDirectory() as folder:
        exports = [Path(folder, f"{position}.aig") for position in range(len(outcomes))]
        for outcome, export in zip(outcomes, exports, strict=True):
            selection = ["--no-reduce", "--property", outcome["name"], "-o", str(export)]
            subprocess.run([tools.serecheck, "export", *arguments, *selection], check=True)
        for command in ("dprove", "pdr"):
            theirs, seconds = abc_in_total(tools, exports, command, limit)
            agrees &= all({one, other} != {"proved", "failed"} for one, other in zip(verdicts, theirs, strict=True))
            cells.append(f"{summary(outcomes, theirs)}, {seconds:.2f} s")
    print_row(
        design + (f" {clients}" if clients else ""),
        bug,
        *sizes,
        summary(outcomes, verdicts),
        f"{ours.seconds:.3f} s",
        *cells,
    )
    return agrees


def run(tools: Tools, limit: float, most_clients: int) -> int:
    print_header("design", "BUG", "latches, ANDs", "reduced", "verdict", "time", "ABC `dprove`", "ABC `pdr`")
    rows: list[tuple[str, int | None]] = [(design, None) for design in ("cancel_arbiter", "traffic_light", "genbuf")]
    rows += [("load_balancer", clients) for clients in CLIENTS if clients <= most_clients]
    agreements = [run_row(tools, design, clients, bug, limit) for design, clients in rows for bug in (0, 1)]
    print("\nABC agrees wherever both decide." if all(agreements) else "\nABC DISAGREES on a property.")
    return 0 if all(agreements) else 1
