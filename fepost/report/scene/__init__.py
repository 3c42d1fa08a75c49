"""Scenes: what is shown of a model, apart from whatever draws it."""
