"""A folder of circuits: `answers.csv` has the columns file, verdict, shortest_cycle and bmc_bound."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import cactus
from measure import Answer, Measurement, Tools, abc_answer, print_header, print_row

SUITES = ("bmc", "pdr", "default")
# Without this, ABC ignores constraints and starts free latches at 0.
PREPARE_AIGER_1_9 = "logic; undc; strash; zero; fold; "
# Bounded runs are compared by time alone, so all of them should finish.
BMC_LIMIT_FACTOR = 5


@dataclass(frozen=True)
class Circuit:
    path: Path
    verdict: str
    shortest_cycle: int | None
    bmc_bound: int | None

    def contradicts(self, answer: Answer, is_shortest: bool) -> bool:
        if answer.verdict == "bounded":
            return self.shortest_cycle is not None and self.shortest_cycle < (answer.cycle or 0)
        if is_shortest and answer.verdict == "failed" and self.shortest_cycle not in (None, answer.cycle):
            return True
        return self.verdict not in ("unknown", answer.verdict)

    def abc_preparation(self) -> str:
        with self.path.open("rb") as file:
            return PREPARE_AIGER_1_9 if len(file.readline().split()) > 6 else ""


@dataclass(frozen=True)
class Result:
    answer: Answer
    is_decided: bool
    seconds: float
    mebibytes: float


def read_answers(folder: Path) -> list[Circuit]:
    def number(text: str | None) -> int | None:
        return int(text) if text else None

    with (folder / "answers.csv").open(encoding="utf-8-sig", newline="") as file:
        return [
            Circuit(
                folder / row["file"], row["verdict"], number(row.get("shortest_cycle")), number(row.get("bmc_bound"))
            )
            for row in csv.DictReader(file)
        ]


def judge(run: Measurement, answer: Answer, bound: int | None, limit: float) -> Result:
    """A run that does not decide in time counts as twice the limit."""
    is_decided = run.seconds <= limit and (answer.verdict != "bounded" or (bound is not None and answer.cycle == bound))
    return Result(answer, is_decided, run.seconds if is_decided else 2 * limit, run.mebibytes)


def run_one(tools: Tools, circuit: Circuit, contender: str, limit: float) -> Result:
    bound = circuit.bmc_bound if "bmc" in contender else None
    limit *= BMC_LIMIT_FACTOR if bound else 1
    tool, engine = contender.split()
    if tool == "ABC":
        script = circuit.abc_preparation() + (f"bmc3 -F {bound}" if bound else engine)
        run = tools.run_abc(circuit.path, script, limit)
        return judge(run, abc_answer(run.output), bound, limit)
    options = {"bmc": ["--jobs=1", f"--bound={bound}"], "pdr": ["--jobs=1", "--engine=pdr"], "default": ["--jobs=2"]}
    run = tools.check([circuit.path, *options[engine]], limit)
    outcome = run.report()["properties"][0]
    return judge(run, Answer(outcome["verdict"], outcome.get("cycle", outcome.get("cycles"))), bound, limit)


def run(tools: Tools, folder: Path, suites: Sequence[str], limit: float, plot: Path | None) -> int:
    peers = {"bmc": ["ABC bmc3"], "pdr": ["ABC pdr"], "default": ["ABC pdr", "ABC dprove"]}
    pairs = [(f"serecheck {suite}", peer) for suite in suites for peer in peers[suite]]
    results: dict[str, dict[Circuit, Result]] = {contender: {} for pair in pairs for contender in pair}
    wrong = []
    for circuit in read_answers(folder):
        contenders = [contender for contender in results if circuit.bmc_bound or "bmc" not in contender]
        for contender in contenders:
            result = results[contender][circuit] = run_one(tools, circuit, contender, limit)
            if circuit.contradicts(result.answer, is_shortest="bmc" in contender):
                wrong.append(f"{contender} is wrong on {circuit.path.name}: {result.answer}")
        if {"proved", "failed"} <= {results[contender][circuit].answer.verdict for contender in contenders}:
            wrong.append(f"the verdicts on {circuit.path.name} differ")
    summarise([pair for pair in pairs if results[pair[0]]], results)
    print("\n".join(wrong) or "No wrong verdict.")
    if plot:
        times = {name: [each.seconds for each in runs.values() if each.is_decided] for name, runs in results.items()}
        plot.write_text(
            cactus.draw({name: times[name] for name in times if "bmc" not in name}, limit), encoding="utf-8"
        )
    return 1 if wrong else 0


def summarise(pairs: Sequence[tuple[str, str]], results: dict[str, dict[Circuit, Result]]) -> None:
    print_header(
        "ours", "ABC's", "circuits", "we decide", "ABC decides", "time ratio", "our peak MiB", "ABC's peak MiB"
    )
    notes = []
    for us, peer in pairs:
        both = [(circuit.path.stem, ours, results[peer][circuit]) for circuit, ours in results[us].items()]
        ratio = geometric_mean(ours.seconds / theirs.seconds for _, ours, theirs in both)
        decided = [sum(result.is_decided for result in results[name].values()) for name in (us, peer)]
        peaks = [round(max(result.mebibytes for result in results[name].values())) for name in (us, peer)]
        print_row(us, peer, len(both), *decided, f"{ratio:.2f}", *peaks)
        losses = {
            "decided by ABC alone": [name for name, ours, theirs in both if theirs.is_decided and not ours.is_decided],
            "ABC is more than twice as fast": [
                f"{name} ({ours.seconds:.2f} s, {theirs.seconds:.2f} s)"
                for name, ours, theirs in both
                if ours.is_decided and ours.seconds > 2 * theirs.seconds
            ],
            "above 100 MiB and twice ABC's memory": [
                f"{name} ({ours.mebibytes:.0f}, {theirs.mebibytes:.0f})"
                for name, ours, theirs in both
                if ours.mebibytes > max(100, 2 * theirs.mebibytes)
            ],
        }
        notes += [f"- {us} against {peer}, {kind}: {', '.join(names)}" for kind, names in losses.items() if names]
    print("", *notes, "", sep="\n")
