"""Candidates: which nodes a pipe may join, and by what route."""
