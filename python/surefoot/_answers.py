"""What `route`, `median` and `sdp` give."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _display, _geoframes, _maps, _outputs, _plots
from ._data import Data
from ._errors import MissingError, NoSolutionError, TooLargeError
from ._keywords import Path
from ._native import Prepared, Report, Solved
from ._pickling import Kept, KeptReport, Texts
from ._results import Result, Rows, flat

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where `./dev run` serves it.
LOCAL_PAGE = "http://127.0.0.1:8080/"


def outline_of(data: Data) -> dict[str, Any]:
    outline: dict[str, Any] = json.loads(data._instance.outline())["outline"]
    return outline


def features_of(report: Report | Texts) -> dict[str, Any]:
    features: dict[str, Any] = json.loads(report.geojson() or "{}")
    return features


class Reported(Result):
    """A result of a run. `headline` is its main finding in a sentence."""

    headline: str
    units: dict[str, str | None]
    warnings: list[str]
    reading: Rows

    def __init__(self, fields: Mapping[str, Any], data: Data, report: KeptReport | None) -> None:
        super().__init__(fields)
        self._data, self._own_report = data, report

    def __getattr__(self, name: str) -> Any:
        if name in ("_data", "_own_report", "_prepared", "_solved"):
            raise MissingError("a result that an earlier release pickled has its fields, but not its data")
        return super().__getattr__(name)

    def _report(self) -> Report | Texts:
        assert self._own_report, "only an answer can do without one"
        return self._own_report.held

    def report(self) -> str:
        """The headline and the tables, as the command line prints them."""
        return self._report().text()

    def _repr_html_(self) -> str:
        reading = [flat(table) for table in self.reading]
        rows = self._rows() if self._rows_key() else []
        if "_data" not in self.__dict__:
            return _display.card(self._summary(), rows, self.warnings, reading)
        tables = json.loads(self._report().tables())["tables"]
        return _display.report(self.headline, tables, rows, self.warnings, reading)


class Asked(Reported):
    """A result that keeps its data and its question. `trace` shows how the run converged."""

    trace: Rows
    status: str
    objective: float | None
    lower_bound: float | None
    omega: float
    method: str
    iterations: int
    load_seconds: float
    solve_seconds: float

    def __init__(
        self, fields: Mapping[str, Any], data: Data, prepared: Prepared | None, report: Report | None
    ) -> None:
        warnings = data._own_warnings + fields["warnings"]
        kept = KeptReport(report, has_map=isinstance(self, Reach)) if report else None
        super().__init__({**fields, "reading": list(data.reading), "warnings": warnings}, data, kept)
        self._prepared = Kept(data, prepared) if prepared else None

    def _question(self) -> Prepared:
        assert self._prepared, "only an answer can do without one"
        return self._prepared.get()

    def link(self, page: str = LOCAL_PAGE) -> str:
        """An address that opens this question on that page. It holds the data, which no server sees."""
        fragment = self._question().fragment("sdp" if isinstance(self, Bound) else None)
        if fragment is None:
            raise TooLargeError(
                "the data is too large for a link: save() an instance file, and open that on the page"
            )
        return f"{page.partition('#')[0]}#{fragment}"

    def save(self, path: Path) -> None:
        """Writes the data and the question as an instance file, for the page, the command line or `route`."""
        self._data._check_outputs({"save": path})
        _outputs.write(path, self._question().instance_file())


class Mapped(Reported):
    """A result that can be put on a map."""

    def to_geojson(self) -> dict[str, Any]:
        """Its places or trips as a GeoJSON feature collection, with any `late_roads`."""
        return features_of(self._report())

    def to_geodataframe(self) -> Any:
        """The same features with your own ids, in the system of your GeoDataFrame or graph, or in degrees."""
        return _geoframes.of(self.to_geojson(), self._data)


class Answer(Asked, Mapped):
    """The best route, centres or values of a model, and how good they are known to be.

    It has the fields of the command line's JSON. `status` is "optimal" only with a proof, and `objective` is
    None without a solution. A route has `arcs` and `nodes`, and centres have `centres`, `assignment` and
    `catchments`. A model has `items` and `values`. An analysis is there if its keyword asked for it.
    """

    mean: float | None
    sd: float | None
    gap: float | None
    confidence: float
    model: str
    arcs: list[Any]
    nodes: list[Any]
    centres: list[Any]
    assignment: dict[Any, Any]
    items: list[Any]
    values: dict[Any, float]
    upper_bound: float | None
    maximises: bool
    catchments: Rows
    goal: str
    service: Result
    plans: Result
    capacity_curve: Rows
    by_k: Rows
    nominal: Result | None
    own: Result | None
    record: Result | None
    checked: Result | None
    legs: Rows
    departure: Result | None
    departures: Rows
    best_rounding: Result | None
    trade_off: Result
    deadline: Result
    shares: Rows
    lateness: Result
    distribution: Result
    back_test: Result
    by_hour: Result
    comparison: Result

    def __init__(
        self, fields: Mapping[str, Any], data: Data, solved: Solved, report: Report | None = None
    ) -> None:
        empty: dict[str, dict[str, Any]] = {
            "route": {"arcs": [], "nodes": []},
            "centres": {"centres": [], "assignment": {}},
            "program": {"items": [], "values": {}},
        }
        super().__init__(empty[data.problem] | dict(fields), data, None, report)
        self._solved = Kept(data, solved)

    def __getattr__(self, name: str) -> Any:
        if name in ("headline", "units") and name not in self._fields:
            # One trip among many is worded only on demand.
            return json.loads(self._solved.get().report().fields())[name]
        return super().__getattr__(name)

    def _question(self) -> Prepared:
        return self._solved.get().question()

    def _report(self) -> Report | Texts:
        return self._own_report.held if self._own_report else self._solved.get().report()

    def _summary(self) -> dict[str, Any]:
        keys = (
            "status",
            "objective",
            "mean",
            "sd",
            "upper_bound" if self._fields.get("maximises") else "lower_bound",
            "gap",
            "confidence",
            "model",
            "nodes",
            "centres",
            "items",
        )
        summary = {key: self._fields[key] for key in keys if key in self._fields}
        if departure := self._fields.get("departure"):
            summary["departure"] = departure.time
        # The total for centres is in that unit times the demand's.
        unit = "nodes" in summary and "_data" in self.__dict__ and self._question().setting("unit")
        return summary | ({"unit": unit} if unit else {})

    def _solution(self) -> Solved:
        if self.objective is None:
            raise NoSolutionError(f"there is no solution: the status is {self.status}")
        return self._solved.get()

    def _parts(self) -> Rows:
        parts = self._data._parse(self._solution().parts())["parts"]
        return Rows([Result(part) for part in parts], "shares")

    def _rows(self) -> list[dict[str, Any]]:
        titles = {"id": "arc"} if "arcs" in self._fields else {"id": "", "from": "centre", "to": "client"}
        if "items" in self._fields:
            titles = {"id": "variable", "from": "", "to": ""}
        rows = (flat(part) for part in self._parts())
        return [
            {titles.get(key, key): value for key, value in row.items() if titles.get(key, key)}
            for row in rows
        ]

    def to_geojson(self) -> dict[str, Any]:
        """The solution as a GeoJSON feature collection, in degrees if the data's system is known."""
        features: dict[str, Any] = json.loads(self._solution().geojson())
        return features

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the solution on a map with Matplotlib. Without positions, it draws its shares of the risk."""
        if "items" in self._fields:
            return self._parts().plot(ax)
        try:
            features = self.to_geojson()["features"]
        except MissingError:
            return self._parts().plot(ax)
        return _maps.draw(self, features, outline_of(self._data), _plots.axes(ax))


class Reach(Asked, Mapped):
    """What is within a reach of one node: the number `reached`, and those `places`, the nearest first.

    `only_on_average` has the nodes whose mean is within it, but not their allowance.
    """

    reach: float
    reached: int
    reached_on_average: int
    undecided: int
    places: Rows
    only_on_average: Rows

    def _summary(self) -> dict[str, Any]:
        keys = ("status", "from", "to", "reach", "reached", "reached_on_average", "confidence", "model")
        return {key: self._fields[key] for key in keys}

    def _rows(self) -> list[dict[str, Any]]:
        groups = ((self.places, True), (self.only_on_average, False))
        return [flat(place) | {"reached": is_reached} for places, is_reached in groups for place in places]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the places on a map with Matplotlib."""
        return _maps.reach(self, self.to_geojson()["features"], outline_of(self._data), _plots.axes(ax))


