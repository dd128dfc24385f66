using MarketModels.Modeling;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>
/// E(t, h): the relative change of load in period t for a relative change of the tariff in period h. Immutable.
/// </summary>
public sealed class Elasticities
{
    private readonly double _self, _cross;
    private readonly double[][]? _matrix;

    /// <summary>The same two values for all periods.</summary>
    /// <param name="self">E(t, t), usually negative.</param>
    /// <param name="cross">E(t, h) for every other period h, usually positive.</param>
    public Elasticities(double self, double cross = 0) =>
        (_self, _cross) = (SeriesBinder.Checked(self, "self elasticity"), SeriesBinder.Checked(cross, "cross elasticity"));

    /// <summary>A square matrix, with a row for each period t.</summary>
    public Elasticities(IEnumerable<IEnumerable<double>> rows)
    {
        _matrix = [.. rows.Select(row => row.Select(value => SeriesBinder.Checked(value, "elasticities")).ToArray())];
        if (Array.FindIndex(_matrix, row => row.Length != _matrix.Length) is >= 0 and var odd)
        {
            throw new InputException(
                "elasticities",
                Invariant($"row {odd + 1} has {_matrix[odd].Length} values; expected {_matrix.Length}, one for each row."));
        }
    }

    /// <summary>A load profile after a share of it has moved by Σ_h E(t, h) · (tariff(h) − base(h)) / base(h).</summary>
    /// <param name="load">The MW in each period under the base tariff.</param>
    /// <param name="tariff">The tariff in each period.</param>
    /// <param name="baseTariff">The positive tariff in each period to which the load is used.</param>
    /// <param name="share">The share of the load that responds, from 0 to 1.</param>
    /// <exception cref="InputException">The lengths differ, or the responding load would turn negative.</exception>
    public double[] Respond(
        IReadOnlyList<double> load, IReadOnlyList<double> tariff, IReadOnlyList<double> baseTariff, double share = 1) =>
        Respond(load, tariff, baseTariff, share, "price response");

    internal double[] Respond(
        IReadOnlyList<double> load, IReadOnlyList<double> tariff, IReadOnlyList<double> baseTariff, double share, string place)
    {
        int periods = load.Count;
        if (!(share is >= 0 and <= 1))
            throw new InputException(place, $"the share is {Labels.Number(share)}; expected 0 to 1.");
        if (tariff.Count != periods || baseTariff.Count != periods || (_matrix?.Length ?? periods) != periods)
            throw new InputException(
                place, Invariant($"the load has {periods} periods; so must the tariffs and the elasticities."));

        double[] changes = new double[periods], responded = new double[periods];
        for (int h = 0; h < periods; h++)
        {
            changes[h] = baseTariff[h] > 0 ? (tariff[h] - baseTariff[h]) / baseTariff[h] : throw new InputException(
                place,
                Invariant($"the base tariff of period {h + 1} is {Labels.Number(baseTariff[h])}; expected more than zero."));
        }
        double total = changes.Sum();
        for (int t = 0; t < periods; t++)
        {
            double move = _matrix is null
                ? _self * changes[t] + _cross * (total - changes[t])
                : _matrix[t].Zip(changes, (elasticity, change) => elasticity * change).Sum();
            if (share > 0 && load[t] > 0 && !(move >= -1))
            {
                throw new InputException(
                    place, Invariant($"in period {t + 1} the responding load would change by {move:P0}, and so turn negative."));
            }
            responded[t] = load[t] * (1 + share * move);
        }
        return responded;
    }
}
