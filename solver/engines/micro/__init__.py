"""The level of signals and routes: layouts, blocking times, dispatching and flexibility."""
