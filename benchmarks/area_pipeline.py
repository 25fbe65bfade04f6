"""Time and peak memory from survey to revised area figures, for England's districts and the US counties.

Run: python -m benchmarks.area_pipeline [england | us]. Each map runs in its own process, which has its own peak.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.area_coverage import SURVEY
from core import areas, datasets


@contextmanager
def timed(label: str) -> Iterator[None]:
    clock, processor = time.perf_counter(), time.process_time()
    yield
    print(f"  {label}: {time.perf_counter() - clock:.1f} s ({time.process_time() - processor:.1f} s of CPU)")


def measure(name: str) -> None:
    outlines = datasets.english_districts(2011) if name == "england" else datasets.us_counties()
    regions = outlines.attributes["region" if name == "england" else "state"]
    neighbours = outlines.neighbours()
    country = areas.simulate_country(outlines.codes, neighbours, regions=regions)
    print(f"{len(outlines.codes):,} areas in {regions.nunique()} regions, {len(country.survey):,} respondents")
    with timed("whole pipeline"):
        with timed("survey model"):
            model = areas.fit_survey(country.survey, **SURVEY)
        with timed("projection"):
            projection = areas.project(model, country.population, deprivation=country.deprivation, regions=regions)
        with timed("adding deaths"):
            revised = areas.add_deaths(projection, neighbours, counts=country.deaths)
        with timed("summaries, groups, roll-up and register"):
            for sex in (*revised.sexes, None):
                revised.standardised(sex).summary()
            revised.cases_by_group()
            revised.roll_up(regions).standardised().summary()
            revised.against_register(country.register)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"  peak memory: {peak / 1e9:.2f} GB")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1])
    else:
        for each in ("england", "us"):
            subprocess.run([sys.executable, "-m", "benchmarks.area_pipeline", each], check=True)
