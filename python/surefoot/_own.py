"""A problem of one's own."""

import json
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Unpack

from . import _keywords, _oracles, _plots
from ._errors import InvalidQuestionError, MissingError, warn
from ._ids import Ids
from ._items import Items, labels_of, numbers, uncertain_costs
from ._native import Watch
from ._oracles import Assignment, Choose, SpanningTree
from ._results import Result
from ._running import run
from ._settings import checked, settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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


def minimise(
    oracle: Choose | Assignment | SpanningTree | Callable[..., Any],
    mean: Any = None,
    *,
    sd: Any = None,
    loadings: Any = None,
    covariance: Any = None,
    samples: Any = None,
    **keywords: Unpack[_keywords.Own],
) -> Selection:
    """Minimises mean + Ω·sd over any family of 0/1 solutions, and proves it.

    Args:
        oracle: `Choose`, `Assignment`, `SpanningTree`, or a function `oracle(costs, required, excluded)`.
            That returns the positions of a cheapest solution that has all of `required` and none of
            `excluded`, or None. It must be exact for costs of either sign, and is called on another thread.
            A function of `costs` alone gets DFW, whose bound need not prove its answer.
        mean: Each item's mean cost. The labels of a Series or a DataFrame name the items, and other
            labelled data is matched to them. By default, the means of `samples`.
        sd: Each item's own standard deviation, independent of the others'.
        loadings: A row for each item, and a column for each factor that items share. It adds to `sd`.
        covariance: The whole matrix, instead.
        samples: A row for each observation and a column for each item, instead.
        **keywords: `confidence` (0.95) or `omega`, `guarantee`, `time_limit`, `iterations`, `memory_limit`,
            `progress`, and `method="dfw"` with its `seed`, `epsilon` and `step`.

    Raises:
        SurefootError: The data, a keyword or an answer of the oracle is refused.
        Interrupted: Ctrl-C ended the run, and this holds the best selection so far.
    """
    options = checked(keywords, _keywords.Own, "minimise")
    if not isinstance(oracle, Choose | Assignment | SpanningTree):
        if not callable(oracle) or oracle in (Choose, Assignment, SpanningTree):
            raise TypeError(
                "the oracle must be Choose(count), Assignment(), SpanningTree(edges) or a function"
            )
        if not _oracles.can_force(oracle) and options.setdefault("method", "dfw") != "dfw":
            raise InvalidQuestionError("method='exact' needs a function oracle(costs, required, excluded)")
    if mean is None and samples is None:
        raise MissingError("the costs are missing: give mean, or samples")
    shape = numbers(mean, "mean").shape if mean is not None else numbers(samples, "samples").shape[1:]
    labels, aliases = (
        (oracle.edges, oracle._aliases) if isinstance(oracle, SpanningTree) else (labels_of(mean), {})
    )
    items = Items(labels, shape, aliases)

    def work(watch: Watch) -> Selection:
        means, costs = uncertain_costs(items, mean, sd, loadings, covariance, samples)
        native = _oracles.of_function(oracle, watch) if callable(oracle) else oracle._native(shape)
        started = time.perf_counter()
        fields = json.loads(costs.solve(native, settings(options, Ids()), watch))["selection"]
        positions, objective, bound = sorted(fields["items"]), fields["objective"], fields["lower_bound"]
        gap = (
            0.0
            if objective == bound
            else (objective - bound) / abs(objective)
            if objective and bound is not None
            else None
        )
        fields |= {"gap": gap} if objective is not None else dict.fromkeys(("mean", "sd", "gap"))
        chosen = {
            "items": [items.labels[at] for at in positions],
            "positions": positions,
            "means": means[positions].tolist(),
        }
        return Selection(
            fields
            | chosen
            | {"solve_seconds": time.perf_counter() - started, "warnings": items.doubts + costs.warnings()}
        )

    selection = run(work, options.get("progress"))
    warn(selection.warnings)
    return selection
