"""The native parts of a result, in forms that can be pickled."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from ._data import Data
from ._errors import SurefootError
from ._native import Prepared, Report, Solved

T = TypeVar("T", Prepared, Solved)


class Kept(Generic[T]):
    """A question or an answer. After unpickling it is prepared again only if a method needs it."""

    def __init__(self, data: Data, native: T) -> None:
        self.data = data
        self.is_answer = isinstance(native, Solved)
        self.held: T | bytes = native

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"held": self.held if isinstance(self.held, bytes) else self.held.pack()}

    def get(self) -> T:
        if isinstance(self.held, bytes):
            instance = self.data._instance
            unpack = instance.unpack_answer if self.is_answer else instance.unpack_question
            self.held = cast(T, unpack(self.held))
        return self.held


@dataclass
class Texts:
    """What a report gives, as it was when it was pickled."""

    saved_text: str
    saved_tables: str
    saved_features: str | SurefootError | None

    def text(self) -> str:
        return self.saved_text

    def tables(self) -> str:
        return self.saved_tables

    def geojson(self) -> str | None:
        if isinstance(self.saved_features, SurefootError):
            raise self.saved_features
        return self.saved_features


def outcome(work: Callable[[], str | None]) -> str | SurefootError | None:
    try:
        return work()
    except SurefootError as error:
        return error


class KeptReport:
    """`has_map` if its GeoJSON cannot be had from an answer."""

    def __init__(self, report: Report, has_map: bool) -> None:
        self.held: Report | Texts = report
        self.has_map = has_map

    def __getstate__(self) -> dict[str, Any]:
        features = outcome(self.held.geojson) if self.has_map else None
        return self.__dict__ | {"held": Texts(self.held.text(), self.held.tables(), features)}
