"""Values as engineers type them. Every size is checked against pint's."""

import numpy as np
import pint
import pytest

import fem_dowel as fd
from fem_dowel.physics import units
from fem_dowel.physics.quantities import parse_quantity

Q = pint.UnitRegistry().Quantity

#: A quantity as pint reads it, and our spellings of it, parted by bars.
SPELLINGS = {
    "1.5 inch": "1-1/2 in|1 1/2\"|1½\"|1 ½ in|1-½ in|1 – 1/2 in|1¹⁄₂ in|1 1/2″|1 1/2”|1 1/2''"
    "|3/2 in|1.5in|1.5 in.|1.5-in|1.5 IN|1.5 Inches|1,5 in|+1.5 inch|  1.5\tin |1.5\u00a0in"
    "|15e-1 ins",
    "0.375 inch": "3/8 in|⅜ in|3 / 8 in|.375 in|0,375 in|375 thou",
    "0.6875 inch": "11/16 in",
    "150.5 inch": "12'-6 1/2\"|12' 6½\"|12′6.5″|12 ft 6.5 in|12 FT. 6-1/2 IN.|12 feet, 6.5 inches"
    "|12 ft 6.5 ins",
    "-18 inch": "-1'-6\"|−1.5 ft|–½ yd|- 1.5'",
    "144.5 inch": "12'-½\"|12'-0 1/2\"",
    "4 thou": "4 mils|4 mil|4000 µin|4000 microinches",
    "38 mm": "38mm|38 MM|38\u2009mm|38 millimetres|3.8 cm|3,8 centimeters|0.038 m|３８ ㎜"
    "|38 000 μm|38000 microns|\u200b38 mm",
    "0.25 mm": "0,25 mm|0,250 mm|¼ mm",
    "1500.5 mm": "1,500.5 mm|1.500,5 mm|1 500,5 mm|1'500.5 mm|1_500.5 mm",
    "9000 lbf": "9 kip|9 kips|9 KIP|9000 lb|9,000 lbs.|9000#|9000 pounds|9000 pound-force|9 klbf",
    "40 kN": "40 kN|40 KN|40 kilonewtons|40 000 N|4000 daN|0.04 MN|4e-5 GN",
    "2000 kgf": "2000 kg|2000 kgf|2 t|2 tonnes|2 tf|2000 kilogram-force",
    "133 lbf*inch": "133 lb-in|133 in-lb|133 in.-lbs|133 lbf*in|133 lbf·in|133 lb in",
    "5 kN*m": "5 kNm|5 kN-m|5 kN.m|5000 Nm|5e6 Nmm|5000 kNmm|500 kNcm|0.005 MNm",
    "5 kN*m**2": "5 kN*m^2|5 kN·m²|5 kN-m2|5 kN m**2|5 kNm²|5 kNm2|5e9 Nmm^2",
    "29000 ksi": "29,000 ksi|29e6 psi|29,000,000 PSI|29 Msi|29 Mpsi|29×10⁶ psi|2.9 x 10^7 psi"
    "|29000 kips/in²|29e6 lb/sq in|29e6 lbs/sq. in.|29e6 pounds per square inch",
    "30 MPa": "30 N/mm²|30 N/mm2|30 N/mm^2|30 N mm-2|30 N·mm⁻²|30 MN/m2|30 mpa|0.03 GPa|300 bar"
    "|30\u2009000\u202fkPa|30.000.000 Pa|3E+01 megapascals",
    "2000 lbf/ft**2": "2000 psf|2 ksf",
    "200 lbf/inch**3": "200 pci|200 psi/in|200 lb/in³|200 lb/in^2/in|0.2 kci|200 (lb/in²)/in",
    "54 MPa/m": "54 MPa/m|54 MN/m³|54 kPa/mm|0.054 N/mm^3",
    "145 lbf/ft**3": "145 pcf|145 lb/cu ft|145 lb/cu. ft.|145 pounds per cubic foot|0.145 kcf",
    "2400 kgf/m**3": "2400 kg/m³|2.4 t/m3",
    "240 lbf/ft": "240 plf|0.24 klf|20 pli",
    "-20 delta_degF": "-20 °F|−20°F|-20 ºF|-20 ℉|-20 degF|-20 deg. F|-20 degrees Fahrenheit|-20 F",
    "8 delta_degC": "8 °C|8 ℃|8 degC|8 K|8 kelvin|8 degrees celsius",
    "5.5e-6 / delta_degF": "5.5e-6 /degF|5.5e-6/°F|5.5e-6 1/°F|5.5e-6 in/in/°F|5.5e-6 per °F"
    "|9.9e-6 K⁻¹|9.9 µε/°C",
    "60 degree": "60°|60 deg|60 Degrees|1.0471975511965976 rad",
}


