namespace MarketModels.Markets;

/// <summary>
/// Runs a store through a day that it does not know. It sees the period at hand and its own level, and nothing later.
/// </summary>
internal sealed class StoreRule(Storage store, double hours, int periods)
{
    private readonly double _in = store.ChargeEfficiency, _out = store.DischargeEfficiency;

    /// <summary>The MW that it gives in a period, and its level afterwards.</summary>
    /// <param name="period">Counted from 1.</param>
    /// <param name="level">The MWh at the period's start.</param>
    /// <param name="cleared">The MW sold.</param>
    /// <param name="position">The rest of the plant.</param>
    /// <param name="expected">What the plan expected, if there is one.</param>
    public (double Stored, double Level) Run(int period, double level, double cleared, Position position, Expectation? expected)
    {
        // It follows the plan's mean schedule, and takes up what clears beyond the mean. With no plan it evens out the plant.
        double wanted = expected is { } plan ? plan.Stored + cleared - plan.Cleared : cleared - position.Available;
        if (!position.MayDeviate)
        {
            double dispatchable = position.Available - position.Firm + position.OwnUnits.Sum(unit => unit.Quantity);
            wanted = Math.Clamp(wanted, cleared - position.Firm - dispatchable, cleared - position.Firm);
        }

        // It keeps so much that charging at full power from here on still reaches the final level.
        double reserve = Math.Max(0, (store.Final ?? store.Initial) - (periods - period) * hours * store.Power * _in);
        double spare = (level - reserve) / hours, room = (store.Energy - level) / hours;
        double most = Math.Min(store.Power, spare >= 0 ? spare * _out : spare / _in);

        // A store that must take what it bought may charge and discharge at once, as in its plan, and so lose energy.
        double least = position.MayDeviate
            ? -Math.Min(store.Power, room / _in)
            : -store.Power + 2 * Math.Max(0, _in * store.Power - room) / (_in + 1 / _out);
        double stored = Math.Max(least, Math.Min(most, wanted)) + 0.0;
        double highest = Math.Clamp(LevelAfter(Math.Max(0, -stored), Math.Max(0, stored)), 0, store.Energy);
        if (position.MayDeviate || expected is null)
            return (stored, highest);
        double lowest = Math.Max(reserve, LevelAfter((store.Power - stored) / 2, (store.Power + stored) / 2));
        return (stored, Math.Min(highest, Math.Max(lowest, expected.Value.Level)));

        double LevelAfter(double charge, double discharge) => level + hours * (_in * charge - discharge / _out);
    }
}
