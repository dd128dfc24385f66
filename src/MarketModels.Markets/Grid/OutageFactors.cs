namespace MarketModels.Markets;

/// <summary>
/// Line outage distribution factors: the share of a lost line's flow that each other line takes. For one thread.
/// </summary>
internal sealed class OutageFactors
{
    // 128 MB. Factors beyond it are worked out each time, by one sparse solve for each outage.
    private const int MostKept = 1 << 24;

    private readonly DcNetwork _network;
    private readonly DcSolver _solver;
    private readonly double _emergencyRating;
    private readonly double[]?[] _kept;
    private readonly double[] _transfer, _scratch;

    public OutageFactors(DcNetwork network, DcSolver solver, double emergencyRating)
    {
        (_network, _solver, _emergencyRating) = (network, solver, emergencyRating);
        int count = network.Lines.Length;
        (_transfer, _scratch) = (new double[network.Buses.Length], new double[count]);
        _kept = new double[Math.Min(count, MostKept / Math.Max(1, count))][];
        Outages = [.. Enumerable.Range(0, count).Where(line => !network.IsBridge[line])];
        Ratings = new double[count];
        TakeRatings(network);
    }

    /// <summary>The indices of the lines whose loss leaves their island whole.</summary>
    public int[] Outages { get; }

    /// <summary>By line, the MW that it may carry after an outage.</summary>
    public double[] Ratings { get; }

    /// <summary>Takes the ratings of a network that has the same lines.</summary>
    public void TakeRatings(DcNetwork network)
    {
        for (int line = 0; line < Ratings.Length; line++)
            Ratings[line] = network.Lines[line].Rating * _emergencyRating;
    }

    /// <summary>By line, its change of flow for each MW that the lost line carried. Valid until the next call.</summary>
    public ReadOnlySpan<double> After(int outage) =>
        outage < _kept.Length ? _kept[outage] ??= Compute(outage, new double[_scratch.Length]) : Compute(outage, _scratch);

    private double[] Compute(int outage, double[] factors)
    {
        var side = _network.Ties.Has(outage) ? _network.Ties.FromSideOf(outage) : null;
        double lost = side?.Contains(_network.To[outage]) == false ? Turn(side, outage, factors) : Transfer(outage, factors);
        if (Math.Abs(lost) < 1e-10)
        {
            throw new InputException(_network.Grid.Name,
                $"without {_network.Lines[outage]} the DC network is singular, so the flows after its loss are undefined.");
        }
        for (int line = 0; line < factors.Length; line++)
            factors[line] /= lost;
        factors[outage] = -1;
        return factors;
    }

    // Losing a line is the same as a transfer between its ends so large that the line carries just that transfer.
    private double Transfer(int outage, double[] changes)
    {
        var (from, to) = (_network.From[outage], _network.To[outage]);
        (_transfer[from], _transfer[to]) = (1, -1);
        _solver.FlowChanges(_transfer, changes);
        (_transfer[from], _transfer[to]) = (0, 0);
        return 1 - changes[outage];
    }

    // A tie would carry all of any transfer. Losing it is the same as turning the angles on one side until it carries nothing.
    private double Turn(HashSet<int> side, int outage, double[] changes)
    {
        var driven = new List<(int Line, double Flow)>();
        for (int line = 0; line < changes.Length; line++)
        {
            var (from, to) = (_network.From[line], _network.To[line]);
            if (line == outage || side.Contains(from) == side.Contains(to))
                continue;
            double flow = side.Contains(from) ? _network.Susceptance[line] : -_network.Susceptance[line];
            driven.Add((line, flow));
            (_transfer[from], _transfer[to]) = (_transfer[from] - flow, _transfer[to] + flow);
        }
        _solver.FlowChanges(_transfer, changes);
        Array.Clear(_transfer);
        foreach (var (line, flow) in driven)
            changes[line] += flow;
        return -changes[outage];
    }
}
