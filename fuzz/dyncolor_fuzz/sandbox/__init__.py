"""Surviving the target.

`worker` is the process in which the target runs. The rest runs in the command's process, and starts
and watches workers.
"""
