"""Guarded HTTPS, DoH JSON and the cache, over a transport that a host supplies."""
