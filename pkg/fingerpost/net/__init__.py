"""Guarded HTTPS, DoH JSON and the cache, over a transport that the platform supplies."""
