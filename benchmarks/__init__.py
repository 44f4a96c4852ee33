"""Speed and quality targets. Run them on an otherwise idle machine: python -m benchmarks"""
