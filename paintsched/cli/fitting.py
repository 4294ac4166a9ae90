"""The command `fit`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from .. import fitting
from ..distributions.fit_plot import RANGE_TITLES, check_plot_target, write_fit_plot
from ..formats import check_profile_target, read_instance, write_profile
from ..plots.text import aligned
from .options import EncodingOption, FormatOption, refuse_overwrite

_SIGNIFICANCE = 0.05


def fit(
    sources: Annotated[
        list[str], typer.Argument(metavar="INSTANCE...", help="One instance for each observed day.")
    ],
    out: Annotated[Path | None, typer.Option(help="Write the profile as .toml or .json.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the fit as .png, .svg or .pdf.")] = None,
    name: Annotated[str, typer.Option(help="The profile's name.")] = "fitted",
    encoding: EncodingOption = None,
    format: FormatOption = None,
) -> None:
    """Estimate a profile for `generate --profile` from real days, and test how well it fits."""
    if out is not None:
        refuse_overwrite(sources, [out])
        check_profile_target(out)
    if plot is not None:
        check_plot_target(plot)
    days = [read_instance(source, encoding=encoding, format=format) for source in sources]
    fitted = fitting.fit(days, name)
    if out is not None:
        write_profile(fitted.profile, out)
        print(f"wrote {out}", file=sys.stderr)
    if plot is not None:
        write_fit_plot(fitted, plot)
        print(f"wrote {plot}", file=sys.stderr)
    print(*_sections(fitted), sep="\n\n")


def _sections(fitted: fitting.Fit) -> Iterator[str]:
    times = [
        (
            kind,
            len(sample.values),
            _estimate(sample.mean, sample.standard_error if len(sample.values) > 1 else None, 1),
            f"{sample.deviation:.1f}",
            *_verdict(sample.p_value),
        )
        for kind, sample in fitted.times.items()
    ]
    yield aligned([("minutes (normal)", "n", "mean", "deviation", "Shapiro-Wilk p", ""), *times])
    ranges = [
        (RANGE_TITLES[key], len(sample.values), *sample.ends, *_verdict(sample.p_value))
        for key, sample in fitted.ranges.items()
    ]
    yield aligned([("uniform", "n", "from", "to", "chi-squared p", ""), *ranges])
    densities = [
        (key, len(sample.areas), _estimate(sample.density, sample.standard_error, 2))
        for key, sample in fitted.densities.items()
    ]
    yield aligned([("relation", "blocks", "pairs per spraying task"), *densities])
    yield (
        f"paints in a day: {fitted.profile.paints}\n"
        f"± is one standard error. A p below {_SIGNIFICANCE} suggests that the distribution does "
        "not fit."
    )


def _estimate(value: float, error: float | None, digits: int) -> str:
    return f"{value:.{digits}f}" + ("" if error is None else f" ± {error:.{digits}f}")


def _verdict(p_value: float | None) -> tuple[str, str]:
    if p_value is None:
        return "-", "untested"
    return f"{p_value:.3f}", "poor fit" if p_value < _SIGNIFICANCE else ""
