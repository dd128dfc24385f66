using System.Collections.Immutable;
using System.Numerics;

namespace MarketModels.Markets;

/// <summary>
/// The lines without impedance, such as closed switches, and the groups of buses that they make one. A group has one voltage,
/// but for the ratios of ideal transformers, and one of its buses is its root. Immutable and thread-safe.
/// </summary>
internal sealed class TiedBuses
{
    // In p.u. Below this, rounding in the voltages costs more digits of a flow than leaving the impedance out does.
    private const double Negligible = 1e-9;

    // Round a loop of ties, power divides as if none had less impedance than this.
    private const double Least = 1e-15;

    private readonly Topology _grid;
    private readonly double[] _weights;
    private readonly ILookup<int, int> _tiesAt;

    /// <param name="grid">The buses and lines.</param>
    /// <param name="impedanceOf">The size of a line's impedance in p.u.</param>
    /// <param name="hasTaps">Whether voltage magnitudes count.</param>
    /// <exception cref="InputException">The ratios round a loop of ties contradict each other.</exception>
    public TiedBuses(Topology grid, Func<Line, double> impedanceOf, bool hasTaps)
    {
        (_grid, _weights) = (grid, new double[grid.Lines.Length]);
        int[] ties = [.. Enumerable.Range(0, _weights.Length).Where(line => impedanceOf(grid.Lines[line]) < Negligible)];
        Lines = [.. ties];
        _tiesAt = ties.SelectMany(tie => (int[])[grid.From[tie], grid.To[tie]], (tie, bus) => (tie, bus))
            .ToLookup(end => end.bus, end => end.tie);

        int[] roots = [.. Enumerable.Range(0, grid.Buses.Length)];
        var lifts = new Complex[roots.Length];
        var seen = new HashSet<int>();
        foreach (int root in grid.References.Concat(_tiesAt.Select(group => group.Key)).Where(seen.Add))
        {
            foreach (var (bus, tie) in Walk(root, without: -1))
            {
                seen.Add(bus);
                roots[bus] = root;
                lifts[bus] = bus == grid.From[tie] ? lifts[grid.To[tie]] + Step(tie) : lifts[grid.From[tie]] - Step(tie);
            }
        }
        (RootOf, LogRatio) = ([.. roots], [.. lifts]);
        foreach (var group in ties.GroupBy(tie => roots[grid.From[tie]]))
        {
            double least = group.Min(Impedance);
            foreach (int tie in group)
            {
                _weights[tie] = least / Impedance(tie);
                if ((lifts[grid.From[tie]] - lifts[grid.To[tie]] - Step(tie)).Magnitude > 1e-9)
                {
                    throw new InputException(grid.Grid.Name, $"{grid.Lines[tie]} closes a loop without impedance whose taps or " +
                        "phase shifts do not cancel, so its flow would be infinite. Give it a reactance.");
                }
            }
        }

        double Impedance(int tie) => Math.Max(impedanceOf(grid.Lines[tie]), Least);

        Complex Step(int tie) => new(hasTaps ? Math.Log(grid.Lines[tie].Tap) : 0, double.DegreesToRadians(grid.Lines[tie].Shift));
    }

    /// <summary>The indices of the ties.</summary>
    public ImmutableArray<int> Lines { get; }

    /// <summary>By bus, the root of its group, or itself if it has no tie. An island's reference is a root.</summary>
    public ImmutableArray<int> RootOf { get; }

    /// <summary>By bus, the logarithm of its voltage over its root's. The imaginary part is its lead in radians.</summary>
    public ImmutableArray<Complex> LogRatio { get; }

    public bool Has(int line) => _weights[line] > 0;

    /// <summary>A tie's admittance, as a share of the largest in its group.</summary>
    public double WeightOf(int tie) => _weights[tie];

    /// <summary>The buses that stay tied to a tie's first bus when it is lost, that bus included.</summary>
    public HashSet<int> FromSideOf(int tie) => [_grid.From[tie], .. Walk(_grid.From[tie], tie).Select(step => step.Bus)];

    // The other buses of a group, each with the tie by which it is first reached.
    private IEnumerable<(int Bus, int Tie)> Walk(int start, int without)
    {
        var (reached, open) = (new HashSet<int> { start }, new Queue<int>([start]));
        while (open.TryDequeue(out int bus))
        {
            foreach (int tie in _tiesAt[bus])
            {
                int other = _grid.From[tie] + _grid.To[tie] - bus;
                if (tie == without || !reached.Add(other))
                    continue;
                open.Enqueue(other);
                yield return (other, tie);
            }
        }
    }
}
