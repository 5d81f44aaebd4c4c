"""Long searches, in rounds, that keep what they learn in a folder.

Runs in the command's process. A round is supervised there or on a cluster, and played in a worker.
"""
