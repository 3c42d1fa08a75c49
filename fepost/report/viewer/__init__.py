"""The window of `fepost view`, on pyvista."""
