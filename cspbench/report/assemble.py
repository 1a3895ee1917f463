"""What goes into a report, and in which order."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from cspbench.display import counted
from cspbench.errors import ConfigError
from cspbench.presentation import Presentation
from cspbench.report import stopping
from cspbench.report.alarms import contradicted, find_alarms
from cspbench.report.choosing import favours, how_chosen
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.confirmation import Confirmation
from cspbench.report.costs import Costs
from cspbench.report.counters import read_counters
from cspbench.report.findings import Findings
from cspbench.report.folder import Folder
from cspbench.report.gallery import Gallery
from cspbench.report.methods import Methods
from cspbench.report.notes import fairness_notes, search_notes
from cspbench.report.page import render_page
from cspbench.report.plots.style import paper_style, save
from cspbench.report.setups import Catalogue, limits_text, machine_text, solvers_table
from cspbench.report.specified.section import Section
from cspbench.report.spread import Spread
from cspbench.report.study import Study, unknown
from cspbench.report.tables import latex, listings, plain, ratios, series, solvers, verdict, work
from cspbench.report.tables.spread import spread_table
from cspbench.report.tables.table import Table
from cspbench.report.text import free_name
from cspbench.report.trends import Trend, find_trends, numeric_parameters, trend_table


@dataclass(frozen=True)
class Choices:
    baseline: str | None = None
    pairs: Sequence[tuple[str, str]] = ()
    parameter: str | None = None
    measure: str | None = None
    # A config's `report`, the series that the config names, and anything to say about where it came from.
    presentation: Presentation | None = None
    declared_series: Sequence[str] = ()
    notes: Sequence[str] = ()


@dataclass
class Part:
    """The searches, or the runs of initial propagation alone. No table mixes the two."""

    comparison: Comparison
    trends: list[Trend]
    costs: Costs

    @property
    def name(self) -> str:
        return "propagation" if self.comparison.propagation_only else "search"


class Report:
    """`tables` has the built-in ones, and `section` those of the config. `counters` are the built-in counters."""

    def __init__(
        self, study: Study, choices: Choices, catalogue: Catalogue = lambda name: None, counters: Collection[str] = ()
    ) -> None:
        presentation = choices.presentation or Presentation()
        baseline, measure = presentation.baseline_and_measure(choices.baseline, choices.measure)
        if measure not in CLOCKS:
            raise ConfigError(f"the measure is one of {', '.join(CLOCKS)}, not '{measure}'")
        self.study = study
        alarms = find_alarms(study)
        ruled_out = contradicted(alarms)
        comparisons = [
            Comparison(study, propagation_only, baseline, CLOCKS[measure], ruled_out)
            for propagation_only in (False, True)
            if (study.runs["propagation_only"] == propagation_only).any()
        ]
        _check(study, comparisons, choices)
        self.section = None
        if choices.presentation:
            self.section = Section(presentation, study, comparisons, counters, choices.declared_series)
        self.own_tables = self.section.tables if self.section else []
        self._parts = [Part(each, find_trends(each, choices.parameter), Costs(each)) for each in comparisons]
        self.search = search = None if comparisons[0].propagation_only else comparisons[0]
        self._pairs = _pairs(search, choices.pairs) if search else []
        self.findings = Findings(search) if search else None
        self._spread = Spread(search) if search and search.is_repeated else None

        self.facts = _facts(study, comparisons)
        self.methods = Methods(study, comparisons[0], catalogue)
        self.notes = [
            *study.notes,
            *([stopping.NOTE] if study.stops.outcomes else ()),
            *(f"{each}." for each in how_chosen(study)),
            *(favours(search, study) if search else ()),
            *choices.notes,
            *(self.section.notes if self.section else ()),
            *fairness_notes(comparisons[0], catalogue),
            *(search_notes(search, self._spread) if search else ()),
        ]
        confirmation = Confirmation(study, ruled_out)
        self.alarms, self.confirmed = listings.alarms(alarms), " ".join(confirmation.sentences())
        tables = _search_tables(self._parts[0], self.findings, self._spread) if self.findings else []
        if self._parts[-1].comparison.propagation_only:
            tables += _propagation_tables(self._parts[-1])
        tables += [confirmation.table(), solvers_table(study, catalogue), listings.faults(study.runs)]
        self.tables = {table.name: table for table in tables if table.blocks}
        for table in (self.alarms, *tables):
            table.file = free_name(table.name, [each.name for each in self.own_tables])

    @property
    def tables_by_file(self) -> dict[str, Table]:
        return {str(table.stem): table for table in (*self.own_tables, *self.tables.values())}

    def write(self, directory: Path) -> Path:
        """Writes every table and plot, and returns the page."""
        folder = Folder(directory)
        tables = list(self.tables_by_file.values())
        for table in (self.alarms, *tables):
            is_own = any(table is each for each in self.own_tables)
            folder.write(f"tables/{table.stem}.csv", plain.as_csv(table))
            folder.write(f"tables/{table.stem}.md", plain.as_markdown(table))
            folder.write(f"tables/{table.stem}.tex", latex.as_latex(table, keeps_columns_apart=is_own))
        shown = [self.alarms, *tables] if self.alarms.blocks else tables
        folder.write("tables.tex", latex.as_document(self.study.title, shown))
        folder.write("methods.tex", self.methods.as_latex())
        folder.write("references.bib", self.methods.as_bibtex())
        gallery = Gallery(
            lambda name, figure: save(figure, folder.claim(f"plots/{name}.png"), folder.claim(f"plots/{name}.pdf"))
        )
        self.draw(gallery)
        page = render_page(
            title=self.study.title,
            facts=self.facts,
            notes=self.notes,
            machine=machine_text(self.study),
            methods=self.methods.as_text(),
            confirmed=self.confirmed,
            warning=self.methods.warning(),
            findings=self.findings,
            alarms=self.alarms,
            tables=self.tables,
            own_tables=self.own_tables,
            gallery=gallery,
            plots=directory / "plots",
        )
        folder.write("index.html", page)
        return directory / "index.html"

    def draw(self, gallery: Gallery) -> None:
        if self.section:
            gallery.draw_own(self.section)
        with paper_style():
            if self.search and self.findings:
                gallery.draw_search(self.search, self.findings.pairings, self._parts[0].costs, self._spread)
                gallery.draw_scatters(self.search, self._pairs, self._spread)
            for part in self._parts:
                gallery.draw_trends(part.name, part.comparison, part.trends)


def _check(study: Study, comparisons: list[Comparison], choices: Choices) -> None:
    present = [name for name in study.solvers if any(name in each.solvers for each in comparisons)]
    entries = [study.variants[name].entry for name in present]
    if choices.baseline is not None and choices.baseline not in (*present, *entries):
        raise unknown("solver", choices.baseline, present)
    for name in (name for pair in choices.pairs for name in pair):
        if name not in present:
            raise unknown("solver", name, present)
        if comparisons[0].propagation_only or name not in comparisons[0].solvers:
            raise ConfigError(f"'{name}' only propagates, so it has no search to plot")
    parameters = list(dict.fromkeys(name for each in comparisons for name in numeric_parameters(each)))
    if choices.parameter is not None and choices.parameter not in parameters:
        raise unknown("numeric parameter", choices.parameter, parameters)


def _pairs(search: Comparison, chosen: Sequence[tuple[str, str]]) -> list[tuple[int, int]]:
    pairs = [(search.solvers.index(across), search.solvers.index(up)) for across, up in dict.fromkeys(chosen)]
    return pairs or [(baseline, column) for column, baseline in search.baselines.items()]


def _facts(study: Study, comparisons: list[Comparison]) -> str:
    runs = study.runs[~study.runs["superseded"]]
    facts = (
        f"{counted(len(runs), 'run')} of {counted(runs['solver'].nunique(), 'solver')} on "
        f"{counted(runs['instance'].nunique(), 'instance')} in {runs['series'].nunique()} series."
    )
    for name, column, unit in (("Time limit", "time_limit", "s"), ("Memory limit", "memory_limit", "MiB")):
        if limits := limits_text(runs, column, unit):
            facts += f" {name}: {limits}."
    if any(each.is_repeated for each in comparisons):
        facts += " An instance's figure is the median over its seeds and repeats."
    return facts


def _propagation_tables(part: Part) -> list[Table]:
    trends = trend_table(part.comparison, "propagation-by-parameter", part.trends)
    return [series.propagation(part.comparison), trends, listings.per_instance(part.comparison, part.costs)]


def _search_tables(part: Part, findings: Findings, spread: Spread | None) -> list[Table]:
    comparison = part.comparison
    timed = [solvers.summary(comparison)]
    if findings.pairings:
        timed += [series.overlap(comparison), ratios.ratios(comparison), ratios.series_ratios(findings)]
    timed += [series.solved(comparison), series.mean_times(comparison)]
    timed += [make(comparison) for make in (series.medians, series.means_and_medians, series.by_answer)]
    listed = [
        trend_table(comparison, "search-by-parameter", part.trends),
        listings.per_instance(comparison, part.costs),
    ]
    if spread:
        listed.append(spread_table(comparison, spread))
    for table in (*timed, *listed) if comparison.clock.name != "cpu" else ():
        table.caption += f" CPU here is {comparison.clock.meaning}."
    counters = read_counters(comparison)
    return [
        verdict.verdicts(findings),
        *timed,
        solvers.costs_table(comparison, part.costs),
        *(make(comparison) for make in (series.phases, series.pruning, series.memory)),
        *(make(comparison, counters) for make in (work.calls, work.work)),
        *listed,
    ]
