"""What the running program needs: its packaged files, compiled loops, progress and signals."""
