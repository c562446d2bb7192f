"""The fields of each kind of resource that a flight may use: those that are read, and those that change no flight.

Any other field is refused. The defaults are those of GMAT R2026a, and a test holds them to it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

Default = float | str | tuple[str, ...] | None


@dataclass(frozen=True)
class ResourceKind:
    read: Mapping[str, Default]
    harmless: str = ""  # a pattern

    def is_harmless(self, name: str) -> bool:
        return bool(re.fullmatch(f"{self.harmless}|OrbitColor|TargetColor", name))


STATE_TYPES = {
    "Cartesian": ("X", "Y", "Z", "VX", "VY", "VZ"),
    "Keplerian": ("SMA", "ECC", "INC", "RAAN", "AOP", "TA"),
    "ModifiedKeplerian": ("RadPer", "RadApo", "INC", "RAAN", "AOP", "TA"),
    "SphericalAZFPA": ("RMAG", "RA", "DEC", "VMAG", "AZI", "FPA"),
    "SphericalRADEC": ("RMAG", "RA", "DEC", "VMAG", "RAV", "DECV"),
    "Equinoctial": ("SMA", *(f"Equinoctial{letter}" for letter in "HKPQ"), "MLONG"),
    "ModifiedEquinoctial": ("SemilatusRectum", *(f"ModEquinoctial{letter}" for letter in "FGHK"), "TLONG"),
}
STATE_FIELDS = dict.fromkeys(name for names in STATE_TYPES.values() for name in names)
# Each body's μ, equatorial radius and flattening.
GMAT_BODIES = {
    "Sun": (132712440017.99, 695990.0, 0.0),
    "Mercury": (22032.080486418, 2439.7, 0.0),
    "Venus": (324858.59882646, 6051.9, 0.0),
    "Earth": (398600.4415, 6378.1363, 0.0033527),
    "Luna": (4902.8005821478, 1738.2, 0.0),
    "Mars": (42828.314258067, 3397.0, 0.0064763),
    "Jupiter": (126712767.8578, 71492.0, 0.06487439),
    "Saturn": (37940626.061137, 60268.0, 0.09796243),
    "Uranus": (5794549.0070719, 25559.0, 0.02292734),
    "Neptune": (6836534.0638793, 25269.0, 0.01856029),
    "Pluto": (981.600887707, 1162.0, 0.0),
}
SAME_KIND = {
    "FuelTank": "ChemicalTank",
    "Thruster": "ChemicalThruster",
    "ODEModel": "ForceModel",
    "PropSetup": "Propagator",
    **dict.fromkeys(("Moon", "Asteroid", "Comet"), "Planet"),
}

# With a spherical model and thrust on orbital axes, the attitude moves nothing.
_ATTITUDE = (
    r"Attitude\w*|Q[1-4]|Quaternion|Euler\w+|DCM\d\d|MRP\d|AngularVelocity[XYZ]|Body(Alignment|Constraint|Spin)\w+|"
    r"Initial(Precession|Spin)Angle|Nutation\w+|PrecessionRate|SpinRate"
)
_LABELS = (
    r"DisplayStateType|StateType|AnomalyType|Id|NAIFId\w*|Model\w+|\w*KernelName|SpiceFrameId|AddHardware"
)
_MASS_LAYOUT = r"\w*(CenterOfMass|MomentOfInertia|MassProperties)\w*"
_MOUNTING = r"(Second)?Direction[XYZ]|HWOriginInBCS[XYZ]|R_SB\d\d"
_ESTIMATION = r"\w+Sigma|OrbitErrorCovariance|SolveFors|ProcessNoiseModel"
_BURN: dict[str, Default] = {
    "CoordinateSystem": "Local",
    "Origin": "Earth",
    "Axes": "VNB",
    "DecrementMass": "false",
    "Tank": (),
    "GravitationalAccel": 9.81,
}
_TANK: dict[str, Default] = {"FuelMass": 756, "AllowNegativeFuelMass": "false"}

KINDS = {
    "Spacecraft": ResourceKind(
        {
            **STATE_FIELDS,
            **{"DateFormat": "TAIModJulian", "Epoch": "21545", "CoordinateSystem": "EarthMJ2000Eq"},
            **{"DryMass": 850, "Cd": 2.2, "Cr": 1.8, "DragArea": 15, "SRPArea": 1},
            **{"AtmosDensityScaleFactor": 1, "Tanks": (), "Thrusters": ()},
        },
        rf"{_ATTITUDE}|{_LABELS}|{_MASS_LAYOUT}|{_ESTIMATION}|SPAD\w+|AddPlates|NPlate\w+|PowerSystem|EphemerisName",
    ),
    "Formation": ResourceKind({"Add": ()}),
    "ChemicalTank": ResourceKind(
        {
            **_TANK,
            "Pressure": 1500,
            "Temperature": 20,
            "RefTemperature": 20,
            "PressureModel": "PressureRegulated",
        },
        f"Volume|FuelDensity|{_MASS_LAYOUT}|{_MOUNTING}",
    ),
    "ElectricTank": ResourceKind(_TANK, f"{_MASS_LAYOUT}|{_MOUNTING}"),
    "ChemicalThruster": ResourceKind(
        {
            **_BURN,
            **{f"{letter}{number}": 0 for letter in "CK" for number in range(2, 17)},
            **{"C1": 10, "K1": 300, "DutyCycle": 1, "ThrustScaleFactor": 1},
            **{"ThrustDirection1": 1, "ThrustDirection2": 0, "ThrustDirection3": 0},
        },
        r"MixRatio|HWOriginInBCS[XYZ]",
    ),
    "ImpulsiveBurn": ResourceKind({**_BURN, "Element1": 0, "Element2": 0, "Element3": 0, "Isp": 300}),
    "FiniteBurn": ResourceKind({"Thrusters": ()}, "ThrottleLogicAlgorithm"),
    "Propagator": ResourceKind(
        {"FM": "InternalODEModel", "Type": "RungeKutta89"},
        r"InitialStepSize|Accuracy|M(in|ax)Step|MaxStepAttempts|StopIfAccuracyIsViolated|(Lower|Target)Error",
    ),
    "ForceModel": ResourceKind(
        {
            **{
                "CentralBody": "Earth",
                "PrimaryBodies": (),
                "PointMasses": (),
                "RelativisticCorrection": "Off",
            },
            **{"SRP": "Off", "SRP.Flux": 1367, "SRP.Nominal_Sun": 149597870.691, "SRP.SRPModel": "Spherical"},
            **{"Drag": "None", "Drag.AtmosphereModel": "None", "Drag.DragModel": "Spherical"},
            **{"SRP.ExtraShadowBodies": (), "Drag.InputFile": ""},
        },
        # Any drag but our own table is named as a different model, whatever its weather.
        r"ErrorControl|Drag\.(F107A?|MagneticIndex|\w+WeatherSource|CSSI\w+|Schatten\w+|DensityModel)",
    ),
    "GravityField": ResourceKind(
        {"Degree": 4, "Order": 4, "PotentialFile": "JGM2.cof", "TideModel": "None", "EarthTideModel": "None"},
        "StmLimit|TideFile",
    ),
    "CoordinateSystem": ResourceKind(
        {
            **{"Origin": "Earth", "Axes": "MJ2000Eq", "Epoch": 21545},
            **dict.fromkeys(("Primary", "Secondary", "XAxis", "YAxis", "ZAxis"), ""),
        },
        "UpdateInterval|OverrideOriginInterval",
    ),
    "Planet": ResourceKind(
        {"Mu": 0, "EquatorialRadius": 0, "Flattening": 0, "SpinAxisDECConstant": 90, "SpinAxisDECRate": 0},
        r"NAIFId|CentralBody|PosVelSource|SpinAxisRA\w+|\w*KernelName|SpiceFrameId|TextureMap\w+|3DModel\w+|"
        "EopFileName|NutationUpdateInterval",
    ),
    "SolarSystem": ResourceKind(
        {}, r"Ephemeris(Source|UpdateInterval)|(DE|SPK|LSK|PCK)Filename|UseTTForEphemeris"
    ),
    "DifferentialCorrector": ResourceKind(
        {"MaximumIterations": 25, "Algorithm": "NewtonRaphson", "DerivativeMethod": "ForwardDifference"},
        "ShowProgress|ReportStyle|ReportFile",
    ),
}
