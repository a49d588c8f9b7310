"""The server's half of a connect screen: signing only what it would ask for itself, and believing only DNS."""

import re
from collections.abc import Sequence

from ..core.crypto import to_base64
from ..core.errors import FingerpostError, quoted, require_text
from ..core.names import parse_name
from ..core.result import Refusal, info
from ..core.urls import read_query
from ..net.call import Call
from . import sync
from .template.order import Order
from .verify import Verification, verify

_STATE = re.compile(r"[A-Za-z0-9._~-]{1,200}")


async def sign_query(
    order: Order,
    query: str,
    *,
    signer: sync.Signer,
    name: str | None,
    redirect_uri: str | None,
    provider_name: str | None,
    service_name: str | None,
) -> str:
    """Only the place and the state are taken from the query. The rest is built here, and must come out the same."""
    if not callable(signer):
        raise FingerpostError("invalid_input", "The signer must be a function.")
    sync.check_request(order.template, redirect_uri, signer, "any")
    only = None if name is None else parse_name(name)
    try:
        asked = read_query("?" + require_text(query, "The query"))
        rendering = order.at(parse_name(asked.get("domain", "")), asked.get("host", ""))
    except FingerpostError as problem:
        raise _refuse(problem.message) from None
    if only not in (None, f"{rendering.host}.{rendering.zone}".lstrip(".")):
        raise _refuse(f"It is not for {only}.")
    state = asked.get("state")
    if state is not None and not _STATE.fullmatch(state):
        raise _refuse("Its state must be at most 200 letters, digits, '.', '_', '~' and '-'.")
    own = sync.apply_query(rendering, redirect_uri, state, provider_name, service_name)
    if query != own:
        expected = read_query("?" + own)
        differing = [key for key in {**asked, **expected} if asked.get(key) != expected.get(key)]
        raise _refuse(
            f"Its {quoted(differing[0])} is not this app's." if differing else "It is spelt or ordered otherwise."
        )
    return to_base64(await sync.signature_of(own, signer))


def _refuse(cause: str) -> FingerpostError:
    return FingerpostError("signing_refused", f"The query is not signed. {cause}")


async def confirm(call: Call, order: Order, issuers: Sequence[str] | None) -> Verification:
    verification = await verify(call, order, issuers)
    if verification.verified:
        return verification
    is_missing = verification.settled or any(check.state == "missing" for check in verification.checks)
    finding = info("dc_not_connected", f"DNS does not show that {call.name} has the template's records.")
    raise Refusal("absent" if is_missing else "unreachable", finding)
