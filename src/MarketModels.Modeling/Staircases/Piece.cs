namespace MarketModels.Modeling;

/// <summary>A stretch of one scenario's stairs along which the other income is straight too.</summary>
/// <param name="Scenario">The scenario's index.</param>
/// <param name="Start">Where it begins.</param>
/// <param name="End">Where it ends.</param>
/// <param name="Price">The price along it.</param>
/// <param name="Income">The other income at its start, less that of no trade.</param>
/// <param name="Slope">The slope of the other income.</param>
internal readonly record struct Piece(int Scenario, double Start, double End, double Price, double Income, double Slope)
{
    public double IncomeAt(double quantity) => Income + Slope * (quantity - Start);

    /// <summary>All pieces of a side that an offer can reach, from the highest price down.</summary>
    public static Piece[] Of(OfferChoice choice, int side)
    {
        var (rules, sign, pieces) = (choice.Rules[side], Ladder.SignOf(side), new List<Piece>());
        double lowest = rules.LowestPrice - Ties.Margin(rules.LowestPrice), beyond = 2 * rules.Most + 1;
        for (int s = 0; s < choice.ScenarioCount; s++)
        {
            var (stairs, income) = (choice.Stairs[side][s], choice.Incomes?[s]);
            double[] kinks = income is null ? [] : [.. income.PointsOn(sign)];
            double start = 0, idle = income?.At(0) ?? 0, atStart = idle;
            for (int step = 0, kink = 0; step < stairs.Ends.Length && stairs.Prices[step] >= lowest; step++)
            {
                double stepEnd = Math.Min(stairs.Ends[step], beyond);
                while (start < stepEnd && rules.IsPast(rules.Most, start))
                {
                    double end = kink < kinks.Length && kinks[kink] < stepEnd ? kinks[kink++] : stepEnd;
                    if (end <= start)
                        continue;
                    double atEnd = income?.At(sign * end) ?? 0;
                    pieces.Add(new(s, start, end, stairs.Prices[step], atStart - idle, (atEnd - atStart) / (end - start)));
                    (start, atStart) = (end, atEnd);
                }
            }
        }

        // Each scenario's pieces must keep their order.
        double[] keys = [.. pieces.Select(piece => -piece.Price)];
        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        for (int first = 0, next = 0; first < keys.Length; first = next)
        {
            while (next < keys.Length && keys[next] == keys[first])
                next++;
            order.AsSpan(first..next).Sort();
        }
        return Array.ConvertAll(order, index => pieces[index]);
    }
}
