"""One file a panel: its layout, its ids and its callbacks."""
