"""A list of Verilog designs, and the commands that make AIGER of each: ours and Yosys's.

Each line of a list is JSON with `id`, `repo`, `commit`, `args` for serecheck, and perhaps `parameters` of the top.
The arguments' paths start in the working copy OWNER+NAME@COMMIT, with ten digits of the commit.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from measure import Measurement, measure

Result = TypeVar("Result")
LIMIT = 600
READ = "read_slang --single-unit --ignore-assertions --ignore-timing --allow-use-before-declare"
# It optimises only as far as that saves time later. Registers keep their free start, and an `x` becomes 0.
TO_AIGER = (
    "opt_expr -keepdc; opt_merge -keepdc; wreduce -keepdc; opt_clean -purge; delete t:$print; memory_map; "
    "{clocks}; dffunmap; techmap; setundef -zero -undriven; aigmap; write_aiger -symbols -no-startoffset {file}"
)


class Refused(Exception):
    """A tool gave no circuit."""

    def __init__(self, tool: str, reason: str) -> None:
        super().__init__(f"{tool}: {reason}")
        self.tool = tool


@dataclass(frozen=True)
class Design:
    name: str
    copy: Path
    arguments: list[str]
    top: str
    parameters: dict[str, int]


@dataclass(frozen=True)
class Ports:
    """The widths of the top's ports, with arrays and structs flattened."""

    inputs: dict[str, int]
    outputs: dict[str, int]
    has_one_clock: bool


def read_designs(lists: Sequence[Path], copies: Path, only: str) -> Iterator[Design]:
    for path in lists:
        for entry in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
            if only not in entry["id"]:
                continue
            arguments = entry["args"]
            position = arguments.index("--top")
            yield Design(
                entry["id"],
                copies.resolve() / f"{entry['repo'].replace('/', '+')}@{entry['commit'][:10]}",
                arguments[:position] + arguments[position + 2 :],
                arguments[position + 1],
                entry.get("parameters", {}),
            )


def succeed(tool: str, command: Sequence[str | Path], folder: Path) -> Measurement:
    run = measure(command, LIMIT, folder)
    # With 1, `simulate` says that one of the design's own assertions failed.
    if run.status != 0 and not (run.status == 1 and "simulate" in command):
        errors = [line for line in run.errors.splitlines() if "error" in line.lower()]
        raise Refused(tool, errors[0] if errors else f"status {run.status}")
    return run


def has_one_clock(module: dict[str, Any]) -> bool:
    """Whether all registers take one edge of one input."""
    edges = {
        (cell["connections"]["CLK"][0], int(cell["parameters"]["CLK_POLARITY"], 2))
        for cell in module["cells"].values()
        if "CLK" in cell["connections"] and int(cell["parameters"].get("CLK_ENABLE", "1"), 2)
    }
    inputs = {bit for port in module["ports"].values() if port["direction"] == "input" for bit in port["bits"]}
    return len(edges) <= 1 and all(clock in inputs for clock, _ in edges)


class Pair:
    """One design's two circuits, in a folder of their own. What Yosys has left there is used again."""

    def __init__(self, design: Design, serecheck: Path, yosys: str, work: Path) -> None:
        self.design, self.serecheck, self.yosys = design, serecheck, yosys
        self.folder = work.resolve() / re.sub(r"\W", "_", design.name)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.ours, self.theirs = self.folder / "ours.aig", self.folder / "yosys.aig"
        self.ports = self.find_ports()
        self.write_wrapper()

    def run_yosys(self, script: str) -> Measurement:
        design = self.design
        parameters = [f"-G {name}={value}" for name, value in design.parameters.items()]
        read = [READ, *design.arguments, *parameters]
        return succeed("Yosys", [self.yosys, "-q", "-p", f"{' '.join(read)} --top {design.top}; {script}"], design.copy)

    def find_ports(self) -> Ports:
        kept = self.folder / "ports.json"
        if not kept.exists():
            netlist = self.folder / "netlist.json"
            self.run_yosys(f"opt_expr; opt_clean -purge; write_json {netlist}")
            module = json.loads(netlist.read_bytes())["modules"][self.design.top]
            netlist.unlink()
            widths = [
                {name: len(port["bits"]) for name, port in module["ports"].items() if port["direction"] == direction}
                for direction in ("input", "output")
            ]
            kept.write_text(json.dumps([*widths, has_one_clock(module)]), encoding="utf-8")
        return Ports(*json.loads(kept.read_bytes()))

    def write_wrapper(self) -> None:
        """A top of plain vectors, as Yosys makes them, and a property for each bit of the outputs."""
        design = self.design
        parameters = [f"-D{name}={value}" for name, value in design.parameters.items()]
        simulate = ["simulate", *design.arguments, *parameters, "--top", design.top, "--cycles=1", "--json"]
        signals = succeed("serecheck", [self.serecheck, *simulate], design.copy).report()["trace"]
        unpacked = {re.split(r"[.\[]", name)[0] for name in signals} - set(signals)

        values = {name: name for name in self.ports.inputs}
        total = 0
        for name, width in self.ports.outputs.items():
            values[name] = f"observed_bits[{total} +: {width}]"
            total += width
        ports = [f"input {f'[{width - 1}:0] ' * (width > 1)}{name}" for name, width in self.ports.inputs.items()]
        ports.append(f"output [{total - 1}:0] observed_bits")
        overrides = ", ".join(f".{name}({value})" for name, value in design.parameters.items())
        connections = [
            f".{name}({{>>{{{value}}}}})" if name in unpacked else f".{name}({value})" for name, value in values.items()
        ]
        (self.folder / "wrapper.sv").write_text(
            f"module observed_top({', '.join(ports)});\n"
            f"{design.top} #({overrides}) dut({', '.join(connections)});\nendmodule\n",
            encoding="utf-8",
        )
        (self.folder / "wrapper.sere").write_text(
            f"for (int i = 0; i < {total}; i++) @assert observed: always !observed_bits[i];\n", encoding="utf-8"
        )

    def export_ours(self) -> Measurement:
        """Its bad states are the bits of the outputs, in the order of `ports`."""
        files = [self.folder / "wrapper.sv", self.folder / "wrapper.sere"]
        options = ["--top=observed_top", "--property=observed", "--no-reduce", "--sections"]
        command: list[str | Path] = [self.serecheck, "export", *self.design.arguments, *files, *options]
        return succeed("serecheck", [*command, "-o", self.ours], self.design.copy)

    def export_theirs(self) -> Measurement:
        clocks = "async2sync" if self.ports.has_one_clock else "clk2fflogic"
        return self.run_yosys(TO_AIGER.format(clocks=clocks, file=self.theirs))

    def export_both(self) -> None:
        self.export_ours()
        if not self.theirs.exists():
            self.export_theirs()


@dataclass
class Batch:
    designs: list[Design]
    serecheck: Path
    yosys: str
    work: Path
    refusals: dict[str, Refused] = field(default_factory=dict)

    def each(self, job: Callable[[Pair], Result]) -> dict[str, Result]:
        """The results of the designs that both tools read."""
        results = {}
        for design in self.designs:
            try:
                results[design.name] = job(Pair(design, self.serecheck, self.yosys, self.work))
            except Refused as refusal:
                self.refusals[design.name] = refusal
        return results

    def report_refusals(self) -> int:
        """The exit status, which is 1 if one is ours."""
        for name, refusal in self.refusals.items():
            print(f"Left out: {name}. {refusal}")
        return int(any(refusal.tool != "Yosys" for refusal in self.refusals.values()))
