"""The measurements behind `dyncolor bench`.

A section is a function `measure(bench) -> Findings`, listed in `cli/bench.py`. `stream.py` and
`theory.py` measure algorithms: the references, and a user's beside them. The sections in
`selfcheck/` measure dyncolor itself. Most figures are ratios of trials that took turns in one run,
so that they depend little on the machine.
"""
