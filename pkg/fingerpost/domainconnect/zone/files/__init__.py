"""Zone files, as BIND reads them and as providers export them."""

from .zonefile import ZoneFile, inspect_zone_file, read_zone_file, write_zone_file

__all__ = ["ZoneFile", "inspect_zone_file", "read_zone_file", "write_zone_file"]
