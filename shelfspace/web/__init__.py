"""The planner's page. Each action turns one `State` into the next, and a back room does the work."""
