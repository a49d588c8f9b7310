"""Knot (authoritative, signing) and Unbound (validating) on loopback, with a root zone of their own."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

import dns.dnssec
import dns.flags
import dns.message
import dns.query
import dns.rdatatype
import dns.zone

from sandbox.zones import Resolution, Row

from .helpers import eventually

HEAD = "$TTL 3600\n@ SOA ns.test. hostmaster.test. 1 7200 900 1209600 300\n@ NS ns.test.\n"


def program(name):
    return shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin:/usr/local/sbin")


def _free_port():
    with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
        tcp.bind(("127.0.0.1", 0))
        udp.bind(tcp.getsockname())
        return tcp.getsockname()[1]


def _ask(port, name, rtype, flags=0):
    query = dns.message.make_query(name, rtype, want_dnssec=True)
    query.flags |= flags
    return dns.query.tcp(query, "127.0.0.1", timeout=10, port=port)


def _answers(port, name, rtype):
    try:
        return bool(_ask(port, name, rtype).answer)
    except (OSError, EOFError):
        return False


@contextmanager
def _running(*command):
    with subprocess.Popen(command) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def knot(folder, zones, signed=(), policies=None, checks="on"):
    """Serves the zone files as they are; a zone that fails Knot's checks never answers. `policies` are by zone."""
    folder.mkdir()
    port = _free_port()
    lines = ["server:", f"  rundir: {folder}", f"  listen: 127.0.0.1@{port}", "database:", f"  storage: {folder}"]
    lines += ["log:", "  - target: stderr", "    any: warning"]
    for name, settings in (policies or {}).items():
        lines += ["policy:", f"  - id: {name}", *(f"    {key}: {value}" for key, value in settings.items())]
    lines.append("zone:")
    for number, (name, text) in enumerate(zones.items()):
        (folder / f"{number}.zone").write_text(text)
        lines += [f"  - domain: {name}", f"    file: {folder}/{number}.zone", f"    semantic-checks: {checks}"]
        lines.append(f"    dnssec-signing: {'on' if name in signed else 'off'}")
        lines += [f"    dnssec-policy: {name}"] * (name in (policies or ()))
    (folder / "knot.conf").write_text("\n".join(lines) + "\n")
    with _running(program("knotd"), "-c", folder / "knot.conf"):
        eventually(lambda: all(_answers(port, name, "DNSKEY" if name in signed else "SOA") for name in zones))
        yield port


def sign_with_knot(folder, zones, policies):
    """The signed zones, as lines that each have a full name, a TTL and a class."""
    with knot(folder, zones, zones, policies):
        files = {name: folder / f"{number}.zone" for number, name in enumerate(zones)}
        eventually(lambda: all("RRSIG" in file.read_text() for file in files.values()))
    texts = {name: dns.zone.from_text(file.read_text(), name, relativize=False) for name, file in files.items()}
    return {name: zone.to_text(relativize=False).splitlines() for name, zone in texts.items()}


def _ds(port, name):
    key = next(key for key in _ask(port, name, "DNSKEY").answer[0] if key.flags & 1)
    return dns.dnssec.make_ds(name, key, "SHA256").to_text()


@contextmanager
def internet(folder, zones, signed, broken, presigned=False):
    """Yields a `resolve` for the sandbox's JSON front. A broken zone is signed, but its DS is for another key."""
    with knot(
        folder / "zones", zones, () if presigned else {*signed, *broken}, checks="off" if presigned else "on"
    ) as port:
        tops = [name for name in zones if not any(name.endswith("." + other) for other in zones)]
        root = HEAD + "ns.test. A 127.0.0.1\n" + "".join(f"{name} NS ns.test.\n" for name in tops)
        root += "".join(f"{name} DS {_ds(port, name)}\n" for name in signed)
        root += "".join(f"{name} DS {_ds(port, name)[:-8]}00000000\n" for name in broken)
        with knot(folder / "root", {".": root}, {"."}) as root_port:
            resolver_port = _free_port()
            # Glue cannot carry a port, so each zone is a stub. Validation still walks down from the root's key.
            stubs = {".": root_port} | dict.fromkeys(zones, port)
            (folder / "unbound.conf").write_text(
                f'server:\n interface: 127.0.0.1@{resolver_port}\n username: ""\n chroot: ""\n pidfile: ""\n'
                f' directory: "{folder}"\n use-syslog: no\n verbosity: 0\n do-not-query-localhost: no\n do-ip6: no\n aggressive-nsec: no\n'
                f' outgoing-interface: 127.0.0.1\n local-zone: "test." nodefault\n trust-anchor: ". DS {_ds(root_port, ".")}"\n'
                + "".join(f'stub-zone:\n name: "{name}"\n stub-addr: 127.0.0.1@{at}\n' for name, at in stubs.items())
            )
            with _running(program("unbound"), "-d", "-c", folder / "unbound.conf"):
                eventually(lambda: _answers(resolver_port, ".", "SOA"))
                yield lambda name, rtype, unchecked: _resolve(resolver_port, name, rtype, unchecked)


def _resolve(port, name, rtype, unchecked):
    reply = _ask(port, name, rtype, dns.flags.CD if unchecked else 0)

    def rows(section):
        return [
            Row(
                str(rrset.name).removesuffix("."),
                dns.rdatatype.to_text(rrset.rdtype),
                rrset.ttl,
                getattr(data, "strings", str(data)),
            )
            for rrset in section
            for data in rrset
        ]

    return Resolution(int(reply.rcode()), rows(reply.answer), rows(reply.authority), bool(reply.flags & dns.flags.AD))
