"""The searching half of `auto`, for objectives that are sums."""
