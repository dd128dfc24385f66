using System.Text.RegularExpressions;
using static System.FormattableString;

namespace MarketModels.Studies;

/// <summary>Warns of wind speeds that seem to be in another unit than the turbine's curve.</summary>
internal static partial class WindSpeeds
{
    // No turbine runs at more metres a second, so a curve with a higher cut-out is itself in another unit.
    private const double HighestCutOut = 40;

    /// <param name="series">The series, which may have a <c>turbine</c>.</param>
    /// <param name="speeds">What the turbine gets.</param>
    /// <param name="column">The name of the column that they were read from.</param>
    public static IEnumerable<string> Warnings(JsonField series, IReadOnlyList<double> speeds, string column = "")
    {
        if (series.Find("turbine") is not { } turbine)
            return [];
        double cutOut = turbine["cutOut"].Number(), share = speeds.Count(speed => speed > cutOut) / (double)speeds.Count;
        string past = Invariant($"{100 * share:0.#}% of the speeds are above the cut-out of {cutOut}, and give no output.");
        if (OtherUnit().Match(column) is { Success: true } unit && cutOut <= HighestCutOut
            && (series.Find("scale")?.Number() ?? 1) == 1)
        {
            string scale = unit.Groups["miles"].Success ? "0.44704" : unit.Groups["knots"].Success ? "0.51444" : "0.27778";
            return [$"{turbine.Place}: the column '{column}' is in {unit.Value}, but the curve seems to be in m/s. {past} "
                + $"To convert them, set \"scale\": {scale}."];
        }
        return share > 0.5 ? [$"{turbine.Place}: {past} Check that they are wind speeds, in the unit of the curve."] : [];
    }

    [GeneratedRegex("(?<![a-z])(km[/_p ]?h|(?<miles>mp/?h)|(?<knots>knots?|kts?|kn))(?![a-z])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OtherUnit();
}
