using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>A value by scenario index and by period, counted from 1.</summary>
internal delegate double Reading(int scenario, int period);

/// <summary>Ties uncertain values to their series, and checks every value that they will ever take.</summary>
internal sealed class SeriesBinder(ScenarioSet scenarios)
{
    /// <summary>Far beyond any price or power, and small enough that sums of products keep their cents.</summary>
    public const double MaxSize = 1e9;

    public static double Checked(double value, string place, double least = -MaxSize) =>
        value >= least && value <= MaxSize ? value : throw OutOfRange(place, value, least);

    public Reading Price(Uncertain value, string place) => Bind(value, place, -MaxSize);

    public Reading Quantity(Uncertain value, string place) => Bind(value, place, 0);

    /// <summary>The quantity of the load at <paramref name="place"/>, after any response to its tariff.</summary>
    public Reading Load(Uncertain quantity, PriceResponse? response, string place)
    {
        var load = Quantity(quantity, $"{place}.quantity");
        if (response is null)
            return load;
        place += ".response";
        var (tariff, usual) = (Price(response.Tariff, $"{place}.tariff"), Price(response.BaseTariff, $"{place}.baseTariff"));
        double[][] profiles = [.. scenarios.Scenarios.Select(scenario => response.Elasticities.Respond(
            Profile(load, scenario), Profile(tariff, scenario), Profile(usual, scenario), response.Share,
            $"{place}, scenario '{scenario}'"))];
        Checked(profiles.Max(profile => profile.Max()), $"{place}, the highest load", least: 0);
        return (scenario, period) => profiles[scenario][period - 1];

        double[] Profile(Reading reading, Scenario scenario) => [.. scenarios.Periods.Select(t => reading(scenario.Index, t))];
    }

    private static InputException OutOfRange(string place, double value, double least) =>
        new(place, $"it is {Labels.Number(value)}; expected a number from {Labels.Number(least)} to {Labels.Number(MaxSize)}.");

    private Reading Bind(Uncertain value, string place, double least)
    {
        var (name, scale, offset) = value;
        if (name is null)
        {
            Checked(offset, place, least);
            return (_, _) => offset;
        }
        var series = scenarios.GetSeries(name, place);
        for (int scenario = 0; scenario < scenarios.Count; scenario++)
        {
            var profile = series.Profile(scenario);
            for (int index = 0; index < profile.Length; index++)
            {
                double number = scale * profile[index] + offset;
                if (!(number >= least && number <= MaxSize))
                    throw OutOfRange($"{place}, scenario '{scenarios.Scenarios[scenario]}', period {index + 1}", number, least);
            }
        }
        return (scenario, period) => scale * series[scenario, period] + offset;
    }
}
