"""Times Surefoot natively and in Chromium, beside other solvers, and prints Markdown tables.

Run it as `./dev bench [PART...] [--data FOLDER]`. Everything uses one thread, one program at a time.
"""

import argparse
import os
import tempfile
from pathlib import Path

# These must be set before numpy loads its BLAS.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import locations  # noqa: E402
import parts  # noqa: E402
from runner import Runner  # noqa: E402

PARTS = parts.ALL | locations.ALL


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, help="public data, laid out as docs/performance.md says")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(Path(scratch), options.data and options.data.resolve())
        for name in options.parts or PARTS:
            print(f"\n## {name}\n", flush=True)
            for index, row in enumerate(PARTS[name](runner)):
                print("| " + " | ".join(row) + " |", flush=True)
                if index == 0:
                    print("|" + "---|" * len(row))


if __name__ == "__main__":
    main()
