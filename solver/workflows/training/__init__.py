"""Drills: trains run by signalling rules and by a trainee's orders, and the result is scored."""
