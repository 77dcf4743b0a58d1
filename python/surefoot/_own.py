"""A problem of one's own."""

import json
import math
import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Unpack, overload

import numpy as np

from . import _keywords, _oracles, _plots
from ._answers import Answer
from ._constraints import is_one_constraint, model_of
from ._data import Data
from ._errors import InvalidQuestionError, MissingError, warn
from ._ids import Ids
from ._items import Items, labels_of, numbers, risk_of
from ._native import Watch
from ._oracles import Assignment, Choose, SpanningTree
from ._results import Result, Rows, trace_of
from ._running import run
from ._settings import checked, finite, listed, settings
from ._solving import ask, one_answer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NEEDS_FORCING = "needs a function oracle(costs, required, excluded)"


class Selection(Result):
    """The best solution of a problem of your own. `status` is "optimal" only with a proof.

    `items` are its items by their labels, and `positions` the same by their places among the means.
    """

    status: str
    items: list[Any]
    positions: list[int]
    means: list[float]
    objective: float | None
    mean: float | None
    sd: float | None
    lower_bound: float | None
    gap: float | None
    omega: float
    confidence: float
    iterations: int
    solve_seconds: float
    warnings: list[str]
    trade_off: Result
    trace: Rows

    def _summary(self) -> dict[str, Any]:
        keys = ("status", "objective", "mean", "sd", "lower_bound", "gap", "confidence", "items")
        return {key: self._fields[key] for key in keys}

    def _rows(self) -> list[dict[str, Any]]:
        rows = zip(self.items, self.positions, self.means, strict=True)
        return [dict(zip(("id", "position", "mean"), row, strict=True)) for row in rows]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the chosen items' means with Matplotlib."""
        ax = _plots.axes(ax)
        _plots.bars(ax, self.items, self.means)
        ax.set(title="The chosen items", xlabel="Mean")
        return ax


Oracle = Choose | Assignment | SpanningTree | Callable[..., Any]


@overload
def minimise(
    oracle: Oracle,
    mean: Any = None,
    *,
    sd: Any = None,
    loadings: Any = None,
    covariance: Any = None,
    samples: Any = None,
    **keywords: Unpack[_keywords.Own],
) -> Selection: ...


@overload
def minimise(
    oracle: Any = None,
    mean: Any = None,
    *,
    constraints: Any = None,
    integrality: Any = None,
    bounds: Any = None,
    sd: Any = None,
    loadings: Any = None,
    **keywords: Unpack[_keywords.Model],
) -> Answer: ...


def minimise(oracle: Any = None, mean: Any = None, **keywords: Any) -> Selection | Answer:
    """Minimises mean + Ω·sd over any family of 0/1 solutions, and proves it.

    Args:
        oracle: What says which solutions there are. It is one of these:
            - The path of an LP or MPS file, or its `Data`. Its objective gives the means and the sense.
            - Constraints as `scipy.optimize.milp` takes them, which can also be given as `constraints`.
              Every variable is binary, unless `integrality` and `bounds` say otherwise.
            - `Choose`, `Assignment` or `SpanningTree`.
            - A function `oracle(costs, required, excluded)`. That returns the positions of a cheapest
              solution that has all of `required` and none of `excluded`, or None. It must be exact for costs
              of either sign, and is called on another thread. A function of `costs` alone gets DFW.
        mean: Each item's mean cost, or `inf` to forbid it. The labels of a Series or a DataFrame name the
            items, and other labelled data is matched to them. By default, the means of `samples`.
        **keywords: The risk is `sd`, to which `loadings` with a column for each shared factor can add; or
            `covariance`; or `samples` with a row for each observation. Further ones are `confidence` (0.95)
            or `omega`, `guarantee`, `trade_off`, `time_limit`, `iterations`, `memory_limit`, `progress`, and
            `method="dfw"` with its `seed`, `epsilon` and `step`. A file and constraints also take the other
            flags of `surefoot solve`, such as `cv`, `explain` and `back_test`.

    Returns:
        An `Answer` for a file or for constraints, and otherwise a `Selection`. Both have `items` and `trace`.

    Raises:
        SurefootError: The data, a keyword or an answer of the oracle is refused.
        Interrupted: Ctrl-C ended the run, and this holds the best solution so far.
    """
    if isinstance(oracle, str | os.PathLike | Data):
        return of_file(oracle, mean, keywords)
    risk = {name: keywords.pop(name, None) for name in ("sd", "loadings", "covariance", "samples")}
    if oracle is None and "constraints" in keywords:
        return of_constraints(keywords.pop("constraints") or [], mean, risk, keywords)
    if isinstance(oracle, tuple | list) or is_one_constraint(oracle):
        return of_constraints(oracle, mean, risk, keywords)
    return of_oracle(oracle, mean, risk, checked(keywords, _keywords.Own, "minimise"))


