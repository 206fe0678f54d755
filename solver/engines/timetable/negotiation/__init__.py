"""Negotiated congestion: units may clash at a price, which rises until they no longer do."""
