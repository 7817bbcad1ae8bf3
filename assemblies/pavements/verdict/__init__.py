"""Whether that is acceptable."""
