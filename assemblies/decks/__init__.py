"""Decks of precast planks, joined by shear keys."""
