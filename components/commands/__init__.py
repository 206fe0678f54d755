"""The command line. Each command is one module, with `add_arguments` and `run`."""
