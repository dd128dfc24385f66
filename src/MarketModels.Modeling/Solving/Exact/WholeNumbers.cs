using System.Globalization;
using System.Numerics;

namespace MarketModels.Modeling;

/// <summary>Goes between doubles and whole numbers. A double is the decimal that it prints as: 0.1 is a tenth.</summary>
internal static class WholeNumbers
{
    /// <summary>The least power of ten that makes all the finite numbers whole.</summary>
    public static int PlacesOf(IEnumerable<double> numbers) =>
        numbers.Where(double.IsFinite).Select(number => -Split(number).Exponent).Append(0).Max();

    /// <summary>The number times 10 to the power of the places, which must make it whole.</summary>
    public static BigInteger Of(double number, int places)
    {
        var (digits, exponent) = Split(number);
        return digits * BigInteger.Pow(10, exponent + places);
    }

    /// <summary>The quotient, though both numbers may be far beyond the range of a double.</summary>
    public static double Ratio(BigInteger above, BigInteger below)
    {
        int shift = (int)(below.GetBitLength() - above.GetBitLength()) + 80;
        return Math.ScaleB((double)(shift >= 0 ? (above << shift) / below : above / (below << -shift)), -shift);
    }

    private static (BigInteger Digits, int Exponent) Split(double number)
    {
        var invariant = CultureInfo.InvariantCulture;
        string[] parts = number.ToString("R", invariant).Split('E');
        int decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        return (
            BigInteger.Parse(parts[0].Replace(".", "", StringComparison.Ordinal), invariant),
            (parts is [_, var power] ? int.Parse(power, invariant) : 0) - decimals);
    }
}
