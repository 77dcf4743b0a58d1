"""Runs Surefoot's command line and its page, and reports what each run took."""

import json
import os
import re
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "surefoot"
# A run shorter than this is repeated, and its median counts.
BRIEF_SECONDS = 1.0


@dataclass
class Run:
    answer: dict[str, Any]
    seconds: float
    megabytes: float

    def outcome(self) -> str:
        """The time, with the gap that is left if there is no proof."""
        if self.answer["status"] in ("optimal", "converged", "heuristic"):
            return duration(self.seconds)
        return f"gap {100 * self.answer['gap']:.2g}% after {duration(self.seconds)}"


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def ratio(value: float) -> str:
    """Two significant figures, which is all that repeated runs agree on."""
    rounded = f"{value:.1e}"
    return f"{float(rounded):,.{max(0, 1 - int(rounded.split('e')[1]))}f}"


@dataclass
class Runner:
    scratch: Path
    data: Path | None

    def example(self, name: str, size: int, seed: int, tables: bool = False) -> Path:
        """A generated instance file, or a folder of the same instance as plain tables."""
        path = self.scratch / f"{name}-{size}-{seed}{'' if tables else '.json'}"
        if not path.exists():
            flags = ["--size", str(size), "--seed", str(seed), "--tables" if tables else "--output"]
            subprocess.run([str(BINARY), "generate", name, *flags, str(path)], check=True)
        return path

    def native(self, *arguments: object) -> Run:
        first = run_once(arguments)
        if first.seconds + first.answer["load_seconds"] < BRIEF_SECONDS:
            first.seconds = statistics.median(run_once(arguments).seconds for _ in range(5))
        return first

    def processor_seconds(self, *arguments: object) -> float:
        """The time that all the cores together spend on a whole run, loading included."""
        before = os.times()
        subprocess.run([str(BINARY), *map(str, arguments)], stdout=subprocess.DEVNULL, check=True)
        after = os.times()
        return after.children_user + after.children_system - before.children_user - before.children_system

    def browser(self, **job: object) -> dict[str, Any]:
        """See browser.js for the fields of a job and of its result."""
        command = ["node", "bench/browser.js", json.dumps(job, default=str)]
        output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        result: dict[str, Any] = json.loads(output)
        return result


def run_once(arguments: tuple[object, ...]) -> Run:
    is_mac = sys.platform == "darwin"
    timer = ["/usr/bin/time", *(["-l"] if is_mac else ["-f", "%M maximum resident"])]
    command = [*timer, str(BINARY), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    peak = float(re.findall(r"(\d+) +maximum resident", done.stderr)[-1])
    answer = json.loads(done.stdout)
    return Run(answer, answer["solve_seconds"], peak * (1 if is_mac else 1024) / 1e6)
