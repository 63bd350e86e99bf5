"""The same column in OpenTURNS, at its best: one SymbolicFunction and no Python in the loop."""

import openturns as ot

ot.Log.Show(ot.Log.NONE)

_INPUTS = ["sy", "young", "t", "inner", "len", "ns", "xs", "nd", "xd", "xm", "stringers"]
_RCC_NEW = """
var r := inner + t / 2;
var s := 2 * 3.141592653589793 * r / stringers;
var area := 8091;
var es := t / 2 + CENTROID;
var m := s / sqrt(r * t);
var k := 1 - r / (300 * t);
var panel := young * t / r * if(m < 3.46,
  (3.62 / m^2 + 0.0253 * m^2) * (1 - 0.018 * m^2.5 + 0.0023 * m^2 * k),
  0.605 * (0.27 + 1.57 / m^2 + 29.6 / m^4 + 0.008 * m * k));
var icr := (1 + 0.25 * min(sqrt(sy / panel), 1)) * panel;
var x := sqrt(sy / icr);
var rr := if(x <= 0.53, 1, 1 - 9 / (s / t - 9) * x^6 / ((1 + 0.25 * x^4)^2 * (1.05 * x - 0.28)));
var narrow := s * t * if(x < 0.53, 1, rr * 0.53 / x);
var wide := s * t * if(x < 0.53, 1, rr * (1.05 / x - 0.28 / x^2));
var inertia := INERTIA + area * es^2 * narrow / (area + narrow) + narrow * t^2 / 12;
var se := 0.45375 * young * t / r / (1 + area / (s * t))
  + 9.869604401089358 * young * inertia / (len^2 * (area + wide));
var sc := if(se <= 0.5 * sy, se, sy * (1 - 0.25 * sy / se));
var c := sqrt(sc / icr);
var last := s * t * if(c < 0.53, 1, rr * (1.05 / c - 0.28 / c^2));
g := (xm * sc * (area + last) * stringers - xs * ns - xd * nd) / 1e8;
"""
_CENTROID = (4500 * 150 + 3591 * 309.5) / 8091
_INERTIA = 15 * 300**3 / 12 + 189 * 19**3 / 12 + 4500 * 3591 / 8091 * 159.5**2
_FORMULA = _RCC_NEW.replace("CENTROID", repr(_CENTROID)).replace("INERTIA", repr(_INERTIA))
_MARGIN = ot.SymbolicFunction(_INPUTS, ["g"], _FORMULA)


def _lognormal(mean: float, cov: float) -> ot.Distribution:
    return ot.LogNormalMuSigma(mean, mean * cov).getDistribution()


def column(thickness: float, stringers: int) -> tuple[ot.Distribution, ot.Function]:
    marginals = [
        _lognormal(391, 0.07),
        _lognormal(2e5, 0.04),
        *(ot.Normal(mean, 0.04 * mean) for mean in (thickness, 6250, 5500)),
        _lognormal(112.5e6, 0.10),
        _lognormal(1.2, 0.20),
        ot.GumbelMuSigma(64e6, 12.8e6).getDistribution(),
        _lognormal(1.0, 0.15),
        _lognormal(1.01, 0.132),
    ]
    return ot.JointDistribution(marginals), ot.ParametricFunction(_MARGIN, [10], [stringers])


def _design_point(variables: ot.Distribution, margin: ot.Function) -> tuple[ot.Function, ot.Point]:
    """The bare Abdo-Rackwitz solver, without the post-processing of `ot.FORM`."""
    standard = ot.ComposedFunction(margin, variables.getInverseIsoProbabilisticTransformation())
    # It cannot differentiate this formula itself, and forward differences are its cheapest way.
    standard.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-6, standard.getEvaluation()))
    solver = ot.AbdoRackwitz(ot.NearestPointProblem(standard, 0.0))
    solver.setStartingPoint([0.0] * variables.getDimension())
    solver.run()
    return standard, solver.getResult().getOptimalPoint()


def form_beta(variables: ot.Distribution, margin: ot.Function) -> float:
    return _design_point(variables, margin)[1].norm()


def sampled_beta(variables: ot.Distribution, margin: ot.Function, samples: int) -> float:
    """The same solver, then one block of importance samples about its design point."""
    standard, point = _design_point(variables, margin)
    count = variables.getDimension()
    g = ot.CompositeRandomVector(standard, ot.RandomVector(ot.Normal(count)))
    experiment = ot.ImportanceSamplingExperiment(ot.Normal(point, [1.0] * count))
    sampler = ot.ProbabilitySimulationAlgorithm(ot.ThresholdEvent(g, ot.Less(), 0.0), experiment)
    sampler.setBlockSize(samples)
    sampler.setMaximumOuterSampling(1)
    sampler.run()
    return -ot.DistFunc.qNormal(min(sampler.getResult().getProbabilityEstimate(), 1 - 1e-9))


def monte_carlo_pf(variables: ot.Distribution, margin: ot.Function, samples: int) -> float:
    blocks = (margin(variables.getSample(10_000)) for _ in range(samples // 10_000))
    return sum(block.computeEmpiricalCDF([0.0]) for block in blocks) * 10_000 / samples
