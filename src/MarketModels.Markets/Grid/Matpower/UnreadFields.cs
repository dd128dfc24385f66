using System.Text.RegularExpressions;

namespace MarketModels.Markets;

/// <summary>Tells which of the fields that the reader passes over could matter to a result.</summary>
internal static partial class UnreadFields
{
    /// <summary>Whether a field holds the user's own constraints or costs, which an optimal power flow would obey.</summary>
    public static bool IsUserModel(string field) => field is "A" or "N" or "userfcn";

    /// <summary>
    /// Why a field gets a warning, or null if it needs none. <paramref name="value"/> is null if it is no table of numbers.
    /// </summary>
    public static string? Warning(string field, MatlabMatrix? value, bool forPowerFlow) => field switch
    {
        _ when value is { Cells.Length: 0 } || IsUserModel(field) || Descriptive().IsMatch(field) => null,
        "if" or "reserves" or "softlims" or "ne_branch" when forPowerFlow => null,
        "if" => "its limits on interface flows do not hold",
        "reserves" => "no reserve is held",
        "softlims" => "all limits are hard",
        "ne_branch" => "its candidate lines are left out",
        "storage" => "its storage units are left out",
        "busdc" or "convdc" or "branchdc" or "dcbus" or "dcconv" or "dcbranch" => "the DC grid is left out",
        _ => value is { IsScalar: false } ? "whatever it adds to the grid is left out" : null,
    };

    // Labels and places, the rest of a user's model, and what MATPOWER adds to a solved case.
    [GeneratedRegex(@"name|coord|geo|loc(ation)?s?$|sourceid|^(areas|zones?|gentype|genfuel|l|u|H|Cw|fparm|z0|zl|zu" +
        "|order|om|x|mu|var|lin|nle|nli|nln|qdc|nlc|cost|raw|g|dg)$")]
    private static partial Regex Descriptive();
}
