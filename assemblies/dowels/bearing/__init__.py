"""The stress in the concrete round a dowel's section, and with depth below it."""
