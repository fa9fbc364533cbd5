"""Choosing which paths to draw, and where each key goes. No Qt here."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from pgpgui.trust.explanation import Edge, Explanation, Finding, Obstacle, distinct
from pgpgui.trust.web import Weight

_CERTIFIERS, _KEYS = 5, 14
_NEAR_MISSES = (
    Obstacle.NOT_TRUSTED,
    Obstacle.NOT_CONFIRMED,
    Obstacle.OUT_OF_SCOPE,
    Obstacle.TOO_FAR,
)


def choose_edges(explanation: Explanation, wanted: Finding | None = None) -> list[Edge]:
    """Enough to prove the result, then more while it stays readable; and what is `wanted`."""
    candidates = explanation.counted
    if not explanation.validity.is_confirmed:
        candidates += [each for each in explanation.findings if each.obstacle in _NEAR_MISSES]
    edges: list[Edge] = []
    weight = 0
    for finding in candidates[:_CERTIFIERS]:
        more = edges + explanation.path(finding)
        is_needed = finding.weight and weight < Weight.FULL
        if is_needed or not edges or len({each.issuer for each in more}) <= _KEYS:
            edges = more
            weight += finding.weight
    return distinct(edges + (explanation.path(wanted) if wanted else []))


@dataclass(frozen=True)
class Layout:
    """Places are a column and the height of the centre. A long edge has a lane in each column."""

    places: dict[Hashable, tuple[int, float]]
    lanes: dict[Edge, list[Hashable]]


def _columns(edges: Sequence[Edge]) -> dict[Hashable, int]:
    """By the longest way from a key that nobody here certifies; a cycle is cut where it closes."""
    found: dict[Hashable, int] = {}

    def column(key: str | None, trail: frozenset[str | None]) -> int:
        if key not in found:
            before = (e.issuer for e in edges if e.subject == key and e.issuer not in trail)
            found[key] = max((column(each, trail | {key}) + 1 for each in before), default=0)
        return found[key]

    column(None, frozenset())
    return found


def lay_out(edges: Sequence[Edge], own: set[str], key_height: float, lane_height: float) -> Layout:
    columns = _columns(edges)
    for key in {e.issuer for e in edges} - {e.subject for e in edges} - own:
        columns[key] = min(columns[e.subject] for e in edges if e.issuer == key) - 1
    lanes: dict[Edge, list[Hashable]] = {}
    steps: list[tuple[Hashable, Hashable]] = []
    for edge in edges:
        between = range(columns[edge.issuer] + 1, columns[edge.subject])
        lanes[edge] = [(edge.issuer, at) for at in between]  # One key's edges share a lane.
        columns.update(zip(lanes[edge], between, strict=True))
        if columns[edge.issuer] < columns[edge.subject]:
            steps += pairwise([edge.issuer, *lanes[edge], edge.subject])
    rows = [[key for key in columns if columns[key] == at] for at in range(columns[None] + 1)]
    heights: dict[Hashable, float] = {}

    def stack(row: list[Hashable]) -> None:
        sizes = [lane_height if isinstance(key, tuple) else key_height for key in row]
        top = -sum(sizes) / 2
        for key, size in zip(row, sizes, strict=True):
            heights[key], top = top + size / 2, top + size

    for row in rows:
        stack(row)
    # Each key moves towards those that it is joined to, which undoes most crossings.
    leftwards = steps, rows[::-1]
    rightwards = [(b, a) for a, b in steps], rows
    for pairs, order in (leftwards, rightwards, leftwards, rightwards):
        for row in order:
            pull = {k: fmean([heights[b] for a, b in pairs if a == k] or [heights[k]]) for k in row}
            row.sort(key=pull.__getitem__)
            stack(row)
    return Layout({key: (columns[key], heights[key]) for key in columns}, lanes)
