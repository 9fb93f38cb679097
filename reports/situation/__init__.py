"""The situation report: numbered, two pages at most, for the Prime Minister, CDEMA and the press."""
