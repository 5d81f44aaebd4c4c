"""From a failure as it was seen to one that is confirmed, saved and small.

Runs in the command's process, and has each candidate tried in a worker.
"""
