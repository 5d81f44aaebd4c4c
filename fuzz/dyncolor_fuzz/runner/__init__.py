"""Applying updates to a target, and checking each of them.

Runs in the worker. Only the journal is also read by the command's process.
"""
