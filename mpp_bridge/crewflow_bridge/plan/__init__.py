"""A planner file's content in plain Python, the same for every format."""
