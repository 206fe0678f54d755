"""Dynamic discretisation discovery: a relaxation whose time points grow where they are needed."""
