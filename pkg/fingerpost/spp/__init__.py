"""SPP: a publisher's identity, and signatures made with it."""
