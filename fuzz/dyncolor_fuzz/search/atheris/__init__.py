"""Coverage-guided search: the bytes of an input, their mutations, and Atheris.

Runs in the worker. A campaign also encodes inputs in the command's process.
"""
