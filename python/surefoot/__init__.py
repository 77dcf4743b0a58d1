"""Routes and facility locations that stay good when costs are uncertain and correlated.

Surefoot minimises mean + Ω·sd over 0/1 choices, and every answer carries a valid lower bound.

>>> import surefoot
>>> roads = {"id": ["fast", "steady"], "from": [1, 1], "to": [2, 2], "mean": [10, 12], "sd": [6, 1]}
>>> answer = surefoot.route(roads, 1, 2, confidence=0.95)
>>> answer.status, answer.arcs
('optimal', ['steady'])
"""

from ._answers import Answer, Bound, Reach, Trips
from ._data import Data, example, inspect, read
from ._errors import (
    AmbiguousError,
    Interrupted,
    InvalidDataError,
    InvalidQuestionError,
    MissingError,
    NoSolutionError,
    SurefootError,
    SurefootWarning,
    TooLargeError,
    UnreadableError,
)
from ._native import VERSION
from ._oracles import Assignment, Choose, SpanningTree
from ._own import Selection, minimise
from ._results import Result, Rows
from ._running import Progress
from ._solving import median, route, sdp

__version__ = VERSION
__all__ = [
    "AmbiguousError",
    "Answer",
    "Assignment",
    "Bound",
    "Choose",
    "Data",
    "Interrupted",
    "InvalidDataError",
    "InvalidQuestionError",
    "MissingError",
    "NoSolutionError",
    "Progress",
    "Reach",
    "Result",
    "Rows",
    "Selection",
    "SpanningTree",
    "SurefootError",
    "SurefootWarning",
    "TooLargeError",
    "Trips",
    "UnreadableError",
    "example",
    "inspect",
    "median",
    "minimise",
    "read",
    "route",
    "sdp",
]
