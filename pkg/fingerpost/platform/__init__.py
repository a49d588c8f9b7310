"""What the client needs and differs by platform: the transport and the crypto back end."""
