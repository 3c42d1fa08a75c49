"""What a run finds. The fields are those of results.json, in N, mm, MPa and years."""
