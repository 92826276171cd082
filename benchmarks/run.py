#!/usr/bin/env python3
"""Benchmarks of serecheck, by turns with ABC. Run them with nothing else running."""

import argparse
import sys
from pathlib import Path

import case_studies
import circuits
import scale
from measure import Tools


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--serecheck", type=Path, help="the binary; by default it is built")
    parser.add_argument("--abc", default="berkeley-abc")
    commands = parser.add_subparsers(dest="command", required=True)
    folder = commands.add_parser("circuits", help="a folder of AIGER files with an answers.csv")
    folder.add_argument("folder", type=Path)
    folder.add_argument("--suite", action="append", choices=circuits.SUITES, help="default: all")
    folder.add_argument("--seconds", type=float, default=6, help="the limit for each run")
    folder.add_argument("--plot", type=Path, help="write a cactus plot as SVG")
    studies = commands.add_parser("case-studies", help="the designs in examples/")
    studies.add_argument("--seconds", type=float, default=60, help="the limit for each tool on each row")
    studies.add_argument("--most-clients", type=int, default=64)
    commands.add_parser("scale", help="start-up, long monitors, deep bounds, large circuits, simulation")
    options = parser.parse_args()

    tools = Tools.find(options.serecheck, options.abc)
    print(tools.versions(), end="\n\n")
    if options.command == "circuits":
        return circuits.run(tools, options.folder, options.suite or circuits.SUITES, options.seconds, options.plot)
    if options.command == "case-studies":
        return case_studies.run(tools, options.seconds, options.most_clients)
    return scale.run(tools)


if __name__ == "__main__":
    sys.exit(main())
