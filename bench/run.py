"""Times Surefoot natively and in Chromium, beside other solvers, and prints Markdown tables.

Run it as `./dev bench [PART...] [--data FOLDER]`. One program runs at a time, on one thread unless
a part says otherwise. A row that was measured on a busy machine is marked, and the run then fails.
"""

import argparse
import os
import tempfile
from pathlib import Path

# These must be set before numpy loads its BLAS.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import goals  # noqa: E402
import journeys  # noqa: E402
import load  # noqa: E402
import locations  # noqa: E402
import maps  # noqa: E402
import models  # noqa: E402
import own  # noqa: E402
import parts  # noqa: E402
import rivals  # noqa: E402
import search  # noqa: E402
from runner import Runner, ratio  # noqa: E402

PARTS = rivals.ALL | parts.ALL | search.ALL | locations.ALL | goals.ALL | journeys.ALL | own.ALL
PARTS |= models.ALL | maps.ALL


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, help="public data, laid out as docs/performance.md says")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    spoilt = 0
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(Path(scratch), options.data and options.data.resolve())
        for name in options.parts or PARTS:
            print(f"\n## {name}\n", flush=True)
            for index, (row, cores) in enumerate(load.watched(PARTS[name](runner))):
                mark = f" BUSY: others used {ratio(cores)} cores" if cores else ""
                spoilt += bool(cores)
                print("| " + " | ".join(row) + " |" + mark, flush=True)
                if index == 0:
                    print("|" + "---|" * len(row))
    if spoilt:
        raise SystemExit(f"do not publish the rows marked BUSY ({spoilt} in all): measure them again")


if __name__ == "__main__":
    main()
