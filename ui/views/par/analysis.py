"""A study with the model and the kind of interval that the user chose."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from core import Estimate, InputError, par

from .study import Study

NO_MODEL = "No model (2 × 2 table)"


@dataclass(frozen=True)
class Entry:
    """One fraction under each variance, which is empty if its model could not be fitted."""

    name: str
    by_method: Mapping[str, Estimate]
    overall: bool = False
    chosen: bool = False


@dataclass(frozen=True)
class Analysis:
    """`adjustment` is none, covariates or interaction. `method` names the variance behind the intervals."""

    study: Study
    trend: bool
    adjustment: str
    method: str

    @property
    def model(self) -> par.ComparedModel:
        adjustment = self.adjustment if self.study.covariates else "none"
        form = (self.trend, adjustment != "none", adjustment == "interaction")
        return next(m for m in self.study.comparison.models if (m.trend, m.adjusted, m.interaction) == form)

    @property
    def result(self) -> par.AttributableRisk:
        if self.model.result is None:
            raise InputError(str(self.model.problem))
        return self.model.result

    @property
    def fraction(self) -> Estimate:
        return self.result.fraction_by_method[self.method]

    @property
    def sample_words(self) -> str:
        return f"{self.result.people:,} {self.study.population}"

    def entries(self) -> Iterator[Entry]:
        """Every fraction on offer: first those of the exposure, then the overall ones."""
        comparison, name = self.study.comparison, self.study.model_name
        yield Entry(NO_MODEL, comparison.two_by_two)
        for model in comparison.models:
            yield Entry(
                name(model), model.result.fraction_by_method if model.result else {}, chosen=model is self.model
            )
        for model in comparison.models:
            if model.adjusted and self.study.covariate_references:
                yield Entry(name(model), model.result.overall_by_method if model.result else {}, overall=True)
