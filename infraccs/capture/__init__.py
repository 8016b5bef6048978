"""Capture and storage by node: named projects are placed, and totals are shared out."""
