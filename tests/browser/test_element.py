"""`<fingerpost-connect>`. With SCREENSHOTS set to a folder, each state is saved there, wide and narrow, light and dark."""

import json
import os
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sandbox.customers import CUSTOMERS
from sandbox.messages import Reply
from sandbox.samples import PARAMS, PROVIDER_HOST, SETTINGS, TEMPLATE
from sandbox.world import PROVIDERS
from tests.support.browsers import APP, DIST
from tests.support.element import site
from tests.support.helpers import eventually, questions, record, set_resolvers, template

pytestmark = pytest.mark.usefixtures("services")

MARKUP = "<img/src=x/onerror=alert(1)>{domain}"

expect.set_options(timeout=30_000)


@pytest.fixture
def page(page, world):
    world.hosts["app.example"] = site(world)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.goto(APP)
    yield page
    assert not faults


def part(page, name):
    return page.locator(f"fingerpost-connect [part~={name}]")


def enter(page, name):
    page.get_by_label("Your domain").fill(name)
    page.keyboard.press("Enter")


def steps(page):
    return page.evaluate("events.filter(([type]) => type === 'fingerpost-step').map(([, step]) => step)")


def looks_right(page, state):
    """It fits, and axe finds nothing, however it is shown."""
    page.evaluate("async () => globalThis.axe || void (await import('/axe.js'))")
    for width, scheme in (
        (900, "light"),
        (320, "dark"),
        *[(900, "dark"), (320, "light")] * ("SCREENSHOTS" in os.environ),
    ):
        page.set_viewport_size({"width": width, "height": 300})
        page.emulate_media(color_scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        violations = page.evaluate("axe.run({ preload: false }).then((report) => report.violations)")
        assert [(each["id"], each["nodes"][0]["html"]) for each in violations] == [], (state, width, scheme)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{state}-{width}-{scheme}.png"), full_page=True, caret="initial")


def at_the_provider(page, choice, button="Connect with Sample DNS"):
    with page.expect_popup() as opened:
        page.get_by_role("button", name=button).press("Enter")
    opened.value.wait_for_selector("button")
    if choice:
        opened.value.evaluate(
            "(value) => setTimeout(() => document.querySelector(`[value=${value}]`).click(), 50)", choice
        )
    return opened.value


def test_it_is_small():
    assert (DIST / "web/fingerpost-connect.js.br").stat().st_size <= 15_000


def test_python_loads_when_the_field_gets_the_focus(page, world):
    looks_right(page, "domain")
    assert not [request for request in world.log if "/runtime/" in request.url]
    with page.expect_worker():
        page.keyboard.press("Tab")


def test_automatic_by_keyboard(page, world):
    page.keyboard.press("Tab")
    page.keyboard.type("https://www.bakery.example/\n")
    expect(part(page, "host")).to_contain_text("Sample DNS")
    expect(part(page, "risks")).to_contain_text("The website now at bakery.example")
    looks_right(page, "review")
    answering = world.resolvers[0].resolve
    popup = at_the_provider(page, None)
    expect(part(page, "heading")).to_be_focused()
    looks_right(page, "approving")
    # The resolver goes on giving its old answers for a while.
    old = {(name, rtype): answering(name, rtype, False) for rtype, name in questions(world)}
    world.resolvers[0].resolve = lambda name, rtype, _: old.get((name, rtype)) or answering(name, rtype, False)
    popup.evaluate("setTimeout(() => document.querySelector('[value=confirm]').click(), 50)")
    expect(part(page, "waiting")).to_have_count(4)
    looks_right(page, "checking")
    world.resolvers[0].resolve = answering
    expect(part(page, "success")).to_contain_text("bakery.example is connected")
    looks_right(page, "verified")
    assert steps(page) == ["planning", "review", "approving", "checking", "verified"]
    assert page.evaluate("events.filter(([type]) => type.endsWith('verified'))") == [
        ["fingerpost-verified", "verified", "bakery.example"]
    ]


def test_cancelling_closing_or_failing_leads_to_the_steps(page, world):
    enter(page, "bakery.example")
    at_the_provider(page, "cancel")
    expect(part(page, "notice")).to_contain_text("You cancelled")
    expect(part(page, "record")).to_have_count(5)
    looks_right(page, "cancelled")
    at_the_provider(page, None, "Try again").close()
    expect(part(page, "notice")).to_contain_text("The window was closed")
    world.pages[f"{APP}/sign"] = Reply(401, b"Unauthorized")
    page.get_by_role("button", name="Try again").click()
    expect(part(page, "notice")).to_contain_text("/sign answered HTTP 401")
    expect(part(page, "steps")).to_be_visible()


def test_a_blocked_pop_up_becomes_a_link(page):
    page.evaluate("void (window.open = () => null)")
    enter(page, "bakery.example")
    page.get_by_role("button", name="Connect with").click()
    link = page.get_by_role("link", name="Open Sample DNS in a new tab")
    expect(link).to_be_visible()
    looks_right(page, "blocked")
    with page.context.expect_page() as opened:
        link.click()
    opened.value.click("[value=confirm]")
    page.bring_to_front()
    expect(part(page, "success")).to_be_visible()


def test_manual_with_copying_and_a_reload(page, context, world):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    enter(page, "manual.example")
    expect(part(page, "progress")).to_contain_text("0 of 5")
    expect(part(page, "waiting")).to_have_count(5)
    assert "/manual.example/advancedns" in page.get_by_role("link", name="Open Namecheap").get_attribute("href")
    page.get_by_role("button", name="Copy Value: site=bakery-42").click()
    assert page.evaluate("navigator.clipboard.readText()") == "site=bakery-42"
    page.get_by_text("Does someone else").click()
    page.get_by_role("button", name="Copy the text").click()
    sent = page.evaluate("navigator.clipboard.readText()")
    assert sent.startswith("Please make these changes to the DNS of manual.example") and "edge.sites.example." in sent
    world.dns.add("_sites.manual.example", "TXT", "site=bakery-42")
    expect(part(page, "done")).to_have_count(1)
    looks_right(page, "manual")
    page.reload()
    expect(part(page, "progress")).to_contain_text("1 of 5")
    expect(page.get_by_label("Your domain")).to_have_value("manual.example")


def test_mistaken_then_mended_in_the_panel(page, context):
    enter(page, "twice.example")
    expect(part(page, "mistaken")).to_contain_text("The record is at _sites.twice.example.twice.example")
    expect(part(page, "mistaken")).to_contain_text("At GoDaddy, type the host without the domain")
    looks_right(page, "mistaken")
    panel = context.new_page()
    panel.goto("https://panel.dns.example/?domain=twice.example")
    panel.select_option("#add [name=type]", "TXT")
    panel.fill("#add [name=host]", "_sites")
    panel.fill("#add [name=value]", "site=bakery-42")
    panel.click("#add button")
    expect(panel.get_by_role("status")).to_have_text("Saved.")
    page.bring_to_front()
    expect(part(page, "success")).to_be_visible()


def test_each_sample_customer_is_told_their_mistake(page):
    for domain in CUSTOMERS:
        enter(page, domain)
        expect(page.get_by_role("heading", level=2)).to_contain_text(domain)
        if domain != "old.example":  # there, the step shows the old value and the new
            expect(part(page, "finding").first).to_be_visible()
        if domain == "leftover.example":
            looks_right(page, "verified-with-a-warning")


def test_each_deletion_is_done_before_its_replacement_is_there(page, world):
    def statuses(*expected):
        page.get_by_role("button", name="Check now").click()
        for at, status in enumerate(expected):
            expect(part(page, "badge").nth(at)).to_have_text(status)

    enter(page, "alias.example")
    expect(part(page, "finding")).to_contain_text("CNAME")
    statuses("Waiting", "Waiting")
    looks_right(page, "in-the-way")
    world.dns.remove("_sites.alias.example")
    statuses("Done", "Waiting")

    enter(page, "two-spf.example")
    expect(part(page, "heading")).to_contain_text("two-spf")
    statuses("Waiting", "Waiting", "Needs a fix")
    world.dns.remove("two-spf.example", "TXT")
    world.dns.add("two-spf.example", "TXT", "v=spf1 include:spf.mail.example ~all")
    statuses("Done", "Waiting", "Waiting")


def test_an_international_domain_is_shown_as_its_owner_writes_it(page):
    enter(page, "shop.bücher.example")
    expect(part(page, "heading")).to_have_text("Connect shop.bücher.example")
    expect(part(page, "changes")).to_contain_text("www.shop.bücher.example will point")
    assert page.evaluate("events.at(-1)[2]") == "shop.xn--bcher-kva.example"


def test_what_goes_wrong_before_there_is_a_plan(page, world):
    for name, words in (
        ("not a domain", "does not look like a domain"),
        ("typo.example", "could not find typo.example"),
    ):
        enter(page, name)
        expect(page.get_by_role("alert")).to_contain_text(words)
    looks_right(page, "not-found")
    world.resolvers[0].latency = 1.5
    enter(page, "bakery.example")
    expect(page.get_by_text("Looking up bakery.example")).to_be_visible()
    looks_right(page, "planning")
    set_resolvers(world, "servfail")
    world.resolvers[0].latency = 0
    enter(page, "manual.example")
    expect(page.get_by_role("alert")).to_contain_text("could not look up")
    page.evaluate("element.params = {}")
    expect(page.get_by_role("alert")).to_contain_text("needs a value for ip, site")


def is_quiet(page, world):
    """Whether no question comes in more than the pause between two checks."""
    page.wait_for_timeout(500)
    world.log.clear()
    page.wait_for_timeout(3300)
    return not questions(world)


def test_it_pauses_in_a_hidden_tab_and_stops_when_removed(page, world):
    hide = """(value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }"""
    enter(page, "manual.example")
    expect(part(page, "progress")).to_contain_text("0 of 5")
    page.evaluate(hide, True)
    assert is_quiet(page, world)
    page.evaluate(hide, False)
    eventually(lambda: questions(world))
    page.evaluate("element.remove()")
    assert is_quiet(page, world)
    page.evaluate("document.querySelector('main').append(element)")
    expect(part(page, "progress")).to_contain_text("0 of 5")


def test_equal_properties_start_nothing_anew(page):
    page.evaluate("element.domain = 'manual.example'")
    expect(part(page, "progress")).to_contain_text("0 of 5")
    page.evaluate("element.params = { ...element.params }; element.updateComplete")
    assert steps(page) == ["planning", "manual"]


def test_a_sites_own_words_style_and_direction(page):
    words = {"label": "النطاق", "add": "أضف هذا السجل", "heading": "ربط {domain}", "doubled_name": "كُتب النطاق مرتين"}
    page.evaluate(
        """(strings) => {
          Object.assign(element, { strings, dir: "rtl", domain: "twice.example" });
          element.style.setProperty("--fingerpost-accent", "light-dark(rgb(122, 31, 162), violet)");
        }""",
        words,
    )
    expect(part(page, "finding")).to_have_text(words["doubled_name"])
    expect(part(page, "heading")).to_have_text("ربط twice.example")
    expect(part(page, "primary")).to_have_css("background-color", "rgb(122, 31, 162)")
    assert part(page, "input").bounding_box()["x"] > part(page, "button").first.bounding_box()["x"]
    looks_right(page, "right-to-left")


def test_it_has_no_word_outside_its_strings(page):
    source = (DIST / "web/types/element/strings.d.ts").read_text()
    keys = [
        line.split(":")[0].strip() for line in source.splitlines() if line.endswith(": string;") and line[:4].isspace()
    ]
    page.evaluate("(keys) => (element.strings = Object.fromEntries(keys.map((key) => [key, '§'])))", keys)
    page.evaluate("element.domain = 'bakery.example'")
    own_words = """() => {
      const copy = element.shadowRoot.firstElementChild.cloneNode(true);
      for (const foreign of copy.querySelectorAll("code, pre")) foreign.remove();
      return copy.textContent.replace(/[\\s§]/g, "");
    }"""
    expect(part(page, "risks")).to_be_visible()
    assert page.evaluate(own_words) == ""
    part(page, "link").click()
    expect(part(page, "steps")).to_be_visible()
    assert page.evaluate(own_words) == ""


def test_foreign_text_stays_text(page, world):
    world.page(f"https://{PROVIDER_HOST}/v2/bakery.example/settings", SETTINGS | {"providerName": MARKUP})
    world.dns.add("_t.bakery.example", "TXT", f'"{MARKUP}"')
    given = template(record("TXT", "_t", MARKUP), providerName=MARKUP)
    page.evaluate("(template) => Object.assign(element, { template, domain: 'bakery.example' })", given)
    for name in ("host", "changes", "finding", "share"):
        expect(part(page, name)).to_contain_text(MARKUP)
    assert not page.locator("img").count()


def test_the_manual_path_in_firefox(firefox_runtime, world):
    def shown(*actions):
        return firefox_runtime.command("element", *actions)

    def wait_for(words):
        give_up = time.monotonic() + 60
        while words not in (text := shown()):
            assert time.monotonic() < give_up, text
            time.sleep(0.2)

    firefox_runtime.open({"providers": PROVIDERS[:1], "timeoutMs": 15_000}, None)
    firefox_runtime.set_time(time.time())
    shown({"template": json.dumps(TEMPLATE), "params": PARAMS}, "quotes.example")
    wait_for("has curly quotes")
    assert "Open Hover" in shown()
    world.dns.remove("_sites.quotes.example")
    world.dns.add("_sites.quotes.example", "TXT", "site=bakery-42")
    wait_for("quotes.example is connected")
