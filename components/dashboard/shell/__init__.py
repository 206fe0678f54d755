"""What every page has: the top bar, messages, saving and the job widget."""
