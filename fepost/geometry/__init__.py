"""The shape of the structure: adjacency, joints, panels and mesh quality. No stress, and no rule."""
