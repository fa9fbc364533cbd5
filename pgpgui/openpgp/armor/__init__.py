"""Writing and strictly reading ASCII armor (RFC 9580 sections 6 and 7; parts as in RFC 2440).

Nothing here guesses. `blocks` hands what this package refuses to `mending`.
"""
