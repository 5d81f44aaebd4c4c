"""The user's own idea of a right coloring, for `--problem`: a class with `valid(v, state, graph)`.

`definition.py` reads and calls that class, `validity.py` holds a coloring to it, `view.py` shows it
the graph and keeps that within what it allows, and `shipped.py` has those that come with dyncolor.
"""
