"""Hot-spot read-outs. Each method builds stencils from geometry; one kernel applies them to every load case."""
