using System.Text.RegularExpressions;

namespace MarketModels.Markets;

/// <summary>Knows other programs' grid files, to say how one becomes a MATPOWER case.</summary>
internal static partial class ForeignCases
{
    /// <summary>What a file is and what to do about it, or null if it is of no known kind.</summary>
    public static string? Refusal(string file, string text)
    {
        string extension = Path.GetExtension(file).ToUpperInvariant();
        if (text.AsSpan().TrimStart().StartsWith('{'))
        {
            return Has("pandapower") ? "this is a pandapower JSON network, which cannot be read. Export it with pandapower's " +
                    "to_mpc(net, 'case.mat'), and convert that with MATPOWER's savecase('case.m', loadcase('case.mat'))."
                : Has("\"caseid\"") ? "this is a PSS/E RAWX file, which cannot be read. Save it as RAW in PSS/E, and convert " +
                    "that with MATPOWER's psse2mpc('case.raw', 'case.m')."
                : Has("\"per_unit\"") ? "this is a PowerModels JSON network, which cannot be read. Write it as a .m case with " +
                    "PowerModels' export_matpower."
                : "this is JSON; expected a MATPOWER .m case.";
        }
        return extension == ".RAW" || RawHeader().IsMatch(text)
            ? "this is a PSS/E RAW file, which cannot be read. Convert it with MATPOWER's psse2mpc('case.raw', 'case.m'). " +
                "It holds no costs, so add mpc.gencost for a market."
            : null;

        bool Has(string mark) => text.Contains(mark, StringComparison.Ordinal);
    }

    // A RAW file opens with its change code and its base in MVA, from version 34 on after a line that names them.
    [GeneratedRegex(@"\A\s*(@!\s*IC\b|[01](\s*,\s*|[ \t]+)[0-9]+\.[0-9]*[ \t]*([,/\n]|[ \t][0-9]))")]
    private static partial Regex RawHeader();
}
