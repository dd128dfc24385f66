using System.Text.Json;
using MarketModels.Markets;

namespace MarketModels.Studies;

/// <summary>A value that may vary by scenario and period, as every kind of study file writes it.</summary>
internal static class UncertainField
{
    public static Uncertain ReadUncertain(JsonField value) => value.Kind switch
    {
        JsonValueKind.Number => value.Number(),
        JsonValueKind.String => value.Text(),
        JsonValueKind.Object => new(
            value.WithKeys("series", "scale", "offset")["series"].Text(),
            value.Find("scale")?.Number() ?? 1,
            value.Find("offset")?.Number() ?? 0),
        _ => throw value.Unexpected("a number, the name of a series, or {\"series\", \"scale\", \"offset\"}"),
    };
}
