"""The alarms of staff and partners, by Web Push to their own devices, beside the text and the call."""
