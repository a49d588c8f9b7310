"""dist/extension, loaded into Chromium."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.browsers import DIST, config, html, launch_options
from tests.support.helpers import documents, eventually

pytestmark = pytest.mark.usefixtures("services")

FOLDER = DIST / "extension"

expect.set_options(timeout=30_000)


@pytest.fixture
def context(playwright, server, world, built, tmp_path):
    world.hosts |= {"cloudflare-dns.com": world.resolvers[0], "dns.google": world.resolvers[1]}
    options = launch_options(server, *config.SHORT_VISIT_FLAGS)
    options["args"] += [f"--disable-extensions-except={FOLDER}", f"--load-extension={FOLDER}"]
    options["args"].append("--enable-unsafe-extension-debugging")
    with playwright.chromium.launch_persistent_context(tmp_path / "profile", channel="chromium", **options) as context:
        yield context


@pytest.fixture
def worker(context):
    found = context.service_workers[0] if context.service_workers else context.wait_for_event("serviceworker")
    eventually(lambda: found.evaluate("!!globalThis.chrome?.omnibox?.onInputEntered.hasListeners()"))
    return found


def open_popup(context, worker, text):
    page = context.new_page()
    page.goto(worker.url.replace("background.js", f"popup.html?q={text}"))
    expect(page.locator("[data-status]")).to_have_count(4)
    return page


def test_the_manifest_asks_for_little(built):
    manifest = json.loads((FOLDER / "manifest.json").read_text())
    assert manifest["permissions"] == ["activeTab"] and "host_permissions" not in manifest
    assert "script-src 'self' 'wasm-unsafe-eval';" in manifest["content_security_policy"]["extension_pages"]


def test_the_pop_up_inspects_the_current_tab(context, worker, world):
    world.page("https://www.bakery.example/menu", html("<p>Bread").body)
    page = context.new_page()
    page.goto("https://www.bakery.example/menu")
    session = context.browser.new_browser_cdp_session()
    targets = session.send("Target.getTargets", {"filter": [{"type": "tab"}]})["targetInfos"]
    tab = next(target for target in targets if target["url"] == page.url)
    session.send("Extensions.triggerAction", {"id": worker.url.split("/")[2], "targetId": tab["targetId"]})
    # Playwright does not attach to a toolbar pop-up, so it is watched by what it asks.
    settings = "https://connect.dns.example/v2/bakery.example/settings"
    eventually(lambda: page.evaluate("1") and settings in documents(world), 30)
    assert "_ddisa.www.bakery.example" in {request.query.get("name") for request in world.log}


def test_the_omnibox_suggests_and_opens(context, worker, world):
    world.dns.add("_ddisa.example.com", "TXT", "v=ddisa1; idp=https://id.example.com/<b>&; mode=open")
    suggestions = worker.evaluate(
        "new Promise((suggest) => chrome.omnibox.onInputChanged.dispatch('example.com', suggest))"
    )
    assert suggestions == [
        {
            "content": "example.com#ddisa",
            "description": "<match>DDISA</match> Users sign in at https://id.example.com/&#60;b&#62;&#38;",
        }
    ]
    with context.expect_page() as opened:
        worker.evaluate("chrome.omnibox.onInputEntered.dispatch('example.com#ddisa', 'newForegroundTab'), null")
    expect(opened.value.locator("[data-protocol=ddisa]")).to_contain_text("https://id.example.com/<b>&")


def test_host_permission_is_asked_only_when_cors_is_in_the_way(context, worker):
    assert not open_popup(context, worker, "acme.example").locator(".card button").count()
    page = open_popup(context, worker, "mistakes.example")
    expect(page.locator("[data-protocol=domain-connect]")).to_have_attribute("data-status", "unreachable")
    # No test can click Chromium's own prompt. What the user has allowed in the settings is granted without it.
    settings = context.new_page()
    settings.goto("chrome://extensions")
    grant = "(id) => chrome.developerPrivate.addHostPermission(id, 'https://connect.dns.example/*')"
    settings.evaluate(grant, worker.url.split("/")[2])
    assert worker.evaluate("chrome.permissions.getAll()")["origins"] == []
    page.click("text=Allow reading connect.dns.example")
    expect(page.locator("[data-protocol=domain-connect]")).to_have_attribute("data-status", "found")


def test_it_works_after_the_service_worker_was_stopped(context, worker, world):
    page = open_popup(context, worker, "acme.example")
    session, states = context.new_cdp_session(page), []
    session.on("ServiceWorker.workerVersionUpdated", lambda e: states.extend(v["runningStatus"] for v in e["versions"]))
    session.send("ServiceWorker.enable")
    session.send("ServiceWorker.stopAllWorkers")
    eventually(lambda: page.evaluate("1") and "stopped" in states)
    page.fill("input", "closed.example")
    page.keyboard.press("Enter")
    expect(page.locator("[data-protocol=ddisa]")).to_have_attribute("data-status", "denied")
    assert (
        not {request.host for request in world.log}
        - {"cloudflare-dns.com", "dns.google", "connect.dns.example"}
        - {
            "acme.example",
            "closed.example",
        }
    )
