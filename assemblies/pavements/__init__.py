"""Slabs on a subgrade, joined by dowels: pavements and floors."""
