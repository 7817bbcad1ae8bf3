"""One dowel in its concrete, which the specimens, pavements and cracks build on."""
