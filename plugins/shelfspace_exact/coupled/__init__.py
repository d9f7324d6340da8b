"""One shelf under substitution, or a stack of them: sift out the plans that could beat the best."""
