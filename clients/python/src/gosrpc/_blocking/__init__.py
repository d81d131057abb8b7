"""Drives the protocol from threads."""
