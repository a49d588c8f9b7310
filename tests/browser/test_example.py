"""web/examples/app, installed from the tarball and started as `make example` does."""

import re
import shutil
import subprocess
from base64 import b64decode

import pytest
from playwright.sync_api import expect

from sandbox import example
from sandbox.static import with_relay
from tests.support.browsers import DIST, ROOT

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def folder(built, tmp_path_factory):
    """A copy that is as far from the tarball as the original."""
    root = tmp_path_factory.mktemp("example")
    (root / "dist").symlink_to(DIST)
    copy = shutil.copytree(example.APP, root / example.APP.relative_to(ROOT), ignore=lambda *_: ["node_modules"])
    subprocess.run(["npm", "install", "--offline", "--loglevel=error"], cwd=copy, check=True)
    return copy


@pytest.fixture
def origin(folder, world, services, server):
    origin = f"http://127.0.0.1:{server.server_port}"
    with example.running(services, origin, folder) as app:
        world.hosts["127.0.0.1"] = with_relay(app, world.handle)
        yield origin


def enter(page, name):
    page.get_by_label("Your domain").fill(name)
    page.keyboard.press("Enter")


def test_the_whole_story(page, origin):
    page.goto(origin)
    expect(page.locator("#samples")).to_be_visible()
    enter(page, "bakery.example")
    with page.expect_popup() as opened:
        page.get_by_role("button", name="Connect with Sample DNS").click()
    opened.value.wait_for_selector("button")
    opened.value.evaluate("setTimeout(() => document.querySelector('[value=confirm]').click(), 50)")
    expect(page.locator("#domains")).to_have_text("Our server has confirmed: bakery.example")

    enter(page, "proxied.example")
    expect(page.locator("[part~=mistaken]")).to_contain_text("Cloudflare's proxy")
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.reload()
    expect(page.locator("[part~=mistaken]")).to_be_visible()
    assert not [text for text in errors if "fingerpost-connect" in text]
    with page.context.expect_page() as panel:
        page.get_by_role("link", name="Open Cloudflare").click()
    panel.value.get_by_role("button", name="Switch the proxy off").click()
    page.bring_to_front()
    expect(page.locator("#domains")).to_contain_text("bakery.example, proxied.example")

    returns = []
    page.on("request", lambda request: "/signed-in" in request.url and returns.append(request.url))
    before = page.context.cookies()[0]["value"]
    page.get_by_label("Your address").fill("ann@acme.example")
    page.keyboard.press("Enter")
    page.click("[value=confirm]")
    expect(page.locator("#user")).to_have_text("Signed in as ann@acme.example.")
    assert page.context.cookies()[0]["value"] != before
    page.goto(returns[0])
    expect(page.locator("#problem")).to_contain_text("No sign-in is under way")
    for typed, told in (("bob@manual.example", "manual.example is not set up"), ("bob@", "Type your address")):
        page.get_by_label("Your address").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("#problem")).to_contain_text(told)


def test_the_server_believes_nothing_that_the_page_says(page, origin):
    def post(path, body, sender=origin):
        return page.request.post(origin + path, data=body, headers={"Origin": sender})

    back = re.sub(r"[:/]", lambda mark: f"%{ord(mark[0]):02X}", f"{origin}/back.html")
    query = f"domain=bakery.example&redirect_uri={back}&site=bakery-42"
    assert len(b64decode(post("/sign", query).text())) == 256
    assert post("/sign", query.replace("bakery-42", "another")).status == 400
    assert post("/sign", query, "https://evil.example").status == 403
    assert post("/connected", "manual.example").status == 400
    assert page.request.get(f"{origin}/account").json()["domains"] == []
