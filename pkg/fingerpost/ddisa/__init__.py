"""DDISA: a domain's identity provider, and signing in with it."""
