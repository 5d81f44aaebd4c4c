"""Results as people and tools read them.

Runs in the command's process.
"""
