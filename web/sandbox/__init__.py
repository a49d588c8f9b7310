"""A small internet on loopback: sample zones and sites, DoH resolvers, a DNS provider and identity providers."""
