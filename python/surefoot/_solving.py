"""The three questions: a route, centres, and a semidefinite bound."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, Unpack, overload

from . import _keywords, _outputs, _trips
from ._answers import Answer, Asked, Bound, Reach, Reported, Trips
from ._data import Data, Problem, load
from ._errors import MissingError, SurefootError, warn
from ._keywords import Source
from ._native import Prepared, Report, Watch
from ._results import trace_of
from ._running import run
from ._settings import checked, request

T = TypeVar("T", bound=Reported)


def ask(
    source: Source,
    problem: Problem,
    keywords: Mapping[str, Any],
    work: Callable[[Data, Mapping[str, Any], Watch], T],
) -> T:
    def read_and_work(watch: Watch) -> T:
        data = load(source, problem, keywords, watch)
        try:
            watch.begin("preparing")
            result = work(data, keywords, watch)
        except MissingError as error:
            data._explain(error)
            raise
        if isinstance(result, Asked):
            result.trace = trace_of(watch)
        return result

    result = run(read_and_work, keywords.get("progress"), bool(keywords.get("verbose")))
    warn(result.warnings)
    return result


def run_and_write(data: Data, keywords: Mapping[str, Any], watch: Watch) -> tuple[Prepared, Report]:
    data._check_outputs(keywords)
    prepared = data._prepare(keywords)
    # These do not depend on the answer, so a long or stopped run cannot lose them.
    if "save" in keywords:
        _outputs.write(keywords["save"], prepared.instance_file())
    if "lp" in keywords:
        _outputs.write(keywords["lp"], prepared.lp().encode())
    return prepared, prepared.run(request(keywords), None, watch)


def answer_of(report: Report, data: Data, keywords: Mapping[str, Any]) -> Answer:
    solved = report.solved(None)
    assert solved, "the request is for one answer"
    answer = Answer(data._parse(report.fields()), data, solved, report)
    if answer.objective is None:
        return answer
    try:
        _outputs.write_results(report, keywords)
        report.raise_failure()
    except SurefootError as error:
        error.answer = answer
        raise
    return answer


def one_answer(data: Data, keywords: Mapping[str, Any], watch: Watch) -> Answer:
    _, report = run_and_write(data, keywords, watch)
    return answer_of(report, data, keywords)


def route_or_reach(data: Data, keywords: Mapping[str, Any], watch: Watch) -> Answer | Reach:
    prepared, report = run_and_write(data, keywords, watch)
    if not prepared.setting("reach"):
        return answer_of(report, data, keywords)
    _outputs.write_results(report, keywords)
    return Reach(data._parse(report.fields()), data, prepared, report)


def bound(data: Data, keywords: Mapping[str, Any], watch: Watch) -> Bound:
    prepared = data._prepare(keywords)
    report = prepared.run(request({"sdp": True}), None, watch)
    return Bound(data._parse(report.fields()), data, prepared, report)


def with_given(keywords: Mapping[str, Any], **arguments: Any) -> dict[str, Any]:
    return {**keywords, **{name: value for name, value in arguments.items() if value is not None}}


@overload
def route(
    network: Source, source: Any = None, target: Any = None, **keywords: Unpack[_keywords.Route]
) -> Answer: ...
@overload
def route(
    network: Source,
    source: Any = None,
    target: Any = None,
    *,
    reach: float,
    **keywords: Unpack[_keywords.Route],
) -> Reach: ...
@overload
def route(
    network: Source, *, trips: Source, evidence: bool | None = None, **keywords: Unpack[_keywords.Route]
) -> Trips: ...
@overload
def route(network: Source, *, evidence: int, **keywords: Unpack[_keywords.Route]) -> Trips: ...
def route(
    network: Source,
    source: Any = None,
    target: Any = None,
    *,
    trips: Source = None,
    evidence: int | None = None,
    reach: float | None = None,
    **keywords: Unpack[_keywords.Route],
) -> Answer | Reach | Trips:
    """Finds the route of least mean + Ω·sd, or the best under another `model`, and proves it.

    Args:
        network: A path, a DataFrame or other table of arcs, a NetworkX graph, or `Data`.
        source: The first node, or `(lon, lat)` for the nearest. An instance file may have its own.
        target: The last node, likewise.
        trips: A table or a list of ends, in place of `source` and `target`. They are solved on all cores.
        evidence: Back-tests the models on `trips`, or on a sample of so many (True is 500).
        reach: With only one of `source` and `target`, lists the nodes that are within this of it.
        **keywords: The command line's flags, with `_` for `-`. The usual ones are `samples`, `covariance`
            or `cv` for the risk; `confidence` (0.95) or `omega`; `via` for stops, and `arrive_by`;
            `time_limit`; and the analyses `trade_off`, `deadline`, `explain`, `distribution`, `back_test`,
            `by_hour` and `compare`.

    Returns:
        An `Answer`, also if no route exists. For many trips, `Trips`, and for a reach, `Reach`.

    Raises:
        SurefootError: The data or a keyword is refused.
        Interrupted: Ctrl-C ended the run, and this holds the best answer so far.
    """
    options = with_given(
        checked(keywords, _keywords.Route, "route"), source=source, target=target, reach=reach
    )
    if trips is None and (evidence is None or evidence is False):
        return ask(network, "route", options, route_or_reach)
    _trips.check(options)
    # With a table of trips, `evidence` is only a switch.
    count = bool(evidence) if trips is not None else evidence
    return ask(network, "route", with_given(options, trips=trips, evidence=count), _trips.solve)


def median(costs: Source, k: int | range | str | None = None, **keywords: Unpack[_keywords.Median]) -> Answer:
    """Chooses k centres and assigns the clients to them, at the least mean + Ω·sd or for another `goal`.

    Args:
        costs: A path, a table of points or of links, a matrix with a row for each site, a network, or `Data`.
        k: The number of centres, or a range for an answer for each in `by_k`. Optional with fixed costs.
        **keywords: The command line's flags, with `_` for `-`. Besides those of `route`, the usual ones are
            `sites`, `demand`, `capacity`, `capacity_confidence`, `goal`, `reach`, `open` and `exclude`, and
            `score` or `assignment` for a plan of your own.

    Returns:
        An `Answer`, also if the limits leave no solution.

    Raises:
        SurefootError: The data or a keyword is refused.
        Interrupted: Ctrl-C ended the run, and this holds the best answer so far.
    """
    return ask(costs, "centres", with_given(checked(keywords, _keywords.Median, "median"), k=k), one_answer)


def sdp(network: Source, source: Any = None, target: Any = None, **keywords: Unpack[_keywords.Sdp]) -> Bound:
    """Bounds the best route from below by a semidefinite relaxation.

    It takes the data as `route` does. `method="strong"` sees the covariance; `fast`, the default, and
    `pierra` solve the thesis's relaxation, which does not.
    """
    options = checked(keywords, _keywords.Sdp, "sdp")
    method = options.pop("method", None)
    return ask(network, "route", with_given(options, source=source, target=target, sdp_method=method), bound)
