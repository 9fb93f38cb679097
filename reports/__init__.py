"""Reports on drills and real events: Attachment H, the summary report, and the dashboard."""
