"""Flexible train paths. Only `slots` and the modules behind it need Pyomo."""
