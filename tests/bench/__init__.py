"""Whole processes timed beside other programs: `make bench`. See docs/performance.md."""
