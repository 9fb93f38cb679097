"""What every outgoing text must keep to: a rehearsal's first word, and the size of an SMS."""
