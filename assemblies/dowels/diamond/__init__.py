"""The diamond plate of the dowel recipe."""