def of_file(source: Any, mean: Any, keywords: dict[str, Any]) -> Answer:
    if (sd := keywords.pop("sd", None)) is not None:
        keywords["sds"] = sd
    options = checked(keywords, _keywords.Model, "minimise")
    if mean is not None:
        if not hasattr(mean, "items"):
            raise TypeError("beside a model's file, mean must be a dict or a Series by the variables' names")
        means = dict(mean.items())
        forbidden = [name for name in means if means[name] == math.inf]
        options["close"] = [*listed(options.get("close", [])), *forbidden]
        finite_means = {name: value for name, value in means.items() if name not in forbidden}
        options["set_mean"] = finite_means | dict(options.get("set_mean", {}))
    return ask(source, "program", options, one_answer)


def items_of(mean: Any, samples: Any, oracle: Any = None) -> Items:
    if mean is None and samples is None:
        raise MissingError("the costs are missing: give mean, or samples")
    shape = numbers(mean, "mean").shape if mean is not None else numbers(samples, "samples").shape[1:]
    if isinstance(oracle, SpanningTree):
        return Items(oracle.edges, shape, oracle._aliases)
    return Items(labels_of(mean), shape, {})


def of_constraints(constraints: Any, mean: Any, risk: dict[str, Any], keywords: dict[str, Any]) -> Answer:
    integrality, bounds = keywords.pop("integrality", None), keywords.pop("bounds", None)
    options = checked(keywords, _keywords.Model, "minimise")
    items = items_of(mean, risk["samples"])
    data = run(
        lambda watch: model_of(constraints, integrality, bounds, items, risk_of(items, mean, **risk), watch),
        False,
    )
    answer = ask(data, "program", options, one_answer)
    position = {label: at for at, label in enumerate(items.labels)}
    answer._fields["positions"] = [position[label] for label in answer.items]
    return answer


def of_oracle(oracle: Any, mean: Any, risk: dict[str, Any], options: dict[str, Any]) -> Selection:
    can_force = True
    if not isinstance(oracle, Choose | Assignment | SpanningTree):
        if not callable(oracle) or oracle in (Choose, Assignment, SpanningTree):
            raise TypeError(
                "the oracle must be a model's path, constraints, Choose(count), Assignment(), "
                "SpanningTree(edges) or a function"
            )
        can_force = _oracles.can_force(oracle)
        if not can_force and options.setdefault("method", "dfw") != "dfw":
            raise InvalidQuestionError(f"method='exact' {NEEDS_FORCING}")
    items = items_of(mean, risk["samples"], oracle)
    top = options.get("trade_off", False)
    top_omega = None if top is False else math.nan if top is True else finite("trade_off", top)

    def work(watch: Watch) -> Selection:
        own_risk = risk_of(items, mean, **risk)
        if not can_force and (top_omega is not None or np.isinf(own_risk.means).any()):
            raise InvalidQuestionError(f"a trade-off or an infinite mean {NEEDS_FORCING}")
        costs = own_risk.costs()
        native = _oracles.of_function(oracle, watch) if callable(oracle) else oracle._native(items.shape)
        started = time.perf_counter()
        found = json.loads(costs.solve(native, settings(options, Ids()), top_omega, watch))
        fields = found["selection"] | named(found["selection"], items)
        fields |= {
            "gap": gap_of(fields["objective"], fields["lower_bound"]),
            "means": own_risk.means[fields["positions"]].tolist(),
            "solve_seconds": time.perf_counter() - started,
            "warnings": items.doubts + costs.warnings(),
        }
        if fields["objective"] is None:
            fields |= {"mean": None, "sd": None}
        if found["trade_off"]:
            pieces, is_complete = found["trade_off"]
            segments = [segment(piece, items, fields["omega"]) for piece in pieces]
            fields["trade_off"] = {"segments": segments, "complete": is_complete, "curve": []}
        selection = Selection(fields)
        selection.trace = trace_of(watch)
        return selection

    selection = run(work, options.get("progress"))
    warn(selection.warnings)
    return selection


def named(solution: dict[str, Any], items: Items) -> dict[str, Any]:
    positions = sorted(solution["items"])
    return {"items": [items.labels[at] for at in positions], "positions": positions}


def gap_of(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    return (objective - bound) / abs(objective) if objective else None


def segment(piece: dict[str, Any], items: Items, omega: float) -> dict[str, Any]:
    mean, sd = piece["mean"], piece["sd"]
    solution = {"objective": mean + omega * sd, "mean": mean, "sd": sd} | named(piece, items)
    return {"solution": solution, "omega": piece["omega"], "confidence": piece["confidence"]}
