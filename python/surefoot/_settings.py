"""Keywords as the library takes them: options for reading, and settings of the question."""

import difflib
import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _keywords
from ._errors import InvalidQuestionError
from ._ids import Ids, system_name, text
from ._native import setting_keys

READING = _keywords.AnyReading.__optional_keys__
# The key of each keyword that is a setting. `sdp` passes its `method` on as `sdp_method`.
KEYS = dict(setting_keys(), sdp_method="sdp-method")
ROLLING_PERIODS = 5
FITTED_FRACTION = 0.5
SAMPLED_TRIPS = 500


def checked(keywords: Mapping[str, Any], allowed: Any, function: str) -> dict[str, Any]:
    """Those that are given. `allowed` is a class of `_keywords`."""
    for keyword in keywords:
        if keyword not in allowed.__optional_keys__:
            close = difflib.get_close_matches(keyword, allowed.__optional_keys__, 1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{function}() has no keyword {keyword!r}{hint}")
    return {keyword: value for keyword, value in keywords.items() if value is not None}


def listed(value: Any) -> list[Any]:
    """One value can stand for a list of it."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def span(value: Any) -> str:
    """A filter's values: a range has no end, as in Python."""
    if isinstance(value, range) and value.step == 1:
        return f"{value.start}..{value.stop}"
    return ",".join(map(text, listed(value)))


def table_of(key: str) -> str | None:
    """A key or a role can follow the name of its table, as in `orders.csv:repeats`."""
    return key.rpartition(":")[0] or None


def key_of(key: str) -> str:
    return key.rpartition(":")[2].replace("_", "-")


def statements(plan: Any) -> list[str]:
    if not isinstance(plan, Mapping):
        return [text(statement) for statement in listed(plan)]
    return [
        ":".join(filter(None, [table_of(key), f"{key_of(key)}={span(value)}"])) for key, value in plan.items()
    ]


def picks(options: Any) -> list[dict[str, Any]]:
    chosen = [options] if hasattr(options, "args") else listed(options)
    if not all(hasattr(option, "args") for option in chosen):
        raise TypeError(
            "pick must be an option of a choice, such as data.choices[0].options[1], or a list of them"
        )
    return [{"label": "", "args": list(option.args)} for option in chosen]


def read_options(keywords: Mapping[str, Any]) -> str:
    where, decimal = keywords.get("where", []), keywords.get("decimal")
    if isinstance(where, Mapping):
        where = [f"{text(header)}={span(value)}" for header, value in where.items()]
    if decimal not in (None, "point", "comma"):
        raise InvalidQuestionError(f"decimal must be 'point' or 'comma', not {decimal!r}")
    if not isinstance(columns := keywords.get("column", {}), Mapping):
        raise TypeError("column must be a dict from roles to headers, such as {'mean': 'length'}")
    options = {
        "columns": [
            {"table": table_of(role), "role": key_of(role), "header": text(header)}
            for role, header in columns.items()
        ],
        "plan": statements(keywords.get("plan", [])),
        "picks": picks(keywords.get("pick", [])),
        "recipe": Path(keywords["recipe"]).read_text(encoding="utf-8") if "recipe" in keywords else None,
        "time_zone": str(keywords["time_zone"]) if "time_zone" in keywords else None,
        "crs": system_name(keywords.get("crs")),
        "trip_ends": [text(keywords[end]) if end in keywords else None for end in ("source", "target")],
        "sheets": [text(sheet) for sheet in listed(keywords.get("sheet", []))],
        "decimal": decimal and ("," if decimal == "comma" else "."),
        "conditions": [text(condition) for condition in listed(where)],
        "missing": [text(value) for value in listed(keywords.get("missing", []))],
        **{key: bool(keywords.get(key)) for key in ("undirected", "repair")},
        **{
            key: span(keywords[key])
            for key in ("days", "hours", "dates", "speeds", "encoding")
            if key in keywords
        },
    }
    return json.dumps(options)


def edits(keywords: Mapping[str, Any], ids: Ids, is_route: bool) -> list[str]:
    def name(item: Any) -> str:
        is_link = not is_route and isinstance(item, tuple) and len(item) == 2 and text(item) not in ids.arcs
        return ">".join(map(text, item)) if is_link else ids.arc_text(item)

    def changes(keyword: str) -> list[tuple[str, str]]:
        if not hasattr(values := keywords.get(keyword, {}), "items"):
            raise TypeError(f"{keyword} must be a dict from ids to numbers")
        return [(name(item), str(float(value))) for item, value in values.items()]

    closed = keywords.get("close", [])
    is_one = isinstance(closed, tuple) and ids.arc_text(closed) in ids.arcs
    return [
        *(f"open*{mean}**{item}" for item, mean in changes("set_mean")),
        *(f"open**{sd}*{item}" for item, sd in changes("set_sd")),
        *(f"closed***{name(item)}" for item in ([closed] if is_one else listed(closed))),
    ]


def setting_texts(keyword: str, value: Any, ids: Ids) -> list[str]:
    if keyword in ("source", "target"):
        return [ids.end_text(value)]
    if keyword in ("score", "via", "open", "exclude"):
        places = [value] if isinstance(value, tuple) and ids.is_place(value) else listed(value)
        return [".." if place is ... else ids.end_text(place) for place in places]
    if keyword in ("k", "k_range") and isinstance(value, range):
        if value.step != 1 or not value:
            raise InvalidQuestionError(
                f"{keyword} must be a range that rises in steps of 1, such as range(2, 11)"
            )
        return [f"{value[0]}..{value[-1]}"]
    # NaN would pass for a gap, which clears a setting.
    return [str(bool(value)).lower() if keyword in ("shrink", "check") else text(value) or repr(value)]


def settings(keywords: Mapping[str, Any], ids: Ids, is_route: bool = True) -> list[tuple[str, str]]:
    if "omega" in keywords and "confidence" in keywords:
        raise InvalidQuestionError("give omega or confidence, not both")
    pairs = [
        (KEYS[keyword], cell)
        for keyword, value in keywords.items()
        if keyword in KEYS
        for cell in setting_texts(keyword, value, ids)
    ]
    if keywords.get("no_check"):
        pairs.append(("check", "false"))
    return pairs + [("edit", edit) for edit in edits(keywords, ids, is_route)]


def finite(keyword: str, value: Any) -> float:
    if not math.isfinite(value):
        raise InvalidQuestionError(f"{keyword} must be a finite number, not {value!r}")
    return float(value)


def request(keywords: Mapping[str, Any]) -> str:
    """The library's `Request` as JSON. For a keyword that takes a number, True stands for the usual one."""
    fields: dict[str, Any] = {
        key: bool(keywords.get(key))
        for key in ("compare", "explain", "distribution", "by_hour", "capacity_curve", "sdp")
    }
    if "deadline" in keywords:
        fields["deadline"] = finite("deadline", keywords["deadline"])
    if (top := keywords.get("trade_off", False)) is not False:
        fields["trade_off"] = True
        fields["top_omega"] = None if top is True else finite("trade_off", top)
    if (fraction := keywords.get("back_test", False)) is not False:
        fields["back_test"] = FITTED_FRACTION if fraction is True else finite("back_test", fraction)
    if (periods := keywords.get("rolling", False)) is not False:
        if not hasattr(periods, "__index__") or not 0 <= periods < 2**31:
            raise InvalidQuestionError(f"rolling must be a number of periods, not {periods!r}")
        fields["rolling"] = ROLLING_PERIODS if periods is True else int(periods)
    if (count := keywords.get("evidence", False)) is not False:
        fields["evidence"] = SAMPLED_TRIPS if count is True else int(max(0, min(count, 2**31)))
    return json.dumps(fields)
