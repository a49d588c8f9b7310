"""The records that services ask for."""

from tests.support.helpers import record

A = record("A", "@", "203.0.113.10")
AAAA = record("AAAA", "@", "2001:db8::10")
ALIAS = record("APEXCNAME", "@", "edge.service.example")
WWW = record("CNAME", "www", "edge.service.example")
TOKEN = record("TXT", "_verify", "token=abc")
MX = record("MX", "@", "mx.service.example", priority=10)
BACKUP_MX = record("MX", "@", "mx2.service.example", priority=20)
SPF = record("SPFM", "@", "include:spf.service.example")
DKIM = record("TXT", "s._domainkey", "v=DKIM1; k=rsa; p=AAAABBBB")
DMARC = record("TXT", "_dmarc", "v=DMARC1; p=none; rua=mailto:a@service.example")
DEFAULT_DMARC = DMARC | {
    "essential": "OnApply",
    "txtConflictMatchingMode": "Prefix",
    "txtConflictMatchingPrefix": "v=DMARC1",
}

RULE = "include:spf.service.example"
CLOUDFLARE = "@ NS a.ns.cloudflare.com."
PROXIED = f"{CLOUDFLARE} | www A 104.21.0.1 | www AAAA 2606:4700::1"
