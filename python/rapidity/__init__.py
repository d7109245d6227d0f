"""Rapidity from Python."""
