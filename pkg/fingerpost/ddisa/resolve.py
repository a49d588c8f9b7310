"""Asking for a domain's DDISA record. Parent domains are never asked: that would be guessing."""

from ..net.call import Call
from .record import Ddisa, choose


async def resolve(call: Call) -> Ddisa:
    answer = await call.dns(f"_ddisa.{call.name}", "TXT")
    call.rely_on(answer)
    return choose(answer.texts, call.name, call.findings)
