"""The contingency book: a solved blockage for every stretch, in the form that controllers use."""
