"""The one world past the readers: a mesh, its load cases and results that stay on disk."""
