"""Who is told of a decision, and in what words."""
