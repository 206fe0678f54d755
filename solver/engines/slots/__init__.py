"""Slots within which trains may run early or late without conflict: Zhou's flexible paths."""
