"""The kit for pages, charts and text. It knows no job: each job has a report of its own."""
