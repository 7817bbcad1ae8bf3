# Made from the code by tests/reference_pages.py.
# fmt: off
# isort: skip_file
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, type_check_only

import fem_dowel as fd
from fem_dowel.core.arrays import Value
from fem_dowel.output.result import Result
from .dowels.bearing.result import BearingResult
from .dowels.curve.result import CurveResult
from .dowels.view import DowelProfile
from .cracks.result import CrackResult
from .cracks.result import CrackedBeamResult
from .decks.result import DeckResult
from .pavements.result import JointResult
from .specimens.result import CantileverResult
from .specimens.result import ShearTestResult

__all__ = ["cantilever", "crack", "cracked_beam", "deck", "dowel", "iosipescu", "joint", "t253"]

_Keys: TypeAlias = Mapping[str, Any]

@type_check_only
class AnyResult(Result):
    """The result of a case whose model is known only when it runs.

    It lists the members of every model's result. A given result has those of its own model.
    """

    model: fd.Model
    solution: fd.Solution
    length_class: Value
    #: Of a bar, its ``Dowel``. Of a joint, the method that gives one dowel's result.
    dowel: Any
    def profile(self, points: int = 101) -> DowelProfile: ...
    def bearing(self) -> BearingResult: ...
    def curve(self, history: fd.LoadHistory | _Keys | None = None) -> CurveResult: ...
    allowable_repetitions: Value
    bearing_strength: Value
    bearing_stress: Value
    bearing_stress_uniform: Value
    bending_stress: Value
    beta_length: Value
    block_rotation: Value
    bottom_stress: Value
    bottom_stress_load_position: Value
    bottom_stress_position: Value
    bradbury_stress: Value
    collapse_load: Value
    concrete_modulus: Value
    contact_area: Value
    contact_modulus: Value
    cover: Value
    crack_stiffness: Value
    deflection_width: Value
    dowel_bearing_stress: Value
    dowel_positions: Value
    dowel_shear: Value
    dowel_shear_envelope: Value
    dowel_side_shear: Value
    dowel_stiffness: Value
    dulacska_load: Value
    edge_stress_reduction: Value
    elastic_limit: Value
    erosion_damage: Value
    face_deflection: Value
    fatigue_damage: Value
    fatigue_strength: Value
    friberg_shear: Value
    fwd_efficiency: Value
    harmonics: Value
    hinge_embedment: Value
    irc_shear: Value
    joint_shear: Value
    joint_stability: Value
    key_shear: Value
    load_transfer_efficiency: Value
    machine_load: Value
    machine_yield_load: Value
    mast_load: Value
    matching_shear: Value
    max_deflection: Value
    max_deflection_load_position: Value
    max_deflection_position: Value
    max_dowel_shear: Value
    max_dowel_shear_position: Value
    max_key_shear: Value
    max_moment: Value
    max_plank_deflection: Value
    max_plank_moment: Value
    max_tensile_stress: Value
    model_code_1990_load: Value
    model_code_2010_term: Value
    moment_width: Value
    pca_erosion: Value
    pca_erosion_undoweled: Value
    pca_fatigue: Value
    pca_thickness: Value
    pca_thickness_undoweled: Value
    plank_deflection: Value
    plank_deflection_rules: Value
    plank_moment: Value
    plank_moment_rules: Value
    plank_shear_rules: Value
    probe_deflection: Value
    probe_stress_x: Value
    probe_stress_y: Value
    punching_load: Value
    radius_of_relative_stiffness: Value
    relative_deflection: Value
    relative_deflection_load_position: Value
    relative_deflection_position: Value
    relative_deflection_without_slope: Value
    restraint: Value
    restraint_stress: Value
    safe_cover: Value
    safe_embedment: Value
    section: Value
    shear_stress: Value
    shear_width: Value
    slab_stress: Value
    spalling_cover: Value
    spreading: Value
    stiffness: Value
    stiffness_rigid_gap: Value
    stress_ratio: Value
    subgrade_modulus: Value
    support_modulus: Value
    tabatabaie_shear: Value
    tension_factor: Value
    tie_shear: Value
    top_stress: Value
    top_stress_load_position: Value
    top_stress_position: Value
    torsion_width: Value
    tr34_bearing_load: Value
    tr34_shear_load: Value
    unknowns: Value
    vintzeleou_tassios_load: Value
    vlasov_gamma: Value
    westergaard_deflection: Value
    westergaard_stress: Value
    wide_deck_factor: Value
    working_load: Value
    worst_position: Value
    yield_load: Value

def cantilever(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys | None = None,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    specimen: fd.Specimen | _Keys | None = None,
    foundation: fd.Foundation | _Keys | None = None,
    subgrade: fd.Subgrade | _Keys | None = None,
    checks: fd.Checks | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> CantileverResult: ...

def crack(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    foundation: fd.Foundation | _Keys | None = None,
    crack: fd.Crack | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> CrackResult: ...

def cracked_beam(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    beam: fd.CrackedBeam | _Keys | None = None,
    foundation: fd.Foundation | _Keys | None = None,
    crack: fd.Crack | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> CrackedBeamResult: ...

def deck(
    deck: fd.Deck | _Keys,
    loads: Sequence[fd.Patch | _Keys],
    *,
    title: str = "",
) -> DeckResult: ...

def dowel(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys | None = None,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    foundation: fd.Foundation | _Keys | None = None,
    checks: fd.Checks | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> AnyResult: ...

def iosipescu(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    specimen: fd.Specimen | _Keys,
    foundation: fd.Foundation | _Keys | None = None,
    subgrade: fd.Subgrade | _Keys | None = None,
    checks: fd.Checks | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> ShearTestResult: ...

def joint(
    dowel: fd.Dowel | _Keys | None = None,
    concrete: fd.Concrete | _Keys | None = None,
    *,
    slabs: fd.Slabs | _Keys,
    subgrade: fd.Subgrade | _Keys,
    joint: fd.Joint | _Keys | None = None,
    foundation: fd.Foundation | _Keys | None = None,
    loads: Sequence[fd.Patch | _Keys] = (),
    axles: Sequence[fd.Axle | _Keys] = (),
    moving: fd.Moving | _Keys | None = None,
    temperature: fd.Temperature | _Keys | None = None,
    voids: Sequence[fd.Void | _Keys] = (),
    ties: fd.Ties | _Keys | None = None,
    probes: Sequence[fd.Probe | _Keys] = (),
    mesh: fd.Meshing | _Keys | None = None,
    checks: fd.Checks | _Keys | None = None,
    base: fd.Base | _Keys | None = None,
    equivalent: fd.Equivalent | _Keys | None = None,
    bars: Sequence[fd.PlacedBar | _Keys] = (),
    dowel_curve: fd.DowelCurve | _Keys | None = None,
    traffic: fd.Traffic | _Keys | None = None,
    title: str = "",
) -> JointResult: ...

def t253(
    dowel: fd.Dowel | _Keys,
    concrete: fd.Concrete | _Keys,
    *,
    joint: fd.Joint | _Keys,
    load: fd.Load | _Keys,
    specimen: fd.Specimen | _Keys,
    foundation: fd.Foundation | _Keys | None = None,
    subgrade: fd.Subgrade | _Keys | None = None,
    checks: fd.Checks | _Keys | None = None,
    history: fd.LoadHistory | _Keys | None = None,
    title: str = "",
) -> ShearTestResult: ...
