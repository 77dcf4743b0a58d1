"""Frames of polars and of Arrow, as columns. Neither package is needed to read the other's."""

import importlib
from typing import Any

import numpy as np

from ._tables import Coded, is_pandas


def package_of(value: Any) -> str:
    return type(value).__module__.partition(".")[0]


def is_arrow_column(value: Any) -> bool:
    return package_of(value) in ("polars", "pyarrow") and type(value).__name__.endswith(("Series", "Array"))


def is_arrow_frame(value: Any) -> bool:
    """Also a lazy frame, and any table that offers Arrow's stream, as DuckDB's do."""
    if is_arrow_column(value) or is_pandas(value, "DataFrame", "Series"):
        return False
    return hasattr(type(value), "__arrow_c_stream__") or type(value).__name__ == "LazyFrame"


def of_polars(column: Any) -> Any:
    kind = column.dtype
    # A gap would turn whole numbers into floats, which lose the last digits of a long id.
    if kind.is_float() or (kind.is_integer() and not column.has_nulls()):
        return column.to_numpy()
    if kind.is_nested() or kind.is_object() or column.null_count() == len(column):
        return column.to_list()
    values = column.drop_nulls().unique(maintain_order=True)
    rows = column.to_frame("value")
    known = values.to_frame("value").with_row_index("code")
    codes = rows.join(known, on="value", how="left", maintain_order="left")["code"]
    return Coded(codes.cast(int).fill_null(-1).to_numpy(), values.to_list())


def of_arrow(column: Any) -> Any:
    arrow = importlib.import_module("pyarrow")
    kind = column.type
    if arrow.types.is_floating(kind) or (arrow.types.is_integer(kind) and not column.null_count):
        return np.asarray(column)
    if arrow.types.is_dictionary(kind):
        column = column.cast(kind.value_type)
    try:
        coded = column.combine_chunks().dictionary_encode()
    except arrow.ArrowNotImplementedError:
        return column.to_pylist()
    return Coded(np.asarray(coded.indices.fill_null(-1)), coded.dictionary.to_pylist())


def columns(frame: Any) -> dict[str, Any]:
    if package_of(frame) == "polars":
        return {column.name: of_polars(column) for column in frame.lazy().collect().get_columns()}
    table = importlib.import_module("pyarrow").table(frame)
    return {title: of_arrow(column) for title, column in zip(table.column_names, table.columns, strict=True)}


def listed(column: Any) -> list[Any]:
    return list(column.to_list() if package_of(column) == "polars" else column.to_pylist())
