import pytest

from sandbox.samples import SPP_KEY
from tests.support.helpers import KEY_A, refused

IDP = "https://id.example.com"


def test_what_is_built_resolves(api, world):
    records = [
        api.buildDdisaRecord("example.com", idp=IDP, mode="open", priority=5, spaced=True),
        api.buildDatRecord("example.com", key=f"dat://{KEY_A}/"),
        api.buildSppRecord("example.com", publicKey=SPP_KEY, scopes=[f"/part-{n}/*" for n in range(30)]),
    ]
    assert records[0]["zoneLine"] == f'_ddisa.example.com. 3600 IN TXT "v=ddisa1 idp={IDP}; mode=open; priority=5"'
    assert (records[1]["host"], records[1]["file"]["body"]) == ("@", f"dat://{KEY_A}\nTTL=3600\n")
    assert len(records[2]["strings"][0]) == 255
    for built in records:
        world.dns.add(built["name"], "TXT", built["strings"])
    world.page(**records[2]["file"])
    assert api.resolveDdisa("example.com")["value"]["priority"] == 5
    assert api.resolveDat("example.com")["value"]["key"] == KEY_A
    assert api.resolveSpp("example.com")["value"].items() >= {"trust": "https", "didVerified": True}.items()


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("buildDdisaRecord", {"idp": IDP + "/;mode=open", "mode": "deny"}),
        ("buildDdisaRecord", {"idp": "http://id.example.com", "mode": "open"}),
        ("buildDdisaRecord", {"idp": IDP, "mode": "closed"}),
        ("buildDdisaRecord", {"idp": IDP, "mode": "open", "ttl": -1}),
        ("buildDatRecord", {"key": KEY_A[1:]}),
        ("buildDatRecord", {"key": KEY_A, "ttl": 60}),
        ("buildSppRecord", {"publicKey": b"short"}),
        ("buildSppRecord", {"publicKey": SPP_KEY, "scopes": ["/a,/b"]}),
        ("buildSppRecord", {"publicKey": SPP_KEY, "scopes": ["news"]}),
        ("buildSppRecord", {"publicKey": SPP_KEY, "policy": "x; pk=y"}),
        ("buildSppRecord", {"publicKey": SPP_KEY, "did": "did:key:z6MkOther"}),
    ],
)
def test_what_would_not_read_back_is_refused(method, options, api):
    with refused("invalid_input"):
        getattr(api, method)("example.com", **options)
