"""Runs one command, and measures its time and peak memory."""

import json
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Measurement:
    seconds: float
    mebibytes: float
    status: int
    output: str
    errors: str

    def report(self) -> dict[str, Any]:
        """serecheck's JSON document."""
        if self.status not in (0, 1, 3):
            raise RuntimeError(f"serecheck ended with status {self.status}")
        document: dict[str, Any] = json.loads(self.output)
        return document


@dataclass(frozen=True)
class Answer:
    """`verdict` is proved, failed or bounded; `cycle` is the failing one, or the number that are clear."""

    verdict: str
    cycle: int | None = None


def measure(command: Sequence[str | Path], limit: float, folder: Path | None = None) -> Measurement:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=errors, cwd=folder)
        alarm = threading.Timer(limit, os.kill, (child.pid, signal.SIGKILL))
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        texts = [stream.read().decode(errors="replace") for stream in (output, errors)]
        return Measurement(seconds, usage.ru_maxrss / 1024, child.returncode, *texts)


def abc_answer(output: str) -> Answer:
    if found := re.search(r"was asserted in frame +(\d+)", output):
        return Answer("failed", int(found[1]))
    if "not equivalent" in output.lower():
        return Answer("failed")
    if any(phrase in output for phrase in ("Property proved", "are equivalent", "Explored all reachable states")):
        return Answer("proved")
    found = re.search(r"No output asserted in (\d+) frames", output)
    return Answer("bounded", int(found[1]) if found else None)


@dataclass(frozen=True)
class Tools:
    serecheck: Path
    abc: str

    @staticmethod
    def find(serecheck: Path | None, abc: str) -> "Tools":
        if serecheck is None:
            subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=PROJECT, check=True)
        return Tools((serecheck or PROJECT / "target/release/serecheck").resolve(), abc)

    def versions(self) -> str:
        ours = measure([self.serecheck, "--version"], 10).output.strip()
        return f"{ours}; {measure([self.abc, '-q', 'version'], 10).output.strip()}; {os.cpu_count()} cores"

    def check(self, arguments: Sequence[str | Path], limit: float) -> Measurement:
        return measure([self.serecheck, "check", *arguments, "--json", "--timeout", str(limit)], limit + 30)

    def run_abc(self, circuit: Path, script: str, limit: float) -> Measurement:
        """`dprove` leaves files behind, so ABC runs in a folder of its own."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "circuit.aig").symlink_to(circuit.resolve())
            return measure([self.abc, "-c", f"read circuit.aig; {script}"], limit, Path(folder))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|" + "---|" * len(titles))
