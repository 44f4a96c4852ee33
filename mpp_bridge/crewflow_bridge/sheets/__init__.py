"""Workbooks and CSV files: projects, costs for a plan, and results."""
