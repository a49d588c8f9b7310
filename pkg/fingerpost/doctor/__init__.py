"""`inspect`: every protocol at once, with the advice that a domain's owner needs."""
