"""Slabs on a subgrade, joined by dowels: pavements and floors."""

from .trials import trials

__all__ = ["trials"]
