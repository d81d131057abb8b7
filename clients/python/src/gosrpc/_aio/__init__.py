"""Drives the protocol from an asyncio event loop."""
