"""Readers for what people save and type."""
