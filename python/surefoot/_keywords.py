"""The keywords, which are the command line's flags with _ for -. A keyword that is None is not given."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from ._running import Progress

# A path, a DataFrame, an array, a dict of columns, or a graph.
Source: TypeAlias = Any
Path: TypeAlias = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    samples: Source
    test_samples: Source
    covariance: Source
    sds: Source
    nodes: Source
    column: Mapping[str, Any] | None
    plan: Mapping[str, Any] | str | Iterable[str] | None
    pick: Any
    recipe: Path | None
    save_recipe: Path | None
    time_zone: str | datetime.tzinfo | None
    crs: Any
    sheet: str | Iterable[str] | None
    decimal: Literal["point", "comma"] | None
    where: Mapping[str, Any] | str | Iterable[str] | None
    days: str | Iterable[str] | None
    hours: str | range | None
    dates: Literal["day-first", "month-first"] | None
    speeds: Literal["km/h", "mph", "m/s"] | None
    missing: float | str | Iterable[float | str] | None
    encoding: str | None
    undirected: bool
    repair: bool


class Places(TypedDict, total=False):
    sites: Source
    demand: Source


class AnyReading(Reading, Places, total=False):
    pass


class Running(TypedDict, total=False):
    progress: bool | Callable[[Progress], bool | None] | None


class Solving(TypedDict, total=False):
    omega: float | None
    confidence: float | None
    guarantee: Literal["normal", "any", "ellipsoid"] | None
    time_limit: float | None
    iterations: int | None
    memory_limit: int | None
    seed: int | None
    epsilon: float | None
    step: Literal["line-search", "diminishing", "away"] | None


class Common(Reading, Solving, Running, total=False):
    cv: float | None
    correlation: float | None
    shrink: bool | None
    close: Iterable[Any] | None
    set_mean: Mapping[Any, float] | None
    set_sd: Mapping[Any, float] | None
    unit: str | None
    threads: int | None
    verbose: bool


class Outputs(TypedDict, total=False):
    check: bool | None
    no_check: bool
    trade_off: bool | float | None
    explain: bool
    distribution: bool
    back_test: bool | float | None
    rolling: bool | int | None
    by_hour: bool
    csv: Path | None
    geojson: Path | None
    workbook: Path | None
    lp: Path | None
    save: Path | None


class OnPlaces(Common, total=False):
    local_correlation: float | None


class Route(OnPlaces, Outputs, total=False):
    method: Literal["exact", "dfw"] | None
    oracle: Literal["flow", "lp"] | None
    model: (
        Literal["ellipsoid", "nominal", "quantile", "cvar", "interval", "budget"]
        | Literal["worst-scenario", "regret", "relative-regret"]
        | None
    )
    budget: float | None
    via: Any
    arrive_by: str | datetime.time | None
    score: Iterable[Any] | None
    free_flow: float | None
    deadline: float | None
    compare: bool


class Median(OnPlaces, Places, Outputs, total=False):
    method: Literal["exact", "mfw"] | None
    model: Literal["ellipsoid", "nominal", "quantile", "cvar"] | None
    goal: Literal["total", "cover", "on-time", "fewest", "worst"] | None
    reach: float | None
    k_range: range | str | None
    open: Iterable[Any] | None
    exclude: Iterable[Any] | None
    capacity: float | None
    capacity_confidence: float | None
    capacity_curve: bool
    max_cost: float | None
    score: Iterable[Any] | None
    assignment: Source
    demand_correlation: float | None


class Sdp(OnPlaces, total=False):
    method: Literal["fast", "pierra", "strong"] | None
    pierra_epsilon: float | None
    pierra_lambda: float | None
    pierra_period: int | None
    pierra_alpha: float | None
    pierra_iterations: int | None


class Own(Solving, Running, total=False):
    method: Literal["exact", "dfw"] | None
    trade_off: bool | float | None


class Model(Common, Outputs, total=False):
    method: Literal["exact", "dfw", "mfw"] | None
    model: Literal["ellipsoid", "nominal", "quantile", "cvar"] | None
