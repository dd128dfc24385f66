using System.Numerics;
using CSparse;
using CSparse.Double;
using CSparse.Storage;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>Newton's method on the power balances, in polar form, for one choice of bus types.</summary>
internal sealed class NewtonRaphson
{
    // A mismatch this large, in p.u., does not come back.
    private const double Diverged = 1e12;

    // A balance is a sum of terms as large as the admittances, and cannot be met more closely than this share of them.
    private const double Rounding = 4e-16;

    private readonly AcNetwork _network;

    // By bus, the index of its unknown angle and active balance, and of its magnitude and reactive balance; or -1.
    // Tied buses share theirs.
    private readonly int[] _angle, _magnitude;
    private readonly List<int> _busOf = [];
    private readonly double[] _noise;

    public NewtonRaphson(AcNetwork network, BusType[] types)
    {
        _network = network;
        (_angle, _magnitude) = (new int[types.Length], new int[types.Length]);
        var roots = network.Ties.RootOf;
        BusType[] roles = [.. types];
        for (int bus = 0; bus < types.Length; bus++)
            roles[roots[bus]] = types[bus] > roles[roots[bus]] ? types[bus] : roles[roots[bus]];
        foreach (int bus in network.EliminationOrder.Where(bus => roots[bus] == bus))
        {
            _angle[bus] = roles[bus] is BusType.PQ or BusType.PV ? AddUnknown(bus) : -1;
            _magnitude[bus] = roles[bus] is BusType.PQ ? AddUnknown(bus) : -1;
        }
        for (int bus = 0; bus < types.Length; bus++)
            (_angle[bus], _magnitude[bus]) = (_angle[roots[bus]], _magnitude[roots[bus]]);
        _noise = new double[types.Length];
        foreach (var (bus, _, admittance) in network.Terms)
            _noise[roots[bus]] += Rounding * (Math.Abs(admittance.Real) + Math.Abs(admittance.Imaginary));
    }

    /// <summary>Moves the voltages to where the buses inject what is scheduled, in p.u., or says why it could not.</summary>
    public (int Steps, string? Failure) Solve(
        Complex[] scheduled, Complex[] voltages, PowerFlowOptions options, CancellationToken cancellation)
    {
        double[] mismatch = new double[_busOf.Count], step = new double[_busOf.Count];
        for (int steps = 0; ; steps++)
        {
            cancellation.ThrowIfCancellationRequested();
            Complex[] injections = _network.Injections(voltages);
            Array.Clear(mismatch);
            for (int bus = 0; bus < voltages.Length; bus++)
            {
                Complex gap = scheduled[bus] - injections[bus];
                if (_angle[bus] >= 0)
                    mismatch[_angle[bus]] += gap.Real;
                if (_magnitude[bus] >= 0)
                    mismatch[_magnitude[bus]] += gap.Imaginary;
            }
            var (largest, isSolved) = (0.0, true);
            for (int i = 0; i < mismatch.Length; i++)
            {
                largest = Math.Max(largest, Math.Abs(mismatch[i]));
                isSolved &= Math.Abs(mismatch[i]) < Math.Max(options.Tolerance, _noise[_busOf[i]]);
            }
            if (isSolved)
                return (steps, null);
            if (!(largest < Diverged))
                return (steps, Invariant($"it diverges at step {steps}"));
            if (steps == options.MaxIterations)
            {
                Bus worst = _network.Buses[_busOf[Array.FindIndex(mismatch, gap => Math.Abs(gap) == largest)]];
                return (steps, Invariant($"after {steps} steps, {worst} is still {largest * _network.Grid.BaseMva:G3} MVA out"));
            }
            if (SparseFactors.TryFactorise(Jacobian(voltages), Permutation.Create(step.Length)) is not { } factors)
                return (steps, Invariant($"its Jacobian is singular at step {steps + 1}"));

            factors.Solve(mismatch, step);
            for (int bus = 0; bus < voltages.Length; bus++)
            {
                double growth = _magnitude[bus] >= 0 ? step[_magnitude[bus]] : 0;
                if (_angle[bus] >= 0)
                    voltages[bus] *= Complex.FromPolarCoordinates(1 + growth, step[_angle[bus]]);
            }
        }
    }

    /// <summary>
    /// Why a solution is not one at which a grid runs, or null. The equations have further roots, at which a voltage has
    /// collapsed or a line is past its greatest transfer.
    /// </summary>
    public string? Doubt(Complex[] voltages)
    {
        var low = Enumerable.Range(0, voltages.Length).Where(bus => _magnitude[bus] >= 0 && voltages[bus].Magnitude < 0.9)
            .OrderBy(bus => voltages[bus].Magnitude).ToList();
        if (low.Count > 0)
        {
            // On the lower branch of its nose curve, a voltage falls when reactive power is fed in.
            double[] fed = new double[_busOf.Count], response = new double[_busOf.Count];
            foreach (int bus in low)
                fed[_magnitude[bus]] = 1;
            SparseFactors.TryFactorise(Jacobian(voltages), Permutation.Create(fed.Length))?.Solve(fed, response);
            if (low.FindIndex(bus => voltages[bus].Magnitude < 0.5 || response[_magnitude[bus]] < 0) is >= 0 and var at)
                return Invariant($"{_network.Buses[low[at]]} is at a low-voltage root ({voltages[low[at]].Magnitude:G3} p.u.)");
        }
        for (int line = 0; line < _network.Lines.Length; line++)
        {
            if (Math.Abs(_network.AngleAcross(line, voltages)) is > 90 and var angle)
                return Invariant($"{_network.Lines[line]} has {angle:F0}° across it");
        }
        return null;
    }

    private int AddUnknown(int bus)
    {
        _busOf.Add(bus);
        return _busOf.Count - 1;
    }

    // The unknowns are the angles and the relative changes of magnitude. A term S = V_i · conj(Y · V_k) then changes by
    // jS with angle i, by −jS with angle k, and by S with either magnitude.
    private CompressedColumnStorage<double> Jacobian(Complex[] voltages)
    {
        var entries = new CoordinateStorage<double>(_busOf.Count, _busOf.Count, 4 * _network.Terms.Length);
        Complex[] byOwnAngle = new Complex[voltages.Length], byOwnMagnitude = new Complex[voltages.Length];
        for (int term = 0; term < _network.Terms.Length; term++)
        {
            var (bus, other, _) = _network.Terms[term];
            Complex power = _network.PowerOf(term, voltages);
            byOwnMagnitude[bus] += bus == other ? 2 * power : power;
            if (bus == other)
                continue;
            byOwnAngle[bus] += Complex.ImaginaryOne * power;
            Add(bus, _angle[other], -Complex.ImaginaryOne * power);
            Add(bus, _magnitude[other], power);
        }
        for (int bus = 0; bus < voltages.Length; bus++)
        {
            Add(bus, _angle[bus], byOwnAngle[bus]);
            Add(bus, _magnitude[bus], byOwnMagnitude[bus]);
        }
        return SparseMatrix.OfIndexed(entries);

        void Add(int bus, int unknown, Complex derivative)
        {
            if (unknown >= 0 && _angle[bus] >= 0)
                entries.At(_angle[bus], unknown, derivative.Real);
            if (unknown >= 0 && _magnitude[bus] >= 0)
                entries.At(_magnitude[bus], unknown, derivative.Imaginary);
        }
    }
}
