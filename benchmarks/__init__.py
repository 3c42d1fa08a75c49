"""Speed and memory, side by side in one run. Run each from the checkout: python -m benchmarks.NAME"""
