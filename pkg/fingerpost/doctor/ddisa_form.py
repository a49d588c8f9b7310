"""Advice on the form of a DDISA record, which deployed software is stricter about than either text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..core.errors import quoted
from ..core.result import Finding, warning
from ..core.text import CURLY_QUOTES
from ..core.txt import quote_txt, txt_line, unquote_txt
from ..ddisa.record import later_revision_reads, portable


def advise(domain: str, records: Iterable[str], findings: Iterable[Finding]) -> Iterator[Finding]:
    """The findings, each suggested record in the form that both revisions read, and one for each that is not."""
    for finding in findings:
        line = re.fullmatch(r'(\S+ \d+ IN TXT )(".*")', finding.fix or "")
        text = line and portable(unquote_txt(line[2]).strip(CURLY_QUOTES + "\"'"), domain)
        yield replace(finding, fix=line[1] + quote_txt(text)) if line and text else finding
    for record in records:
        if (text := portable(record, domain)) and not later_revision_reads(record):
            message = (
                f"Software that follows the later revision, such as @openape/core, does not see the mode of "
                f"{quoted(record)} and so does not enforce it. It needs v=ddisa1 first, then a space, "
                "and the mode in lower case; without the space it ignores the whole record."
            )
            yield warning("ddisa_form_ignored", message, txt_line(f"_ddisa.{domain}", text))