class Bound(Asked):
    """A semidefinite bound, with the fields of `surefoot sdp --json`. Only `lower_bound` is proven."""

    residual: float | None
    smallest_eigenvalue: float | None
    nominal_value: float | None
    order: int
    lines: Rows
    arcs: list[Any]
    gaps: Result | None

    def _summary(self) -> dict[str, Any]:
        own = {key: self._fields[key] for key in ("status", "method", "lower_bound", "omega", "iterations")}
        return own | {
            key: getattr(self.gaps, key) for key in ("frank_wolfe_bound", "dfw", "exact") if self.gaps
        }

    def _rows(self) -> list[dict[str, Any]]:
        return [flat(self) | (flat(self.gaps) if self.gaps else {})]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the bounds beside DFW's value with Matplotlib."""
        return _plots.draw("sdp", self, ax)


class Trips(Mapped):
    """Many trips. Each of `trips` is an `Answer` with its `source` and `target`, or has an `error`.

    After a back-test, `evidence` holds the findings, and each trip has its `models` instead.
    """

    trips: Rows
    evidence: Result
    late_roads: Rows
    _table = "trips"

    def __init__(self, fields: Mapping[str, Any], report: Report, data: Data) -> None:
        super().__init__(fields, data, KeptReport(report, has_map=True))

    def _summary(self) -> dict[str, Any]:
        found = {"verdict": self.evidence.verdict} if "evidence" in self._fields else {}
        return {"trips": len(self.trips), **found}

    def _rows(self) -> list[dict[str, Any]]:
        keys = (
            "from",
            "to",
            "status",
            "objective",
            "mean",
            "sd",
            "lower_bound",
            "gap",
            "solve_seconds",
            "arcs",
            "nodes",
            "error",
            "cause",
        )
        rows = []
        for trip in self.trips:
            own = {key: trip._fields[key] for key in keys if key in trip._fields}
            if checked := trip._fields.get("checked"):
                own["checked"] = checked.allowance
            rows += [own | flat(test) for test in trip.models] if "models" in trip._fields else [own]
        return rows

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the evidence or the late roads with Matplotlib, or else each trip's objective and mean."""
        if "late_roads" in self._fields:
            try:
                features = self.to_geojson()["features"]
            except MissingError:
                return self.late_roads.plot(ax)
            return _maps.late_roads(self, features, outline_of(self._data), _plots.axes(ax))
        return self.evidence.plot(ax) if "evidence" in self._fields else self.trips.plot(ax)
