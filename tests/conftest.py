import gc
import inspect
import shutil

import pytest
from hypothesis import settings

from fingerpost import Client
from sandbox.messages import Reply
from sandbox.samples import sample_world
from sandbox.server import Server
from sandbox.services import Services
from sandbox.world import PROVIDERS, World
from tests.support import runtimes
from tests.support.browsers import APP, DIST, app, config, launch_options
from tests.support.helpers import Clock, direct_fetch, has_shared_case, needs, run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")

# These folders' tests ask thousands of questions and are not about the transport, so CPython does without sockets.
_MANY_QUESTIONS = ("dnssec", "realdns", "verify", "preview")
# What the browsers ask for on their own account.
_BROWSERS_OWN = ("google.com", "googleapis.com", "gstatic.com", "gvt1.com", "mozilla", "firefox.com", "getpocket.com")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if inspect.iscoroutinefunction(pyfuncitem.obj):
        run(
            pyfuncitem.obj(**{name: pyfuncitem.funcargs[name] for name in inspect.signature(pyfuncitem.obj).parameters})
        )
        return True
    return None


def pytest_generate_tests(metafunc):
    if "api" in metafunc.fixturenames:
        marker = metafunc.definition.get_closest_marker("runtimes")
        metafunc.parametrize("api", marker.args if marker else ("cpython", "chromium", "node"), indirect=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`make test` runs only a test's first case in Node.js and Firefox, and in Chromium if it is from ../shared."""
    first = {}
    for item in items:
        runtime = item.callspec.params.get("api") if hasattr(item, "callspec") else None
        is_sampled = runtime in ("node", "firefox") or (runtime == "chromium" and has_shared_case(item))
        if is_sampled and first.setdefault((item.function, runtime), item) is not item:
            item.add_marker("stacks")
    items.sort(key=lambda item: item.path.parent.name != "packaging")  # the longest files start first
    gc.freeze()  # or each collection would go through thousands of tests


class Router:
    """Sends each request to the running test's world. Test pages are not part of its log."""

    def __init__(self):
        self.world, self.sites = World(), {}

    def __call__(self, request):
        if any(name in request.host for name in _BROWSERS_OWN):
            return Reply(404)
        return self.sites.get(request.host, self.world.handle)(request)


@pytest.fixture(scope="session")
def server():
    with Server(Router()) as running:
        running.start()
        yield running
        running.shutdown()


@pytest.fixture
def world(server, request):
    made = sample_world() if "services" in request.fixturenames else World()
    made.dns.zone("example.com")
    server.handler.world = made
    return made


@pytest.fixture
def services(world, clock):
    """Fills the world with the samples, their DNS provider and their identity providers."""
    return Services(world, clock)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def client(world, clock):
    return Client(providers=PROVIDERS, fetch=direct_fetch(world), clock=clock)


@pytest.fixture(scope="session")
def authority_file(server):
    with server.ca.cert_pem.tempfile() as path:
        yield path


@pytest.fixture
def proxied(server, world, monkeypatch, authority_file):
    """Sends all of httpx's traffic, here and in child processes, to the sandbox."""
    monkeypatch.setenv("SSL_CERT_FILE", authority_file)
    for name in ("https_proxy", "http_proxy", "HTTPS_PROXY", "HTTP_PROXY"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{server.server_port}")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "")


@pytest.fixture(scope="session")
def built():
    assert (DIST / "web/fingerpost.js").exists(), "run `make build` first, or use `make test`"


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args, server, built):
    return browser_type_launch_args | launch_options(server, *config.SHORT_VISIT_FLAGS)


@pytest.fixture(scope="session")
def browser_context_args(browser_context_args):
    return browser_context_args | {"viewport": config.VIEWPORT}


@pytest.fixture
def context(context):
    context.set_default_timeout(config.ACTION_TIMEOUT_MS)
    return context


@pytest.fixture
def app_page(page, world):
    """An empty page with the library's exports and `providers` as globals."""
    world.hosts["app.example"] = app
    page.add_init_script(
        f"globalThis.providers = {list(PROVIDERS)};"
        "globalThis.library = async () => Object.assign(globalThis, await import('/lib/fingerpost.js')) && null"
    )
    page.goto(APP)
    page.evaluate("library()")
    return page


@pytest.fixture(scope="session")
def cpython_runtime():
    return runtimes.CPython()


@pytest.fixture(scope="session")
def chromium_runtime(server, playwright, built):
    runtime = runtimes.Chromium()
    server.handler.sites["chromium.driver.example"] = runtime.site
    browser = playwright.chromium.launch(**launch_options(server))
    runtime.start(browser)
    yield runtime
    browser.close()


@pytest.fixture(scope="session")
def firefox_runtime(server, built, tmp_path_factory):
    needs(config.firefox() and shutil.which("certutil"), "Firefox, or certutil from libnss3-tools,")
    runtime = runtimes.Firefox()
    server.handler.sites["firefox.driver.example"] = runtime.site
    runtime.start(server, tmp_path_factory.mktemp("firefox"))
    yield runtime
    runtime.process.terminate()
    runtime.process.wait()


@pytest.fixture(scope="session")
def node_runtime(server, built, tmp_path_factory):
    runtime = runtimes.Node(server, tmp_path_factory.mktemp("node"))
    yield runtime
    runtime.process.communicate()


@pytest.fixture
def api(request, world, clock, proxied):
    """The public API by its JavaScript names, on each runtime in turn."""
    runtime = request.getfixturevalue(f"{request.param}_runtime")
    if request.param == "cpython":
        runtime.fetch = direct_fetch(world) if request.path.parent.name in _MANY_QUESTIONS else None
    made = runtimes.Api(runtime, clock)
    yield made
    made.open()  # closes the test's client
