"""The property that makes validation worth having: a provider can spoil an answer, but cannot change it."""

import re
from dataclasses import replace


def _mutated(row, rng, others):
    """The row with one thing changed."""
    choice = rng.randrange(6)
    if choice == 0:
        return row._replace(name=rng.choice(others).name)
    if choice == 1:
        return row._replace(ttl=row.ttl * 100)
    if choice == 2 or not isinstance(row.data, str):
        alike = [other.data for other in others if other.type == row.type and other.data != row.data]
        return row._replace(data=rng.choice(alike or [row.data if isinstance(row.data, str) else (b"forged",)]))
    fields = row.data.split(" ")
    at = rng.randrange(len(fields))
    if choice == 3:
        del fields[at]
    elif choice == 4:
        fields[at] = rng.choice(["0", "1", "5", "200", "NS", "TXT", ".", "test."])
    else:
        fields[at] = re.sub(r"[0-9A-Za-z]", lambda old: "2" if old[0] == "3" else "3", fields[at], count=1)
    return row._replace(data=" ".join(fields))


def _tamper(replies, rng):
    """Change one record of one reply, remove it, remove all of its type there, or lie about the status."""
    others = [row for reply in replies.values() for row in (*reply.answer, *reply.authority)]
    question = rng.choice(sorted(replies))
    reply = replies[question]
    section = rng.choice([name for name in ("answer", "authority") if getattr(reply, name)])
    rows = list(getattr(reply, section))
    at, action = rng.randrange(len(rows)), rng.randrange(6)
    if action == 0:
        return replies | {question: replace(reply, status=3 - reply.status)}
    if action == 1:
        del rows[at]
    elif action == 2:
        rows = [row for row in rows if row.type != rows[at].type]
    else:
        rows[at] = _mutated(rows[at], rng, others)
    return replies | {question: replace(reply, **{section: rows})}


def _data(result):
    return result.status, result.value and sorted((r.name, r.data) for r in result.value.records)


async def holds_against_tampering(world, new_client, questions, rng, rounds):
    resolver, states = world.resolvers[0], set()
    truth = resolver.resolve
    for question in questions:
        replies = {}
        resolver.resolve = lambda *asked, replies=replies: replies.setdefault(asked, truth(*asked))
        honest = await new_client().lookup(*question)
        assert honest.proof.state == "secure", honest.proof.reason
        for _ in range(rounds):
            changed = _tamper(replies, rng)
            resolver.resolve = lambda *asked, changed=changed: changed.get(asked) or truth(*asked)
            result = await new_client().lookup(*question)
            state = result.proof.state if result.proof else "no reply"
            states.add(state)
            assert state != "insecure", (question, result.proof.reason)
            if state == "secure":
                assert _data(result) == _data(honest) and result.expires_at <= honest.expires_at + 3600
            else:
                assert result.status == "unreachable"
    assert states >= {"secure", "bogus"}
