"""Times Surefoot natively and in Chromium, beside SCIP and SCS, and prints Markdown tables.

Run it as `./dev bench [PART...] [--data FOLDER]`. Everything uses one thread, one program at a time.
"""

import argparse
import os
import tempfile
from pathlib import Path

# These must be set before numpy loads its BLAS.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import parts  # noqa: E402
from runner import Runner  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts.ALL)}; by default all")
    parser.add_argument("--data", type=Path, help="public data, laid out as docs/performance.md says")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts.ALL):
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(Path(scratch), options.data and options.data.resolve())
        for name in options.parts or parts.ALL:
            print(f"\n## {name}\n", flush=True)
            for index, row in enumerate(parts.ALL[name](runner)):
                print("| " + " | ".join(row) + " |", flush=True)
                if index == 0:
                    print("|" + "---|" * len(row))


if __name__ == "__main__":
    main()
