"""Sequencing the trains that share one track in both directions, for the bound."""
