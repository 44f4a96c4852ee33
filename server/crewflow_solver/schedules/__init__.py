"""From times to a `Schedule` that has been costed and checked without a solver."""
