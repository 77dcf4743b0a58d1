"""Features as a GeoDataFrame, with the caller's own ids and in the caller's coordinate system."""

import importlib
from typing import Any

from ._data import Data

ID_COLUMNS = ("arc", "node", "from", "to", "centre", "client")


def of(collection: dict[str, Any], data: Data) -> Any:
    try:
        geopandas, pandas = map(importlib.import_module, ("geopandas", "pandas"))
    except ImportError:
        raise ImportError("to_geodataframe() needs GeoPandas: pip install geopandas") from None
    features = collection.get("features", [])
    is_known = data._instance.has_known_system()
    crs = "EPSG:4326" if is_known else data._crs
    if not features:
        return geopandas.GeoDataFrame(geometry=[], crs=crs)
    frame = geopandas.GeoDataFrame.from_features(features, crs=crs)
    for title in set(ID_COLUMNS) & set(frame.columns):
        cells = [feature["properties"].get(title) for feature in features]
        ids = [data._ids.restore_field("id" if title == "arc" else title, cell, True) for cell in cells]
        column = pandas.Series(ids, dtype=object)
        # Beside a gap, pandas would turn whole numbers into floats.
        frame[title] = column if None in cells else column.infer_objects()
    if "attribution" in collection:
        frame.attrs["attribution"] = collection["attribution"]
    return frame.to_crs(data._crs) if is_known and data._crs is not None else frame
