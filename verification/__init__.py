"""fepost against references from outside it. `python -m verification` rebuilds docs/verification.md."""
