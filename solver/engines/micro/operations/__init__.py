"""Between the event graph and the operations that the dispatcher works on."""
