"""Reaching the user's code, in Python or over the line protocol.

Runs in the worker.
"""
