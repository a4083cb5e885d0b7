"""The replies of routing services. Each service's reader makes a `Reply` of its own layout."""
