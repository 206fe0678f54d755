"""What one browser tab is working on: one document, which only commands change."""
