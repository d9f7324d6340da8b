"""What the back room is asked for. Each job depends on its arguments alone, so a new process can redo it."""
