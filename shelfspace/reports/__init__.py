"""Results as people read them: tables, JSON, text and pages."""
