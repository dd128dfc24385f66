using System.Numerics;
using CSparse.Double;
using CSparse.Storage;

namespace MarketModels.Markets;

/// <summary>The admittances of a grid in p.u.: each line is a π section behind an ideal transformer at its first bus.</summary>
internal sealed class AcNetwork : Topology
{
    // Each term draws the power V_bus · conj(Y · V_other) from its bus. Line l has terms 4l to 4l + 3; the shunts follow.
    private readonly (int Bus, int Other, Complex Y)[] _terms;

    public AcNetwork(Grid grid) : base(grid)
    {
        Ties = new(this, ImpedanceOf, hasTaps: true);
        _terms = new (int, int, Complex)[4 * Lines.Length + Buses.Length];
        for (int l = 0; l < Lines.Length; l++)
        {
            Line line = Lines[l];
            Complex series = Ties.Has(l) ? 0 : 1 / new Complex(line.Resistance, line.Reactance);
            Complex own = series + new Complex(0, line.Charging / 2);
            var ratio = Complex.FromPolarCoordinates(line.Tap, double.DegreesToRadians(line.Shift));
            _terms[4 * l] = (From[l], From[l], own / (line.Tap * line.Tap));
            _terms[4 * l + 1] = (From[l], To[l], -series / Complex.Conjugate(ratio));
            _terms[4 * l + 2] = (To[l], To[l], own);
            _terms[4 * l + 3] = (To[l], From[l], -series / ratio);
        }
        for (int bus = 0; bus < Buses.Length; bus++)
        {
            var shunt = new Complex(Buses[bus].ShuntConductance, Buses[bus].ShuntSusceptance);
            _terms[4 * Lines.Length + bus] = (bus, bus, shunt / grid.BaseMva);
        }

        var pattern = new CoordinateStorage<double>(Buses.Length, Buses.Length, _terms.Length);
        foreach (var (bus, other, _) in _terms)
            pattern.At(Ties.RootOf[bus], Ties.RootOf[other], 1);
        EliminationOrder = SparseFactors.Order(SparseMatrix.OfIndexed(pattern));
    }

    /// <summary>The lines without impedance. Their terms hold their charging only.</summary>
    public TiedBuses Ties { get; }

    /// <summary>
    /// A DC model with the size of each impedance as the reactance, so that it has the same ties and cannot cancel round a loop.
    /// </summary>
    public DcSolver Linear => field ??=
        new DcNetwork(Grid.With(lines: Lines.Select(line => line with { Reactance = ImpedanceOf(line) }))).CreateSolver();

    /// <summary>The buses in an order that keeps the Jacobian's factors sparse.</summary>
    public IReadOnlyList<int> EliminationOrder { get; }

    public ReadOnlySpan<(int Bus, int Other, Complex Y)> Terms => _terms;

    public Complex PowerOf(int term, Complex[] voltages) =>
        voltages[_terms[term].Bus] * Complex.Conjugate(_terms[term].Y * voltages[_terms[term].Other]);

    /// <summary>By bus, the power that flows into its lines and shunt.</summary>
    public Complex[] Injections(Complex[] voltages)
    {
        var injections = new Complex[Buses.Length];
        for (int term = 0; term < _terms.Length; term++)
            injections[_terms[term].Bus] += PowerOf(term, voltages);
        return injections;
    }

    /// <summary>The degrees across a line's impedance, from −180 to 180.</summary>
    public double AngleAcross(int line, Complex[] voltages) => voltages[From[line]] == 0 ? 0 : Math.IEEERemainder(
        double.RadiansToDegrees(voltages[From[line]].Phase - voltages[To[line]].Phase) - Lines[line].Shift, 360);

    /// <summary>By line, the power that enters at each end, where the buses inject what is scheduled.</summary>
    public (Complex From, Complex To)[] Flows(Complex[] voltages, Complex[] scheduled)
    {
        (Complex From, Complex To)[] flows = [.. Enumerable.Range(0, Lines.Length).Select(line => (
            PowerOf(4 * line, voltages) + PowerOf(4 * line + 1, voltages),
            PowerOf(4 * line + 2, voltages) + PowerOf(4 * line + 3, voltages)))];
        if (Ties.Lines.IsEmpty)
            return flows;

        // What the buses have left over cancels within each group, so it flows on the ties alone.
        Complex[] left = [.. scheduled.Zip(Injections(voltages), Complex.Subtract)];
        double[] active = new double[flows.Length], reactive = new double[flows.Length];
        Linear.FlowChanges(Array.ConvertAll(left, power => power.Real), active);
        Linear.FlowChanges(Array.ConvertAll(left, power => power.Imaginary), reactive);
        foreach (int tie in Ties.Lines)
        {
            var carried = new Complex(active[tie], reactive[tie]);
            flows[tie] = (flows[tie].From + carried, flows[tie].To - carried);
        }
        return flows;
    }

    private static double ImpedanceOf(Line line) => double.Hypot(line.Resistance, line.Reactance);
}
