"""One order for each supplier, under that supplier's terms."""
