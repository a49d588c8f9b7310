from base64 import urlsafe_b64encode

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.support.helpers import EVERYWHERE, codes
from tests.support.vectors import ED25519_SEED


def sign(data):
    return urlsafe_b64encode(Ed25519PrivateKey.from_private_bytes(ED25519_SEED).sign(data)).decode().rstrip("=")


@EVERYWHERE
@pytest.mark.parametrize(
    ("data", "signed"),
    [
        (b"\x00\xff", b"\x00\xff"),
        ("grüß", "grüß".encode()),
        (
            {"b": [1.0, 1e21, 1e20], "€": None, "a_b": "\n"},
            '{"a_b":"\\n","b":[1,1e+21,100000000000000000000],"€":null}'.encode(),
        ),
    ],
)
def test_a_signature_comes_with_its_trust_level(data, signed, api, services):
    assert api.verifySppSignature("acme.example", data, sign(signed))["value"]["trust"] == "dnssec+https"
    for wrong in (sign(signed + b" "), "not base64!"):
        result = api.verifySppSignature("acme.example", data, wrong)
        assert (result["status"], result["value"], codes(result)) == ("invalid", None, {"bad_signature"})


def test_no_key_or_no_scope_is_not_a_verdict_on_the_bytes(api, services):
    assert api.verifySppSignature("example.com", "x", sign(b"x"))["status"] == "absent"
    outside = api.verifySppSignature("acme.example", "x", sign(b"x"), url="https://acme.example/shop/1")
    assert codes(outside) == {"spp_out_of_scope"}


@pytest.mark.parametrize(
    ("url", "inside"),
    [
        ("https://example.com", True),
        ("https://EXAMPLE.com.:443/news/a/b?x=../..#y", True),
        ("https://example.com/%6eews/a b", True),
        ("https://example.com/shop/../news/./a", True),
        ("https://example.com/caf%C3%A9/1.html", True),
        ("https://example.com/café/1.htmlx", False),
        ("https://example.com/about", False),
        ("https://example.com/newsletter", False),
        ("https://example.com/News/a", False),
        ("https://example.com/news/../admin", False),
        ("https://example.com/news/%2e%2E/admin", False),
        ("https://example.com/news/..%2fadmin", False),
        ("https://example.com/news/..%5cadmin", False),
        ("https://example.com/news/..;/admin", False),
        ("https://example.com/news//../admin", False),
        ("https://example.com/news%2Fa", False),
        ("https://example.com/news/\\..\\admin", False),
        ("https://example.com/admin?/news/", False),
        ("http://example.com/news/a", False),
        ("https://example.com:8443/news/a", False),
        ("https://www.example.com/news/a", False),
        ("https://example.com@evil.example/news/a", False),
        ("https://example.com.evil.example/news/a", False),
        ("/news/a", False),
    ],
)
def test_scopes(url, inside, api):
    assert api.inSppScope(url, domain="example.com", scopes=["/", "/news/*", "/café/*.html"]) is inside


@pytest.mark.parametrize(
    ("data", "signed", "status"),
    [
        ({"e\u0301": ["u\u0308"], "f": 1}, '{"f":1,"é":["ü"]}', "found"),
        ({"a": "u\u0308"}, '{"a":"u\u0308"}', "found"),
        ({"e\u0301": "added", "é": 1}, '{"é":1}', "invalid"),
        ("u\u0308", "ü", "invalid"),
    ],
)
def test_json_may_be_signed_as_it_is_or_in_nfc(data, signed, status, api, services):
    assert api.verifySppSignature("acme.example", data, sign(signed.encode()))["status"] == status
