"""The worst of each result over all positions of the loads."""
