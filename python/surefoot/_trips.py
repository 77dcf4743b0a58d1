"""Many trips through one network, on all cores."""

import json
import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ._answers import Answer, Trips
from ._data import Data
from ._errors import InvalidQuestionError, SurefootError
from ._inputs import given
from ._native import TripTest, Watch

T = TypeVar("T")
FITTED, PERIODS, SAMPLE = 0.5, 5, 500
FOR_ONE_TRIP = (
    "source",
    "target",
    "score",
    "deadline",
    "compare",
    "trade_off",
    "explain",
    "distribution",
    "by_hour",
    "csv",
    "geojson",
    "lp",
    "save",
)


def check(keywords: Mapping[str, Any]) -> None:
    for keyword in FOR_ONE_TRIP:
        if keywords.get(keyword, False) is not False:
            hint = "; write the result's to_frame() instead" * (keyword == "csv")
            raise InvalidQuestionError(
                f"{keyword} is for one trip, and does not go with trips or evidence{hint}"
            )


def split(keywords: Mapping[str, Any]) -> tuple[float, int] | None:
    """The fraction to fit on first and the number of periods, if a back-test is asked for."""
    fraction, periods = keywords.get("back_test", False), keywords.get("rolling", False)
    if fraction is False and periods is False:
        return None
    if not hasattr(periods, "__index__") or periods < 0:
        raise InvalidQuestionError(f"rolling must be a number of periods, not {periods!r}")
    if isinstance(periods, bool):
        periods = PERIODS if periods else 1
    return (FITTED if isinstance(fraction, bool) else fraction), periods


def on_all_cores(
    ends: list[list[str]], work: Callable[[str, str], T], watch: Watch
) -> list[T | SurefootError]:
    """A bad trip gets its error in its place, which is raised only if all are bad."""
    results: list[Any] = [SurefootError("interrupted before this trip")] * len(ends)
    # Taking the next from a list's iterator is atomic.
    pending = iter(list(range(len(ends))))

    def take_turns() -> None:
        for at in pending:
            if watch.is_stopped():
                return
            watch.begin(f"trip {at + 1:,} of {len(ends):,}")
            try:
                results[at] = work(*ends[at])
            except SurefootError as error:
                results[at] = error

    cores = getattr(os, "process_cpu_count", os.cpu_count)() or 1
    with ThreadPoolExecutor(cores) as pool:
        for turns in [pool.submit(take_turns) for _ in range(cores)]:
            turns.result()
    if all(isinstance(result, SurefootError) for result in results):
        raise results[0] if results else InvalidQuestionError("there are no trips")
    return results


def solve(data: Data, trips: Any, evidence: int | None, keywords: Mapping[str, Any], watch: Watch) -> Trips:
    # An instance file's own ends play no part.
    prepared = data._prepare(keywords, ("from", ""), ("to", ""))
    fields: dict[str, Any] = {
        "objective": None,
        "reading": list(data.reading),
        "warnings": list(data.warnings),
    }
    if trips is None:
        count = SAMPLE if evidence is True else max(0, min(evidence or 0, 2**31))
        ends = data._instance.sample_trips(count, prepared)
    else:
        read = json.loads(data._instance.read_trips(given(trips, "trips", data._ids).input, data._options))
        ends = read["ends"]
        fields["reading"].append(read["reading"])
        fields["warnings"] += read["warnings"]

    def row(trip: list[str], result: Any) -> Any:
        own = {"from": data._ids.site(trip[0]), "to": data._ids.client(trip[1])}
        if isinstance(result, SurefootError):
            return own | {"status": "error", "error": str(result)}
        if isinstance(result, TripTest):
            return own | data._parse(result.fields())
        return Answer(own | data._parse(result.fields()), data, result)

    results: list[Any]
    asked_split = split(keywords)
    if evidence or asked_split:
        trial = prepared.trial(*asked_split or (FITTED, 1))
        results = on_all_cores(ends, trial.trip, watch)
        fields |= data._parse(trial.evidence([test for test in results if isinstance(test, TripTest)]))
    else:
        results = on_all_cores(ends, lambda *trip: prepared.solve_trip(trip, watch), watch)
    fields["trips"] = rows = [row(*entry) for entry in zip(ends, results, strict=True)]
    fields["warnings"] += next((own.warnings for own in rows if isinstance(own, Answer)), [])
    if failed := [error for error in results if isinstance(error, SurefootError)]:
        fields["warnings"].append(
            f"{len(failed):,} of {len(ends):,} trips could not be asked, such as: {failed[0]}"
        )
    fields["warnings"] = list(dict.fromkeys(fields["warnings"]))
    return Trips(fields)
