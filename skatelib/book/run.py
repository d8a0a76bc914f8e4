"""`Run`: a notebook's one link to its page and its output folder."""

import base64
import html
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from skatelib.book import examples, kernel
from skatelib.book.cells import study_cells
from skatelib.book.inputs import Uses
from skatelib.book.ledger import Ledger
from skatelib.book.markup import checks_html, prose, table_html, text
from skatelib.book.measured import is_conversion, read_inputs
from skatelib.book.parameters import MEANT, Parameter, files_of, is_study, resolve
from skatelib.book.record import (
    ESTIMATE_COLUMNS,
    NOTICES_VARIABLE,
    OUT_VARIABLE,
    Finding,
    Record,
    slug,
)
from skatelib.book.references import reference_list
from skatelib.book.rules import apply_rules
from skatelib.checks import Check
from skatelib.inference import Convergence, arviz_api
from skatelib.paths import NOTEBOOKS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AS_WRITTEN = "_skatelib_as_written"


class Run(Ledger):
    """Checks a notebook's parameters, then shows and saves its results.

    Create it right after the parameters cell: `run = Run("chapter_name", globals())`.
    `study` is true unless the user gave a main input; `stock` is their stock's name, escaped for
    prose. `uses` gives the tables that a result rests on, or their names (by default, all loaded
    so far), and labels the result when one of them is simulated.
    """

    def __init__(self, chapter: str, namespace: dict[str, Any]) -> None:
        # Running this cell again must not convert a value twice.
        for name, (written, used) in namespace.get(_AS_WRITTEN, {}).items():
            if namespace[name] is used:
                namespace[name] = written
        given = {name: namespace[name] for name in kernel.injected_names(namespace)}
        # Papermill's values have replaced the defaults, but the parameters cell still tells them.
        defaults = kernel.defaults(namespace, given)
        declared = {
            name: Parameter(name, annotation, defaults[name])
            for name, annotation in kernel.annotations(namespace).items()
        }
        declared.setdefault(MEANT.name, MEANT)
        self._parameters, notices = examples.without_example(chapter, declared, given, Path())
        values = resolve(self._parameters, given)
        settled, self._tables, on_units = read_inputs(self._parameters, values)
        namespace.update(settled)
        namespace[_AS_WRITTEN] = {
            n: (v, settled[n]) for n, v in values.items() if v is not settled[n]
        }
        self.study = is_study(self._parameters, values)
        self.stock = text(values.get("stock") or "the stock")

        source = NOTEBOOKS / f"{chapter}.py"
        skipped: list[str] = []
        # The runner, which sets this variable, has already dropped the study's cells.
        if not self.study and source.exists() and NOTICES_VARIABLE not in os.environ:
            import jupytext

            cells = jupytext.read(source).cells
            study = study_cells(cells)
            kept = {cell.source for i, cell in enumerate(cells) if i not in study}
            skipped = [cell.source for cell in cells if cell.source not in kept]
        kernel.skip_cells(skipped)
        kernel.silence_notices()

        out = os.environ.get(OUT_VARIABLE)
        sources = [file for name in self._tables for file in files_of(values[name])]
        self._record = Record(Path(out) if out else None, chapter, values, sources)
        self._estimates = pd.DataFrame(columns=ESTIMATE_COLUMNS)
        self._namespace, self._comparisons = namespace, {}
        self._record.save()
        self._record.save_table(self._estimates, "estimates")
        notices += json.loads(os.environ.get(NOTICES_VARIABLE, "[]"))
        notices += on_units
        notices += examples.check_run(chapter, self._parameters, values, self._tables)
        notices += apply_rules(chapter, self._parameters, settled, lambda n: self._tables[n].copy())
        for notice in dict.fromkeys(notices):
            self.notice(notice, changed=is_conversion(notice))
        if not self.study:
            self._mark_example_settings()

    def findings(
        self, findings: Iterable[Finding], limits: Iterable[str] = (), uses: Uses = None
    ) -> None:
        """Record the sentences that open the page, and any `limits` on trust, in plain text.

        Failed checks and simulated inputs join the limits by themselves.
        """
        named = self._record.parameters.get("stock") and not self._record.findings
        heading, lines = f"**Findings for {self.stock}**\n\n" if named else "", []
        for finding in findings:
            entry = finding.entry() | ({"simulated": True} if self.is_simulated(uses) else {})
            self._record.findings[finding.name or finding.text] = entry
            lines.append(self._labelled(finding.text, uses))
        for limit in limits:
            self._record.limits[limit] = None
            lines.append(limit)
        self._record.save()
        bullets = "\n".join(f"- {text(line)}" for line in lines)
        kernel.show({"text/markdown": heading + bullets}, "findings")

    def say(self, markdown: str) -> None:
        """Add prose whose numbers come from the run. Pass users' words through `text` first."""
        kernel.show({"text/markdown": prose(markdown)}, "prose")

    def note(self, title: str, markdown: str, warning: bool = False) -> None:
        """Add a box, such as what a section would need in order to run."""
        kernel.show_note("warning" if warning else "note", title, prose(markdown))

    def figure(
        self,
        figure: "Figure",
        name: str,
        caption: str,
        alt: str,
        uses: Uses = None,
        headline: bool = False,
    ) -> None:
        """Show a figure and save it as `figures/NAME.png`. Caption and alt are plain text.

        A `headline` figure goes with the findings, at the top of the page.
        """
        from skatelib.plots.theme import as_png

        picture = as_png(figure, self.is_simulated(uses))
        if path := self._record.path("figures", name, ".png"):
            path.write_bytes(picture)
        caption = self._labelled(caption, uses)
        encoded = base64.b64encode(picture).decode()
        details = {"name": slug(name), "caption": caption, "alt": alt, "headline": headline}
        kernel.show({"image/png": encoded}, "figure", **details)
        kernel.show({"text/html": f"<p><em>{html.escape(caption)}</em></p>"}, "caption")

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        caption: str,
        uses: Uses = None,
        digits: int = 3,
        formats: Mapping[str, str] | None = None,
    ) -> None:
        """Show a table, rounded, and save it whole as `tables/NAME.csv`."""
        frame = frame.reset_index(drop=not any(frame.index.names))
        self.save(frame, name, uses)
        self._show_table(frame, self._labelled(caption, uses), digits, formats)

    def save(self, frame: pd.DataFrame, name: str, uses: Uses = None) -> None:
        """Save `tables/NAME.csv` without showing it."""
        if self.is_simulated(uses):
            frame = frame.assign(data_origin=self._origins(uses))
        self._record.save_table(frame, name)

    def estimates(self, frame: pd.DataFrame, model: str | None = None, uses: Uses = None) -> None:
        """Add rows to `tables/estimates.csv`: parameter, estimate, and optionally lower, upper.

        Intervals are 95% unless there is a `level` column. `model` may be a column instead.
        """
        rows = frame.assign(model=model) if model else frame
        rows = rows.assign(data_origin=self._origins(uses))
        merged = pd.concat([self._estimates, rows]) if len(self._estimates) else rows
        merged = merged.drop_duplicates(["model", "parameter"], keep="last")
        further = [column for column in merged if column not in ESTIMATE_COLUMNS]
        self._estimates = merged.reindex(columns=ESTIMATE_COLUMNS + further).reset_index(drop=True)
        self._record.save_table(self._estimates, "estimates")

    def check(
        self, name: str, passed: bool | None, detail: str, remedy: str, minor: bool = False
    ) -> None:
        """Record one `Check` without showing it. A failed one heads the page, unless `minor`."""
        verdict = None if passed is None else bool(passed)
        self._record.checks[name] = Check(name, verdict, detail, remedy, minor)
        self._record.save()

    def checks(self, checks: Iterable[Check]) -> None:
        """Record these checks and show them."""
        checks = list(checks)
        for check in checks:
            self.check(*check)
        kernel.show({"text/html": checks_html(checks)}, "table")

    def posterior(
        self,
        name: str,
        idata: Any,
        convergence: Convergence,
        uses: Uses = None,
        minor: bool = False,
    ) -> None:
        """Save ArviZ data as `posteriors/NAME.nc`, and record its convergence check."""
        remedy = " ".join(convergence.remedies).replace("`", "'")
        self.check(f"Convergence: {name}", convergence.passed, convergence.detail, remedy, minor)
        if path := self._record.path("posteriors", name, ".nc"):
            idata.posterior.attrs["data_origin"] = self._origins(uses)
            arviz_api.save(idata, path)

    def show_checks(self) -> None:
        """Show every check so far."""
        self.checks(self._record.checks.values())

    def show_usage(self) -> None:
        """Show how to run this chapter on other data: the commands and each table's columns."""
        chapter = self._record.chapter
        self.say(
            f"```text\nskatelib new {chapter} my_stock\n"
            f"skatelib run {chapter} -f my_stock/params.yml --out my_stock/results\n```\n\n"
            "The first command writes a made-up example that runs as it is. Put your own values "
            f"in its files, then run the second. `skatelib describe {chapter}` lists the settings."
        )
        for name, parameter in self._parameters.items():
            for position, schema in enumerate(parameter.schemas):
                caption = f"{'Or: columns' if position else 'Columns'} of '{name}' ({schema.name})"
                self._show_table(schema.describe(), caption)

    def references(self, *keys: str, study: tuple[str, ...] = ()) -> None:
        """List the literature. Keys in `study` are left out of a report on a user's stock."""
        self.say(reference_list((*keys, *(study if self.study else ()))))

    def _labelled(self, caption: str, uses: Uses) -> str:
        return f"{caption} (Uses simulated data.)" if self.is_simulated(uses) else caption

    def _show_table(self, frame: pd.DataFrame, *options: Any) -> None:
        kernel.show({"text/html": table_html(frame, *options)}, "table")
