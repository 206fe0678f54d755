"""The Dash application: its shell, its pages and their panels."""
