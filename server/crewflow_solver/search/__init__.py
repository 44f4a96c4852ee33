"""The search over orders."""
