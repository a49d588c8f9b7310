"""Namecoin: the records of a `.bit` name, from the JSON values of Namecoin names."""
