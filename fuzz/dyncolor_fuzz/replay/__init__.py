"""`replay`: run a saved trace or a real graph file under check, and compare targets on it."""