@pytest.mark.parametrize("meant", SPELLINGS)
def test_spellings(meant):
    for text in SPELLINGS[meant].split("|"):
        value, unit = parse_quantity(text)
        base = "N**{} * m**{} * K**{} * rad**{}".format(*unit.dimension)
        assert value == pytest.approx(Q(meant).to(base).magnitude, rel=1e-12), text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1.5", 'no unit: write "1.5 in" or "1.5 mm"'),
        ("1.5 psi", "wrong kind of unit: expected length"),
        ("1.5 in^2", "wrong kind of unit"),
        ("1,500 mm", "ambiguous: write 1500 or 1.500"),
        ("1500,000 in", "ambiguous: write 1500000 or 1500.000"),
        ("1,50,000 mm", "cannot tell thousands from decimals"),
        ("11/4 in", "ambiguous: write 1 1/4"),
        ("12'1", "cannot read"),
        ("12 ft 6", "cannot read"),
        ("1.5'-0\"", "cannot read"),
        ("1 ft 6 mm", "cannot read"),
        ("1m1", "cannot read"),
        ("30-40 mm", "cannot read"),
        ("1 2 mm", "cannot read"),
        ("1.5 in (38 mm)", "cannot read"),
        ("nan mm", "cannot read"),
        ("", "cannot read"),
        ("3 furlongs", "unknown unit 'furlongs'"),
        ("3 ms", "unknown unit 'ms'"),
        ("2 tons", "short, long or metric"),
        ("2 mN", "millinewton"),
        ("1/0 in", "divides by zero"),
        ("1e999 mm", "too large"),
        ("1e200 mm", "out of all scale"),
        ("0 mm", "must be positive"),
        ("-1 in", "must be positive, but is -1 in"),
        ("1" * 300 + " mm", "at most 200 characters"),
        (float("nan"), "finite"),
        (True, "expected length"),
        (1j, "expected length"),
        ([], "empty"),
        (Q(1.5, "psi"), "wrong kind of unit"),
        (Q(1.5, ""), "wrong kind of unit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_key_and_the_cause(text, words):
    with pytest.raises(fd.InputError, match=r"^dowel\.diameter: ") as refusal:
        fd.Dowel(diameter=text)
    assert words in str(refusal.value)


def test_a_ratio_takes_no_unit():
    assert fd.Concrete(poisson="0,2").poisson == 0.2
    with pytest.raises(fd.InputError, match="expected a plain number"):
        fd.Concrete(poisson="0.2 mm")


def test_pint_quantities_numbers_and_lists_mean_the_same():
    wanted = [0.0254, 0.0381]
    for given in (Q([1, 1.5], "inch"), np.array(wanted), ["1 in", Q(38.1, "mm")], (0.0254, "1½in")):
        assert fd.Dowel(diameter=given).diameter == pytest.approx(wanted, rel=1e-14)
    assert fd.Dowel(diameter=0.03, angle=Q(60, "degree")).angle == pytest.approx(np.pi / 3)
    assert fd.Subgrade(modulus=Q(54, "MPa/m")).modulus == pytest.approx(54e6)


@pytest.mark.parametrize("given", [Q(-18, "degF"), Q(-18, "delta_degF"), Q(-10, "degC"), "-18 °F"])
def test_a_temperature_is_a_difference(given):
    assert fd.Temperature(difference=given).difference == pytest.approx(-10)


@pytest.mark.parametrize(
    "kind",
    [kind for kind in vars(units).values() if type(kind) is units.Kind and kind.us],
    ids=lambda kind: kind.name,
)
def test_reported_units_have_the_size_of_their_name(kind):
    for_pint = {"pci": "lbf/in^3", "pcf": "lbf/ft^3"}
    one = Q(1, "N**{} * m**{} * K**{} * rad**{}".format(*kind.dimension))
    for system in ("us", "si"):
        name = kind.unit(system).replace("degF", "delta_degF").replace("degC", "delta_degC")
        assert kind.convert(1.0, system) == pytest.approx(one.m_as(for_pint.get(name, name)), 1e-12)


def test_the_size_of_a_unit():
    assert fd.unit("N/mm²") == pytest.approx(1e6)
    assert 1.5 * fd.unit("in") == fd.Dowel(diameter="1-1/2 in").diameter
    with pytest.raises(fd.InputError, match="unknown unit"):
        fd.unit("furlong")


def test_a_plain_number_meant_as_inches_is_pointed_out():
    with pytest.raises(fd.InputError, match="check its unit"):
        fd.assemblies.dowel(
            fd.Dowel(diameter=1.5, length="18 in"),
            fd.Concrete(strength="4 ksi", thickness="10 in"),
            joint=fd.Joint(width="0.25 in"),
            load=fd.Load(shear="1 kip"),
        )
