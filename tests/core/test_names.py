import pytest

from fingerpost.core.names import parse_name
from fingerpost.core.urls import why_unsafe
from tests.support.helpers import refused


@pytest.mark.parametrize(
    "typed",
    [
        "example.com",
        " EXAMPLE.com. \n",
        "ann@example.com",
        "@example.com",
        "Sales Team <Ann+news@EXAMPLE.com>",
        '"Sales, Europe <x@y.org>" <ann@example.com>',
        '"a@b"@example.com',
        "a/b@example.com",
        "mailto:ann@example.com?subject=x@y.org",
        "mailto:ann%40example.com",
        "<https://example.com/>",
        "https://user:pw@example.com:8443/a@b.org?q=1#x",
        "https://example.com\\@evil.example/",
        "example.com/@ann",
        "example.com?ref=a@b.org",
        "//example.com/a",
        "example.com:443",
        "\ufeff\u200eexam\u00adple\u200b.com\u200d\u00a0",
        "example。com",
        "ａｎｎ＠ｅｘａｍｐｌｅ．ｃｏｍ",
    ],
)
def test_forms_of_one_name(typed, api):
    assert api.resolveDdisa(typed)["name"] == "example.com"


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("BÜCHER.example", "xn--bcher-kva.example"),
        ("bu\u0308cher.example", "xn--bcher-kva.example"),
        ("https://b%C3%BCcher.example/", "xn--bcher-kva.example"),
        ("faß.de", "xn--fa-hia.de"),  # the 2003 rules would give fass.de, which is another domain
        ("i❤️.ws", "xn--i-7iq.ws"),
        ("ann@💩.la", "xn--ls8h.la"),
        ("https://www.☃.net/", "www.xn--n3h.net"),
        ("€.example", "xn--lzg.example"),
        ("a·b.example", "xn--ab-0ea.example"),
        ("-ann-.blog.example", "-ann-.blog.example"),
        ("_x.例え.テスト", "_x.xn--r8jz45g.xn--zckzah"),
        ("نامه\u200cای.com", "xn--mgba3gch31f060k.com"),
    ],
)
def test_international_names(typed, name, api):
    assert api.resolveDdisa(typed)["name"] == name


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("  ", "empty"),
        (None, "must be text"),
        (5, "must be text"),
        ("ann@", "no domain"),
        ("a@b@example.com", "more than one"),
        ("a@one.example, b@two.example", "more than one"),
        ("A <a@one.example>, B <b@two.example>", "list"),
        ("exa mple.com", "space"),
        ("example..com", "empty label"),
        ("-example.com", "hyphen"),
        ("👩\u200d💻.ws", "joiner"),
        ("\u0301a.com", "international"),
        ("aא.com", "international"),
        ("☃ ☃.com", "space"),
        ("a&type=A.example.com", "'&'"),
        ("a\r\nb.example.com", "\\r"),
        ("localhost", "single label"),
        ("192.0.2.1", "IP address"),
        ("https://[2001:db8::1]/", "IP address"),
        ("example.com:http", "port"),
        ("a" * 64 + ".com", "63"),
        ("a." * 127 + "com", "253"),
        ("☃\u0378.com", "international"),
        ("\ud800.com", "international"),
    ],
)
def test_what_is_not_a_name_is_refused_before_any_request(typed, cause, api, world):
    with refused("invalid_input", cause):
        api.resolveDdisa(typed)
    assert not world.log


def test_lookup_also_takes_top_level_domains_and_wildcards():
    assert [parse_name(name, any_dns_name=True) for name in ("COM.", "*.example.com")] == ["com", "*.example.com"]


@pytest.mark.parametrize(
    "url",
    [
        "http://example.com/",
        "javascript:alert(1)",
        "https://user@example.com/",
        "https://example.com\\@other.example/",
        "https://127.0.0.1/",
        "https://0x7f.1/",
        "https://2130706433/",
        "https://１２７.０.０.１/",
        "https://[::1]/",
        "https://localhost./",
        "https://app.localhost/",
        "https://printer.LOCAL/",
        "https://intranet/",
        "https://%6cocalhost/",
        "https://example.com:0/",
        "https://example.com/\n",
        "https:///example.com",
    ],
)
def test_unsafe_urls(url):
    assert why_unsafe(url)


@pytest.mark.parametrize(
    "url",
    [
        "https://example.com",
        "HTTPS://Example.com.:8443/a?b=@c#d",
        "https://bücher.example/",
        "https://💩.la/",
        "https://a-.blog.example/",
    ],
)
def test_safe_urls(url):
    assert why_unsafe(url) is None
