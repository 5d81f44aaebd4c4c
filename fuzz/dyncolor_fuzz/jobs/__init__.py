"""One module for each command, from its settings to its result.

Runs in the command's process.
"""
