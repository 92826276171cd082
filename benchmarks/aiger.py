"""Reads binary AIGER, and builds a circuit that compares two others."""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO


@dataclass(frozen=True)
class Circuit:
    inputs: int
    # For each latch, its next value and its reset value.
    latches: list[list[int]]
    # The outputs, and then the bad states.
    outputs: list[int]
    ands: list[tuple[int, int]]
    # The names of `i0`, `o0` and so on.
    symbols: dict[str, list[str]]


def read_delta(file: BinaryIO) -> int:
    number, shift = 0, 0
    while (byte := file.read(1)[0]) >= 0x80:
        number |= (byte & 0x7F) << shift
        shift += 7
    return number | byte << shift


def delta_bytes(number: int) -> bytearray:
    encoded = bytearray()
    while number >= 0x80:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    encoded.append(number)
    return encoded


def read(path: Path) -> Circuit:
    """Constraints are dropped, so that circuits are compared on all inputs."""
    file = io.BytesIO(path.read_bytes())
    header = [*map(int, file.readline().split()[2:]), 0, 0]
    inputs, latch_count, output_count, and_count, bad_count, constraint_count = header[:6]
    latches = [[*map(int, file.readline().split()), 0][:2] for _ in range(latch_count)]
    outputs = [int(file.readline()) for _ in range(output_count + bad_count)]
    for _ in range(constraint_count):
        file.readline()
    ands = []
    for position in range(and_count):
        left = 2 * (1 + inputs + latch_count + position) - read_delta(file)
        ands.append((left, left - read_delta(file)))
    lines = [line.split() for line in file.read().decode(errors="replace").splitlines()]
    return Circuit(inputs, latches, outputs, ands, {words[0]: words[1:] for words in lines if words})


@dataclass
class Builder:
    inputs: int
    latch_count: int
    next_values: list[int] = field(default_factory=list)
    gates: dict[tuple[int, int], int] = field(default_factory=dict)

    def both(self, one: int, other: int) -> int:
        high, low = max(one, other), min(one, other)
        if low == 0 or high == low ^ 1:
            return 0
        if low in (1, high):
            return high
        return self.gates.setdefault((high, low), 2 * (1 + self.inputs + self.latch_count + len(self.gates)))

    def differ(self, one: int, other: int) -> int:
        return self.both(self.both(one, other) ^ 1, self.both(one ^ 1, other ^ 1) ^ 1)

    def add(self, circuit: Circuit, inputs: list[int]) -> list[int]:
        """A copy of `circuit` on those inputs, whose free latches start at 0. Gives its outputs."""
        first_latch = 1 + self.inputs + len(self.next_values)
        # Every latch here starts at 0, so one that should start at 1 is stored inverted.
        inverted = [int(reset == 1) for _, reset in circuit.latches]
        nodes = [0, *inputs, *(2 * (first_latch + position) + flip for position, flip in enumerate(inverted))]

        def copied(literal: int) -> int:
            return nodes[literal // 2] ^ literal % 2

        for left, right in circuit.ands:
            nodes.append(self.both(copied(left), copied(right)))
        self.next_values += [copied(value) ^ flip for (value, _), flip in zip(circuit.latches, inverted, strict=True)]
        return [copied(output) for output in circuit.outputs]

    def write(self, path: Path, outputs: list[int]) -> None:
        counts = (self.inputs, self.latch_count, len(outputs), len(self.gates))
        header = f"aig {self.inputs + self.latch_count + len(self.gates)} {' '.join(map(str, counts))}"
        content = bytearray("".join(f"{line}\n" for line in (header, *self.next_values, *outputs)).encode())
        for (high, low), gate in self.gates.items():
            content += delta_bytes(gate - high) + delta_bytes(high - low)
        path.write_bytes(content)
