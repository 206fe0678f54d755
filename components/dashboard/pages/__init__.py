"""Pages arrange panels."""
