"""Service by SKU: each SKU's target, set for a goal of the whole portfolio."""
