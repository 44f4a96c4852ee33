"""Reads and writes the files that hold projects. No solver."""
