"""The user's own idea of a right coloring, for `--problem`: a class with `valid(v, state, graph)`.

`definition.py` reads and calls that class, `validity.py` holds a coloring to it, `allowed.py` keeps
the graph within what it allows, and `shipped.py` has the problems that come with dyncolor.
"""
