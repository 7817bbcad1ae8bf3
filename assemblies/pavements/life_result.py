"""What a solved joint reports of its traffic."""

from collections.abc import Callable

from fem_dowel.core.arrays import Value
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.units import LENGTH, NUMBER, STRESS

from .response import Findings, Procedure


class LifeResult(Result):
    """The quantities that ``[traffic]`` adds to a joint's. A damage is 1 when the life is spent."""

    @property
    def findings(self) -> Findings:
        raise NotImplementedError

    @quantity(NUMBER)
    def fatigue_damage(self) -> Value:
        """Miner's sum over the traffic's loads, paths and temperatures, at the worst point of
        either face. The stress is the plate's, and the law is PCA's (1984). It is ours."""
        return None if self.findings.fatigue is None else self.findings.fatigue.damage

    @quantity(STRESS)
    def fatigue_strength(self) -> Value:
        """The flexural strength at which `fatigue_damage` would be 1."""
        return None if self.findings.fatigue is None else self.findings.fatigue.strength

    @quantity(NUMBER)
    def erosion_damage(self) -> Value:
        """PCA's erosion, with its corner pressure multiplied by the corner's deflection with this
        joint's dowels over that with PCA's (ours). It is never above `pca_erosion_undoweled`."""
        erosion = self.findings.erosion
        return None if erosion is None else erosion.worksheet.total_erosion

    @quantity(NUMBER)
    def pca_fatigue(self) -> Value:
        """The fatigue damage of a road's axles by PCA's (1984) procedure, as Huang (2004) gives
        it; 1 is a spent life."""
        return self._of_pca(lambda procedure: procedure.doweled.total_fatigue)

    @quantity(NUMBER)
    def pca_erosion(self) -> Value:
        """The erosion damage by that procedure, with its own dowels."""
        return self._of_pca(lambda procedure: procedure.doweled.total_erosion)

    @quantity(NUMBER)
    def pca_erosion_undoweled(self) -> Value:
        """The same with no dowels."""
        return self._of_pca(lambda procedure: procedure.undoweled.total_erosion)

    @quantity(LENGTH)
    def pca_thickness(self) -> Value:
        """The least at which `pca_fatigue` and `pca_erosion` are both 1 or less. It is never under
        4 in, and is left out if 24 in is not enough."""
        return self._of_pca(lambda procedure: procedure.thickness)

    @quantity(LENGTH)
    def pca_thickness_undoweled(self) -> Value:
        """The same with no dowels."""
        return self._of_pca(lambda procedure: procedure.thickness_undoweled)

    def _of_pca(self, read: Callable[[Procedure], float | None]) -> float | None:
        return None if self.findings.erosion is None else read(self.findings.erosion.procedure)
