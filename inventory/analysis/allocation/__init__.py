"""Service by SKU beside one target for all, measured by replay."""
