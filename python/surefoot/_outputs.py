"""Writes files whole or not at all, and never onto an input. The command line has the same rules."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._errors import InvalidQuestionError
from ._native import Report

KEYWORDS = ("save_recipe", "save", "lp", "csv", "geojson", "workbook")


def input_files(sources: Iterable[Any]) -> dict[str, Path]:
    """The files among these sources and in their folders: each one's name as given, and its absolute path."""
    names = []
    for source in sources:
        if not isinstance(source, str | os.PathLike):
            continue
        name = os.fsdecode(source)
        if os.path.isdir(name):
            names += [os.path.join(name, entry) for entry in os.listdir(name)]
        else:
            names.append(name)
        if name.lower().endswith(".shp"):
            names += [name[:-3] + ending for ending in ("dbf", "prj", "cpg")]
    return {name: Path(name).absolute() for name in names}


def check(keywords: Mapping[str, Any], inputs: Mapping[str, Path], instance_files: set[str]) -> None:
    """Refuses to overwrite an input or another output, except that `save` may update an instance file."""
    earlier: dict[str, Path] = {}
    for keyword in KEYWORDS:
        if keyword not in keywords:
            continue
        path = Path(keywords[keyword])
        if is_stream(path):
            continue
        for name, source in inputs.items():
            is_update = keyword == "save" and name in instance_files
            if is_same_file(path, source) and not is_update:
                raise refusal(keyword, path, f"the input {name}")
        for other_keyword, other in earlier.items():
            if path.resolve() == other.resolve() or is_same_file(path, other):
                raise refusal(keyword, path, f"the file of {other_keyword}")
        earlier[keyword] = path


def refusal(keyword: str, path: Path, victim: str) -> InvalidQuestionError:
    return InvalidQuestionError(f"{keyword}={str(path)!r} would overwrite {victim}: choose another file")


def is_same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def is_stream(path: Path) -> bool:
    """A device, a pipe or an open file descriptor cannot be replaced."""
    is_descriptor = str(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return is_descriptor or (path.exists() and not path.is_file())


def write_results(report: Report, keywords: Mapping[str, Any]) -> None:
    if "csv" in keywords and (table := report.csv()):
        write_table(keywords["csv"], table)
    if "geojson" in keywords and (features := report.geojson()):
        write(keywords["geojson"], features.encode())
    if "workbook" in keywords:
        write(keywords["workbook"], report.workbook())


def write_table(path: str | os.PathLike[str], csv: str) -> None:
    """Excel reads a file as UTF-8 only if it starts with a byte-order mark. ASCII text needs none."""
    needs_mark = not csv.isascii() and not is_stream(Path(path))
    write(path, csv.encode("utf-8-sig" if needs_mark else "utf-8"))


def write(path: str | os.PathLike[str], content: bytes) -> None:
    path = Path(path)
    # Where the file cannot be replaced, writing it in place either works or names it in the error.
    is_read_only = path.exists() and not os.access(path, os.W_OK)
    if is_stream(path) or is_read_only or not os.access(path.resolve().parent, os.W_OK):
        path.write_bytes(content)
        return
    try:
        write_beside_and_rename(path.resolve(), content)
    except OSError as error:
        # In a container, a file can be a mount point.
        if error.errno != errno.EBUSY:
            raise
        path.write_bytes(content)


def write_beside_and_rename(target: Path, content: bytes) -> None:
    # Unlike the tempfile module, this gives the permissions of any other new file.
    temporary = target.with_name(f".tmp{secrets.token_hex(8)}")
    try:
        with temporary.open("xb") as file:
            with contextlib.suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
