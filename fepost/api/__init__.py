"""The functions behind the commands. Each module loads only what it needs, so that small ones start quickly."""
