"""The test cases of a search: each script, with the sizes at which it is played."""
