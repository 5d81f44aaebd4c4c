"""The user's own idea of a right coloring, for `--problem`: a class with `valid(v, state, graph)`.

`definition.py` reads and calls that class, `validity.py` holds a coloring to it, `what_if.py` asks
it about other colorings, `allowed.py` keeps the graph within what it allows, and `shipped.py` has
the problems that come with dyncolor.
"""
