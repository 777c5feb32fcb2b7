"""A report in words, and as JSON."""

from station_tui.formation.check import Finding, Report
from station_tui.formation.fields import figure
from station_tui.formation.prompts import Prompt
from station_tui.railway.messages import Msg, msg
from station_tui.settings.catalogue import Catalogue


def _tenths(number: float) -> str:
    return figure(round(number, 1))


def totals(report: Report) -> Msg:
    weight, hc, length = map(_tenths, (report.weight_t, report.converted_length, report.length_m))
    parts = [msg("consist.totals", cars=report.cars, weight=weight, hc=hc, length=length)]
    if report.brake_kn_per_100t is not None:
        parts.append(msg("consist.brake-force", force=_tenths(report.brake_kn_per_100t)))
    if report.speed_limit_kmh:
        parts.append(msg("consist.speed-limit", speed=report.speed_limit_kmh))
    return msg("consist.several", parts=parts)


def verdict(report: Report) -> Msg:
    return msg("consist.findings", count=len(report.findings)) if report.findings else msg("consist.no-findings")


def cited(said: Finding | Prompt, words: Catalogue) -> str:
    return words.cite(said.text, str(said.article))


def with_mend(finding: Finding, words: Catalogue) -> str:
    return f"{cited(finding, words)} {words.say(finding.mend.text)}" if finding.mend else cited(finding, words)


def as_lines(report: Report, notes: list[Msg], words: Catalogue) -> list[str]:
    lines = [words.say(totals(report)), words.say(verdict(report))]
    lines += [f"  {with_mend(finding, words)}" for finding in report.findings]
    prompts = [cited(prompt, words) for prompt in report.prompts]
    for title, texts in (("consist.notes", list(map(words.say, notes))), ("consist.prompts", prompts)):
        lines += [words(title), *(f"  {text}" for text in texts)] if texts else []
    return lines


def as_json(report: Report, notes: list[Msg], words: Catalogue) -> dict[str, object]:
    def finding(each: Finding) -> dict[str, object]:
        mend = each.mend and {"position": each.mend.position, "to": each.mend.to, "text": words.say(each.mend.text)}
        said = {"article": str(each.article), "positions": each.positions, "text": words.say(each.text)}
        return said | {"mend": mend, "lifted_by": each.lifted_by}

    return {
        "cars": report.cars,
        "weight_t": report.weight_t,
        "converted_length": report.converted_length,
        "length_m": report.length_m,
        "brake_kn_per_100t": report.brake_kn_per_100t and round(report.brake_kn_per_100t, 1),
        "speed_limit_kmh": report.speed_limit_kmh,
        "findings": list(map(finding, report.findings)),
        "prompts": [{"article": str(each.article), "text": words.say(each.text)} for each in report.prompts],
        "notes": list(map(words.say, notes)),
    }
