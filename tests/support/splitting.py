"""For Hypothesis tests of streams: the same examples on every run, split at any points."""

from itertools import pairwise

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
cuts = st.lists(st.floats(0, 1), max_size=8)


def split(data, fractions):
    points = sorted(round(len(data) * each) for each in fractions)
    return [data[start:end] for start, end in pairwise([0, *points, len(data)])]
