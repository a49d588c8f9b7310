"""Zones signed by Knot with each algorithm and each kind of denial, whole and broken. Unbound is the judge."""

import random

import pytest

from fingerpost import Client
from sandbox.world import PROVIDERS
from tests.support.helpers import EVERYWHERE, direct_fetch, needs
from tests.support.realdns import HEAD, internet, program, sign_with_knot
from tests.support.tampering import holds_against_tampering

ALGORITHMS = ("rsasha1-nsec3-sha1", "rsasha256", "rsasha512", "ecdsap256sha256", "ecdsap384sha384", "ed25519")
DENIALS = {"nsec": {}, "nsec3": {"nsec3": "on", "nsec3-iterations": 2}}
POLICIES = {f"{a}-{kind}.test.": {"algorithm": a, **denial} for a in ALGORITHMS for kind, denial in DENIALS.items()}
POLICIES["optout.test."] = {"nsec3": "on", "nsec3-opt-out": "on"}
POLICIES["costly.test."] = {"nsec3": "on", "nsec3-iterations": 151}
WRONG_DS, NO_DENIALS = "wrong-ds.test.", ("no-nsec.test.", "no-nsec3.test.")
POLICIES |= {WRONG_DS: {"algorithm": "ed25519"}, NO_DENIALS[0]: {"nsec3": "off"}, NO_DENIALS[1]: {"nsec3": "on"}}

RECORDS = f"""a TXT "one" "two"
long TXT "{"x" * 255}" "y"
altered TXT "signed"
stripped TXT "signed"
*.wild TXT "wild"
leaf.empty A 192.0.2.1
alias CNAME a.ed25519-nsec.test.
out CNAME a.plain.test.
moved DNAME ed25519-nsec3.test.
child NS ns.test.
"""
WHOLE = ["a TXT", "long TXT", "a MX", "none TXT", "a.b.wild TXT", "x.wild MX", "empty A", "alias TXT", "a.moved TXT"]
QUESTIONS = [*WHOLE, "altered TXT", "stripped TXT", "out TXT", "child DS", "a.child TXT", "none.child TXT"]


def damaged(zone, lines):
    def stays(name, rtype, covered):
        is_denial = covered.startswith("NSEC") and covered != "NSEC3PARAM"
        return rtype != "RRSIG" or not (name.startswith("stripped.") or (is_denial and zone in NO_DENIALS))

    kept = [line for line in lines if stays(line.split()[0], *line.split()[3:5])]
    return "".join((line.replace("signed", "forged") if line.startswith("altered.") else line) + "\n" for line in kept)


@pytest.fixture(scope="module")
def unbound(tmp_path_factory):
    needs(program("knotd") and program("unbound"), "Knot or Unbound")
    folder = tmp_path_factory.mktemp("dnssec")
    signed = sign_with_knot(folder / "signer", dict.fromkeys(POLICIES, HEAD + RECORDS), POLICIES)
    zones = {zone: damaged(zone, lines) for zone, lines in signed.items()}
    zones |= dict.fromkeys(["plain.test.", *(f"child.{zone}" for zone in POLICIES)], HEAD + 'a TXT "plain"\n')
    with internet(folder, zones, set(POLICIES) - {WRONG_DS}, [WRONG_DS], presigned=True) as resolve:
        yield resolve


@pytest.fixture
def validate(unbound, world):
    for resolver in world.resolvers:
        resolver.resolve = unbound
    keys = [row.data for row in unbound(".", "DNSKEY", True).answer if row.type == "DNSKEY"]
    return {"anchors": [f". DNSKEY {key}" for key in keys if key.startswith("257")], "sha1": True}


def state_by(unbound, name, rtype):
    found = unbound(name, rtype, False)
    return "bogus" if found.status == 2 else "secure" if found.validated else "insecure"


@EVERYWHERE
@pytest.mark.parametrize("zone", POLICIES)
def test_our_state_is_unbounds(zone, unbound, validate, api):
    api.open(validate=validate)
    api.at(60)  # the zones were signed after the test's clock was made
    questions = [(f"{label}.{zone}", rtype) for label, rtype in map(str.split, QUESTIONS)]
    ours = {question: api.lookup(*question)["proof"]["state"] for question in questions}
    assert ours == {question: state_by(unbound, *question) for question in questions}
    assert set(ours.values()) == ({"bogus"} if zone == WRONG_DS else {"secure", "insecure", "bogus"})


@pytest.mark.parametrize(("algorithm", "state"), [("rsasha1-nsec3-sha1", "insecure"), ("rsasha256", "secure")])
def test_sha1_counts_only_when_asked_for(algorithm, state, validate, api):
    api.open(validate={"anchors": validate["anchors"]})
    assert api.lookup(f"a.{algorithm}-nsec.test", "TXT")["proof"]["state"] == state


@pytest.mark.parametrize("zone", ["ecdsap256sha256-nsec.test", "rsasha256-nsec3.test"])
async def test_no_tampering_gives_other_data_or_a_downgrade(zone, validate, world):
    def client():
        return Client(providers=PROVIDERS[:1], fetch=direct_fetch(world), validate=validate)

    questions = [(f"{label}.{zone}", rtype) for label, rtype in map(str.split, WHOLE)]
    await holds_against_tampering(world, client, questions, random.Random(15), rounds=25)
