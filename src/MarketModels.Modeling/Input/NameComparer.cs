using System.Text;

namespace MarketModels;

/// <summary>Compares users' names in any letter case and Unicode form: é may be one character, or e and an accent.</summary>
internal sealed class NameComparer : IEqualityComparer<string>
{
    public static NameComparer Instance { get; } = new();

    public static bool Same(string? a, string? b) => Instance.Equals(a, b);

    /// <summary>The name in one form. Text that is no valid Unicode stays as it is.</summary>
    public static string Normal(string name, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return Ascii.IsValid(name) ? name : name.Normalize(form);
        }
        catch (ArgumentException)
        {
            return name;
        }
    }

    public bool Equals(string? x, string? y) =>
        x is null || y is null ? x == y : Normal(x).Equals(Normal(y), StringComparison.OrdinalIgnoreCase);

    public int GetHashCode(string obj) => Normal(obj).GetHashCode(StringComparison.OrdinalIgnoreCase);
}
