"""How the slabs deflect under given tyres."""
