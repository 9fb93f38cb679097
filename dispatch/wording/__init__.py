"""Rules for every outgoing text: the drill or exercise prefix, and the size of an SMS."""
