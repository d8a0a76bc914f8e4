"""A run's answer and the limits on it, in plain text, for the page and the console alike."""

from typing import Any

from skatelib.words import counted, listed


def finding_lines(results: dict[str, Any]) -> list[str]:
    """The findings. One on simulated data says so, unless `simulation_line` speaks for all."""
    mark = "" if simulation_line(results) else " (Uses simulated data.)"
    return [found["text"] + (mark if "simulated" in found else "") for found in results["findings"]]


def simulation_line(results: dict[str, Any]) -> str:
    """The warning that goes before findings that all rest on simulated data; otherwise nothing."""
    if results["findings"] and all("simulated" in found for found in results["findings"]):
        return "These findings use simulated data, so they are no assessment of a real stock."
    return ""


def failed_checks(results: dict[str, Any]) -> list[dict[str, Any]]:
    """The checks that failed."""
    return [check for check in results["checks"] if not check["passed"]]


def major(checks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The checks that belong in a headline."""
    return [check for check in checks if not check.get("minor")]


def limit_lines(results: dict[str, Any]) -> list[str]:
    """What limits trust in the findings, apart from failed checks."""
    lines = []
    if stand_ins := [found["title"] for found in results["inputs"] if found.get("stand_in")]:
        lines.append(
            f"Simulated stand-ins on this page replace: {'; '.join(stand_ins)}. Results that use "
            "them say nothing about the real stock. Run “skatelib data fetch”, then run again."
        )
    lines += results["limits"]
    if untested := [f"“{check['name']}”" for check in major(results["untested"])]:
        lines.append(f"Not tested: {listed(untested)}.")
    return lines


def tally_line(results: dict[str, Any]) -> str:
    """How many checks passed, and how many notices there are."""
    total, notices = len(results["checks"]), len(results["notices"])
    passed = total - len(failed_checks(results))
    tally = f"{passed} of {counted(total, 'check')} passed." if total else "No check was made."
    failed = failed_checks(results)
    if minor := len(failed) - len(major(failed)):
        tally += (
            f" The report has {counted(minor, 'minor failure')}, not known to mean a wrong answer."
        )
    if notices:
        tally += f" The appendix has {counted(notices, 'notice')} on how the inputs were used."
    return tally
