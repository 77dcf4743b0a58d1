"""Data that is read once, for any number of questions."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Unpack

from . import _alignment, _keywords, _native, _outputs
from ._arrow import is_arrow_frame
from ._errors import InvalidQuestionError, MissingError, warn
from ._frames import has_geometry
from ._graphs import is_graph
from ._ids import Ids
from ._inputs import Given, given, is_records
from ._results import Result, Rows
from ._running import run
from ._settings import READING, checked, read_options, settings
from ._tables import is_pandas

Problem = Literal["route", "centres", "program"]
# Each problem's main table has this role, and is for this function.
MAIN_ROLES = {"route": "network", "centres": "costs", "program": "model"}
USES = {
    "route": "a network: use route()",
    "centres": "a location problem: use median()",
    "program": "a model: use minimise()",
}
BESIDE = ("sites", "demand", "samples", "test_samples", "covariance", "sds")


class Data(Result):
    """What `read` and `example` give. Any question takes it in place of the tables.

    `reading` says how each table was understood, and `warnings` what was assumed or ignored. `choices` has
    the other plausible readings: give one of their options as `pick` to read the tables that way.
    """

    problem: Problem
    reading: Rows
    choices: Rows
    warnings: list[str]
    _table = "reading"

    def __init__(self, instance: _native.Instance, ids: Ids, options: str = "{}") -> None:
        super().__init__(json.loads(instance.describe()))
        self._instance, self._ids, self._options = instance, ids, options
        # Those of its warnings that the library knows nothing of.
        self._own_warnings: list[str] = []
        self._latest: _native.Prepared | None = None
        self._files: dict[str, Path] = {}
        # That of the caller's GeoDataFrame or graph, in which `to_geodataframe` answers.
        self._crs: Any = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_instance": self._instance.pack(), "_latest": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state | {"_instance": _native.Instance.unpack(state["_instance"])})

    def _check_outputs(self, keywords: Mapping[str, Any]) -> None:
        instance_files = {
            table.name
            for table in self.reading
            if table.layout == "an instance file" and table.role != "ignored"
        }
        inputs = self._files | _outputs.input_files([keywords.get("assignment")])
        _outputs.check(keywords, inputs, instance_files)

    def _prepare(self, keywords: Mapping[str, Any], *fixed: tuple[str, str]) -> _native.Prepared:
        threads = keywords.get("threads", 1)
        if not hasattr(threads, "__index__") or not 1 <= threads < 2**31:
            raise InvalidQuestionError(f"threads must be a whole number of 1 or more, not {threads!r}")
        pairs = [*settings(keywords, self._ids, self.problem != "centres"), *fixed]
        if "assignment" in keywords:
            table = given(keywords["assignment"], "assignment", self._ids).input
            rows = self._instance.read_assignment(table, self._options)
            pairs += [("assignment", f"{client}\t{centre}") for client, centre in rows]
        self._latest = prepared = self._instance.prepare(pairs, threads, self._latest)
        return prepared

    def _parse(self, fields: str) -> dict[str, Any]:
        restored: dict[str, Any] = self._ids.restore(json.loads(fields), self.problem != "centres")
        return restored

    def _explain(self, error: MissingError) -> None:
        """What was ignored in reading can be why something is missing."""
        for warning in self.warnings:
            error.add_note(warning)


def check_problem(problem: str) -> None:
    if problem not in MAIN_ROLES:
        raise InvalidQuestionError(f"problem must be 'route', 'centres' or 'program', not {problem!r}")


def node_tables(nodes: Any) -> list[Any]:
    """`nodes` is one table or a list of them."""
    is_several = (
        isinstance(nodes, list | tuple)
        and not is_records(nodes)
        and all(
            isinstance(own, str | Mapping)
            or hasattr(own, "__fspath__")
            or is_pandas(own, "DataFrame")
            or is_arrow_frame(own)
            for own in nodes
        )
    )
    return list(nodes) if is_several else [nodes]


def gathered(main: Any, problem: Problem, keywords: Mapping[str, Any], ids: Ids) -> list[Given]:
    nodes = node_tables(keywords.get("nodes", []))
    inputs = [given(main, MAIN_ROLES[problem], ids)]
    if "demand" in keywords:
        keywords = {**keywords, "demand": _alignment.labelled_demand(main, keywords["demand"])}
    inputs += [given(keywords[key], key.replace("_", "-"), ids) for key in BESIDE if key in keywords]
    inputs += [
        given(own, "nodes", ids, f"nodes[{at}]" if len(nodes) > 1 else None) for at, own in enumerate(nodes)
    ]
    return inputs


def read_tables(main: Any, problem: Problem, keywords: Mapping[str, Any], watch: _native.Watch) -> Data:
    ids, options, nodes = Ids(), read_options(keywords), node_tables(keywords.get("nodes", []))
    inputs = gathered(main, problem, keywords, ids)
    if "demand" in keywords:
        keywords = {**keywords, "demand": _alignment.labelled_demand(main, keywords["demand"])}
    data = Data(
        _native.Instance.read([(own.role, own.input) for own in inputs], options, watch), ids, options
    )
    data._files = _outputs.input_files([main, *nodes, *(keywords.get(key) for key in BESIDE)])
    data._crs = main.crs if has_geometry(main) else main.graph.get("crs") if is_graph(main) else None
    readings = {table.name: table.to_dict() for table in data.reading}
    _alignment.check_order(data.reading[0].to_dict(), keywords)
    for own in inputs:
        if own.table and own.name in readings:
            own.table.remember(readings[own.name], ids)
    data._own_warnings += _alignment.doubts(main, keywords, ids)
    data.warnings.extend(data._own_warnings)
    if "save_recipe" in keywords:
        _outputs.check({"save_recipe": keywords["save_recipe"]}, data._files, set())
        _outputs.write(keywords["save_recipe"], (data._instance.recipe() or "").encode())
    return data


def load(source: Any, problem: Problem, keywords: Mapping[str, Any], watch: _native.Watch) -> Data:
    if isinstance(source, Data) and (late := sorted(READING & keywords.keys())):
        raise TypeError(f"this data has been read already: pass {late[0]} to read() instead")
    watch.begin("reading")
    data = source if isinstance(source, Data) else read_tables(source, problem, keywords, watch)
    if data.problem != problem:
        raise InvalidQuestionError(
            f"the data holds {USES[data.problem]}, or read it with problem={problem!r}"
        )
    return data


def read(
    data: _keywords.Source, problem: Problem = "route", **keywords: Unpack[_keywords.AnyReading]
) -> Data:
    """Reads a network, or with `problem="centres"` the costs of a location problem, for many questions.

    With `problem="program"` it reads an LP or MPS file.
    It takes the tables and the keywords for reading that `route` and `median` do. Further questions reuse
    the covariance too, while the assumptions about risk stay the same.
    """
    check_problem(problem)
    options = checked(keywords, _keywords.AnyReading, "read")
    loaded = run(lambda watch: load(data, problem, options, watch))
    warn(loaded.warnings)
    return loaded


def inspect(
    data: _keywords.Source, problem: Problem = "route", **keywords: Unpack[_keywords.AnyReading]
) -> Result:
    """Shows how `read` would take these tables, also if it would refuse them.

    The result has `reading`, `decisions` with their reasons, `choices`, `warnings` and any `error`.
    """
    check_problem(problem)
    options = checked(keywords, _keywords.AnyReading, "inspect")
    inputs = [(own.role, own.input) for own in gathered(data, problem, options, Ids())]
    return Result(
        json.loads(run(lambda watch: _native.Instance.inspect(inputs, read_options(options), watch)))
    )


def example(
    name: Literal["city", "three-paths", "grid", "towns", "pairs", "shops", "stations", "projects", "coils"],
    size: int | None = None,
    seed: int | None = None,
) -> Data:
    """One of the page's examples, with its question. `grid` and `pairs` take a size."""
    return Data(run(lambda _: _native.Instance.example(name, size, seed)), Ids())
