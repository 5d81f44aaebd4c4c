"""The parts of the HTML report. They run in the command's process."""
