"""What a clustered plan leaves out: the pipe that would connect each capturing plant and each used store."""
